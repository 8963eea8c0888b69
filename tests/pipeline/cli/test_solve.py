"""dipso solve, from a shop's file to its schedules."""

import os
import signal
import sys

import pytest

from pipeline.cli import main
from tests.commands import COMMAND, finish, records, run, start
from tests.shops import KACEM_FRONTS, SMALL_SHOPS

SHOP = "Job;Operation;Säge;=Drill\n=A1 <b>_&;1;1,5;4\n;2;x;0,25\nFrame;1;2;2,5\n"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(arguments):
    """Return the exit code of dipso solve. It draws no charts."""
    return main(["solve", *arguments.split(), "--charts", "0"])


def points_in(folder):
    """Return the three objectives of each row of front.csv, as text."""
    return [list(row.values())[1:4] for row in records(folder / "front.csv")]


def test_a_spreadsheet_becomes_checked_schedules_and_charts(tmp_path, capsys):
    (tmp_path / "week.csv").write_text(SHOP, "utf-8-sig")
    assert main(["solve", "week.csv", "--evaluations", "5000"]) == 0
    printed = capsys.readouterr().out
    assert "lowest makespan" in printed
    assert "best balanced" in printed

    out = tmp_path / "week-schedules"
    assert points_in(out) == [["2.75", "4.25", "2.75"], ["3.5", "3.75", "3.5"]]
    assert [list(row.values()) for row in records(out / "schedule_1.csv")] == [
        ["'=A1 <b>_&", "1", "Säge", "0", "1.5"],
        ["'=A1 <b>_&", "2", "'=Drill", "2.5", "2.75"],
        ["Frame", "1", "'=Drill", "0", "2.5"],
    ]
    charts = {path.name for path in out.glob("*.png")}
    assert charts == {"front.png", "schedule_1.png", "schedule_2.png"}
    assert main(["verify", "week.csv", str(out)]) == 0


def test_it_begins_by_saying_how_it_read_the_file(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("Los,Step,Machine,Dauer (h),Transport\nA,1,Saw,2,1\n")
    assert solve("a.csv --columns job=Los --evaluations 9") == 0
    assert capsys.readouterr().err.splitlines()[:4] == [
        "a: 1 job, 1 machine, 1 operation",
        "  a long table: job = 'Los', operation = 'Step', machine, time = 'Dauer (h)'",
        "  times are in hours",
        "warning: a.csv: the column 'Transport' is left out: "
        "it looks like transport, and that is outside the model",
    ]


def test_exact_says_that_it_proved_the_front_and_earlier_results_are_kept(tmp_path, capsys):
    assert solve("kacem_4x5 --out out --algorithm dipso --evaluations 1") == 0
    assert solve("kacem_4x5 --out out --algorithm exact") == 0
    assert capsys.readouterr().out.count("The front is proven complete.") == 1
    found = [tuple(map(int, point)) for point in points_in(tmp_path / "out")]
    assert found == KACEM_FRONTS["kacem_4x5"]
    assert len(points_in(tmp_path / "out/earlier_1")) == 1


def test_a_real_shop_is_solved_and_checked_for_its_own_objectives(tmp_path, capsys):
    shop = str(SMALL_SHOPS / "pausing.json")
    objectives = "--objectives=tardiness,makespan"
    assert main(["solve", shop, objectives, "--algorithm=exact", "--out=out", "--charts=1"]) == 0
    rows = records(tmp_path / "out/front.csv")
    assert [(row["tardiness"], row["makespan"], row["note"]) for row in rows] == [
        ("12", "35", "lowest tardiness"),
        ("13", "33", ""),
        ("14", "32", "best compromise"),
        ("18", "30", "lowest makespan"),
    ]
    assert main(["verify", shop, "out", objectives]) == 0
    assert "schedule_4.csv: valid; tardiness 18, makespan 30" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--seconds 0.01", "on 5 threads"),
        ("--seconds 9 --evaluations 9", "by memetic in"),
        ("--iterations 1 --workers 3", "on 3 threads"),
    ],
)
def test_every_core_works_unless_the_run_can_be_repeated(flags, words, monkeypatch, capsys):
    monkeypatch.setattr("pipeline.cli.solve.cpu_count", lambda: 5)
    assert solve(f"kacem_4x5 {flags}") == 0
    unwrapped = " ".join(capsys.readouterr().out.split())
    assert words in unwrapped


def test_it_says_when_the_makespan_meets_a_lower_bound(capsys):
    assert solve("kacem_4x5 --objectives makespan --seconds 999") == 0
    assert "meets a lower bound" in capsys.readouterr().out


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    process = start([*COMMAND, "solve", "kacem_8x8", "--seconds", "999", "--charts", "1"], tmp_path)
    next(line for line in process.stdout if "makespan" in line)
    os.kill(process.pid, signal.SIGINT)
    assert "best found so far" in finish(process, 130)
    assert main(["verify", "kacem_8x8", "kacem_8x8-schedules"]) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.fjs", "nowhere.fjs: no such file"),
        (".", "cannot be read"),
        ("kacem_4x5 --objectives tardiness", "no job has a due date"),
        ("kacem_4x5 --seconds 0", "--seconds must be a positive number"),
        ("kacem_4x5 --workers 0", "--workers must be"),
        ("kacem_4x5 --workers 2 --algorithm dipso", "dipso has one thread"),
        (f"kacem_4x5 --out {os.devnull}/x", "cannot write to the folder"),
    ],
)
def test_bad_input_is_one_line(arguments, message, capsys):
    assert solve(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("arguments", "modules"),
    [
        ("--help", "numba numpy ray hydra"),
        ("solve kacem_4x5 --iterations 1 --charts 0", "ray hydra"),
    ],
)
def test_a_command_imports_only_what_it_needs(arguments, modules, tmp_path):
    printed = run([sys.executable, "-X", "importtime", *COMMAND, *arguments.split()], tmp_path)
    imported = {line.rpartition("|")[2].strip() for line in printed.splitlines()}
    assert "argparse" in imported
    assert imported.isdisjoint(modules.split())
