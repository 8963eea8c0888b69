"""The report's files, as their readers open them."""

import os
import re
import shutil
import subprocess

import pytest
from matplotlib.image import imread

from dipso_core.words import percent
from pipeline.cli import main
from pipeline.report.writers.page import linked_files
from tests import plain
from tests.browser import BROWSER, OFFLINE, need
from tests.commands import records, stored_fronts
from tests.pipeline.report.pdflatex import assert_compiles
from tests.shops import KACEM_FRONTS, SMALL_SHOPS

pytestmark = pytest.mark.slow

NAME = "=A1 <b>_& $x^{ ł 機"
SMALL = "algorithm.population=40", "stop.iterations=30", "seed=range(5)", "figures=false"
OBJECTIVES = "makespan", "total_workload", "max_workload"
# Once the page has loaded, this writes what the browser made of it into the title.
PROBE = """<script>
onload = () => document.title = [
    [...document.images].filter(image => image.naturalWidth).length,
    document.querySelectorAll('b, i').length,
    performance.getEntriesByType('resource').length,
    document.querySelector('h2').textContent,
    document.querySelector('#summary td').textContent,
].join('|')
</script>"""


def point(row):
    return tuple(float(row[name]) for name in OBJECTIVES)


def has_nan(text):
    return re.search(r"(?i)\bnan\b", text) is not None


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
    shop = f"instance.path={SMALL_SHOPS}/dates.json"
    return report(tmp_path_factory.mktemp("real"), shop, objectives, *runs)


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
    stored = stored_fronts(paper.parent.parent / "runs")
    rows = records(paper / f"table_{number}.csv")
    for instance in list(KACEM_FRONTS)[:4]:
        fronts = [stored[algorithm, instance, seed] for seed in range(5)]
        expected = []
        for best in plain.non_dominated(found for front in fronts for found in front):
            runs = sum(1 for front in fronts if best in front)
            status = "optimal" if best in KACEM_FRONTS[instance] else "dominated"
            expected.append((best, runs, status))
        own = [row for row in rows if row["instance"] == instance]
        assert [(point(row), int(row["runs_found"]), row["pareto"]) for row in own] == expected


def test_published_figures_are_labelled_and_cited(paper):
    rows = records(paper / "table_6.csv")
    assert list(rows[0])[:6] == ["method", "instance", *OBJECTIVES, "source"]
    assert all((row["source"] == "measured") == (row["method"] == "DIPSO") for row in rows)
    assert [point(row) for row in rows if row["method"] == "PSO+SA"] == [(15, 75, 12), (16, 73, 13)]
    text = (paper / "table_6.md").read_text("utf-8")
    assert "Xia and Wu (2005)" in text
    assert "Not the paper's settings: population=40, iterations=30" in text


def test_a_report_covers_its_own_sweep_and_only_the_sections_it_has_data_for(paper, report):
    same_runs = "algorithm.population=40", "stop.iterations=30", "figures=false"
    alone = report(paper.parent.parent, "+experiment=exp4", "baselines=[]", *same_runs)
    assert sorted(path.stem[-1] for path in alone.glob("table_*.csv")) == list("45678")
    assert len(records(alone / "runs.csv")) == 4
    page = (alone / "index.html").read_text("utf-8")
    assert "Statistics" not in page
    assert not has_nan(page)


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
    literal = found(readings, "DIPSO reading=literal", "measured")
    assert found(paper, "DIPSO", "measured") == drifting
    assert literal not in (drifting, [])
    assert found(readings, "DIPSO", "published")[-2:] == [
        ("kacem_10x10", (8, 41, 7)),
        ("kacem_10x10", (8, 42, 6)),
    ]
    rows = records(readings / "claims.csv")
    drifting_alone = [row["measured"] for row in records(paper / "claims.csv")]
    assert [row["drifting"] for row in rows] == drifting_alone
    assert len(rows) == 13
    assert all(row["literal_outcome"] for row in rows)
    assert not (readings / "grid.csv").exists()


def test_a_report_of_one_reading_says_so_and_names_the_command_for_both(paper, readings):
    alone, both = ((folder / "index.html").read_text("utf-8") for folder in (paper, readings))
    assert "drifting reading of the paper only" in alone
    assert "+experiment=readings" in alone
    assert "does not hold" not in alone
    assert "of the paper only" not in both


def test_a_grid_ranks_its_settings_and_marks_the_papers(report, tmp_path):
    folder = report(
        tmp_path, "+experiment=grid", "stop.evaluations=5000", "instance=kacem_4x5", "figures=false"
    )
    rows = records(folder / "grid.csv")
    ratios = [float(row["mean_hypervolume_ratio"]) for row in rows]
    assert len(rows) == 27
    assert ratios == sorted(ratios, reverse=True)
    assert {row["evaluations"] for row in records(folder / "runs.csv")} == {"5000"}
    chosen = [row["method"] for row in rows if row["papers_choice"] == "true"]
    assert chosen == ["dipso population=1000 mutation_rate=0.23 p_dx=0.2"]


def test_each_set_of_objectives_is_scored_and_drawn_in_its_own_terms(real):
    rows = [row for row in records(real / "summary.csv") if row["method"] == "exact"]
    columns = "instance", "points", "best_tardiness", "best_makespan"
    assert [tuple(row[column] for column in columns) for row in rows] == [
        ("dates (tardiness)", "1", "4", ""),
        ("dates (tardiness, makespan)", "4", "4", "19"),
        ("dates (tardiness, makespan, total_workload)", "7", "4", "19"),
    ]
    assert {(row["reference"], row["hypervolume_ratio"]) for row in rows} == {("proven", "1")}
    drawn_instances = [path.stem.split("_")[1] for path in real.glob("figures/fronts*.png")]
    assert sorted(drawn_instances) == ["2", "3"]
    assert not list(real.glob("table_*"))
    assert not has_nan((real / "quality.md").read_text("utf-8"))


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
    page = tmp_path / "alone.html"
    page.write_text((odd / "index.html").read_text("utf-8") + PROBE, "utf-8")
    flags = ["--headless", "--no-first-run", *OFFLINE, f"--user-data-dir={tmp_path}/user"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [need(BROWSER, "Chromium"), *flags, "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    pictures = len(list(odd.glob("figures/*.png")))
    assert f"<title>{pictures}|0|0|Findings|=A1 &lt;b&gt;_&amp; $x^{{ ł 機</title>" in dom


@pytest.mark.parametrize("sweep", ["paper", "readings", "odd", "real"])
def test_the_latex_compiles(sweep, request, tmp_path):
    assert_compiles(request.getfixturevalue(sweep) / "tables.tex", tmp_path)


@pytest.mark.parametrize("sweep", ["paper", "readings", "odd", "real"])
def test_the_page_links_to_every_file(sweep, request):
    folder = request.getfixturevalue(sweep)
    files = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    assert linked_files((folder / "index.html").read_text("utf-8")) == files - {"index.html"}


def test_a_build_removes_the_last_ones_stale_files_and_none_of_the_users(odd, tmp_path):
    store = shutil.copytree(odd.parent.parent, tmp_path / "store")
    folder = store / "reports" / odd.name
    own = [folder / "figures/fronts_1_edited.pdf", folder / "comparison_makespan_old.tex"]
    for path in own:
        path.write_text("mine")
    assert main(["report", str(store), "--no-figures"]) == 0
    assert list(folder.glob("figures/*")) == own[:1]
    assert [path.read_text() for path in own] == ["mine", "mine"]


def test_no_number_is_cut_off_at_the_right_edge_of_a_figure(report, tmp_path):
    # The total workload runs from 200,000 to 297,000, so its axis has a long number near its end.
    objectives = "instance.objectives=[total_workload,makespan]"
    runs = "algorithm=nsga2", "stop.iterations=2", "seed=0,1"
    (tmp_path / "shop.fjs").write_text("2 2\n1 2 1 100000 2 197000\n1 1 1 100000\n")
    folder = report(tmp_path / "store", f"instance.path={tmp_path}/shop.fjs", objectives, *runs)
    for path in folder.glob("figures/*.png"):
        assert (imread(path)[:, -1] == 1).all(), path.name
