"""From overrides to runs."""

from collections import Counter

import pytest

from dipso_core import DIPSO, Stop
from pipeline.analysis.paper import VARIANTS
from pipeline.cli.sweep import main
from pipeline.plan.catalog import choices
from pipeline.plan.overrides import expand
from pipeline.plan.planning import make_plan


def plan(*overrides):
    return make_plan(expand(overrides), "")


def methods(*overrides):
    return {spec.method.name: spec.method.algorithm for spec in plan(*overrides).specs.values()}


@pytest.mark.parametrize("group", ["+experiment", "instance", "algorithm"])
def test_every_config_composes(group):
    names = choices(group.lstrip("+"))
    assert len({plan(f"{group}={name}").sweep.name for name in names}) == len(names)


def test_the_headline_command_is_600_runs_at_the_papers_settings(tmp_path, capsys):
    assert main(["+experiment=exp4", "-m", "seed=range(30)", "--dry-run", f"store={tmp_path}"]) == 0
    assert capsys.readouterr().out.endswith("600 runs, 0 stored, 600 to run\n") and not list(tmp_path.iterdir())
    assert methods("+experiment=exp4") == VARIANTS and VARIANTS["dipso"] == DIPSO(1000, 0.23, 0.2, "set")
    assert {spec.method.stop for spec in plan("+experiment=exp4").specs.values()} == {Stop(iterations=1400)}


@pytest.mark.parametrize(("number", "expected"), [(1, ["ipox", "dx"]), (2, ["ipox_dx"]), (3, ["ipox_set"])])
def test_each_experiment_shares_its_runs_with_the_fourth(number, expected):
    assert list(methods(f"+experiment=exp{number}")) == expected
    assert plan(f"+experiment=exp{number}").specs.keys() < plan("+experiment=exp4").specs.keys()


def test_baselines_take_the_population_and_mutation_rate_but_keep_their_crossover():
    found = methods("+experiment=exp4", "algorithm.population=7", "algorithm.mutation_rate=0.5", "algorithm.p_dx=0.9")
    assert (found["dipso"], found["ipox"]) == (DIPSO(7, 0.5, 0.9), DIPSO(7, 0.5, 0.0, "one"))


def test_a_grid_is_labelled_by_what_varies():
    entries = plan("algorithm.p_dx=0,0.2", "stop.iterations=5,9", "seed=range(3)", "instance=kacem_4x5").sweep.entries
    labels = [f"dipso p_dx={p} iterations={n}" for p in (0.0, 0.2) for n in (5, 9)]
    assert Counter(entry.method for entry in entries) == dict.fromkeys(labels, 3)


def test_a_changed_parameter_limit_instance_or_version_is_another_run(tmp_path, monkeypatch):
    def run_id(*overrides):
        return next(iter(plan(f"instance.path={shop}", *overrides).specs))

    (shop := tmp_path / "shop.fjs").write_text("1 1\n1 1 1 5\n")
    ids = [run_id(), run_id("algorithm.p_dx=0.3"), run_id("stop.stall=9"), run_id("seed=1")]
    assert run_id("stop.iterations=1400", "name=other", "store=elsewhere") == ids[0]
    shop.write_text("1 1\n1 1 1 6\n")
    ids.append(run_id())
    monkeypatch.setattr(DIPSO, "version", DIPSO.version + 1)
    assert len({*ids, run_id()}) == 6


def test_two_files_with_one_stem_stay_apart(tmp_path):
    for time, folder in enumerate(["edata", "vdata"], 1):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "la01.fjs").write_text(f"1 1\n1 1 1 {time}\n")
    (tmp_path / "README.txt").write_text("Two sets.")
    for path in (tmp_path, f"{tmp_path}/*/*.fjs"):
        assert [entry.instance for entry in plan(f"instance.path={path}").sweep.entries] == ["edata/la01", "vdata/la01"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("algorithm.populaton=5", "did you mean algorithm.population"),
        ("+algorithm.size=5", "algorithm.size is not a parameter"),
        ("+stop.minutes=5", "stop.minutes is not a config key"),
        ("algorithm.mutation_rate=23", "algorithm.mutation_rate must be a fraction"),
        ("-m algorithm.p_dx=0.5,1.5", "algorithm.p_dx must be a fraction"),
        ("stop.iterations=many", "stop.iterations"),
        ("stop.seconds=0", "stop.seconds must be"),
        ("seed=-1", "seed must be"),
        ("seed=range(3)", "add -m"),
        ("-m seed=range(1000000000)", "past the limit"),
        ("+experiment=exp9", "no experiment named 'exp9'"),
        ("baselines=[pso]", "no algorithm named 'pso'"),
        ("instance.path=nowhere", "names no instance files"),
        ("ray.num_cpus=0", "ray.num_cpus must be"),
        ("exp4", "not a key=value override"),
    ],
)
def test_a_wrong_override_is_refused_by_name_before_anything_starts(arguments, message, tmp_path, capsys):
    assert main([*arguments.split(), f"store={tmp_path}/store"]) == 2
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())
