"""dipso verify, on schedules and on a store."""

import pyarrow.parquet as pq
import pytest

from pipeline.cli import main
from tests.commands import run_files

SHOP = "2 3\n2 2 1 4 2 6 1 3 5\n2 1 2 3 2 1 1 3 2\n"
VALID = "job,operation,machine,start,end\nJ1,1,M1,0,4\nJ1,2,M3,4,9\nJ2,1,M2,0,3\nJ2,2,M1,4,5\n"


@pytest.fixture
def verify(tmp_path, capsys):
    """Verify a schedule of SHOP, and return the exit code and what is printed."""

    def verify(text):
        shop = tmp_path / "shop.fjs"
        shop.write_text(SHOP)
        schedule = tmp_path / "plan.csv"
        schedule.write_text(text)
        code = main(["verify", str(shop), str(schedule)])
        return code, capsys.readouterr().out

    return verify


@pytest.mark.parametrize(
    "text",
    [
        VALID,
        "Resource;Job;Task;Start\n0;1;1;4,0\n1;1;0;0\n2;0;1;4\n0;0;0;0\n",
        "job,op,machine,start,finish\n1,1,1,0,4\n1,2,3,4,9\n2,1,2,0,3\n2,2,1,4,5\n",
    ],
    ids=["ours", "from 0, without ends", "from 1"],
)
def test_valid_schedules_of_any_tool(verify, text):
    code, printed = verify(text)
    assert code == 0
    assert "valid; makespan 9, total workload 13, max workload 5" in printed


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("M1,4,5", "M1,3,4", "overlap: M1 runs operation 1 of J1 (line 2) until 4"),
        ("M3,4,9", "M3,3,8", "precedence: operation 2 of J1 (line 3) starts at 3"),
        ("M3,4,9", "M3,4,8.999", "duration: operation 2 of J1 (line 3) takes 5 on M3"),
        ("M3,4,9", "M2,4,9", "eligibility: operation 2 of J1 (line 3) cannot run on M2"),
        ("M2,0,3", "M2,-1,2", "start: operation 1 of J2"),
        ("J2,2,M1,4,5\n", "", "missing: operation 2 of J2"),
        ("M1,4,5\n", "M1,4,5\nJ2,2,M1,6,7\n", "duplicate: operation 2 of J2 (line 6)"),
        ("M1,4,5\n", "M1,4,5\nJ9,1,M1,6,7\n", "unknown: line 6 names the job 'J9'"),
    ],
)
def test_the_violated_constraint_is_named_and_no_other(verify, old, new, fault):
    code, printed = verify(VALID.replace(old, new))
    assert code == 1
    _, only_fault = printed.splitlines()
    assert only_fault.strip().startswith(fault)


def test_names_are_matched_as_the_table_reader_matches_them(tmp_path):
    shop = tmp_path / "shop.csv"
    shop.write_text("job,operation,machine,time\nTür,O10,Säge,1\nTür,O20,Saw,2\n", "utf-8")
    rows = "job,operation,machine,start\ntu\u0308r,o010,SA\u0308GE,0\nＴür,Ｏ２０,Ｓａｗ,1\n"
    schedule = tmp_path / "plan.csv"
    schedule.write_text(rows, "utf-8")
    assert main(["verify", str(shop), str(schedule)]) == 0


def test_a_store_with_a_misstated_makespan_fails(fill, tmp_path, capsys):
    fill("instance=kacem_4x5", "stop.evaluations=1", f"store={tmp_path}")
    assert main(["verify", str(tmp_path)]) == 0
    (file,) = run_files(tmp_path)
    table = pq.read_table(file)
    misstated = table.set_column(table.column_names.index("makespan"), "makespan", [[3.0]])
    pq.write_table(misstated, file)
    assert main(["verify", str(tmp_path)]) == 1
    assert "row 1: objectives:" in capsys.readouterr().out
