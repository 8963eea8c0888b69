"""A planner's workbook, as a folder of CSV files and as xlsx."""

import csv
import random
import shutil
from contextlib import suppress
from datetime import datetime

import pytest

from dipso_core import Exact, Instance, InstanceError, read, solve
from tests.workbooks import PLANS, as_xlsx, workbook

TERMS = (
    "jobs",
    "release",
    "due",
    "weight",
    "wait",
    "family",
    "changeover",
    "set_up_for",
    "pausing",
    "cost",
)


@pytest.fixture
def joinery(tmp_path):
    """Give a function that copies the joinery's folder, with edits of (sheet, old, new)."""

    def edited(*edits):
        folder = shutil.copytree(PLANS / "joinery", tmp_path / "joinery", dirs_exist_ok=True)
        for sheet, old, new in edits:
            text = (folder / f"{sheet}.csv").read_text()
            assert old in text
            (folder / f"{sheet}.csv").write_text(text.replace(old, new), "utf-8")
        return folder

    return edited


@pytest.mark.parametrize("name", ["joinery", "factory"])
def test_a_workbook_is_the_shop_of_its_json_twin(name, tmp_path, warned):
    twin = read(PLANS / f"{name}.json")
    for shop in (read(PLANS / name), read(as_xlsx(PLANS / name, tmp_path / "a.xlsx"))):
        assert [getattr(shop, term) for term in TERMS] == [getattr(twin, term) for term in TERMS]
        assert all(
            ours[: len(its) - 1] == its[:-1]
            for ours, its in zip(shop.closed, twin.closed, strict=True)
        )
        assert (shop.start, shop.unit) == (datetime(2027, 1, 4, 6), "minutes")
        assert Instance.from_json(shop.to_json()) == shop
    # The joinery's holiday ends at 00:00, which is in doubt only in a workbook's cell.
    doubts = ["a.xlsx, sheet 'closures': in row 3" in line for line in warned().splitlines()]
    assert doubts == ([True] if name == "joinery" else [])


def test_the_joinery_has_its_fronts():
    lines = (PLANS / "fronts.tsv").read_text().splitlines()[1:]
    for _, objectives, front in csv.reader(lines, delimiter="\t"):
        result = solve(read(PLANS / "joinery", objectives=objectives), Exact())
        assert result.proven
        assert " ".join("/".join(map(str, point)) for point in result.front) == front


@pytest.mark.parametrize(
    ("shifts", "closed"),
    [
        ("Mon-Fri 22:00-06:00", [(0, 16), (24, 40), (48, 64), (72, 88), (96, 112), (120, 184)]),
        ("Sun 22:00-08:00", [(2, 160), (170, 328)]),
        ("Mo–Di 6.00–14.00 Do 8-12", [(8, 24), (32, 74), (78, 168)]),
        ("Mon & Wed 6am to 2pm; Sat closed", [(8, 48), (56, 168)]),
        ("daily 06:00-18:00", [(12, 24), (36, 48)]),
        ("Sat-Mon", [(18, 114), (186, 282)]),
    ],
)
def test_shifts(tmp_path, shifts, closed):
    book = workbook(
        routing="job,op,machine,hours\nA,1,Saw,1", machines=[["machine", "shifts"], ["Saw", shifts]]
    )
    path = tmp_path / "a.xlsx"
    book.save(path)
    assert list(read(path, start="2027-01-04 06:00").closed[0][: len(closed)]) == closed


def test_a_closure_of_whole_days_includes_the_last(joinery, tmp_path):
    folder = joinery(("closures", "2027-01-06 00:00,2027-01-07 00:00", "2027-01-06,2027-01-06"))
    closed = read(PLANS / "joinery").closed
    assert read(folder).closed == closed
    assert read(as_xlsx(folder, tmp_path / "a.xlsx")).closed == closed


def test_a_changeover_for_all_machines_yields_to_a_machines_own(joinery):
    shop = read(joinery(("changeovers", "Router,oak,pine,15", "Router,oak,pine,15\n,oak,pine,7")))
    assert [matrix[0][2] for matrix in shop.changeover] == [7, 15, 7]


def test_work_that_fits_no_shift_of_one_machine_goes_to_another(joinery, warned):
    shop = read(joinery(("settings", "yes", "no"), ("routing", "Saw,20,12", "Saw,20,50")))
    assert shop.jobs[0][0] == ((1, 131),) and "W-101 take 620 minutes on Saw" in warned()


def test_the_calendar_outlasts_the_worst_plan(joinery):
    shop = read(joinery(("orders", "Shelf,30", "Shelf,30000")))
    booth_hours_a_week = 5 * 8 + 5
    assert shop.closed[2][-1][1] > 30_000 * 7 / 60 / booth_hours_a_week * 10_080 * 2


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (
            [("orders", "W-103,Door", "W-103,Dor")],
            "orders.*4 has the product 'Dor'.*did you mean 'Door'",
        ),
        ([("orders", "W-103", "w-101")], "orders.*4 repeats the order"),
        (
            [("orders", "quantity", "quantty")],
            "orders.*1 has the column 'quantty'; did you mean 'quantity'",
        ),
        (
            [("orders", ",2027-01-06,", ",06/01/2027,")],
            "orders.*4 has 06/01/2027.*--dates day-first",
        ),
        (
            [("routing", "Shelf,20,Booth", "Shelf,20,Both")],
            "routing.*8 has the machine 'Both'.*did you mean 'Booth'",
        ),
        ([("machines", "Mon-Fri 06:00-14:00", "closed")], "machines.*2 .*never open"),
        ([("machines", "06:00-14:00", "06:00-06:00")], "machines.*2 .*never open"),
        (
            [("machines", "Mon-Fri 06:00-14", "Mon-Fir 06:00-14")],
            "machines.*2 has 'Fir'.*did you mean 'Fri'",
        ),
        ([("machines", "pine", "pin")], "machines.*3 has the family 'pin'.*did you mean 'pine'"),
        (
            [("closures", "Router,", "Ruter,")],
            "closures.*2 has the machine 'Ruter'.*did you mean 'Router'",
        ),
        ([("closures", "05 11:00", "05 07:00")], "closures.*2 .*does not end after it begins"),
        (
            [("closures", "2027-01-05 08:00,2027-01-05", "2027-01-01,2099-01-05")],
            "closures.*2 closes Router.*never open",
        ),
        (
            [("changeovers", "clear,white", "claer,white")],
            "changeovers.*4 has the family 'claer'.*did you mean 'clear'",
        ),
        (
            [("settings", "pausing", "pausng")],
            "settings.*4 has the setting 'pausng'; did you mean 'pausing'",
        ),
        (
            [("settings", "pausing,yes", "objectives,tardines")],
            "settings.*4: .*did you mean tardiness",
        ),
        (
            [("settings", "yes", "no"), ("orders", "Door,12", "Door,22")],
            "routing.*5 makes operation 30 of W-101.*cannot pause",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*an end at 00")
def test_a_slip_is_named_with_its_sheet_its_row_and_the_nearest_name(
    joinery, tmp_path, edits, message
):
    folder = joinery(*edits)
    for path in (folder, as_xlsx(folder, tmp_path / "a.xlsx")):
        with pytest.raises(InstanceError, match=message):
            read(path)


@pytest.mark.parametrize(
    ("name", "typed"), [("closures", "closurs"), ("routing", "rooting"), ("orders", "ordres")]
)
def test_a_misspelt_sheet(joinery, tmp_path, name, typed):
    (joinery() / f"{name}.csv").rename(tmp_path / f"joinery/{typed}.csv")
    for path in (tmp_path / "joinery", as_xlsx(tmp_path / "joinery", tmp_path / "a.xlsx")):
        with pytest.raises(InstanceError, match=f"sheet '{typed}'; did you mean '{name}'"):
            read(path)


@pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
def test_any_cell_may_be_wrong(joinery, tries=150):
    rng = random.Random(0)
    were_read = 0
    cells = [
        "",
        "0",
        "-1",
        "x",
        "9" * 12,
        "1:30",
        "2999-12-31",
        "1900-01-01",
        "46400",
        "Sat 25:00-1",
        "Door",
        "Saw",
        "0.001",
        "days",
    ]
    for _ in range(tries):
        file = rng.choice(sorted(joinery().iterdir()))
        rows = list(csv.reader(file.read_text().splitlines()))
        for _ in range(rng.randint(1, 2)):
            row = rng.choice(rows)
            row[rng.randrange(len(row))] = rng.choice(cells)
        with file.open("w", newline="") as out:
            csv.writer(out).writerows(rows)
        with suppress(InstanceError):
            assert read(file.parent).jobs
            were_read += 1
    assert 0 < were_read < tries
