import sys

import pytest

from dipso_core import solve
from pipeline.cli.sweep import main
from pipeline.compose.overrides import expand
from pipeline.compose.planning import make_plan
from pipeline.store.run_file import encode
from pipeline.store.store import Store


@pytest.fixture(scope="session")
def fill():
    """Store a sweep's runs one after another, for tests that are not about Ray."""

    def fill(*overrides, config_dir=None):
        plan = make_plan(expand(overrides, True, config_dir), "")
        store = Store(plan.config.store)
        for spec in map(plan.specs.get, plan.specs.keys() - store.run_files().keys()):
            result = solve(
                spec.problem.instance, spec.method.algorithm, spec.seed, spec.method.stop
            )
            store.add_run(spec.id, encode(spec, result))
        return plan

    return fill


@pytest.fixture(scope="session")
def report(fill):
    """The folder of a sweep's report."""

    def report(store, *overrides):
        plan = fill(f"store={store}", *overrides)
        assert main(["-m", f"store={store}", *overrides]) == 0
        return store / "reports" / plan.sweep.name

    return report


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user's working directory, whose modules are forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for module in ("mine", "helper"):
        sys.modules.pop(module, None)
