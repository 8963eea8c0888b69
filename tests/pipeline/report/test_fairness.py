"""A report's warnings."""

import html
import re

import pytest

from tests import walk
from tests.commands import DOCS_ALGORITHM, records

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
            "is used, but check it: this mk01 differs from the public instance",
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
