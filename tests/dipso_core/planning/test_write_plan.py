import subprocess
import sys
from datetime import datetime

import openpyxl
import pytest

from dipso_core import Exact, Model, read, replan, solve
from dipso_core.planning import write_plan
from tests.commands import ROOT, environment


@pytest.fixture(scope="module")
def result():
    model = Model(start="2027-01-04 06:00", unit="hours", objectives=["makespan", "cost"])
    saw = model.add_machine("Saw", closed=[(2, 3)])
    mill = model.add_machine("Mill")
    door = model.add_job("Door", due=4, product="oak door", quantity=2)
    model.add_operation(door, {saw: 4, mill: 6}, cost={saw: 10})
    return solve(model.build(), Exact())


def rows(path, sheet):
    return list(openpyxl.load_workbook(path / "plan.xlsx")[sheet].values)[1:]


def test_the_workbook_holds_the_picked_schedule_and_earlier_plans_are_kept(result, tmp_path):
    write_plan(result, tmp_path / "plan")
    assert {path.name for path in (tmp_path / "plan").iterdir()} == {"plan.html", "plan.xlsx"}
    due = datetime(2027, 1, 4, 10)
    assert rows(tmp_path / "plan", "orders") == [
        ("Door", "oak door", 2, datetime(2027, 1, 4, 11), due, 1, "LATE")
    ]
    assert rows(tmp_path / "plan", "load")[0] == ("Saw", 4, 0, 4, 1, "bottleneck")

    write_plan(result, str(tmp_path / "plan"), pick=1)
    assert [len(rows(tmp_path / "plan", machine)) for machine in ("Saw", "Mill")] == [0, 1]
    assert len(rows(tmp_path / "plan/earlier_1", "Saw")) == 1


def test_a_wrong_pick_writes_nothing(result, tmp_path):
    with pytest.raises(ValueError, match="pick must be a whole number from 0 to 1"):
        write_plan(result, tmp_path / "plan", pick=2)
    assert not (tmp_path / "plan").exists()


def test_a_plan_is_read_back_and_the_next_one_lists_its_changes(result, tmp_path):
    write_plan(result, tmp_path)
    shop = result.instance.with_objectives("cost")
    write_plan(replan(shop, Exact(), tmp_path / "plan.xlsx"), tmp_path)
    assert rows(tmp_path, "changes")[0][:5] == ("Door", "1", "on another machine", "Saw", "Mill")


def test_a_workbooks_products_and_unit_reach_the_plan(tmp_path):
    shop = read(ROOT / "tests/plans/joinery", objectives=["cost"])
    write_plan(solve(shop, Exact()), tmp_path)
    header = next(openpyxl.load_workbook(tmp_path / "plan.xlsx")["orders"].values)
    assert header[:3] == ("order", "product", "quantity")
    assert "lateness (minutes)" in header


def test_it_needs_nothing_of_the_pipeline(tmp_path):
    program = """
import sys
from dipso_core import Instance, Rules, solve
from dipso_core.planning import write_plan
write_plan(solve(Instance([[[1]]]), Rules()), "plan")
assert not {"pipeline", "ray", "hydra", "pyarrow"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment(), check=True)
    assert (tmp_path / "plan/plan.html").exists()
