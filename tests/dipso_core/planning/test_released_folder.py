"""A workbook and its plan folder, as release ad4e3c6 wrote them. They must always open."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from pipeline.cli import main
from tests.commands import records

FOLDER = Path("plan")


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("released"), tmp_path / "copy"))


def work_lists(path):
    """Each row of the machines' sheets, without its due date, which is now shown otherwise."""
    rows = []
    for sheet in openpyxl.load_workbook(path):
        header, *cells = sheet.values
        if "start" in header:
            rows += [dict(zip(header, row, strict=True)) | {"due": None} for row in cells]
    return rows


def test_its_schedules_are_valid_and_have_their_points(capsys):
    assert main(["verify", "example.xlsx", str(FOLDER)]) == 0
    expected = [
        f"{FOLDER / row['schedule']}: valid; tardiness {row['tardiness']}, "
        f"makespan {row['makespan']}, changeover {row['changeover']}"
        for row in records(FOLDER / "front.csv")
    ]
    assert capsys.readouterr().out.splitlines() == expected


def test_picking_its_schedule_again_gives_its_work_lists():
    assert main(["pick", "example.xlsx", "1", f"--out={FOLDER}"]) == 0
    old = work_lists(FOLDER / "earlier_1/plan.xlsx")
    assert len(old) == 38
    for old_row, row in zip(old, work_lists(FOLDER / "plan.xlsx"), strict=True):
        assert all(row.get(heading) == cell for heading, cell in old_row.items())


def test_it_is_planned_again_around_what_has_begun():
    now = "2027-01-05 10:00"
    again = [f"--from={FOLDER}/plan.xlsx", f"--now={now}", "--evaluations=500", "--charts=0"]
    assert main(["solve", "example.xlsx", *again, "--out=new"]) == 0
    old, new = (records(folder / "schedule_1.csv") for folder in (FOLDER, Path("new")))
    begun = [row for row in old if row["start"] < now]
    assert begun and begun == [
        {heading: row[heading] for heading in old[0]} for row in new if row["start"] < now
    ]
