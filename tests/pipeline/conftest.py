import sys
from functools import cache

import pytest

from dipso_core import solve
from pipeline.cli.sweep import main
from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.compose.text import yaml_with_text_quoted
from pipeline.store.run_file import encode
from pipeline.store.store import Store
from tests.pipeline import config_cache


@pytest.fixture(scope="session", autouse=True)
def each_config_once():
    """Remember the results of the two slow steps of composing, which depend only on their input."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pipeline.compose.overrides.compose", config_cache.compose)
        quoting = cache(yaml_with_text_quoted)
        patch.setattr("pipeline.compose.config_dir.yaml_with_text_quoted", quoting)
        yield


@pytest.fixture(scope="session")
def fill():
    """Store a sweep's runs one after another, for tests that are not about Ray."""

    def fill(*overrides, config_dir=None):
        composed = compose_sweep(expand(overrides, config_dir=config_dir))
        store = Store(composed.config.store)
        for run_id in composed.specs.keys() - store.run_files().keys():
            spec = composed.specs[run_id]
            method = spec.method
            result = solve(spec.problem.instance, method.algorithm, spec.seed, method.stop)
            store.add_run(run_id, encode(spec, result))
        return composed

    return fill


@pytest.fixture(scope="session")
def report(fill):
    """Store a sweep's runs, report on them, and return the report's folder."""

    def report(store, *overrides):
        composed = fill(f"store={store}", *overrides)
        assert main(["-m", f"store={store}", *overrides]) == 0
        return store / "reports" / composed.sweep.name

    return report


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user's working directory, whose modules are forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for module in ("mine", "helper"):
        sys.modules.pop(module, None)
