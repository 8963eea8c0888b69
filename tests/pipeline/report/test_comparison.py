"""The field's table, one report from several sweeps, and the runs in a notebook."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from pipeline import load_runs
from pipeline.cli import main
from pipeline.errors import UserError
from tests.browser import need
from tests.commands import records, stored_fronts

SHOPS = (
    "instance.names=[kacem_8x8,kacem_10x7,kacem_10x10]",
    "stop.evaluations=3000",
    "seed=range(8)",
    "figures=false",
)
METHODS = "+methods={Ours:{algorithm:nsga2,population:40},Swarm:{algorithm:dipso,population:20},Rules:{algorithm:rules}}"


@pytest.fixture(scope="module")
def first(report, tmp_path_factory):
    store = tmp_path_factory.mktemp("study")
    report(
        store,
        "name=more",
        "+methods={Ours:{algorithm:nsga2,population:4},GA:{algorithm:nsga2,population:40}}",
        *SHOPS,
    )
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
    runs, methods, merits, signs = records(first / "runs.csv"), ["Ours", "Swarm", "Rules"], [], []
    for row in rows:
        own = [run for run in runs if run["instance"] == row["Instance"]]
        samples = [
            np.array([float(run[score]) for run in own if run["method"] == m]) for m in methods
        ]
        p = [exact_p(sample, samples[0]) for sample in samples[1:]]
        holm = [max(2 * min(p), value) for value in p]  # of two tests
        leads = [sense * (stats.mannwhitneyu(s, samples[0]).statistic - 32) for s in samples[1:]]
        signs.append(
            [
                "=" if q >= 0.05 else "+" if lead > 0 else "−"
                for q, lead in zip(holm, leads, strict=True)
            ]
        )
        for method, sample, sign in zip(methods, samples, ["", *signs[-1]], strict=True):
            assert (
                row[method]
                == f"{sample.mean():.{digits}f} ({sample.std(ddof=1):.{digits}f}) {sign}".strip()
            )
        merits.append([sense * sample.mean() for sample in samples])
        assert row["Best"].split("; ") == [
            m for m, merit in zip(methods, merits[-1], strict=True) if merit == max(merits[-1])
        ]
    assert {sign for row in signs for sign in row} != {"="}
    for method, column in zip(methods[1:], zip(*signs, strict=True), strict=True):
        assert totals[method] == "/".join(str(column.count(sign)) for sign in "+=−")
    assert [ranks[m] for m in methods] == [
        f"{r:.2f}" for r in stats.rankdata(-np.array(merits), axis=1).mean(axis=0)
    ]


def test_the_best_is_bold_and_the_budget_is_given_in_every_format(first):
    best = next(row[row["Best"]] for row in records(first / "comparison_igd_plus.csv"))[:13]
    page = (first / "index.html").read_text("utf-8")
    tex, md = ((first / f"comparison_igd_plus.{kind}").read_text("utf-8") for kind in ("tex", "md"))
    assert (
        rf"\textbf{{{best}}}" in tex and f"**{best}**" in md and f"<strong>{best}</strong>" in page
    )
    budget = "8 runs per instance, with a budget of 3,000 evaluations per run."
    assert rf"{budget}}}\label{{tab:first:comparison_igd_plus}}" in tex and budget in md
    assert (
        page.index(budget)
        < page.index('id="comparison_hypervolume"')
        < page.index("<table")
        < page.index("Findings")
    )
    assert '"population": 20' in records(first / "parameters.csv")[1]["parameters"]
    spent = [(row["evaluations"], row["ended_by"]) for row in records(first / "budget.csv")]
    assert spent[0] == ("3000", "evaluations") and spent[2][1] == "itself"


def test_sweeps_join_by_what_their_methods_are(store, capsys):
    folder, warnings = reported(store, capsys, "--sweep=first", "--sweep=more")
    header = list(records(folder / "comparison_makespan.csv")[0])
    assert header == ["Instance", "Ours (first)", "Swarm", "Rules", "Ours (more)", "Best"]
    assert (
        "The method GA of more is the same as Ours (first)" in warnings
        and len(records(folder / "runs.csv")) == 96
    )


def test_methods_are_chosen_ordered_and_renamed_and_the_study_is_kept(store, first, capsys):
    sweeps = "--sweep=first", "--sweep=more"
    chosen = "--method=Rules=x=<b>", "--method=Ours (more)=Tiny", "--control=Tiny", "--name=final"
    folder, _ = reported(store, capsys, *sweeps, *chosen)
    row = records(folder / "comparison_makespan.csv")[0]
    assert (
        list(row)[1:3] == ["x=<b>", "Tiny"]
        and row["Tiny"].endswith(")")
        and row["x=<b>"][-1] in "+=−"
    )
    assert (store / "reports" / first.name / "index.html").read_bytes() == (
        first / "index.html"
    ).read_bytes()
    table = (folder / "comparison_makespan.tex").read_bytes()
    shutil.rmtree(store / "reports")
    assert (
        reported(store, capsys, "--sweep=final")[0] / "comparison_makespan.tex"
    ).read_bytes() == table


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
    assert (
        main(["report", str(store), *arguments.split()]) == 2 and message in capsys.readouterr().err
    )


def test_published_results_are_marked_and_change_nothing_else(store, first, capsys):
    (file := store / "published.csv").write_text(
        "Algorithm;Instance;Makespan;Total workload;Max workload;Year\n"
        "Ours;KACEM_8x8;13;;;2015\nOurs;mk10;202;;;2015\n"
        + "".join(
            f"MOGA;kacem_10x7;{point};2010\n" for point in ("11;61;11", "11;62;10", "12;60;12")
        )
    )
    folder, warnings = reported(store, capsys, "--sweep=first", f"--published={file}")
    makespans, volumes = (
        records(folder / f"comparison_{name}.csv") for name in ("makespan", "hypervolume")
    )
    assert [row.pop("Ours (published)") for row in makespans] == ["13", "n/a", "n/a", "", ""]
    assert [row.pop("MOGA (published)") for row in makespans] == ["n/a", "11", "n/a", "", ""]
    assert makespans == records(first / "comparison_makespan.csv")
    assert volumes[1]["MOGA (published)"] == "1.000" and "Ours (published)" not in volumes[1]
    for words in (
        "the sweep has no 'mk10'",
        "left out: 'Year'",
        "makespan 13, but no schedule's is below 14",
    ):
        assert words in warnings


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
    (file := store / "published.csv").write_text(
        f"method,instance,makespan,total_workload,max_workload\n{rows}\n"
    )
    assert (
        main(["report", str(store), f"--published={file}"]) == 2
        and message in capsys.readouterr().err
    )


def test_one_call_gives_a_sweeps_runs_with_labels_scores_and_fronts(first):
    store = first.parent.parent
    rows, reported = load_runs(store, "first").to_pylist(), records(first / "runs.csv")
    assert [(row["method"], row["igd_plus"]) for row in rows] == [
        (r["method"], float(r["igd_plus"])) for r in reported
    ]
    swarm = next(row for row in rows if row["method"] == "Swarm")
    assert (
        list(map(tuple, swarm["front"]))
        == stored_fronts(store / "runs")["dipso", swarm["instance"], swarm["seed"]]
    )
    with pytest.raises(UserError, match="the store has 2 sweeps"):
        load_runs(store)


@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
def test_a_table_of_many_methods_fits_the_page(report, tmp_path, layout):
    grid = (
        "algorithm.population=4,5,6",
        "algorithm.p_dx=0,0.5,1",
        "stop.iterations=3",
        "seed=range(7)",
    )
    folder = report(tmp_path, *grid, "instance=kacem_4x5", "figures=false")
    tables = "".join(
        rf"\input{{{name}}}\clearpage"
        for name in ("comparison_hypervolume", "parameters", "budget")
    )
    preamble = rf"\documentclass[{layout}]{{article}}\usepackage{{booktabs,graphicx}}"
    (folder / "paper.tex").write_text(rf"{preamble}\begin{{document}}{tables}\end{{document}}")
    command = [
        need(shutil.which("pdflatex"), "pdflatex"),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "paper.tex",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout.decode(
        errors="replace"
    )
    table = (folder / "comparison_hypervolume.tex").read_text("utf-8")
    assert table.count("Mean rank") == 2 and len(re.findall(r"\d \(0\.\d+\)", table)) == 9
