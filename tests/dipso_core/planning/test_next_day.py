"""What is handed out on the second day, and what happens to the first day's files."""

import errno
import re
import shutil
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

from dipso_core import Exact, Instance, replan, solve
from dipso_core.planning import write_plan
from pipeline.cli import main
from tests.commands import records

# Monday's one plan without lateness is A, B, C, D on the lathe, from 06:00 and two hours each.
ORDERS = """order,product,quantity,due,customer,note
A,Pin,4,2027-01-04 08:00,,
B,Pin,4,2027-01-04 10:00,,
C,Pin,4,2027-01-04 12:00,=Acme,Mind the finish
D,Cap,4,2027-01-08,,
"""
ROUTING = """product,operation,description,machine,time per unit,family
Pin,10,Turn,Lathe,30,steel
Cap,10,Face,Lathe,30,brass
Cap,20,Pack,summary,0.31,brass
"""
OUT = Path("shop-schedules")
QUICK = "--algorithm=exact", "--charts=0"
AGAIN = "solve", "shop", f"--from={OUT}/plan.xlsx", "--now=2027-01-04 09:00", *QUICK


def at(hour):
    return datetime(2027, 1, 4, hour)


def table(sheet, *headings, folder=OUT):
    header, *rows = openpyxl.load_workbook(folder / "plan.xlsx")[sheet].values
    return [tuple(row[header.index(heading)] for heading in headings) for row in rows]


def summary():
    sheet = openpyxl.load_workbook(OUT / "plan.xlsx").active
    return " ".join(str(cell) for row in sheet.values for cell in row if cell)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    """After the plan was made, D has become the most urgent order."""
    folder = tmp_path_factory.mktemp("monday")
    shop = folder / "shop"
    shop.mkdir()
    (shop / "orders.csv").write_text(ORDERS)
    (shop / "routing.csv").write_text(ROUTING)
    (shop / "settings.csv").write_text("setting,value\nstart,2027-01-04 06:00\nunit,minutes\n")
    assert main(["solve", str(shop), *QUICK, f"--out={folder / OUT}"]) == 0
    orders = ORDERS.replace("2027-01-08", "2027-01-04 12:05").replace("12:00", "13:30")
    (shop / "orders.csv").write_text(orders)
    return folder


@pytest.fixture(autouse=True)
def in_a_copy(monday, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(monday, tmp_path / "copy"))


@pytest.fixture
def open_in_excel(monkeypatch):
    """As on Windows, the workbook cannot be renamed. Clearing the set closes it."""
    open_files = {OUT / "plan.xlsx"}
    rename = Path.rename

    def unless_open(path, target):
        if path in open_files:
            raise PermissionError(errno.EACCES, "in use by another process", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", unless_open)
    return open_files


def test_a_work_list_speaks_the_shop_floors_language():
    headings = "order", "description", "family", "goes on to", "due", "customer", "note", "started"
    assert table("Lathe", *headings)[2:] == [
        ("C", "Turn", "steel", None, at(12), "=Acme", "Mind the finish", None),
        ("D", "Face", "brass", "summary", datetime(2027, 1, 8), None, None, None),
    ]
    book = openpyxl.load_workbook(OUT / "plan.xlsx")
    assert book.active.title == "summary (2)"
    assert table("summary", "comes from", "end") == [
        ("Lathe", datetime(2027, 1, 4, 14, 1, 14, 400_000))
    ]
    assert not any("ss" in cell.number_format for row in book["summary"] for cell in row)


def test_the_second_plan_weighs_lateness_against_moves(capsys):
    assert main([*AGAIN]) == 0
    choice = "moving 1 operation saves 1.4 h of lateness."
    assert choice in capsys.readouterr().out
    assert choice in summary()
    assert "Late orders" in summary()
    assert "queues" in summary()
    front = records(OUT / "front.csv")
    assert list(front[0]) == ["schedule", "tardiness", "makespan", "note", "moved"]
    assert [(row["tardiness"], row["moved"]) for row in front] == [("30", "1"), ("116.24", "0")]
    assert [row["kind"] for row in records(OUT / "changes.csv")] == ["moved", "shifted", "shifted"]
    assert table("Lathe", "order", "under way") == [("B", "1 h left"), ("D", None), ("C", None)]
    assert table("finished", "order", "start", "end") == [("A", at(6), at(8))]


def test_an_order_that_began_before_a_moved_start_is_not_released_after_it():
    Path("shop/settings.csv").write_text("setting,value\nstart,2027-01-04 09:00\nunit,minutes\n")
    Path("shop/orders.csv").write_text("order,product,quantity,release\nA,Pin,4,\nE,Pin,4,60\n")
    assert main([*AGAIN]) == 0
    assert table("orders", "order", "release") == [("A", None), ("E", at(10))]


def test_named_objectives_stay_as_they_are():
    assert main([*AGAIN, "--objectives=max_workload"]) == 0
    assert list(records(OUT / "front.csv")[0]) == ["schedule", "max_workload", "note"]
    assert records(OUT / "changes.csv") == []


def test_a_pick_lists_its_own_changes_whatever_has_become_of_the_inputs(capsys):
    assert main([*AGAIN]) == 0
    first = contents(OUT)
    first_summary = summary()
    shutil.rmtree(OUT / "earlier_1")
    Path("shop/orders.csv").write_text(ORDERS.replace("D,Cap", "E,Cap"))

    assert main(["pick", "shop", "2"]) == 0
    assert "shop has changed since the search" in capsys.readouterr().err
    assert records(OUT / "changes.csv") == table("changes", "change") == []
    assert "Nothing moved." in summary()
    assert table("Lathe", "order", "under way") == [("B", "1 h left"), ("C", None), ("D", None)]
    assert re.search(rb'"picked": (\d)', (OUT / "plan.html").read_bytes())[1] == b"1"

    Path("shop/routing.csv").unlink()
    assert main(["pick", "shop", "1"]) == 0
    assert summary() == first_summary
    assert contents(OUT) | {"plan.xlsx": b""} == first | {"plan.xlsx": b""}


def test_an_open_workbook_costs_no_search_and_is_not_taken_for_the_latest(open_in_excel, capsys):
    before = contents(OUT)
    assert main([*AGAIN]) == 0
    assert f"the new one is in {OUT / 'newer_1'}" in capsys.readouterr().err
    assert contents(OUT) == before
    assert [path.name for path in OUT.iterdir() if path.is_dir()] == ["newer_1"]
    assert contents(OUT / "newer_1").keys() > before.keys()

    assert main(["pick", "shop", "2"]) == 0
    assert contents(OUT) == before
    assert contents(OUT / "newer_2").keys() == contents(OUT / "newer_1").keys()

    open_in_excel.clear()
    for stale in OUT, OUT / "newer_1":
        assert main(["solve", "shop", f"--from={stale}/plan.xlsx", "--now=2027-01-04 11:00"]) == 2
        assert f"Give --from {OUT / 'newer_2/plan.xlsx'}" in capsys.readouterr().err
    assert main(["pick", "shop", "1"]) == 0
    assert table("Lathe", "order") == [("B",), ("D",), ("C",)]
    assert contents(OUT / "earlier_1") == before
    assert not list(OUT.glob("newer_*"))


def test_a_search_may_be_repeated_once_the_workbook_is_closed(open_in_excel):
    assert main([*AGAIN]) == 0
    open_in_excel.clear()
    assert main([*AGAIN]) == 0
    assert (OUT / "changes.csv").exists()
    assert not list(OUT.glob("newer_*"))


def test_typed_progress_is_kept_and_is_not_set_aside_unremarked(open_in_excel, capsys):
    book = openpyxl.load_workbook(OUT / "plan.xlsx")
    header = [cell.value for cell in book["Lathe"][1]]
    book["Lathe"].cell(2, 1 + header.index("started"), at(7))
    book.save(OUT / "plan.xlsx")
    typed = (OUT / "plan.xlsx").read_bytes()
    shutil.copytree(OUT, "other")

    assert main([*AGAIN]) == 0
    open_in_excel.clear()
    assert main(["pick", "shop", "1"]) == 0
    assert "progress was typed" not in capsys.readouterr().err
    assert (OUT / "earlier_1/plan.xlsx").read_bytes() == typed
    assert main(["pick", "shop", "1", "--out=other"]) == 0
    assert f"progress was typed into {Path('other/earlier_1/plan.xlsx')}" in capsys.readouterr().err


def test_write_plan_leaves_a_workbook_that_a_spreadsheet_has_locked():
    result = solve(Instance([[[1]]]), Exact())
    folder = write_plan(result, "python")
    (folder / "~$plan.xlsx").touch()
    before = contents(folder)
    with pytest.warns(UserWarning, match="is open in a spreadsheet"):
        assert write_plan(result, folder) == folder / "newer_1"
    assert contents(folder) == before
    assert table("M1", "end", folder=folder / "newer_1") == [(1,)]
    with pytest.warns(UserWarning, match="is not the latest plan"):
        replan(result.instance, Exact(), folder / "plan.xlsx")


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--now=2027-01-04 09:00"], "--from"), (["--freeze=8h"], "--freeze needs --from and --now")],
)
def test_planning_again_needs_something_to_go_by(flags, words, capsys):
    assert main(["solve", "shop", *flags]) == 2
    assert words in capsys.readouterr().err


def type_on_the_lathes_list(row, heading, value):
    book = openpyxl.load_workbook(OUT / "plan.xlsx")
    header = [cell.value for cell in book["Lathe"][1]]
    book["Lathe"].cell(row, header.index(heading) + 1, value)
    book.save(OUT / "plan.xlsx")


def test_a_later_end_needs_no_day_unless_it_may_be_an_earlier_one(capsys):
    type_on_the_lathes_list(3, "end", time(9, 30))
    assert main(AGAIN) == 2
    assert "2027-01-04 09:30 for an earlier end, or 2027-01-05 09:30" in capsys.readouterr().err
    type_on_the_lathes_list(3, "end", time(11))
    assert main([*AGAIN, "--out=new"]) == 0
    assert table("Lathe", "order", "end", folder=Path("new"))[0] == ("B", at(11))
    type_on_the_lathes_list(3, "start", datetime(2027, 1, 5, 8))
    assert main(AGAIN) == 2
    assert "row 3 has a time of day, but no day" in capsys.readouterr().err


@pytest.mark.parametrize("heading", ["order", "start", "finished"])
def test_a_remark_under_a_list_is_left_out(heading, capsys):
    type_on_the_lathes_list(8, heading, "rework packed too, 30 min")
    assert main(AGAIN) == 0
    printed = capsys.readouterr().err
    assert "row 8 is left out" in printed and "taking the old plan as followed" in printed


def test_the_terminal_gives_lateness_in_hours(capsys):
    assert main([*AGAIN, "--pick=2"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    # D is due at 12:05, and is packed at 14:01 if nothing moves.
    assert "tardiness (h) makespan (h)" in printed and " 2 1.9 8.02 0 " in printed
    assert "D, by 1.9 h" in printed


def test_a_plan_says_when_it_is_to_be_checked_from(capsys):
    old = f"--from={OUT}/plan.xlsx"
    assert main(["verify", "shop", str(OUT), old]) == 2
    assert "do not say when they were planned" in capsys.readouterr().err
    assert main([*AGAIN, "--out=new"]) == 0
    assert main(["verify", "shop", "new", old]) == 0
    type_on_the_lathes_list(2, "start", datetime(2027, 1, 4, 6, 30))
    assert main(["verify", "shop", "new", old]) == 1


def test_contradictions_are_counted_as_they_are_listed(capsys):
    Path("shop/routing.csv").write_text(ROUTING.replace("Lathe", "Mill"))
    assert main(AGAIN) == 2
    printed = capsys.readouterr().err
    assert "for 2 reasons" in printed and printed.count("began on Lathe") == 2
