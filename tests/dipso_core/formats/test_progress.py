"""What has happened, from a sheet of progress and from the work lists of a plan."""

import random
from datetime import datetime, time
from fractions import Fraction

import openpyxl
import pytest

from dipso_core import InstanceError, read
from dipso_core.formats.instance import reading_of
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.progress.work_lists import read_typed_progress
from dipso_core.formats.source import Source
from tests.workbooks import as_xlsx, workbook

# The start is Monday, 06:00, so Tuesday's 07:00 is minute 1500.
NOW = "2027-01-05 08:00"
MONDAY = "2027-01-04"
TUESDAY = "2027-01-05"
HEADER = "order,operation,machine,worker,started,finished,quantity done"
EARLY = "Mon-Fri 06:00-14:00"
SHOP = {
    "orders": "order,product,quantity\nA-1,Shaft,10\nA-2,Plate,1",
    "routing": "product,operation,machine,setup,time per unit,family,crew\n"
    "Shaft,10,Saw,20,6,steel,2\nShaft,20,Mill,10,12,steel,\nPlate,10,Mill,0,40,brass,\n"
    "Pin,10,Saw,0,1,steel,",
    "components": "product,component,quantity\nPlate,Pin,4",
    "machines": f"machine,count,shifts\nSaw,1,{EARLY}\nMill,2,{EARLY}",
    "workers": "worker,skills,count,shifts\nFitter,Saw,3,Mon-Fri 06:00-13:00",
}
SAWING, MILLING, PLATE, PINS = range(4)
SAW, MILL_1, MILL_2 = range(3)


@pytest.fixture
def progress(folder):
    """Give a function that reads these rows as the progress of the shop."""

    def progress(*rows, header=HEADER, now=NOW, **sheets):
        path = folder(**SHOP | sheets, progress="\n".join([header, *rows]))
        return reading_of(path, ReadOptions(), now=now).progress

    return progress


def only(progress):
    assert not progress.faults
    (row,) = progress.rows
    return row


def state(row):
    return row.started, row.finished, row.is_finished, row.done


def test_an_empty_sheet_differs_from_none(progress, folder):
    assert progress() == ((), ())
    assert reading_of(folder(**SHOP), ReadOptions()).progress is None


def test_what_is_left_follows_the_routing_and_not_the_pin(progress, warned):
    pins = "order,operation,machine\nA-1,20,Mill 2"
    row = only(progress(f"a-1,020,mill 1,,{TUESDAY} 07:00,,4", pins=pins))
    assert (row.operation, row.machine) == (MILLING, MILL_1) and not warned()
    (option,) = row.routed
    assert (option.time, option.setup, option.left(row.done)) == (130, 10, 6 * 12)


def test_parts_crews_and_machines(progress, warned):
    found = progress(
        f"A-1,10,,Fitter 3 + Fitter 1,{TUESDAY} 07:00,,",
        "A-2 / Pin,,,Fitter,,,1",
        f"A-2,10,Saw,,{TUESDAY} 07:00,,",
        "A-1,20,Mill,,,done,",
    )
    assert [(row.operation, row.machine, row.workers, row.done) for row in found.rows] == [
        (SAWING, SAW, (2, 0), None),
        (PINS, SAW, (), Fraction(1, 4)),
        (PLATE, SAW, (), None),
        (MILLING, None, (), None),
    ]
    assert not found.faults and not warned()


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("started,finished", f"{MONDAY} 07:00,09:30", (60, 210, True, None)),
        ("started,finished", f"{MONDAY} 22:00,2:00 am", (960, 1200, True, None)),
        ("started,finished", f"22:00,{TUESDAY} 02:00", (960, 1200, True, None)),
        ("started,finished", f"Mon {MONDAY} 07:00,x", (60, None, True, None)),
        ("started,finished", f"{MONDAY},{TUESDAY}", (-360, 1560, True, None)),
        ("Actual start,Actual end", "31/12/2026 06:00,04/01/2027 07:00", (-5760, 60, True, None)),
        ("Date,From,To", "4.1.2027,7:00,9:30", (60, 210, True, None)),
        ("Start date,Start time,Done", f"{MONDAY},07:00,no", (60, None, False, None)),
        ("Start,End,Done", f"{MONDAY} 07:00,,4", (60, None, False, Fraction(2, 5))),
        ("Status,Qty completed", "In progress,4 pcs", (None, None, False, Fraction(2, 5))),
        ("Status,Hours", "Completed,3", (None, None, True, None)),
        ("Planned end,% done", f"{MONDAY} 09:00,40", (None, None, False, Fraction(2, 5))),
        ("quantity done", "40 %", (None, None, False, Fraction(2, 5))),
        ("quantity done", "10", (None, None, True, None)),
    ],
)
def test_forms_that_planners_type(progress, header, cells, expected, warned):
    row = only(progress(f"A-1,20,Mill 1,{cells}", header=f"Work order,Op,Machine,{header}"))
    assert state(row) == expected


def test_a_percent_cell_holds_a_share(folder, tmp_path):
    path = folder(**SHOP, progress="order,operation,% done\nA-1,10,0.4")
    (fault,) = reading_of(path, ReadOptions()).progress.faults
    assert "may mean 40% or 0.4%" in fault
    book = openpyxl.load_workbook(as_xlsx(path, tmp_path / "a.xlsx"))
    book["progress"]["C2"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    assert only(reading_of(tmp_path / "a.xlsx", ReadOptions()).progress).done == Fraction(2, 5)


def test_a_time_of_day_alone_is_todays_only_on_the_first_day(progress, warned):
    assert only(progress("A-1,10,,,07:00,,", now=f"{MONDAY} 09:00")).started == 60
    assert "taken as today's: line 2" in warned()
    assert "a time of day, but no day" in progress("A-1,10,,,07:00,,").faults[0]


@pytest.mark.parametrize(
    ("heading", "counts", "end", "done"),
    [
        ("quantity done", (4, 3), "", 7),
        ("quantity done", (6, 8), "", 8),
        ("quantity done", (4, 6), "07:30", "all"),
        ("quantity done", (4, 3), "07:30", 7),
        ("quantity made", (3, 4), "", 7),
        ("total done", (3, 4), "", 4),
        ("quantity done", (3, 4), "", "7 or 4 may be done"),
        ("quantity done", (8, 7), "", "neither add up"),
    ],
)
def test_a_row_for_each_shift(progress, heading, counts, end, done, warned):
    found = progress(
        f"A-1,10,{TUESDAY} 06:00,{end},{counts[1]}",
        f"A-1,10,{MONDAY} 12:00,14:00,{counts[0]}",
        header=f"order,operation,started,finished,{heading}",
    )
    if done == "all":
        assert state(only(found)) == (360, 1530, True, None)
    elif isinstance(done, int):
        assert state(only(found)) == (360, None, False, Fraction(done, 10))
    else:
        assert done in found.faults[0] and not found.rows


def test_work_that_was_interrupted_counts_from_its_return(progress):
    found = progress(
        f"A-1,20,Mill 1,,{MONDAY} 07:00,08:00,4",
        f"A-2,10,Mill 1,,{MONDAY} 08:00,09:00,",
        f"A-1,20,Mill 1,,{MONDAY} 09:00,10:00,6",
    )
    assert list(map(state, found.rows)) == [(180, 240, True, None), (120, 180, True, None)]


def test_every_fault_is_named_with_its_row(progress):
    found = progress(
        f"A-1,10,Saw,,{MONDAY} 09:00,{MONDAY} 08:00,-3",
        f"A-1,20,Mill,,{TUESDAY} 07:00,,",
        "A-2,10,Mil 1,,soon,,2",
        f"A2,10,Mill 1,,{MONDAY} 07:00,yes,",
        "A-1,30,,,,yes,",
        f"A-2/Pin,10,,Fiter 1,{MONDAY} 07:00,,",
        "A-2/Pim,10,,,,yes,",
        "#REF!,10,,,,yes,",
    )
    expected = [
        "line 2 has a negative quantity done",
        "line 2 is finished at 2027-01-04 08:00, before it started",
        "line 3 has operation 20 of A-1 under way, but does not say on which machine",
        "line 4 has 'soon' under started",
        "line 4 has the machine 'Mil 1'",
        "line 4 has 2 of 1 done",
        "line 5 has the order 'A2', which is not in the orders; did you mean 'A-2'?",
        "line 6 has the operation '30'",
        "line 7 has the worker 'Fiter 1'",
        "line 8 has the order 'A-2/Pim'",
        "line 9 has the error #REF!",
    ]
    assert not found.rows
    for fault, words in zip(found.faults, expected, strict=True):
        assert f"progress.csv: {words}" in fault


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([f"Mill 1,,{MONDAY} 07:00,09:00,4"], "as finished, but only 4 of 10 done"),
        ([f"Mill 1,,{MONDAY},,"], "nothing tells what is left"),
        ([f"Mill 1,,{MONDAY} 07:00,,", f"Mill 2,,{MONDAY} 08:00,,"], "another machine than line 2"),
        ([f"Mill 1,,{MONDAY} 07:00,yes,", f"Mill 1,,{MONDAY} 09:00,,"], "line 2 has as finished"),
        ([f"Mill 1,,{MONDAY} 07:00,9:00,", f"Mill 1,,{MONDAY} 08:00,,"], "before line 2 has ended"),
    ],
)
def test_doubts_about_one_operation_are_asked(progress, rows, words):
    (fault,) = progress(*(f"A-1,20,{row}" for row in rows)).faults
    assert words in fault


def test_an_order_that_has_left_tells_its_machines_family(progress, warned):
    found = progress(
        f"A-7,20,Mill 1,,{MONDAY} 07:00,09:00,99",
        f"A-8,10,Mill 2,,{MONDAY} 07:00,09:00,",
        f"A-8/Pin,10,,,{MONDAY} 06:00,07:00,",
        pins="order,machine\nA-7,Mill 1",
    )
    steel, brass = 0, 1
    told = [(row.operation, row.machine, row.family) for row in found.rows]
    assert told == [(None, MILL_1, steel), (None, MILL_2, brass), (None, SAW, steel)]
    assert "'A-7', 'A-8' and 'A-8/Pin', in lines 2, 3 and 4" in warned()
    assert "pins.csv: left out, as their orders have left: line 2" in warned()


def test_a_family_may_leave_the_routing_with_its_order(folder, warned):
    sheets = {
        "routing": "order,operation,machine,time,family\nB,10,Router,40,pine",
        "changeovers": "from,to,time\noak,pine,60",
    }
    with pytest.raises(InstanceError, match="'oak', which is not in the routing"):
        read(folder(**sheets))
    rows = "order,operation,machine,finished,family\nA,10,Router,x,oak\nC,10,Router,x,"
    reading = reading_of(folder(**sheets, progress=rows), ReadOptions())
    oak, unknown = (row.family for row in reading.progress.rows)
    assert reading.instance.changeover[0][oak][reading.instance.family_of[0]] == 60
    assert unknown is None


def test_open_time_before_the_start_goes_by_the_shifts(progress):
    closures = "machine,from,to\nMill 1,2027-01-01 07:00,2027-01-01 09:00"
    rows = "A-1,20,Mill 1,,2026-12-31 12:00,,", "A-1,10,,Fitter 1,2027-01-01 12:00,,"
    found = progress(*rows, closures=closures)
    # The mill has two hours on Thursday and six on Friday. The fitters leave at 13:00.
    assert [row.worked_before_start for row in found.rows] == [8 * 60, 60]


def test_pieces_count_where_times_are_for_the_whole_order(folder, warned):
    path = folder(
        routing="order,operation,machine,time,quantity\nA,10,Saw,60,20",
        progress="order,quantity done\nA,5",
    )
    assert only(reading_of(path, ReadOptions()).progress).done == Fraction(1, 4)


def test_shifts_last_beyond_now_and_the_progress(folder):
    two_years = 2 * 365 * 24 * 60
    assert reading_of(folder(**SHOP), ReadOptions(), now="2029-01-04").shifts_end > two_years
    path = folder(**SHOP, progress="order,operation,finished\nA-1,10,2028-12-24")
    assert reading_of(path, ReadOptions()).shifts_end > two_years


def test_no_rows_crash_the_reader(progress, warned):
    rng = random.Random(1)
    times = ["", "", "x", "7:00", "24:00", MONDAY, f"{MONDAY} 09:00", "2999-12-31 23:59", "46391"]
    counts = ["", "", "0", "4", "10", "1e99", "40%", "all"]
    cells = [["A-1", "A-2", "Z", ""], ["10", "20", ""], ["Mill", "Mill 1", ""], ["", "Fitter"]]
    for _ in range(20):
        rows = [",".join(map(rng.choice, [*cells, times, times, counts])) for _ in range(12)]
        for row in progress(*rows, now=rng.choice([NOW, None])).rows:
            assert row.is_finished or (row.started, row.done) != (None, None)


@pytest.fixture
def typed(folder, tmp_path):
    """Give a function that types into the lists of the saw and of its two workers."""

    def typed(
        saw=(),
        first=(),
        second=(),
        planned=("07:00", "08:20"),
        attends="",
        day=MONDAY,
        shifts=EARLY,
    ):
        shop = read(folder(**SHOP | {"machines": SHOP["machines"].replace(EARLY, shifts)}))
        what = ["A-1", "10", "Saw", *(f"{day} {hour}" for hour in planned)]
        blanks = ["started", "finished", "quantity done"]
        names = ["order", "operation", "machine"]
        header = ["worker", *names, "from", "until", "attends", *blanks]
        workbook(
            Saw=[[*names, "start", "end", *blanks], [*what, *saw]],
            First=[header, ["Fitter 1", *what, attends, *first]],
            Second=[header, ["Fitter 2", *what, "", *second]],
        ).save(tmp_path / "plan.xlsx")
        return read_typed_progress(Source(tmp_path / "plan.xlsx", ReadOptions()), shop, 1560)

    return typed


def test_untouched_lists_say_nothing(typed):
    assert typed() is None


@pytest.mark.parametrize(
    ("planned", "cells", "times"),
    [
        (("07:00", "08:20"), (time(7, 10), time(9)), (70, 180)),
        (("07:00", "08:20"), (time(20), time(6, 30)), (840, 1470)),
        (("23:30", "23:50"), (time(0, 15), time(1)), (1095, 1140)),
        (("07:00", "08:20"), (datetime(2027, 1, 5, 6), time(7, 30)), (1440, 1530)),
    ],
)
def test_a_time_of_day_goes_by_the_planned_date(typed, planned, cells, times, warned):
    row = only(typed(saw=cells, planned=planned))
    assert (row.operation, row.machine, row.started, row.finished) == (SAWING, SAW, *times)
    assert "type the date too:\n  'Saw': row 2 as 2027-01-0" in warned()


@pytest.mark.parametrize(
    ("shifts", "cells", "times", "words"),
    [
        ("06:00-16:00", ("13:00", time(2, 40)), (420, 520), "2:40 under finished, which is read"),
        ("06:00-16:00", ("1:00", "2:40"), (420, 520), "1:00 under started, which is read"),
        ("06:00-14:00", ("13:00", "2:40"), (420, 520), "read as 2027-01-04 14:40"),
        ("00:00-24:00", ("13:00", "2:40"), (420, 1240), "If you mean 14:40"),
        ("06:00-16:00", ("13:00", "02:40"), (420, 1240), None),
        ("06:00-16:00", ("13:00", "2:40 am"), (420, 1240), None),
        ("06:00-22:00", ("5:50", "7:00"), (-10, 60), None),
    ],
)
def test_the_machines_hours_tell_the_afternoon(typed, shifts, cells, times, words, warned):
    row = only(typed(saw=cells, planned=("11:00", "12:20"), shifts=f"Mon-Fri {shifts}"))
    assert (row.started, row.finished) == times
    assert words in warned() if words else "which is read" not in warned()


def test_the_sheet_is_warned_of_a_morning_that_may_be_an_afternoon(progress, warned):
    only(progress(f"A-1,10,{MONDAY},7:00,9:30", header="order,operation,date,started,finished"))
    assert not warned()
    only(progress(f"A-1,10,{MONDAY},1:00,1:40", header="order,operation,date,started,finished"))
    assert "line 2 has 2027-01-04 01:40, when its machine is closed. If you mean 13:40" in warned()


def test_work_that_is_planned_for_now_was_done_before(typed, warned):
    row = only(typed(saw=["12:30", "13:40"], planned=("08:00", "09:20"), day=TUESDAY))
    assert (row.started, row.finished) == (390, 460)
    (fault,) = typed(saw=["12:30"], planned=("07:00", "08:20"), day=TUESDAY).faults
    assert "later than now" in fault and f"as in {MONDAY} 12:30" in fault


@pytest.mark.parametrize("cell", [11.3, "11.30", "11,30", 1130])
def test_a_time_without_its_colon_is_shown_with_it(typed, cell):
    (fault,) = typed(saw=["", cell]).faults
    assert "in place of a time such as 11:30" in fault


def test_the_lists_of_a_machine_and_its_workers_must_agree(typed, warned):
    row = only(typed(saw=["7:10"], first=["7:10"], second=["", "", 4]))
    assert (row.workers, row.started, row.done) == ((0, 1), 70, Fraction(2, 5))
    (fault,) = typed(saw=["7:10"], second=["7:40"]).faults
    assert "sheet 'Second': row 2 differs from row 2 of sheet 'Saw' under started" in fault


def test_a_setter_finishes_only_the_set_up(typed, warned):
    row = only(typed(first=["7:10", "7:30"], attends="set-up only"))
    assert state(row) == (70, None, False, None) and "mean the set-up" in warned()
