"""The report's files, as their readers open them."""

import os
import re
import shutil
import subprocess

import pytest

from dipso_core.words import percent
from pipeline.cli import main
from tests import plain
from tests.browser import BROWSER, OFFLINE, need
from tests.commands import records, stored_fronts
from tests.shops import KACEM_FRONTS, SMALL_SHOPS

NAME = "=A1 <b>_& $x^{ ł 機"
SMALL = "algorithm.population=40", "stop.iterations=30", "seed=range(5)", "figures=false"


def point(row):
    return tuple(float(row[name]) for name in ("makespan", "total_workload", "max_workload"))


@pytest.fixture(scope="module")
def paper(report, tmp_path_factory):
    return report(tmp_path_factory.mktemp("paper"), "+experiment=exp4", *SMALL)


@pytest.fixture(scope="module")
def readings(report, paper):
    store = shutil.copytree(paper.parent.parent, paper.parent.parent.with_name("readings"))
    return report(store, "+experiment=readings", *SMALL)


@pytest.fixture(scope="module")
def real(report, tmp_path_factory):
    objectives = (
        "instance.objectives=[tardiness],[tardiness,makespan],[tardiness,makespan,total_workload]"
    )
    runs = "algorithm=exact,nsga2", "seed=0,1", "stop.iterations=20"
    return report(
        tmp_path_factory.mktemp("real"),
        f"instance.path={SMALL_SHOPS}/dates.json",
        objectives,
        *runs,
    )


@pytest.fixture(scope="module")
def odd(report, tmp_path_factory):
    """A grid on a shop whose names are markup in every format."""
    shop = tmp_path_factory.mktemp("odd") / f"{NAME}.csv"
    shop.write_text(f"job,operation,{NAME},b\n{NAME},1,2,3\n{NAME},2,1,1.5\nc,1,2,4\n", "utf-8")
    grid = "algorithm.population=4,8", "algorithm.p_dx=0,1", "stop.iterations=9", "seed=range(3)"
    return report(shop.parent / "store", f"instance.path={shop.parent}", "name='<i>_%'", *grid)


@pytest.mark.parametrize(
    ("number", "algorithm"), list(enumerate(["ipox", "ipox_dx", "ipox_set", "dipso"], 1))
)
def test_tables_1_to_4_are_the_unions_of_the_stored_runs(paper, number, algorithm):
    stored, rows = (
        stored_fronts(paper.parent.parent / "runs"),
        records(paper / f"table_{number}.csv"),
    )
    for instance in list(KACEM_FRONTS)[:4]:
        fronts = [stored[algorithm, instance, seed] for seed in range(5)]
        expected = [
            (
                p,
                sum(p in front for front in fronts),
                "optimal" if p in KACEM_FRONTS[instance] else "dominated",
            )
            for p in plain.non_dominated(p for front in fronts for p in front)
        ]
        assert [
            (point(r), int(r["runs_found"]), r["pareto"]) for r in rows if r["instance"] == instance
        ] == expected


def test_published_figures_are_labelled_and_cited(paper):
    rows = records(paper / "table_6.csv")
    assert list(rows[0])[:6] == [
        "method",
        "instance",
        "makespan",
        "total_workload",
        "max_workload",
        "source",
    ]
    assert all((row["source"] == "measured") == (row["method"] == "DIPSO") for row in rows)
    assert [point(row) for row in rows if row["method"] == "PSO+SA"] == [(15, 75, 12), (16, 73, 13)]
    text = (paper / "table_6.md").read_text("utf-8")
    assert (
        "Xia and Wu (2005)" in text
        and "Not the paper's settings: population=40, iterations=30" in text
    )


def test_a_report_covers_its_own_sweep_and_only_the_sections_it_has_data_for(paper, report):
    same_runs = "algorithm.population=40", "stop.iterations=30", "figures=false"
    alone = report(paper.parent.parent, "+experiment=exp4", "baselines=[]", *same_runs)
    assert sorted(path.stem[-1] for path in alone.glob("table_*.csv")) == list("45678")
    assert len(records(alone / "runs.csv")) == 4
    page = (alone / "index.html").read_text("utf-8")
    assert "Statistics" not in page and not re.search(r"(?i)\bnan\b", page)


def test_dipso_report_rebuilds_it_from_the_store_alone(paper, tmp_path):
    store = shutil.copytree(
        paper.parent.parent, tmp_path / "store", ignore=shutil.ignore_patterns("reports")
    )
    assert main(["report", str(store), "--no-figures", "--sweep", paper.name]) == 0
    for file in paper.iterdir():
        assert (store / "reports" / paper.name / file.name).read_bytes() == file.read_bytes()


def test_both_readings_stand_beside_the_printed_tables_and_figures(paper, readings):
    def found(folder, method, source):
        rows = records(folder / "table_1.csv")
        return [
            (row["instance"], point(row))
            for row in rows
            if (row["method"], row["source"]) == (method, source)
        ]

    drifting = found(readings, "DIPSO reading=drifting", "measured")
    assert (
        found(paper, "DIPSO", "measured")
        == drifting
        != found(readings, "DIPSO reading=literal", "measured")
        != []
    )
    assert found(readings, "DIPSO", "published")[-2:] == [
        ("kacem_10x10", (8, 41, 7)),
        ("kacem_10x10", (8, 42, 6)),
    ]
    rows = records(readings / "claims.csv")
    assert [row["drifting"] for row in rows] == [
        row["measured"] for row in records(paper / "claims.csv")
    ]
    assert (
        len(rows) == 13
        and all(row["literal_outcome"] for row in rows)
        and not (readings / "grid.csv").exists()
    )


def test_a_report_of_one_reading_says_so_and_names_the_command_for_both(paper, readings):
    alone, both = ((folder / "index.html").read_text("utf-8") for folder in (paper, readings))
    assert "drifting reading of the paper only" in alone and "+experiment=readings" in alone
    assert "does not hold" not in alone and "of the paper only" not in both


def test_a_grid_ranks_its_settings_and_marks_the_papers(report, tmp_path):
    folder = report(
        tmp_path, "+experiment=grid", "stop.evaluations=5000", "instance=kacem_4x5", "figures=false"
    )
    rows = records(folder / "grid.csv")
    ratios = [float(row["mean_hypervolume_ratio"]) for row in rows]
    assert len(rows) == 27 and ratios == sorted(ratios, reverse=True)
    assert {row["evaluations"] for row in records(folder / "runs.csv")} == {"5000"}
    chosen = [row["method"] for row in rows if row["papers_choice"] == "true"]
    assert chosen == ["dipso population=1000 mutation_rate=0.23 p_dx=0.2"]


def test_each_set_of_objectives_is_scored_and_drawn_in_its_own_terms(real):
    rows = [row for row in records(real / "summary.csv") if row["method"] == "exact"]
    assert [
        (row["instance"], row["points"], row["best_tardiness"], row["best_makespan"])
        for row in rows
    ] == [
        ("dates (tardiness)", "1", "4", ""),
        ("dates (tardiness, makespan)", "4", "4", "19"),
        ("dates (tardiness, makespan, total_workload)", "7", "4", "19"),
    ]
    assert {(row["reference"], row["hypervolume_ratio"]) for row in rows} == {("proven", "1")}
    assert sorted(path.stem.split("_")[1] for path in real.glob("figures/fronts*.png")) == [
        "2",
        "3",
    ]
    assert not list(real.glob("table_*")) and not re.search(
        r"(?i)\bnan\b", (real / "quality.md").read_text("utf-8")
    )


def test_nearly_all_is_not_shown_as_all():
    assert [percent(share) for share in (0.5, 0.994, 0.996, 1)] == ["50%", "99%", ">99%", "100%"]


def test_names_stay_text_in_spreadsheets_markdown_and_file_names(odd):
    assert records(odd / "summary.csv")[0]["instance"] == f"'{NAME}"
    assert r"=A1 \<b\>\_\& \$x^{" in (odd / "summary.md").read_text("utf-8")
    assert all(re.fullmatch(r"[\w.-]+", path.name, re.ASCII) for path in [odd, *odd.rglob("*")])
    assert "too few runs" in (odd / "index.html").read_text("utf-8")
    kinds = {
        path.stem.split("_")[0]
        for path in odd.glob("figures/*.pdf")
        if path.with_suffix(".png").exists()
    }
    assert kinds == {"grid", "hypervolume", "fronts", "attainment", "curves", "gantt"}


def test_chromium_shows_the_page_by_itself_with_every_picture_and_names_as_text(odd, tmp_path):
    probe = """<script>onload = () => document.title = [[...document.images].filter(image => image.naturalWidth).length,
        document.querySelectorAll('b, i').length, performance.getEntriesByType('resource').length,
        document.querySelector('h2').textContent, document.querySelector('#summary td').textContent].join('|')
        </script>"""
    (page := tmp_path / "alone.html").write_text(
        (odd / "index.html").read_text("utf-8") + probe, "utf-8"
    )
    flags = ["--headless", "--no-first-run", *OFFLINE, f"--user-data-dir={tmp_path}/user"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = [need(BROWSER, "Chromium"), *flags, "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    pictures = len(list(odd.glob("figures/*.png")))
    assert f"<title>{pictures}|0|0|Findings|=A1 &lt;b&gt;_&amp; $x^{{ ł 機</title>" in dom


@pytest.mark.parametrize("sweep", ["paper", "readings", "odd", "real"])
def test_the_latex_compiles(sweep, request, tmp_path):
    latex = need(shutil.which("pdflatex"), "pdflatex")
    command = [
        latex,
        "-interaction=nonstopmode",
        "-halt-on-error",
        f"-output-directory={tmp_path}",
        "tables.tex",
    ]
    done = subprocess.run(
        command, cwd=request.getfixturevalue(sweep), capture_output=True, timeout=120
    )
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout.decode(
        errors="replace"
    )
