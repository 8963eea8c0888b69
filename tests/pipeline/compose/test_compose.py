"""From overrides to runs."""

from collections import Counter
from dataclasses import replace
from itertools import product
from operator import attrgetter

import pytest

from dipso_core import DIPSO, Stop
from pipeline.analysis.paper import VARIANTS
from pipeline.cli.sweep import main
from pipeline.compose.catalog import choices
from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.errors import UserError
from tests.workbooks import INPUTS, PLANS

WINDOWS = r"\\nas\share", "D:\\", r"C:\runs\[1]", r"\\nas\Köln"


def compose(*overrides):
    return compose_sweep(expand(overrides))


def methods(*overrides):
    return {spec.method.name: spec.method.algorithm for spec in compose(*overrides).specs.values()}


def run_ids(*overrides):
    return set(compose(*overrides).specs)


def only_spec(*overrides):
    (spec,) = compose(*overrides).specs.values()
    return spec


def instance_labels(*overrides):
    return [entry.instance for entry in compose(*overrides).sweep.entries]


@pytest.fixture(scope="module")
def headline_ids():
    return run_ids("+experiment=exp4")


@pytest.mark.slow
@pytest.mark.parametrize("group", ["+experiment", "instance", "algorithm"])
def test_every_config_composes(group):
    names = choices(group.lstrip("+"))
    assert len({compose(f"{group}={name}").sweep.name for name in names}) == len(names)


def test_the_headline_command_is_600_runs_at_the_papers_settings(tmp_path, capsys):
    assert main(["+experiment=exp4", "-m", "seed=range(30)", "--dry-run", f"store={tmp_path}"]) == 0
    assert capsys.readouterr().out.endswith("600 runs, 0 stored, 600 to run\n")
    assert not list(tmp_path.iterdir())
    assert methods("+experiment=exp4") == VARIANTS
    assert VARIANTS["dipso"] == DIPSO(1000, 0.23, 0.2, "set")
    stops = {spec.method.stop for spec in compose("+experiment=exp4").specs.values()}
    assert stops == {Stop(iterations=1400)}


@pytest.mark.parametrize(
    ("number", "expected"), [(1, ["ipox", "dx"]), (2, ["ipox_dx"]), (3, ["ipox_set"])]
)
def test_each_experiment_shares_its_runs_with_the_fourth(number, expected, headline_ids):
    assert list(methods(f"+experiment=exp{number}")) == expected
    assert run_ids(f"+experiment=exp{number}") < headline_ids


def test_the_reading_holds_for_all_five_variants():
    literal = {name: replace(variant, reading="literal") for name, variant in VARIANTS.items()}
    assert methods("+experiment=exp4", "reading=literal") == literal


def test_the_preset_for_both_readings_reuses_the_headlines_runs(headline_ids):
    both = run_ids("+experiment=readings")
    assert both == headline_ids | run_ids("+experiment=exp4", "reading=literal")
    assert len(both) == 40


def test_baselines_take_the_population_and_mutation_rate_but_keep_their_crossover():
    found = methods(
        "+experiment=exp4",
        "algorithm.population=7",
        "algorithm.mutation_rate=0.5",
        "algorithm.p_dx=0.9",
    )
    assert (found["dipso"], found["ipox"]) == (DIPSO(7, 0.5, 0.9), DIPSO(7, 0.5, 0.0, "one"))


def test_a_grid_is_labelled_by_what_varies():
    grid = "algorithm.p_dx=0,0.2", "stop.iterations=5,9"
    entries = compose(*grid, "seed=range(3)", "instance=kacem_4x5").sweep.entries
    labels = [f"dipso p_dx={p} iterations={n}" for p in (0.0, 0.2) for n in (5, 9)]
    assert Counter(entry.method for entry in entries) == dict.fromkeys(labels, 3)


def test_a_changed_parameter_limit_instance_or_version_is_another_run(tmp_path, monkeypatch):
    def run_id(*overrides):
        return next(iter(compose(f"instance.path={shop}", *overrides).specs))

    shop = tmp_path / "shop.fjs"
    shop.write_text("1 1\n1 1 1 5\n")
    ids = [run_id(), run_id("algorithm.p_dx=0.3"), run_id("stop.stall=9"), run_id("seed=1")]
    assert run_id("stop.iterations=1400", "name=other", "store=elsewhere") == ids[0]
    shop.write_text("1 1\n1 1 1 6\n")
    ids.append(run_id())
    monkeypatch.setattr(DIPSO, "version", DIPSO.version + 1)
    assert len({*ids, run_id()}) == 6


def test_memetic_keeps_its_released_ids_at_one_worker_and_reserves_a_cpu_for_each():
    memetic = "algorithm=memetic", "instance=kacem_4x5"
    released = only_spec(*memetic)
    team = only_spec(*memetic, "algorithm.workers=3")
    makespan_alone = only_spec(*memetic, "instance.objectives=[makespan]")
    assert released.id == "cbbd6dbc859a12a3b0be"
    assert team.id != released.id
    assert (released.method.cpus, team.method.cpus) == (1, 3)
    assert (released.version, makespan_alone.version) == (1, 2)


def test_two_files_with_one_stem_stay_apart(tmp_path):
    for time, folder in enumerate(["edata", "vdata"], 1):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "la01.fjs").write_text(f"1 1\n1 1 1 {time}\n")
    (tmp_path / "README.txt").write_text("Two sets.")
    for path in (tmp_path, f"{tmp_path}/*/*.fjs"):
        assert instance_labels(f"instance.path={path}") == ["edata/la01", "vdata/la01"]


@pytest.mark.parametrize(
    "text",
    ["2024_01", "2024.10", "1e3", "007x", "+5", "TRUE", "nan", "Null", "Köln", "a (1)", *WINDOWS],
)
def test_a_text_key_keeps_what_was_typed(text):
    keys = "store", "name", "reference", "instance.sheet", "instance.path", "++ray.address"
    (combination,) = expand([f"{key}={text}" for key in keys])
    kept = {key: attrgetter(key.lstrip("+"))(combination.config) for key in keys}
    assert kept == dict.fromkeys(keys, text)


def test_text_keys_still_take_sweeps_lists_null_and_interpolations():
    def sheets(value):
        combinations = expand([f"instance.sheet={value}", "name=1.0"])
        return [combination.config.instance.sheet for combination in combinations]

    assert sheets("2024.10,2024.20") == ["2024.10", "2024.20"]
    assert sheets("choice(2024.10, '2024.20')") == ["2024.10", "2024.20"]
    assert sheets("range(1,3)") == ["1", "2"]
    assert sheets("null") == [None]
    assert sheets("${name}") == ["1.0"]
    assert expand(["instance.names=[1.10,a]"])[0].config.instance.names == ["1.10", "a"]
    own = expand(["algorithm._target_=tests.faults.Faulty", "+algorithm.folder=2024_01"])
    assert own[0].config.algorithm["folder"] == "2024_01"


@pytest.fixture
def own(tmp_path):
    """Expand a sweep with these files in its config folder."""

    def own(files, *overrides):
        for name, text in files.items():
            file = tmp_path / f"{name}.yaml"
            file.parent.mkdir(exist_ok=True)
            header = "# @package _global_\n" if name.startswith("experiment") else ""
            file.write_text(header + text)
        return expand(overrides, config_dir=tmp_path)

    return own


def test_the_users_files_win_and_are_globbed_and_offered(own):
    files = {
        "algorithm/dipso": "_target_: dipso_core.DIPSO\npopulation: 7",
        "algorithm/1.10": "defaults: [dx]",
    }
    assert own(files)[0].config.algorithm["population"] == 7
    (with_baseline,) = own(files, "algorithm=ipox", "baselines=[dipso]")
    assert with_baseline.methods[1].settings["population"] == 7
    globbed = [each.methods[0].algorithm for each in own(files, "algorithm=glob(*)")]
    assert globbed == ["1.10", *choices("algorithm")]
    with pytest.raises(UserError, match=r"choose from 1\.10, dipso"):
        own(files, "algorithm=pso")


def test_a_file_keeps_its_text_too_and_a_broken_one_is_named(own, tmp_path):
    files = {
        "experiment/a": "store: 2024_01\nreference: null",
        "instance/b": "sheet: 2024.10",
        "instance/c": "a: [",
    }
    config = own(files, "+experiment=a", "instance=b")[0].config
    assert (config.store, config.reference, config.instance.sheet) == ("2024_01", None, "2024.10")
    with pytest.raises(UserError, match=f"{tmp_path}/instance/c.yaml"):
        own(files, "instance=c")


def test_the_seed_may_be_interpolated_in_a_preset_and_in_a_baseline(own):
    files = {
        "experiment/a": "stop: {iterations: '${seed}'}",
        "algorithm/b": "defaults: [dx]\npopulation: ${seed}",
    }
    in_preset = own(files, "+experiment=a", "seed=3,4")
    assert [(each.seeds, each.config.stop.iterations) for each in in_preset] == [([3], 3), ([4], 4)]
    in_baseline = own(files, "baselines=[b]", "seed=3,4")
    assert [each.methods[1].settings["population"] for each in in_baseline] == [3, 4]


def test_a_preset_sweeps_config_groups_unless_the_command_chooses(own):
    params = "{algorithm: 'dx,nsga2', instance: glob(kacem_1*)}"
    files = {"experiment/a": "hydra: {sweeper: {params: " + params + "}}"}
    swept = own(files, "+experiment=a")
    found = {(each.methods[0].algorithm, *each.config.instance.names) for each in swept}
    assert found == set(product(["dx", "nsga2"], ["kacem_10x7", "kacem_10x10", "kacem_15x10"]))
    chosen = own(files, "+experiment=a", "algorithm=ipox")
    assert {method.algorithm for each in chosen for method in each.methods} == {"ipox"}


def test_a_value_may_fit_only_the_algorithm_that_a_preset_chooses(own):
    files = {"experiment/a": "hydra: {sweeper: {params: {algorithm: memetic}}}"}
    (combination,) = own(files, "+experiment=a", "algorithm.moves=9")
    assert combination.methods[0].settings["moves"] == 9


def test_runs_keep_the_ids_of_the_first_release():
    # The name ends in a hash of all 600 ids.
    assert compose("+experiment=exp4", "seed=range(30)").sweep.name == "exp4-5fe5782c"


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
        ("reading=close", "reading must be"),
        ("seed=-1", "seed must be"),
        ("seed=range(3)", "add -m"),
        ("-m seed=range(1000000000)", "past the limit"),
        ("+experiment=exp9", "no experiment named 'exp9'"),
        ("baselines=[pso]", "no algorithm named 'pso'"),
        ("instance.path=nowhere", "names no instance files"),
        ("ray.num_cpus=0", "ray.num_cpus must be"),
        ("ray.cancel_after=0", "ray.cancel_after must be"),
        ("reference_point=nadir", "reference_point must be front or all_runs"),
        ("control=Ours", "the control 'Ours' is none of the methods: dipso"),
        ("instance.path=[]", "instance.path must be"),
        ("exp4", "not a key=value override"),
    ],
)
def test_a_wrong_override_is_refused_by_name_before_anything_starts(
    arguments, message, tmp_path, capsys
):
    assert main([*arguments.split(), f"store={tmp_path}/store"]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "columns",
    ["job=Los,time=Vorgabe (h)", "'job=Los,time=Vorgabe (h)'", "{job:Los,time:'Vorgabe (h)'}"],
)
def test_columns_are_named_under_instance(columns, tmp_path):
    (tmp_path / "a.csv").write_text("Los,step,machine,Vorgabe (h)\nA,1,Saw,2\n")
    spec = only_spec(f"instance.path={tmp_path}", f"instance.columns={columns}")
    assert spec.problem.instance.jobs == ((((0, 2),),),)


def test_a_planners_folder_is_one_instance_and_a_collection_is_several(tmp_path):
    assert instance_labels(f"instance.path={PLANS / 'joinery'}") == ["joinery"]
    collection = f"instance.path={INPUTS / 'field/orlib_two_instances.txt'}"
    assert instance_labels(collection, "instance.instance=aa1,aa2") == ["aa1", "aa2"]


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        ("range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("range(0,1,0.35)", [0, 0.35, 0.7]),
        ("range(0.9,0.6,-0.1)", [0.9, 0.8, 0.7]),
        ("sort(range(0.1,0.4,0.1),reverse=true)", [0.3, 0.2, 0.1]),
    ],
)
def test_a_range_of_decimals_has_those_decimals_and_not_its_end(sweep, expected):
    combinations = expand([f"algorithm.p_dx={sweep}"])
    assert [combination.config.algorithm["p_dx"] for combination in combinations] == expected


@pytest.mark.parametrize("flag", ["--cfg", "-c", "--cfg job", "--cfg=job"])
def test_cfg_may_stand_before_an_override(flag, capsys):
    assert main([*flag.split(), "stop.stall=7"]) == 0
    assert "stall: 7" in capsys.readouterr().out


@pytest.mark.parametrize("second", ["b", "Köln", "2024_01"])
def test_instance_path_takes_a_list(second, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for time, name in enumerate(["a.fjs", second, "c.fjs"], 1):
        (tmp_path / name).write_text(f"1 1\n1 1 1 {time}\n")
    assert instance_labels(f"instance.path=[a.fjs,{second}]") == ["a", second]
    assert instance_labels("instance.path=[ac].fjs") == ["a", "c"]


@pytest.mark.parametrize("name", ["kacem_8x8", "kacem_all"])
def test_instance_path_takes_bundled_names_and_says_when_it_replaces_them(name, home):
    (home / "a.fjs").write_text("1 1\n1 1 1 5\n")
    own = run_ids("instance.path=a.fjs")
    assert run_ids(f"instance.path=[a.fjs,{name}]") == own | run_ids(f"instance={name}")

    replaced = compose(f"instance={name}", "instance.path=a.fjs")
    assert set(replaced.specs) == own
    (note,) = replaced.sweep.notes
    assert "leaves out kacem_" in note
    remedy = note.split("'")[1]
    mended = compose(f"instance={name}", remedy)
    assert set(mended.specs) == own | run_ids(f"instance={name}")
    assert mended.sweep.notes == []


def test_a_folder_with_a_bundled_name_is_still_searched(home):
    (home / "kacem").mkdir()
    (home / "kacem/a.fjs").write_text("1 1\n1 1 1 5\n")
    composed = compose("instance.path=kacem")
    assert [entry.instance for entry in composed.sweep.entries] == ["a"]
    assert composed.sweep.notes == []


def test_a_flag_that_is_given_twice_is_named(tmp_path, capsys):
    assert main(["--cfg", "--config-dir=nowhere", f"--config-dir={tmp_path}"]) == 0
    assert f"--config-dir is given twice, and only {tmp_path} holds" in capsys.readouterr().err
