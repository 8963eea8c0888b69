"""Which methods a command names, and what it is told about them."""

from pathlib import Path

import pytest

from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.errors import UserError
from tests import walk

MINE = """
from __future__ import annotations
from dataclasses import dataclass
from typing import Literal

@dataclass(frozen=True)
class Mine:
    population: int = 20
    mutation_rate: float = 0.5
    climbs: bool = True
    pick: Literal["first", "best"] = "first"
    depth: int | None = None
    weights: tuple[float, ...] = (1, 2)
    note: str = ""
    anything: NotImported = None

    def run(self, instance, seed, stop, watch): ...
"""
OWN = "algorithm=mine.Mine"


@pytest.fixture(autouse=True)
def files(home):
    walk.save(home, {"mine.py": MINE, "conf/experiment/.keep": ""})


def compose(*overrides, preset=None):
    arguments = ["instance=kacem_4x5"]
    if preset:
        Path("conf/experiment/study.yaml").write_text(f"# @package _global_\n{preset}", "utf-8")
        arguments.append("+experiment=study")
    return compose_sweep(expand([*arguments, *overrides], config_dir=Path("conf")))


def values(parameter, *overrides, preset=None):
    """Return each method's value of a parameter, by the method's label."""
    composed = compose(*overrides, preset=preset)
    return {
        entry.method: composed.specs[entry.run_id].method.parameters.get(parameter)
        for entry in composed.sweep.entries
    }


def test_a_users_mutation_rate_stays_its_own_and_a_shared_population_is_said():
    changed = (
        OWN,
        "algorithm.mutation_rate=0.1",
        "algorithm.population=30",
        "baselines=[nsga2,dipso]",
    )
    assert values("mutation_rate", *changed) == {"mine.Mine": 0.1, "nsga2": 0.23, "dipso": 0.23}
    assert set(values("population", *changed).values()) == {30}
    (note,) = compose(*changed).sweep.notes
    assert "population that is set for mine.Mine also holds for nsga2 and dipso" in note


def test_a_baselines_own_setting_stands_unless_it_is_a_presets_and_the_command_says_otherwise():
    typed = "algorithm.population=7"
    own = "baselines=[nsga2]", "+baseline_settings.nsga2.population=9"
    assert values("population", typed, *own) == {"dipso": 7, "nsga2": 9}
    preset = "baselines: [nsga2]\nbaseline_settings: {nsga2: {population: 9}}\n"
    both_in_preset = preset + "algorithm: {population: 7}"
    assert values("population", preset=both_in_preset) == {"dipso": 7, "nsga2": 9}
    assert values("population", typed, preset=preset) == {"dipso": 7, "nsga2": 7}


def test_settings_reach_a_baseline_that_is_a_class_even_beside_itself():
    expected = {"mine.Mine climbs=True": True, "mine.Mine climbs=False": False}
    baseline = "baselines=[mine.Mine]", "+baseline_settings.mine.Mine.climbs=false"
    assert values("climbs", OWN, *baseline) == expected
    preset = (
        "defaults: [{override /algorithm: mine.Mine}]\n"
        "baselines: [mine.Mine]\n"
        "baseline_settings: {mine.Mine: {climbs: off}}"
    )
    assert values("climbs", preset=preset) == expected


def test_a_presets_settings_may_go_unused_when_the_command_chooses_the_baselines():
    composed = compose("+experiment=baselines", "baselines=[rules]")
    assert composed.sweep.methods == ["memetic", "rules"]


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        (f"{OWN} baselines=[mine.Mine]", "mine.Mine is named twice with the same parameters"),
        ("algorithm.p_dx=0,0.0", "algorithm.p_dx=0 and algorithm.p_dx=0.0 give the same runs"),
        (
            "algorithm=nsga2 reading=drifting,literal",
            "reading=drifting and reading=literal give the same runs",
        ),
        ("algorithm=nsga2 reading=literal", "reading=literal has no effect"),
        ("+algorithm.reading=drifting reading=literal", "reading=literal has no effect"),
        ("seed=1 seed=2", "seed is given more than once"),
        (
            "+experiment=nsga2 stop.seconds=10",
            "stop.evaluations=4523000 still holds beside stop.seconds",
        ),
    ],
)
def test_what_the_command_does_not_show_is_said(arguments, note):
    (said,) = compose(*arguments.split()).sweep.notes
    assert note in said


@pytest.mark.parametrize(
    "arguments",
    [
        "+experiment=exp4",
        "+experiment=nsga2 stop.seconds=10 stop.evaluations=null",
        "algorithm=nsga2,dipso reading=literal",
    ],
)
def test_a_plain_command_gets_no_warning(arguments):
    assert compose(*arguments.split()).sweep.notes == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "baselines=[nsga2] +baseline_settings.nsga.population=9",
            "nsga.population belongs to no baseline",
        ),
        (
            "+experiment=baselines +baseline_settings.NSGA2.population=9",
            "NSGA2.population belongs to no baseline",
        ),
        (
            "baselines=[mine.Mine] +baseline_settings.mine.Min.climbs=0",
            "mine.Min.climbs belongs to no baseline",
        ),
        (
            "baselines=[nsga2] +baseline_settings.nsga2.size=9",
            "baseline_settings.nsga2.size is not a parameter",
        ),
        (f"{OWN} algorithm.climbs=off", "algorithm.climbs must be true or false, not 'off'"),
        (
            f"{OWN} algorithm.climbs=true,flase",
            "algorithm.climbs must be true or false, not 'flase'",
        ),
        (f"{OWN} algorithm.population=2.5", "population must be a whole number, not 2.5"),
        (f"{OWN} algorithm.mutation_rate=true", "mutation_rate must be a number, not True"),
        (f"{OWN} algorithm.pick=last", "pick must be 'first' or 'best', not 'last'"),
        (f"{OWN} algorithm.depth=none", "depth must be a whole number or null, not 'none'"),
        (f"{OWN} algorithm.weights=[1,x]", "weights must be of the type tuple"),
        (
            "baselines=[mine.Mine] +baseline_settings.mine.Mine.note=2024_01",
            "must be text, not 202401; put it in",
        ),
    ],
)
def test_a_setting_that_would_be_ignored_or_misread_is_refused(arguments, message):
    with pytest.raises(UserError, match=message):
        compose(*arguments.split())


def test_values_of_the_right_types_pass():
    given = "depth=3 weights=[1,0.5] mutation_rate=1 anything=x pick=best climbs=False"
    overrides = [f"algorithm.{setting}" for setting in given.split()]
    assert values("climbs", OWN, *overrides) == {"mine.Mine": False}


@pytest.mark.parametrize("bases", ["", "(DIPSO)"])
def test_the_parameters_of_a_class_with_slots_tell_its_runs_apart(bases):
    source = MINE.replace("from typing", "from dipso_core import DIPSO\nfrom typing")
    source = source.replace("frozen=True", "frozen=True, slots=True")
    Path("mine.py").write_text(source.replace("class Mine", f"class Mine{bases}"))
    expected = {"mine.Mine depth=1": 1, "mine.Mine depth=2": 2}
    assert values("depth", OWN, "algorithm.depth=1,2") == expected


def test_a_default_that_looks_like_a_number_stays_text():
    Path("mine.py").write_text(MINE.replace('note: str = ""', 'note: str = "1e3"'))
    assert values("note", OWN) == {"mine.Mine": "1e3"}


STUDY = """
methods:
  Ours v1.2: {algorithm: mine.Mine, population: 7}
  No: {algorithm: mine.Mine, climbs: false}
  NSGA-II: {algorithm: nsga2, population: 50}
control: No
"""


def test_named_methods_inherit_nothing_and_their_names_are_only_labels():
    assert values("population", preset=STUDY) == {"Ours v1.2": 7, "No": 20, "NSGA-II": 50}
    named = compose(preset=STUDY)
    assert named.sweep.control == "No"
    renamed = compose(preset=STUDY.replace("No", "2.0"))
    assert named.specs.keys() == renamed.specs.keys()
    assert compose("algorithm=nsga2", "algorithm.population=50").specs.keys() < named.specs.keys()


def test_a_named_methods_parameter_sweeps_and_baselines_join():
    composed = compose("++methods.NSGA-II.population=8,9", "baselines=[rules]", preset=STUDY)
    labels = composed.sweep.methods
    assert labels == ["Ours v1.2", "No", "NSGA-II population=8", "rules", "NSGA-II population=9"]


@pytest.mark.parametrize(
    ("preset", "arguments", "message"),
    [
        (STUDY.replace("population: 7", "climbs: no"), "", "Ours v1.2 and No are one method"),
        (STUDY.replace("false", "flase"), "", "methods.No.climbs must be true or false"),
        (STUDY.replace("climbs", "climb"), "", "methods.No.climb is not a parameter"),
        (STUDY.replace("nsga2", "nsga"), "", "no algorithm named 'nsga'"),
        ("methods: {A: nsga2}", "", "methods.A must name its algorithm"),
        (STUDY, "++methods.nsga-ii.population=5", r"did you mean methods.NSGA-II\?"),
        (STUDY, "++methods.GA.population=5", "other methods are Ours v1.2, No, NSGA-II"),
        (STUDY, "algorithm.population=5", "methods takes the place of algorithm"),
        (STUDY, "algorithm=nsga2", "methods takes the place of algorithm"),
    ],
)
def test_a_wrong_preset_is_refused_by_name(preset, arguments, message):
    with pytest.raises(UserError, match=message):
        compose(*arguments.split(), preset=preset)


def test_a_swept_control_is_refused_with_a_remedy_that_works():
    swept = "++methods.No.mutation_rate=0.1,0.3"
    with pytest.raises(UserError, match="the control 'No' stands for several methods") as raised:
        compose(swept, preset=STUDY)
    remedy = str(raised.value).split('"')[1]
    assert compose(swept, remedy, preset=STUDY).sweep.control == "No mutation_rate=0.1"


@pytest.mark.parametrize("annotation", ["", ": ClassVar[Support]", ": Support"])
def test_supports_is_no_parameter_and_other_shops_are_refused_by_name(annotation):
    source = MINE.replace("import Literal", "import ClassVar, Literal")
    source = source.replace("from typing", "from dipso_core import Support\nfrom typing")
    Path("mine.py").write_text(f"{source}    supports{annotation} = Support()\n")
    (spec,) = compose(OWN).specs.values()
    assert "supports" not in spec.method.parameters

    refusal = "(Ours v1.2|No) cannot run on kacem_4x5: Mine does not support .*flow_time"
    with pytest.raises(UserError, match=refusal):
        compose("instance.objectives=[flow_time]", preset=STUDY)


def test_a_preset_without_its_first_line_is_told_so():
    Path("conf/experiment/bare.yaml").write_text(STUDY)
    with pytest.raises(UserError, match="must begin with the line: # @package _global_"):
        compose("+experiment=bare")
    advice = r"to read conf.experiment.bare.yaml, add --config-dir conf"
    with pytest.raises(UserError, match=advice):
        expand(["+experiment=bare"])


@pytest.mark.parametrize(
    ("preset", "message"),
    [
        ("methds: {}", "methds is not a config key here; did you mean methods?"),
        ("stop: {secs: 3}", "stop.secs is not a config key here; did you mean stop.seconds?"),
        ("stop: {seconds: soon}", "stop.seconds: Value 'soon'"),
    ],
)
def test_a_fault_in_a_preset_names_the_file_and_the_key(preset, message):
    with pytest.raises(UserError) as raised:
        compose(preset=preset)
    assert str(raised.value).startswith(f"experiment/study.yaml: {message}")
