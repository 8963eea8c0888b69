"""The field's table, one report from several sweeps, and the runs in a notebook."""

import re
import shutil
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from scipy import stats

from pipeline import load_runs
from pipeline.cli import main
from pipeline.errors import UserError
from pipeline.report.tables.table import ReportTable, Tabular
from pipeline.report.writers.latex import to_latex
from tests.commands import records, stored_fronts
from tests.pipeline.report.pdflatex import assert_compiles

pytestmark = pytest.mark.slow

SHOPS = (
    "instance.names=[kacem_8x8,kacem_10x7,kacem_10x10]",
    "stop.evaluations=3000",
    "seed=range(8)",
    "figures=false",
)
METHODS = (
    "+methods={Ours:{algorithm:nsga2,population:40},"
    "Swarm:{algorithm:dipso,population:20},"
    "Rules:{algorithm:rules}}"
)
MORE_METHODS = "+methods={Ours:{algorithm:nsga2,population:4},GA:{algorithm:nsga2,population:40}}"


@pytest.fixture(scope="module")
def first(report, tmp_path_factory):
    store = tmp_path_factory.mktemp("study")
    report(store, "name=more", MORE_METHODS, *SHOPS)
    return report(store, "name=first", METHODS, *SHOPS)


@pytest.fixture
def store(first, tmp_path):
    return shutil.copytree(first.parent.parent, tmp_path / "store")


def reported(store, capsys, *arguments):
    assert main(["report", str(store), "--no-figures", *arguments]) == 0
    printed = capsys.readouterr()
    return Path(re.findall(r"Report: (.*)", printed.out)[-1]).parent, printed.err


def exact_p(a, b):
    def rank_sum(x, y, axis):
        return stats.rankdata(np.concatenate([x, y], axis), axis=axis)[..., : len(a)].sum(axis)

    return stats.permutation_test((a, b), rank_sum, n_resamples=np.inf).pvalue


def signs_against(control, others, sense):
    """Test two samples against the control, with Holm's correction."""
    p_values = [exact_p(sample, control) for sample in others]
    signs = []
    for sample, p in zip(others, p_values, strict=True):
        corrected = max(2 * min(p_values), p)
        lead = stats.mannwhitneyu(sample, control).statistic - len(sample) * len(control) / 2
        if corrected >= 0.05:
            signs.append("=")
        else:
            signs.append("+" if sense * lead > 0 else "−")
    return signs


@pytest.mark.parametrize(
    ("name", "score", "sense", "digits"),
    [
        ("hypervolume", "hypervolume_ratio", 1, 3),
        ("igd_plus", "igd_plus", -1, 3),
        ("makespan", "best_makespan", -1, 2),
    ],
)
def test_each_cell_total_and_rank_follows_from_the_runs(first, name, score, sense, digits):
    *rows, totals, ranks = records(first / f"comparison_{name}.csv")
    runs = records(first / "runs.csv")
    methods = ["Ours", "Swarm", "Rules"]
    all_merits = []
    all_signs = []
    for row in rows:
        own = [run for run in runs if run["instance"] == row["Instance"]]
        samples = [
            np.array([float(run[score]) for run in own if run["method"] == method])
            for method in methods
        ]
        signs = signs_against(samples[0], samples[1:], sense)
        for method, sample, sign in zip(methods, samples, ["", *signs], strict=True):
            shown = f"{sample.mean():.{digits}f} ({sample.std(ddof=1):.{digits}f}) {sign}"
            assert row[method] == shown.strip()
        merits = [sense * sample.mean() for sample in samples]
        best = [m for m, merit in zip(methods, merits, strict=True) if merit == max(merits)]
        assert row["Best"].split("; ") == best
        all_merits.append(merits)
        all_signs.append(signs)
    assert {sign for signs in all_signs for sign in signs} != {"="}
    for method, column in zip(methods[1:], zip(*all_signs, strict=True), strict=True):
        assert totals[method] == "/".join(str(column.count(sign)) for sign in "+=−")
    mean_ranks = stats.rankdata(-np.array(all_merits), axis=1).mean(axis=0)
    assert [ranks[method] for method in methods] == [f"{rank:.2f}" for rank in mean_ranks]


def test_the_best_is_bold_and_the_budget_is_given_in_every_format(first):
    row = records(first / "comparison_igd_plus.csv")[0]
    best = row[row["Best"]].rstrip(" +=−")
    page = (first / "index.html").read_text("utf-8")
    tex = (first / "comparison_igd_plus.tex").read_text("utf-8")
    md = (first / "comparison_igd_plus.md").read_text("utf-8")
    assert rf"\textbf{{{best}}}" in tex
    assert f"**{best}**" in md
    assert f"<strong>{best}</strong>" in page
    budget = "8 runs per instance, with a budget of 3,000 evaluations per run."
    assert rf"{budget}}}\label{{tab:first:comparison_igd_plus}}" in tex
    assert budget in md
    assert (
        page.index(budget)
        < page.index('id="comparison_hypervolume"')
        < page.index("<table")
        < page.index("Findings")
    )
    assert '"population": 20' in records(first / "parameters.csv")[1]["parameters"]
    ours, _, rules = records(first / "budget.csv")
    assert (ours["evaluations"], ours["ended_by"]) == ("3000", "evaluations")
    assert rules["ended_by"] == "itself"


def test_sweeps_join_by_what_their_methods_are(store, capsys):
    folder, warnings = reported(store, capsys, "--sweep=first", "--sweep=more")
    header = list(records(folder / "comparison_makespan.csv")[0])
    assert header == ["Instance", "Ours (first)", "Swarm", "Rules", "Ours (more)", "Best"]
    assert "The method GA of more is the same as Ours (first)" in warnings
    assert len(records(folder / "runs.csv")) == 96


def test_methods_are_chosen_ordered_and_renamed_and_the_study_is_kept(store, first, capsys):
    sweeps = "--sweep=first", "--sweep=more"
    chosen = "--method=Rules=x=<b>", "--method=Ours (more)=Tiny", "--control=Tiny", "--name=final"
    folder, _ = reported(store, capsys, *sweeps, *chosen)
    row = records(folder / "comparison_makespan.csv")[0]
    assert list(row)[1:3] == ["x=<b>", "Tiny"]
    assert row["Tiny"].endswith(")")
    assert row["x=<b>"][-1] in "+=−"
    untouched = store / "reports" / first.name / "index.html"
    assert untouched.read_bytes() == (first / "index.html").read_bytes()
    table = (folder / "comparison_makespan.tex").read_bytes()
    shutil.rmtree(store / "reports")
    rebuilt, _ = reported(store, capsys, "--sweep=final")
    assert (rebuilt / "comparison_makespan.tex").read_bytes() == table


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--sweep=first --sweep=last", "no sweep is named last"),
        ("--method=Ours", "the store has 2 sweeps"),
        ("--sweep=first --method=ours", "'ours' names none of these methods"),
        ("--sweep=first --method=Ours=A --method=Swarm=A", "each new name may come once"),
        ("--sweep=first --control=GA", "the control 'GA' is none of the methods"),
        ("--sweep=first --name=first", "would take the place of the sweep"),
    ],
)
def test_a_wrong_choice_is_refused(store, arguments, message, capsys):
    assert main(["report", str(store), *arguments.split()]) == 2
    assert message in capsys.readouterr().err


def test_published_results_are_marked_and_change_nothing_else(store, first, capsys):
    file = store / "published.csv"
    file.write_text(
        "Algorithm;Instance;Makespan;Total workload;Max workload;Year\n"
        "Ours;KACEM_8x8;13;;;2015\n"
        "Ours;mk10;202;;;2015\n"
        "MOGA;kacem_10x7;11;61;11;2010\n"
        "MOGA;kacem_10x7;11;62;10;2010\n"
        "MOGA;kacem_10x7;12;60;12;2010\n"
    )
    folder, warnings = reported(store, capsys, "--sweep=first", f"--published={file}")
    makespans = records(folder / "comparison_makespan.csv")
    volumes = records(folder / "comparison_hypervolume.csv")
    assert [row.pop("Ours (published)") for row in makespans] == ["13", "n/a", "n/a", "", ""]
    assert [row.pop("MOGA (published)") for row in makespans] == ["n/a", "11", "n/a", "", ""]
    assert makespans == records(first / "comparison_makespan.csv")
    assert volumes[1]["MOGA (published)"] == "1.000"
    assert "Ours (published)" not in volumes[1]
    assert "the sweep has no 'mk10'" in warnings
    assert "left out: 'Year'" in warnings
    assert "makespan 13, but no schedule's is below 14" in warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,kacem_8x8,14,,\nA,kacem_8x8,15,,", "line 3 gives A a second makespan"),
        ("A,kacem_8x8,14,77,", "line 2 must give one value, or a whole point"),
        (",kacem_8x8,14,,", "line 2 names no method"),
        ("A,kacem_8x8,good,,", "line 2"),
        ("A,mk01,40,,", "it has no makespan"),
    ],
)
def test_a_wrong_file_of_published_results_is_refused_with_its_line(store, rows, message, capsys):
    file = store / "published.csv"
    file.write_text(f"method,instance,makespan,total_workload,max_workload\n{rows}\n")
    assert main(["report", str(store), f"--published={file}"]) == 2
    assert message in capsys.readouterr().err


def test_one_call_gives_a_sweeps_runs_with_labels_scores_and_fronts(first):
    store = first.parent.parent
    rows = load_runs(store, "first").to_pylist()
    in_report = [(run["method"], float(run["igd_plus"])) for run in records(first / "runs.csv")]
    assert [(row["method"], row["igd_plus"]) for row in rows] == in_report
    swarm = next(row for row in rows if row["method"] == "Swarm")
    stored = stored_fronts(store / "runs")["dipso", swarm["instance"], swarm["seed"]]
    assert list(map(tuple, swarm["front"])) == stored
    with pytest.raises(UserError, match="the store has 2 sweeps"):
        load_runs(store)


@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
def test_a_table_of_many_methods_fits_the_page(report, tmp_path, layout):
    grid = "algorithm.population=4,5,6", "algorithm.p_dx=0,0.5,1"
    runs = "instance=kacem_4x5", "stop.iterations=3", "seed=range(7)"
    folder = report(tmp_path, *grid, *runs, "figures=false")
    names = "comparison_hypervolume", "parameters", "budget"
    tables = "".join(rf"\input{{{name}}}\clearpage" for name in names)
    preamble = rf"\documentclass[{layout}]{{article}}\usepackage{{booktabs,graphicx}}"
    (folder / "paper.tex").write_text(rf"{preamble}\begin{{document}}{tables}\end{{document}}")
    assert_compiles(folder / "paper.tex", tmp_path)
    table = (folder / "comparison_hypervolume.tex").read_text("utf-8")
    assert table.count("Mean rank") == 2
    # Nine methods, and the control once more.
    assert len(re.findall(r"\d \(0\.\d+\)", table)) == 10


@pytest.mark.parametrize(("methods", "parts"), [(7, 1), (12, 2)])
def test_a_table_is_split_only_for_want_of_room_and_each_part_has_the_control(methods, parts):
    header = ["Instance", *(f"M{number}" for number in range(methods))]
    row = ["kacem_10x10", *["15.00 (4.56) ="] * methods]
    table = ReportTable("wide", "Wide", [Tabular([row], header, control_column=2)])
    headers = re.findall(r"Instance & (.*) \\\\", to_latex(table, "study", ""))
    columns = [line.split(" & ") for line in headers]
    assert len(columns) == parts
    assert all("M1" in part for part in columns)
    assert {name for part in columns for name in part} == set(header[1:])


def test_an_archive_has_the_tables_that_it_rebuilds_and_says_if_the_last_build_had_others(
    store, first, capsys
):
    options = "--sweep=first", "--reference-point=all_runs", "--control=Swarm"
    folder, said = reported(store, capsys, *options)
    assert "To keep them, add --name NEW" in said
    with pytest.warns(UserWarning, match="its runs.csv has others"):
        load_runs(store, "first")
    assert main(["archive", str(store), "--sweep=first", f"--out={store}/own.zip"]) == 0
    assert "differs from the one last built" in capsys.readouterr().err
    for file in first.iterdir():
        packed = ZipFile(store / "own.zip").read(f"reports/{folder.name}/{file.name}")
        assert packed == file.read_bytes()

    kept, _ = reported(store, capsys, *options, "--name=kept")
    assert main(["archive", str(store), "--sweep=kept", f"--out={store}/kept.zip"]) == 0
    assert "differs" not in capsys.readouterr().err
    packed = ZipFile(store / "kept.zip").read(f"reports/{kept.name}/comparisons.csv")
    assert packed == (folder / "comparisons.csv").read_bytes()


@pytest.mark.parametrize(
    ("one", "other", "option"),
    [
        ("reference_point=all_runs", "reference_point=front", "--reference-point=front"),
        ("control=Ours", "control=Swarm", "--control=Rules"),
        ("reference=one.csv", "reference=other.csv", "--reference=one.csv"),
        ("published=one.csv", "published=other.csv", "--published=one.csv"),
    ],
)
def test_the_order_of_sweeps_decides_no_score(store, report, home, capsys, one, other, option):
    for name, setting, makespan in (("one", one, 16), ("other", other, 17)):
        header = "method,instance,makespan,total_workload,max_workload"
        (home / f"{name}.csv").write_text(f"{header}\nA,kacem_8x8,{makespan},73,13\n")
        report(store, f"name={name}", setting, METHODS, *SHOPS)
    assert main(["report", str(store), "--sweep=one", "--sweep=other"]) == 2
    _, conflict = capsys.readouterr().err.split("the sweeps disagree, so choose for the report:\n")
    assert conflict.split()[0] == f"{option.partition('=')[0]}:"
    assert len(conflict.splitlines()) == 1
    forth, _ = reported(store, capsys, "--sweep=one", "--sweep=other", option)
    back, _ = reported(store, capsys, "--sweep=other", "--sweep=one", option)
    assert records(forth / "comparisons.csv") == records(back / "comparisons.csv")


def test_published_values_are_said_to_be_a_copy_but_not_in_print(store, report, capsys):
    file = store / "published.csv"
    file.write_text("method,instance,makespan\nA,kacem_8x8,15\n")
    command = "name=first", METHODS, *SHOPS, f"published={file}"
    report(store, *command)
    file.write_text("method,instance,makespan\nA,kacem_8x8,16\n")
    folder, _ = reported(store, capsys, "--sweep=first")
    assert records(folder / "comparison_makespan.csv")[0]["A (published)"] == "15"
    hint = "Published values are a copy"
    assert hint in (folder / "comparison_makespan.md").read_text("utf-8")
    tex = (folder / "comparison_makespan.tex").read_text("utf-8")
    assert tex.count(hint) == tex.count(f"\n% {hint}") == 1
    report(store, *command)
    assert records(folder / "comparison_makespan.csv")[0]["A (published)"] == "16"
