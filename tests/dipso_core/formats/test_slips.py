"""A planner's slips that leave a workbook readable, and so need a warning."""

import pytest

from dipso_core import InstanceError, read
from tests.workbooks import as_xlsx

ROUTING = "order,operation,machine,time"
SAWING = f"{ROUTING}\nA,1,Saw,5"


@pytest.mark.parametrize("sheet", ["closures", "overtime"])
def test_an_end_at_midnight_says_how_to_include_its_day(folder, tmp_path, warned, sheet):
    def shop(end):
        periods = {sheet: f"machine,from,to\nSaw,2027-01-05 00:00,{end}"}
        path = folder(routing=SAWING, machines="machine,shifts\nSaw,Mon-Fri 6-14", **periods)
        return read(as_xlsx(path, tmp_path / "shop.xlsx"))

    one_day = shop("2027-01-05")
    two_days = shop("2027-01-06")
    assert not warned()
    assert shop("2027-01-06 00:00") == one_day != two_days
    assert f"sheet '{sheet}': in row 2," in warned() and "2027-01-06 is not included" in warned()
    assert "type 2027-01-07 00:00" in warned() and shop("2027-01-07 00:00") == two_days
    with pytest.raises(InstanceError, match=r"row 2 .*date without a time, or type 2027-01-06"):
        shop("2027-01-05 00:00")


@pytest.mark.parametrize(
    ("tool", "meant"),
    [("Die7", "Die 7"), ("Vise", "Vice"), ("Vice2", "Vice"), ("Die 8", None), ("Gauge", None)],
)
def test_a_tool_that_is_nearly_a_listed_one(folder, warned, tool, meant):
    routing = f"{ROUTING},tool\nA,1,Saw,5,{tool}"
    shop = read(folder(routing=routing, tools="tool,count\nDie 7,1\nVice,2"))
    assert list(shop.resource_names) == [tool]
    if meant:
        assert f"line 2 has the tool '{tool}'" in warned() and f"mean '{meant}'" in warned()
    else:
        assert not warned()


def test_attended_work_that_nobody_attends(folder, warned):
    rows = ["Saw,5,,2", "Mill,5,,2", "Mill,5,W1,2", "Oven,5,,", "Oven,5,,none", "Mill,5,,2"]
    routing = f"{ROUTING},worker,attended"
    routing += "".join(f"\nA,{step},{row}" for step, row in enumerate(rows, 1))
    read(folder(routing=routing, workers="worker,skills\nW1,Saw"))
    assert "without a worker, as nobody lists 'Mill': lines 3 and 7." in warned()


@pytest.mark.parametrize(
    ("hours", "meant"),
    [
        ("7:00-3:30", "15:30"),
        ("9-5", "17:00"),
        ("7:00-3:30am", None),
        ("22:00-06:00", None),
        ("06:00-00:30", None),
        ("05:00-23:00", None),
    ],
)
def test_a_shift_that_may_end_in_the_afternoon(folder, warned, hours, meant):
    read(folder(routing=SAWING, workers=f"worker,skills,shifts\nW1,Saw,Mon-Fri {hours}"))
    if meant:
        assert f"line 2 has the shift {hours}" in warned() and f"write {meant}" in warned()
    else:
        assert not warned()


@pytest.mark.parametrize("name", ["Absences", "Holiday", "Public holidays"])
def test_a_sheet_of_absences_points_to_closures(folder, warned, name):
    read(folder(routing=SAWING, **{name: "worker,from,to\nW1,2027-01-05,2027-01-06"}))
    assert f"{name!r} is left out" in warned() and "in the sheet 'closures'" in warned()
