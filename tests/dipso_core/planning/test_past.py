"""The past as a planner gives it: in progress, in old plans, and from one day to the next."""

import csv
import shlex
import warnings
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest

from dipso_core import Exact, InstanceError, InstanceWarning, read, replan, solve, verify
from dipso_core.formats.schedule import schedule_csv
from dipso_core.planning import write_plan
from pipeline.cli import main
from tests.commands import records
from tests.workbooks import PLANS

RULES = PLANS / "rules"
EXPECTED = list(csv.reader((RULES / "replanning.tsv").read_text().splitlines()[1:], delimiter="\t"))
DAYS = dict(zip(["Fri0", "Mon", "Tue", "Wed", "Thu", "Fri"], [1, 4, 5, 6, 7, 8], strict=True))
ROUTING = "order,operation,machine,time"
PROGRESS = "order,operation,machine,worker,started,finished,quantity done"
BARE = "job,operation,machine,start,end"
EARLY = "machine,shifts\nSaw,Mon-Fri 06:00-14:00\nMill,Mon-Fri 06:00-14:00"
WOODS = {
    "routing": f"{ROUTING},family\nA,10,Router,60,oak\nB,10,Router,40,pine",
    "changeovers": "from,to,time\noak,pine,60\npine,oak,90",
}
SHAFTS = {
    "orders": "order,product,quantity\nA,Shaft,10\nB,Shaft,10",
    "routing": "product,operation,machine,setup,time per unit\n"
    "Shaft,10,Mill 1,20,60\nShaft,10,Mill 2,30,60",
}


def dated(text):
    for name, day in DAYS.items():
        text = text.replace(f"{name}@", f"2027-01-0{day} ")
    return text


class Desk:
    """A planner's folder of sheets. Each plan is saved as plan.csv, and is the next one's old."""

    def __init__(self, folder):
        self.folder = folder / "shop"
        self.folder.mkdir()
        self.plan = folder / "plan.csv"
        self.edit(settings="setting,value\nstart,Mon@06:00\nunit,minutes")

    def edit(self, **sheets):
        for name, text in sheets.items():
            (self.folder / f"{name}.csv").unlink(missing_ok=True)
            if text:
                (self.folder / f"{name}.csv").write_text(dated(text))

    def follow(self, *rows):
        self.plan.write_text(dated("\n".join([BARE, *rows])))

    def report(self, *rows):
        self.edit(progress="\n".join([PROGRESS, *rows]) if rows else None)

    def type_on_list(self, sheet, **cells):
        """Fill in the first row of one of the last plan's lists, and return that workbook."""
        folder = self.folder.parent / "lists"
        write_plan(self.result, folder)
        book = openpyxl.load_workbook(folder / "plan.xlsx")
        header = [cell.value for cell in book[sheet][1]]
        for heading, cell in cells.items():
            book[sheet].cell(2, header.index(heading.replace("_", " ")) + 1, dated(cell))
        book.save(folder / "typed.xlsx")
        return folder / "typed.xlsx"

    def solve(self, now=None, old=None, objectives="makespan", **keywords):
        """Return each operation as text, such as {"A 10": "Saw Mon 06:00 Mon 07:00"}."""
        with warnings.catch_warnings(record=True, action="always") as caught:
            shop = read(self.folder, objectives=objectives, now=now and dated(now))
            if now is None:
                self.result = solve(shop, Exact())
            else:
                old = old or (self.plan if self.plan.exists() else None)
                self.result = replan(shop, Exact(), old, dated(now), **keywords)
        self.said = "\n".join(str(one.message) for one in caught).replace(str(self.folder), "")
        schedule = self.result.schedules[0]
        assert verify(self.result.instance, schedule) == []
        self.plan.write_bytes(schedule_csv(self.result.instance, schedule))
        return {f"{row['job']} {row['operation']}": _shown(row) for row in records(self.plan)}


def _shown(row):
    times = [f"{datetime.fromisoformat(row[name]):%a %H:%M}" for name in ("start", "end")]
    return " ".join([row["machine"], *times, row.get("resources", "")]).strip()


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
@pytest.mark.parametrize("row", EXPECTED, ids=[row[0] for row in EXPECTED])
def test_each_rule_gives_its_makespan(row, algorithm, tmp_path, monkeypatch):
    name, flags, makespan, why = row
    monkeypatch.chdir(RULES)
    monkeypatch.setattr("pipeline.cli.solve.plan_files", lambda *_: {})  # which take the time
    options = ["--algorithm", algorithm, "--iterations=5", "--charts=0", "--objectives=makespan"]
    assert main(["solve", name, *shlex.split(flags), *options, f"--out={tmp_path}"]) == 0
    assert [point["makespan"] for point in records(tmp_path / "front.csv")] == [makespan], why
    assert main(["verify", name, str(tmp_path), *shlex.split(flags)]) == 0
    assert main(["verify", name, str(tmp_path)]) == 0


@pytest.mark.parametrize("is_bare", [False, True])
@pytest.mark.parametrize(
    ("edits", "end"),
    [
        ({}, "Tue 10:00"),
        ({"machines": EARLY.replace("14:00", "22:00")}, "Tue 10:00"),
        ({"machines": EARLY.replace("06:00", "06:30")}, "Tue 10:00"),
        ({"closures": "machine,from,to\nSaw,Mon@08:00,Mon@12:00"}, "Tue 10:00"),
        ({"closures": "machine,from,to\nSaw,Tue@08:00,Tue@09:00"}, "Tue 11:00"),
        ({"closures": "machine,from,to\nSaw,Tue@08:00,Thu@06:00"}, "Thu 08:00"),
    ],
)
@pytest.mark.parametrize("start", ["Mon@06:00", "Tue@07:00"])
def test_only_the_future_bears_on_what_is_left(desk, start, edits, end, is_bare):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,720\nA,20,Mill,60", machines=EARLY)
    desk.solve()
    if is_bare:
        desk.follow("A,10,Saw,Mon@06:00,Tue@10:00", "A,20,Mill,Tue@10:00,Tue@11:00")
    desk.edit(settings=f"setting,value\nstart,{start}\nunit,minutes", **edits)
    assert desk.solve("Tue@07:00")["A 10"] == f"Saw Mon 06:00 {end}"


def test_a_plan_serves_though_the_unit_has_changed(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,720", machines=EARLY.partition("\nMill")[0])
    desk.solve()
    desk.edit(
        routing=f"{ROUTING}\nA,10,Saw,12", settings="setting,value\nstart,Tue@06:00\nunit,hours"
    )
    assert desk.solve("Tue@07:10") == {"A 10": "Saw Mon 06:00 Tue 10:00"}
    assert not desk.said


def test_a_later_end_holds_up_what_was_to_follow(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,180\nB,10,Saw,30\nB,20,Mill,30")
    desk.follow("A,10,Saw,Mon@06:00,Mon@09:00", "B,10,Saw,Mon@09:00,Mon@09:30")
    desk.solve("Mon@06:30")
    desk.plan.write_text(
        desk.plan.read_text().replace("06:00,2027-01-04 09", "06:00,2027-01-04 12")
    )
    assert desk.solve("Mon@10:00") == {
        "A 10": "Saw Mon 06:00 Mon 12:00",
        "B 10": "Saw Mon 12:00 Mon 12:30",
        "B 20": "Mill Mon 12:30 Mon 13:00",
    }
    assert "planned again" in desk.said and "operation 20 of B" in desk.said


def test_a_larger_order_lengthens_only_what_is_under_way(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,60\nA,20,Mill,60")
    desk.solve()
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,90\nA,20,Mill,90")
    assert desk.solve("Mon@07:30") == {
        "A 10": "Saw Mon 06:00 Mon 07:00",
        "A 20": "Mill Mon 07:00 Mon 08:30",
    }


def test_every_misfit_is_named(desk):
    orders = f"{ROUTING},release\nA,10,Saw,90,\nB,10,Mill,90,\nC,10,Lathe,60,Wed@06:00"
    desk.edit(routing=orders)
    machines = zip("ABC", ["Saw", "Mill", "Lathe"], strict=True)
    desk.follow(*(f"{job},10,{machine},Mon@06:00,Mon@07:00" for job, machine in machines))
    desk.solve("Mon@08:00")
    for words in ("line 2) takes 90", "line 3) takes 90", "release: operation 10 of C"):
        assert words in desk.said
    desk.solve("Mon@09:00")
    assert "release: operation 10 of C" in desk.said and "takes 90" not in desk.said


def test_a_changeover_that_was_begun_is_remembered_and_serves_only_its_family(desk):
    desk.edit(**WOODS)
    desk.solve()
    for now in ("Mon@07:10", "Mon@07:20", "Mon@07:20", "Mon@07:45"):
        assert desk.solve(now)["B 10"] == "Router Mon 08:00 Mon 08:40"
        assert desk.result.scores["changeover"].tolist() == [60]
    desk.edit(
        routing=WOODS["routing"].replace("pine", "ash"), changeovers="from,to,time\noak,ash,60"
    )
    assert desk.solve("Mon@07:45")["B 10"] == "Router Mon 08:45 Mon 09:25"


def test_a_breakdown_does_not_make_a_changeover_that_was_planned_for_later(desk):
    desk.edit(**WOODS, pins="order,operation,not before\nB,10,Mon@12:00")
    desk.solve()
    desk.edit(closures="machine,from,to\nRouter,Mon@08:00,Tue@06:00")
    assert desk.solve("Mon@08:00")["B 10"] == "Router Tue 07:00 Tue 07:40"


def test_a_machine_stays_set_up_for_an_order_that_has_left(desk):
    only_a = f"{ROUTING},family\nA,10,Router,60,oak\nC,10,Saw,9000,pine"
    desk.edit(routing=only_a, changeovers=WOODS["changeovers"])
    desk.solve()
    desk.edit(changeovers=WOODS["changeovers"] + "\nwalnut,pine,200")
    desk.edit(routing=only_a.replace("A,10,Router,60,oak", "D,10,Saw,5,oak"))
    desk.edit(machines="machine\nRouter\nSaw")
    desk.solve("Tue@06:00")
    desk.edit(routing=f"{ROUTING},family\nB,10,Router,40,pine\nC,10,Saw,9000,pine")
    assert desk.solve("Wed@06:00")["B 10"] == "Router Wed 07:00 Wed 07:40"


def test_an_unknown_last_family_takes_the_longest_changeover(desk):
    desk.edit(**WOODS)
    desk.follow("X,10,Router,Mon@06:00,Mon@07:00", "A,10,Router,Tue@06:00,Tue@07:00")
    assert desk.solve("Mon@08:00")["B 10"].startswith("Router Mon")
    assert desk.result.scores["changeover"].tolist() == [150]
    assert "Router, after operation 10 of X" in desk.said


def test_a_count_is_remembered_when_the_plan_is_merely_followed(desk):
    desk.edit(**SHAFTS, machines=EARLY.replace("Saw", "Mill 1").replace("Mill,", "Mill 2,"))
    desk.report("A,10,Mill 1,,Tue@06:00,,1")
    assert desk.solve("Tue@12:00")["A 10"] == "Mill 1 Tue 06:00 Wed 13:00"
    desk.report()
    desk.edit(closures="machine,from,to\nMill 1,Wed@08:00,Wed@10:00")
    assert desk.solve("Wed@07:00")["A 10"] == "Mill 1 Tue 06:00 Thu 07:00"
    desk.report("A,10,Mill 1,,Tue@06:00,,")
    assert desk.solve("Wed@07:30")["A 10"] == "Mill 1 Tue 06:00 Thu 07:00"


@pytest.mark.parametrize("keeps_the_row", [False, True])
def test_the_rest_of_work_that_has_moved_is_remembered(desk, keeps_the_row):
    desk.edit(**SHAFTS, pins="order,operation,machine,not before\nA,10,Mill 2,Wed@06:00")
    desk.report("A,10,Mill 1,,Tue@06:00,,4")
    moved = "Mill 2 Wed 06:00 Wed 12:30"
    assert desk.solve("Tue@12:00")["A 10"] == moved
    assert "leaves Mill 1 with 40%" in desk.said
    if not keeps_the_row:
        desk.report()
    assert desk.solve("Tue@13:00")["A 10"] == moved
    desk.report("A,10,Mill 2,,Wed@07:00,,")
    assert desk.solve("Wed@08:00")["A 10"] == "Mill 2 Wed 07:00 Wed 13:30"


def test_a_pin_moves_the_rest_of_what_the_old_plan_has_under_way(desk):
    desk.edit(**SHAFTS, pins="order,operation,machine\nA,10,Mill 1")
    desk.edit(orders="order,product,quantity\nA,Shaft,10")
    desk.solve()
    desk.edit(pins="order,operation,machine\nA,10,Mill 2")
    assert desk.solve("Mon@10:20") == {"A 10": "Mill 2 Mon 10:20 Mon 16:50"}


def test_work_in_hand_on_the_first_day_has_had_only_its_shifts(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,300", machines=EARLY)
    desk.report("A,10,Saw,,Fri0@12:00,,")
    assert desk.solve("Mon@06:00") == {"A 10": "Saw Fri 12:00 Mon 09:00"}


def test_what_precedes_begun_work_is_done_even_in_other_jobs(desk):
    desk.edit(
        orders="order,product,quantity\nA,Table,1",
        routing="product,operation,machine,time\nLeg,10,Saw,60\nTable,10,Saw,60\nTable,20,Mill,60",
        components="product,component,quantity\nTable,Leg,1",
    )
    desk.report("A,20,Mill,,Tue@06:00,,")
    desk.solve("Tue@06:10")
    assert desk.result.front.tolist() == [[1500]] and not desk.said
    assert len(desk.result.instance.past.finished) == 2


def test_a_part_that_is_added_to_a_begun_assembly_is_never_taken_as_done(desk):
    desk.edit(
        orders="order,product,quantity\nA,Table,1",
        routing="product,operation,machine,time\nLeg,10,Saw,60\nTable,10,Mill,600",
    )
    desk.report("A,10,Mill,,Mon@06:00,,")
    desk.solve("Mon@06:10")
    desk.edit(components="product,component,quantity\nTable,Leg,1")
    for now in ("07:00", "08:00"):
        assert desk.solve(f"Mon@{now}")["A/Leg 10"].startswith(f"Saw Mon {now}")
        assert "needs operation 10 of A/Leg" in desk.said


STAFFED = {
    "routing": f"{ROUTING},attended\nA,10,Saw,120,\nB,10,Mill,120,30",
    "workers": "worker,skills\nWorker 1,all\nWorker 2,all",
}


def test_work_under_way_is_handed_to_the_worker_who_is_named(desk):
    desk.edit(**STAFFED)
    desk.report("A,10,Saw,Worker 1,Mon@06:00,,")
    desk.edit(closures="worker,from,to\nWorker 1,Mon@07:00,Tue@06:00")
    assert desk.solve("Mon@07:00")["A 10"] == "Saw Mon 06:00 Tue 07:00 Worker 1"
    desk.report("A,10,Saw,Worker 2,Mon@06:00,,")
    assert desk.solve("Mon@07:00")["A 10"] == "Saw Mon 06:00 Mon 08:00 Worker 2"


def test_a_setter_who_has_left_is_free_and_a_worker_who_is_not_named_is_chosen(desk):
    desk.edit(**STAFFED)
    desk.report("A,10,Saw,,Mon@06:00,,", "B,10,Mill,,Mon@06:00,,")
    assert desk.solve("Mon@07:00") == {
        "A 10": "Saw Mon 06:00 Mon 08:00 Worker 1",
        "B 10": "Mill Mon 06:00 Mon 08:00",
    }
    assert "Worker 1 for operation 10 of A (" in desk.said


def test_one_worker_goes_on_with_one_operation_at_a_time(desk):
    desk.edit(**STAFFED)
    desk.report("A,10,Saw,Worker 1,Mon@06:00,,", "B,10,Mill,Worker 1,Mon@06:50,,")
    assert desk.solve("Mon@07:00")["B 10"] == "Mill Mon 06:50 Mon 09:50 Worker 1"
    assert "line 2) and operation 10 of B (/progress.csv: line 3) both have Worker 1" in desk.said


def test_all_contradictions_without_a_safe_reading_are_refused_at_once(desk):
    steps = [f"{job},{step},M{job}{step},60" for job in "CDE" for step in (10, 20)]
    desk.edit(routing="\n".join([ROUTING, "A,10,Saw,60", "B,10,Saw,60", *steps]))
    desk.report(
        "A,10,Saw,,Mon@06:00,,",
        "B,10,Saw,,Mon@06:30,,",
        "C,10,,,Tue@06:00,,",
        "D,10,,,Mon@06:00,,50%",
        "D,20,,,Mon@06:10,Mon@06:20,",
        "E,10,,,Mon@06:30,Mon@06:00,",
    )
    with pytest.raises(InstanceError, match="4 reasons") as caught:
        desk.solve("Mon@07:00")
    assert all(f"line {line}" in str(caught.value) for line in range(2, 8))


def test_all_other_contradictions_are_named_with_their_rows(desk):
    steps = [f"{job},{step},M{step},60" for job in "ABC" for step in (10, 20)]
    desk.edit(routing="\n".join([ROUTING, *steps]))
    desk.report(
        "A,10,,,Mon@06:00,Mon@07:00,",
        "A,20,,,Mon@06:30,Mon@07:30,",
        "B,10,,,Mon@06:50,Mon@08:00,",
        "C,10,,,Mon@08:00,,",
        "C,20,M10,,Mon@09:00,Mon@10:00,",
    )
    assert desk.solve("Mon@11:00")["C 10"] == "M10 Mon 08:00 Mon 09:00"
    for words in ("line 3) starts at", "line 4) from", "line 5), before", "line 6) cannot run"):
        assert words in desk.said


def test_work_that_a_rush_order_has_put_aside_gets_a_new_set_up(desk):
    desk.edit(**SHAFTS, closures="machine,from,to\nMill 2,Mon@06:00,Fri@06:00")
    desk.report("A,10,Mill 1,,Mon@06:00,,4", "B,10,Mill 1,,Mon@11:00,,9")
    assert desk.solve("Mon@20:00")["A 10"] == "Mill 1 Mon 21:00 Tue 03:20"
    assert "broken off" in desk.said


def test_the_sheet_and_the_work_lists_fill_each_others_blanks(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,60\nB,10,Mill,60\nC,10,Lathe,60")
    desk.solve()
    typed = desk.type_on_list("Saw", started="Mon@06:20", finished="Mon@07:30")
    desk.report("A,10,,,Mon@06:10,,", "B,10,,,Mon@06:00,Mon@06:50,")
    assert desk.solve("Mon@08:00", typed) == {
        "A 10": "Saw Mon 06:10 Mon 07:30",
        "B 10": "Mill Mon 06:00 Mon 06:50",
        "C 10": "Lathe Mon 08:00 Mon 09:00",
    }
    assert "differ" in desk.said


LOT = {
    "orders": "order,product,quantity\nA,Shaft,10",
    "routing": "product,operation,machine,setup,time per unit\nShaft,10,Saw,20,60",
    "machines": EARLY,
}


@pytest.mark.parametrize("owner", ["Saw", "Worker 1"])
@pytest.mark.parametrize("start", ["Mon@06:00", "Tue@06:00"])
def test_work_in_a_closure_that_the_old_plan_did_not_know_is_named(desk, owner, start):
    known = f"machine,from,to\n{owner},Mon@07:00,Mon@08:00"
    desk.edit(**LOT, workers="worker,skills\nWorker 1,all", closures=known)
    desk.solve()
    desk.solve("Mon@09:00")
    assert "closure" not in desk.said.lower()
    desk.edit(closures=f"{known}\n{owner},Mon@12:30,Tue@09:00\n{owner},Mon@13:00,Mon@13:30")
    desk.edit(settings=f"setting,value\nstart,{start}\nunit,minutes")
    desk.solve("Tue@07:00")
    assert dated(f"from Mon@12:30 to Tue@07:00, during a closure of {owner} (2 h 30") in desk.said
    assert dated(f"waits for {owner}, and ends at Tue@11:20 instead of Tue@09:20") in desk.said
    desk.solve("Tue@08:00")
    assert "closure" not in desk.said.lower()


def test_a_bare_plan_is_taken_to_know_the_closures_for_which_it_has_time(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,120\nB,10,Mill,120")
    desk.edit(closures="machine,from,to\n,Mon@07:00,Mon@08:00")
    desk.follow("A,10,Saw,Mon@06:00,Mon@09:00", "B,10,Mill,Mon@06:00,Mon@08:00")
    desk.solve("Mon@07:30")
    assert "closure of Mill" in desk.said and "closure of Saw" not in desk.said


def test_an_old_row_does_not_undo_a_later_count_or_end(desk):
    desk.edit(**LOT)
    desk.report("A,10,Saw,,Mon@06:00,,1")
    desk.solve("Mon@07:20")
    desk.solve("Mon@12:00", desk.type_on_list("Saw", quantity_done="9"))
    assert desk.solve("Mon@12:00") == {"A 10": "Saw Mon 06:00 Mon 13:00"}
    assert "a higher one" in desk.said
    desk.solve("Mon@13:30", desk.type_on_list("Saw", finished="Mon@13:10"))
    for now in ("Tue@06:00", "Wed@06:00"):
        assert desk.solve(now) == {"A 10": "Saw Mon 06:00 Mon 13:10"}
        assert "reported as finished" in desk.said


def test_a_row_corrects_an_end_that_was_only_assumed(desk):
    desk.edit(**LOT)
    desk.solve()
    desk.solve("Wed@06:00")
    desk.report("A,10,Saw,,Mon@06:00,,8")
    assert desk.solve("Wed@06:00") == {"A 10": "Saw Mon 06:00 Wed 08:00"}


def test_progress_with_nothing_new_is_named_once_work_should_have_begun(desk):
    desk.edit(routing=f"{ROUTING}\nA,10,Saw,60\nA,20,Mill,60\nA,30,Saw,60")
    desk.report("A,10,,,Mon@06:00,Mon@07:00,", "A,20,,,Mon@07:00,,50%")
    desk.solve("Mon@07:30")
    desk.solve("Mon@07:40")
    assert not desk.said
    desk.solve("Mon@09:00")
    assert "nothing new" in desk.said and "(1 operation)" in desk.said
    desk.report("A,20,,,Mon@07:00,,60%")
    desk.solve("Mon@10:00")
    assert not desk.said


def test_work_runs_on_alone_from_the_end_that_its_setter_reports(desk):
    desk.edit(routing=f"{ROUTING},attended\nA,10,Saw,600,30")
    desk.edit(workers="worker,skills,shifts\nSetter,all,Mon-Fri 06:00-14:00")
    desk.solve()
    typed = desk.type_on_list("Setter", started="Mon@13:45", finished="Mon@14:00")
    for now, old in (("Mon@16:00", typed), ("Mon@17:00", None)):
        assert desk.solve(now, old) == {"A 10": "Saw Mon 13:45 Mon 23:30 Setter"}


def test_a_handed_over_row_shows_that_it_waits_for_the_workers_other_work(desk, tmp_path):
    desk.edit(**STAFFED)
    desk.report("A,10,Saw,Worker 1,Mon@06:00,,", "B,10,Mill,Worker 1,Mon@06:50,,")
    desk.solve("Mon@07:00")
    write_plan(desk.result, tmp_path)
    header, _, waiting = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Worker 1"].values
    assert waiting[header.index("pauses")].endswith("08:00")


@pytest.mark.parametrize("is_on_list", [False, True])
def test_stopped_work_frees_its_worker_and_its_rest_is_a_run_of_its_own(desk, is_on_list):
    desk.edit(**LOT, workers="worker,skills\nWorker 1,all")
    desk.solve()
    desk.edit(orders=LOT["orders"] + "\nB,Pin,1", routing=LOT["routing"] + "\nPin,10,Mill,0,60")
    desk.edit(closures="machine,from,to\nSaw,Mon@10:20,Tue@06:00")
    old = None
    if is_on_list:
        old = desk.type_on_list("Saw", finished="stopped", quantity_done="4")
    else:
        desk.report("A,10,Saw,,Mon@06:00,stopped,")
        with pytest.raises(InstanceError, match="Give the quantity done"):
            desk.solve("Mon@10:30")
        desk.report("A,10,Saw,,Mon@06:00,stopped,4")
    assert desk.solve("Mon@10:30", old) == {
        "A 10": "Saw Tue 06:00 Tue 12:20 Worker 1",
        "B 10": "Mill Mon 10:30 Mon 11:30 Worker 1",
    }
    assert desk.solve("Mon@11:00")["A 10"] == "Saw Tue 06:00 Tue 12:20 Worker 1"
    typed = desk.type_on_list("Saw", started="Tue@07:00")
    assert desk.solve("Tue@08:00", typed)["A 10"] == "Saw Tue 07:00 Tue 13:20 Worker 1"


@pytest.mark.parametrize("is_typed", [False, True])
def test_what_a_count_has_made_several_of_is_the_first_of_them(desk, is_typed):
    desk.edit(**WOODS, workers="worker,skills\nJoiner,all")
    desk.solve()
    desk.edit(machines="machine,count\nRouter,2", workers="worker,skills,count\nJoiner,all,2")
    old = desk.type_on_list("Joiner", started="Mon@06:00") if is_typed else None
    assert desk.solve("Mon@06:30", old) == {
        "A 10": "Router 1 Mon 06:00 Mon 07:00 Joiner 1",
        "B 10": "Router 2 Mon 06:30 Mon 07:10 Joiner 2",
    }
    assert "Router is taken to be Router 1" in desk.result.replanning.notes[1]


def test_a_now_long_after_the_old_plan_is_doubted(desk):
    desk.edit(**WOODS)
    desk.solve()
    desk.solve("Fri@06:00")
    assert not desk.said
    desk.solve("2027-05-01 06:00")
    assert "day and month" in desk.said


FROZEN = {
    "routing": f"{ROUTING},due\nA,10,Saw,60,\nB,10,Saw,60,\nB,10,Mill,90,\nC,10,Saw,60,\n"
    "R,10,Saw,10,Mon@06:00"
}
FROZEN_PLAN = [f"{job},10,Saw,Mon@{at:02}:00,Mon@{at + 1:02}:00" for at, job in enumerate("ABC", 7)]


@pytest.mark.parametrize("freeze", ["2h", "1:31", 120, "100min", timedelta(hours=2)])
def test_frozen_work_comes_first_and_as_early_as_it_can(desk, freeze):
    desk.edit(**FROZEN)
    desk.follow(*FROZEN_PLAN)
    plan = desk.solve("Mon@06:30", objectives="tardiness", freeze=freeze)
    assert plan["B 10"] == "Saw Mon 07:30 Mon 08:30" and plan["R 10"] == "Saw Mon 08:30 Mon 08:40"
    assert desk.result.proven and not desk.said


def test_what_cannot_stay_frozen_or_is_held_up_is_named(desk):
    desk.edit(**FROZEN, pins="order,operation,machine,not before\nB,10,Mill,\nC,10,,Fri@06:00")
    desk.edit(closures="machine,from,to\nSaw,Mon@06:00,Wed@06:00")
    desk.follow(*FROZEN_PLAN)
    plan = desk.solve("Mon@06:30", objectives="tardiness", freeze="8h")
    assert plan["R 10"] == "Saw Wed 07:00 Wed 07:10"
    for words in ("of B, as a pin", "of C, as it is pinned", "of A keeps Saw waiting until"):
        assert words in desk.said


def test_a_worker_does_not_wait_for_frozen_work_on_a_broken_machine(desk):
    desk.edit(
        routing=f"{ROUTING}\nA,10,Saw,60\nB,10,Mill,60\nB,20,Mill,600",
        workers="worker,skills\nWorker 1,all",
        closures="machine,from,to\nSaw,Mon@06:00,Mon@16:00",
    )
    desk.follow("A,10,Saw,Mon@07:00,Mon@08:00")
    assert desk.solve("Mon@06:00", objectives="flow_time", freeze="2h") == {
        "A 10": "Saw Mon 17:00 Mon 18:00 Worker 1",
        "B 10": "Mill Mon 06:00 Mon 07:00 Worker 1",
        "B 20": "Mill Mon 07:00 Mon 17:00 Worker 1",
    }
    assert not desk.result.proven


def test_the_old_plan_tells_the_family_of_a_row_whose_order_has_left(desk):
    desk.edit(**WOODS)
    desk.solve()
    desk.edit(routing=f"{ROUTING},family\nB,10,Router,40,pine")
    desk.report("A,10,Router,,Mon@06:00,Mon@07:30,")
    assert desk.solve("Tue@06:00") == {"B 10": "Router Tue 07:00 Tue 07:40"}
    assert "not known" not in desk.said


@pytest.mark.parametrize("freeze", ["soon", "8", -1, "8 parsecs", timedelta(hours=-1), True])
def test_a_freeze_that_is_no_length_is_refused(desk, freeze):
    desk.edit(**FROZEN)
    desk.follow(*FROZEN_PLAN)
    with pytest.raises(InstanceError, match=r"freeze (must be a length|needs a unit)"):
        desk.solve("Mon@06:30", freeze=freeze)


def test_no_past_and_no_progress_is_lost_in_silence(desk):
    desk.edit(**WOODS)
    desk.report("A,10,Router,,Mon@06:00,Mon@07:00,")
    desk.solve()
    assert "the progress is left out" in desk.said
    desk.plan.unlink()
    desk.solve("Mon@08:00")
    for shop in (read(desk.folder), desk.result.instance):
        with pytest.warns(InstanceWarning, match="does not hold"):
            shop.to_json()
        with pytest.warns(InstanceWarning, match="does not hold"):
            replace(shop, name="copy")
    desk.report()
    with pytest.warns(InstanceWarning, match="even what is finished"):
        replan(read(desk.folder), Exact(), desk.plan)
    with pytest.raises(InstanceError, match="later than now"):
        desk.solve("Mon@07:00")


def test_a_damaged_record_leaves_a_bare_row(desk):
    desk.edit(**WOODS)
    plan = desk.solve()
    desk.plan.write_text(desk.plan.read_text().replace("tick=60", "tick=1/0", 1))
    assert desk.solve("Mon@06:30") == plan and "line 2: what it has under" in desk.said
