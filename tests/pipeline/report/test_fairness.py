"""A report's warnings."""

import html
import re
import sys
from importlib import invalidate_caches

import pytest

from pipeline.cli import main
from tests import walk
from tests.commands import DOCS_ALGORITHM, records

pytestmark = pytest.mark.slow

QUICK = "instance=kacem_4x5", "figures=false"


def warnings_in(folder):
    page = (folder / "index.html").read_text("utf-8")
    return html.unescape("\n".join(re.findall(r"Warning.</strong> (.*)</p>", page)))


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (
            "algorithm=nsga2 baselines=[dipso] stop.evaluations=5000",
            "handful of iterations: nsga2 made 4 and dipso made 2",
        ),
        (
            "algorithm.population=9 stop.evaluations=500,900",
            "budgets differ: 500 evaluations for dipso evaluations=500;",
        ),
        (
            "algorithm.population=9 baselines=[nsga2] stop.iterations=20",
            "an iteration is not the same work: dipso made",
        ),
        (
            "algorithm.population=5,500 stop.iterations=20 stop.evaluations=900",
            "different limits ended the runs",
        ),
        (
            "algorithm=memetic algorithm.workers=1,2 stop.seconds=0.05",
            "though the time is equal: 1 thread for",
        ),
        (
            "algorithm=memetic baselines=[rules] stop.evaluations=900",
            "one is a move of local search in memetic; a decoded",
        ),
        (
            "algorithm.p_dx=0 baselines=[ipox_set] stop.iterations=20",
            "dipso and ipox_set found the same points at the",
        ),
    ],
)
def test_what_makes_a_comparison_unfair_is_on_the_page_and_the_terminal(
    report, tmp_path, capsys, arguments, warning
):
    folder = report(tmp_path, *QUICK, *arguments.split())
    assert warning in warnings_in(folder)
    assert warning in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [
        "algorithm=nsga2 baselines=[dipso] stop.evaluations=50000",
        "algorithm=memetic baselines=[nsga2] stop.seconds=0.3",
    ],
)
def test_a_fair_comparison_has_no_warning(report, tmp_path, arguments):
    assert warnings_in(report(tmp_path, *QUICK, *arguments.split())) == ""


def test_a_run_that_overran_is_flagged_and_still_drawn(report, home):
    loop = "        while search"
    slow = DOCS_ALGORITHM.replace(loop, f"        __import__('time').sleep(0.4 * seed)\n{loop}")
    walk.save(home, {"mine.py": slow})
    folder = report(
        home / "store", "algorithm=mine", "instance=kacem_4x5", "stop.seconds=0.05", "seed=1,0"
    )
    late, punctual = records(folder / "runs.csv")
    assert (late["overran"], late["iterations"], punctual["overran"]) == ("true", "0", "false")
    said = warnings_in(folder)
    assert "mine overran its limit of 0.05 seconds in 1 run" in said
    assert late["run_id"] in said
    assert len(list(folder.glob("figures/curves_*.pdf"))) == 2
    assert not list(folder.glob("figures/diversity*"))


def test_hypervolumes_of_zero_are_named_and_a_wider_reference_point_tells_them_apart(
    report, tmp_path
):
    weak = (
        "instance=kacem_10x10",
        "algorithm.population=4",
        "stop.evaluations=20,200",
        "seed=range(6)",
        "figures=false",
    )
    folder = report(tmp_path, *weak)
    assert "The hypervolume is 0 in every run on kacem_10x10" in warnings_in(folder)
    assert records(folder / "tests_quality.csv")[0]["a_is"] == "0 in every run, like B"
    assert records(folder / "tests_igd_plus.csv")[0]["a_is"] == "worse"
    assert records(folder / "tests_makespan.csv")[0]["a_is"] == "worse"
    assert "kacem_10x10, all methods&#39; runs pooled" in (folder / "index.html").read_text("utf-8")

    assert report(tmp_path, *weak, "reference_point=all_runs") == folder
    assert "is 0" not in warnings_in(folder)
    assert all(0 < float(row["hypervolume_ratio"]) < 1 for row in records(folder / "runs.csv"))
    assert records(folder / "tests_quality.csv")[0]["a_is"] == "worse"


@pytest.mark.parametrize(
    ("name", "rows", "kind", "warning"),
    [
        ("shop", "SHOP.fjs,5,9,5\nshop,8,8,8", "given", ""),
        (
            "shop03",
            "Shop3,8,8,8\nMK03,1,1,1",
            "given",
            "the sweep has no 'MK03', so those rows are left out",
        ),
        (
            "shop",
            "shop,7,7,7",
            "pooled",
            "another instance's: it has the total workload 7, but no schedule's is below 8",
        ),
        ("shop", "shop,5,9,5", "given", "its least total workload is 9, but a whole front's is 8"),
        ("shop", "shop,3,8,8", "given", "it has the makespan 3, but no schedule's is below 4"),
        ("mk01", "mk01,5,9,5", "pooled", "this mk01 differs from the public instance of that name"),
        (
            "mk01",
            "mk01,8,8,8",
            "given",
            "this mk01 differs from the public instance of that name. It is used all the same.",
        ),
    ],
)
def test_a_given_front_is_matched_and_checked(report, home, name, rows, kind, warning):
    header = "instance,makespan,total_workload,max_workload"
    shop = "2 2\n1 2 1 4 2 5\n1 2 1 4 2 5\n"
    walk.save(home, {f"{name}.fjs": shop, "fronts.csv": f"{header}\n{rows}\n"})
    files = f"instance.path={name}.fjs", "reference=fronts.csv"
    folder = report(home / "store", *files, "stop.stall=20", "figures=false")
    assert records(folder / "summary.csv")[0]["reference"] == kind
    if warning:
        assert warning in warnings_in(folder)
    else:
        assert warnings_in(folder) == ""


def test_a_doubtful_front_is_not_said_to_be_used_where_a_proven_one_is(report, home, capsys):
    rows = "instance,makespan,total_workload,max_workload\nkacem_8x8,15,75,12\n"
    walk.save(home, {"fronts.csv": rows})
    runs = "instance=kacem_8x8", "stop.iterations=10", "figures=false"
    folder = report(home / "store", *runs, "reference=fronts.csv")
    assert warnings_in(folder).endswith("a whole front's is 73. The proven front takes its place.")
    assert "is used" not in capsys.readouterr().err


def test_a_join_of_two_versions_of_a_class_names_the_methods_of_each(report, home):
    sources = []
    for name, algorithm, rate in (("Old", "mine", "0.8"), ("New", "mine.Climbers", "0.25")):
        walk.save(home, {"mine.py": DOCS_ALGORITHM.replace("rate=0.8", f"rate={rate}")})
        sys.modules.pop("mine", None)
        invalidate_caches()
        method = f"+methods={{{name}:{{algorithm:{algorithm}}}}}"
        folder = report(home / "store", f"name={name}", method, "stop.iterations=10", *QUICK)
        assert "The code of" not in warnings_in(folder)
        sources.append(records(folder / "parameters.csv")[0]["source"])
    assert main(["report", "store", "--sweep=Old", "--sweep=New", "--no-figures"]) == 0
    (joined,) = home.glob("store/reports/Old_New-*")
    old, new = (f"sources/{source}" for source in sources)
    warning = f"The code of mine.Climbers differs between methods: {old} for Old; {new} for New."
    assert warning in warnings_in(joined)
    page = (joined / "index.html").read_text("utf-8")
    assert f"as run for Old, is in the store, under {old}/" in page
    assert f"as run for New, is in the store, under {new}/" in page


@pytest.mark.parametrize("limit", ["stop.evaluations=1000", "stop.seconds=60", "stop.stall=50"])
def test_a_method_that_quits_early_is_named(report, home, limit):
    walk.save(home, {"mine.py": DOCS_ALGORITHM.replace("while search", "if not search")})
    folder = report(home / "store", "algorithm=mine", limit, *QUICK)
    assert records(folder / "budget.csv")[0]["ended_by"] == "itself"
    said = warnings_in(folder)
    assert said.startswith("mine stopped well short of its limit")
    assert "in 1 of 1 run, without a proof, after a median of 20 evaluations" in said


def test_only_a_bundled_method_that_finished_without_a_proof_is_said_to_stop_short(
    report, tmp_path
):
    methods = "algorithm=rules,exact,nsga2,dipso,memetic"
    stalled = report(tmp_path, methods, "stop.stall=30", *QUICK)
    assert "well short" not in warnings_in(stalled)
    endings = [row["ended_by"] for row in records(stalled / "budget.csv")]
    # The rules are all tried after 27 iterations, and exact has a proof.
    assert endings == ["itself", "itself", "stall", "stall", "stall"]
    folder = report(tmp_path, methods, "stop.evaluations=50000", *QUICK)
    (warning,) = [line for line in warnings_in(folder).splitlines() if "well short" in line]
    assert warning.startswith("rules stopped")
    assert "It had nothing left to try" in warning


@pytest.mark.parametrize(
    ("methods", "subjects"),
    [
        (
            "+methods={Big:{algorithm:dipso,population:20},Small:{algorithm:dipso,population:9}}",
            ["Big's", "Small's"],
        ),
        (
            "algorithm.reading=drifting,literal",
            ["Under the drifting reading, DIPSO's", "Under the literal reading, DIPSO's"],
        ),
    ],
)
def test_only_a_reading_is_called_a_reading(report, tmp_path, capsys, methods, subjects):
    report(tmp_path, methods, "stop.iterations=10", *QUICK)
    assert re.findall(r"(?m)^(.*) pooled runs hold", capsys.readouterr().out) == subjects
