"""From a workbook to a plan, and back with edits."""

import shutil
from datetime import datetime, timedelta

import openpyxl
import pytest

from dipso_core import NSGA2, Instance, Stop, solve
from dipso_core.planning.overview import Overview
from dipso_core.planning.survey import Survey
from pipeline.cli import main
from tests import plain_shop
from tests.commands import records
from tests.shops import real_shop

ORDER, MACHINE = "<b>&amp;</script>", "=A1"
QUICK = "--evaluations=200000", "--charts=0"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("seed", range(20))
def test_an_overview_agrees_with_the_plain_rules(seed):
    plain = real_shop(seed, jobs=6, steps=3)
    shop = Instance(**plain)
    schedule = solve(shop, NSGA2(population=1), seed, Stop(evaluations=1)).schedules[0]
    view = Overview(Survey(shop), schedule)
    scores = plain_shop.scores(plain, schedule)
    found = view.makespan, view.work.max(), view.late_by @ plain["weight"], view.changeovers.sum()
    assert found == tuple(map(scores.get, ("makespan", "max_workload", "tardiness", "changeover")))

    def open_ticks(machine, since, until):
        return sum(
            plain_shop.is_open(plain, machine, tick) for tick in range(int(since), int(until))
        )

    assert view.open_time.tolist() == [
        open_ticks(k, 0, view.makespan) for k in range(shop.machines)
    ]
    for k in view.changeover.nonzero()[0]:
        assert (
            open_ticks(schedule.machine[k], view.changeover_start[k], schedule.start[k])
            == view.changeover[k]
        )


def test_the_workbook_holds_the_schedule_with_dates_as_dates_and_names_as_text(joinery, rows):
    book = openpyxl.load_workbook(joinery / "out/plan.xlsx")
    assert book.sheetnames[:-1] == [
        "summary",
        "front",
        "orders",
        "load",
        MACHINE,
        "Router",
        "Booth",
        "reasons",
    ]
    assert all(
        sheet.freeze_panes == "A2" and sheet.column_dimensions["A"].width > 8
        for sheet in book.worksheets[:-1]
    )
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    listed = {
        (row["order"], row["operation"], row["start"])
        for sheet in book.worksheets[4:7]
        for row in table(sheet)
    }
    assert listed == {
        (row["job"], row["operation"], datetime.fromisoformat(row["start"])) for row in rows[0]
    }
    assert (
        table(book["orders"])[0].items()
        >= {"order": ORDER, "quantity": 12, "due": datetime(2027, 1, 5)}.items()
    )


def test_verify_reads_the_workbook_back_with_hand_edits(joinery, capsys):
    out = shutil.copytree(joinery / "out", "out")
    book = openpyxl.load_workbook("out/plan.xlsx")
    for shift, code, words in (
        (timedelta(weeks=1), 0, "plan.xlsx: valid"),
        (timedelta(hours=-10), 1, "(sheet 'Booth', row 5)"),
    ):
        for cell in book["Booth"][5][5:7]:
            cell.value += shift
        book.save("out/plan.xlsx")
        assert main(["verify", str(joinery), out]) == code and words in capsys.readouterr().out


def test_another_schedule_is_picked_without_a_search(joinery, capsys):
    assert main(["pick", str(joinery), "2", "--out", shutil.copytree(joinery / "out", "out")]) == 0
    workbooks = "out/plan.xlsx", "out/earlier_1/plan.xlsx"
    assert main(["verify", str(joinery), *workbooks, "--objectives=cost"]) == 0
    assert capsys.readouterr().out.endswith(
        "cost 3164\nout/earlier_1/plan.xlsx: valid; cost 3337\n"
    )
    assert main(["pick", str(joinery), "3", "--out", "out"]) == 2


def test_from_the_example_to_a_revised_plan(tmp_path, capsys):
    out = tmp_path / "example-schedules"
    now = "2027-01-05 09:00"
    assert main(["example"]) == 0 and main(["example"]) == 2
    assert main(["solve", "example.xlsx", *QUICK, "--pick", "2"]) == 0
    printed = capsys.readouterr()
    assert (
        "objectives: tardiness, makespan, changeover" in printed.err
        and "warning" not in printed.err
    )
    assert all(
        words in printed.out
        for words in ("Schedule 2", "late", "All is done on", "bottleneck is", "plan.html")
    )
    second = sorted(out.glob("schedule_*.csv"))[1]
    old = records(second)
    point = list(records(out / "front.csv")[1].values())[1:4]

    again = "--from", f"{out}/plan.xlsx", "--now", now
    assert (
        main(["solve", "example.xlsx", *again, "--evaluations=1", "--out=same", "--charts=0"]) == 0
    )
    kept = next(row for row in records(tmp_path / "same/front.csv") if "no worse" in row["note"])
    assert all(
        float(new) <= float(was) for new, was in zip(list(kept.values())[1:4], point, strict=True)
    )

    book = openpyxl.load_workbook("example.xlsx")
    book["orders"].delete_rows(10)
    book["orders"].append(["Rush", "Shaft", 10, None, datetime(2027, 1, 5, 16), 9])
    book["closures"].append(["Press", datetime(2027, 1, 5, 9), datetime(2027, 1, 6, 9)])
    book.save("example.xlsx")
    assert main(["solve", "example.xlsx", "--from", str(second), "--now", now, *QUICK]) == 0
    assert "3 new, 4 removed" in capsys.readouterr().out
    assert {row["change"] for row in records(out / "changes.csv") if row["job"] == "Rush"} == {
        "new"
    }
    begun = {
        (row["job"], row["operation"], row["machine"], row["start"])
        for row in old
        if row["start"] < now and row["job"] != "A-209"
    }
    for file in out.glob("schedule_*.csv"):
        assert begun and begun == {
            tuple(row.values())[:4] for row in records(file) if row["start"] < now
        }
    assert main(["verify", "example.xlsx", str(out)]) == 0


def test_times_that_are_no_whole_seconds_and_repeated_names_come_back(tmp_path):
    rows = "A,1,Grind,M,0.123457\nA,2,Weld,N,1.5\nA,3,Grind,M,0.142857142857143\n"
    (tmp_path / "a.csv").write_text("job,sequence,operation,machine,minutes\n" + rows)
    assert main(["solve", "a.csv", "--start=2027-01-04", "--evaluations=9", "--charts=0"]) == 0
    written = "a-schedules/schedule_1.csv", "a-schedules/plan.xlsx"
    assert main(["verify", "a.csv", "--start=2027-01-04", *written]) == 0
