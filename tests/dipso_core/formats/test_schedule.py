"""Schedule files of shops with workers and tools."""

import random
from fractions import Fraction

import pytest

from dipso_core import Instance, Need
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.schedule import read_schedule, schedule_csv
from dipso_core.model.schedule import schedule_of
from dipso_core.model.timetable import Timetable
from tests.shops import staffed_shop

HEADER = "job,operation,machine,start,end,resources\n"
SET_UP = [Need([0], time=1), Need([1, 2])]
SHOP = Instance(
    [
        [[{"machine": 0, "processing": 4, "needs": SET_UP}]],
        [[{"machine": 1, "processing": 2 + k, "needs": [Need([k])]} for k in (0, 1)]],
    ],
    resource_names=["Setter", "Worker 1", "Worker 2"],
    resource_closed=[[(2, 3)], [], []],
)
ROWS = "J1,1,M1,0,4,Setter; Worker 1\nJ2,1,M2,1,4,Setter\n"
ODD_NAMES = [
    *("a; b", "a", "b", "a, b", '"', 'say "a"', ";", "=A1", "'=A1", "'", "#REF!", "-1", "7"),
    *("", " wide  gap ", "two\nlines", "\t+x", "Tür", "工人；1"),
]


@pytest.fixture
def read(tmp_path):
    def read(data, shop=SHOP):
        path = tmp_path / "schedule.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        entries, faults = read_schedule(path, shop, ReadOptions())
        return sorted(entry._replace(place="") for entry in entries), faults

    return read


def random_entries(shop, rng):
    timetable = Timetable(shop)
    for operation in shop.values.precedence.order:
        option = rng.choice(shop.values.operations[operation].options)
        timetable.add(timetable.slot(operation, option, rng.choice(list(option.needs.crews()))))
    return sorted(slot.entry for slot in timetable.slots.values())


def test_what_is_written_comes_back_whatever_the_names(read):
    rng = random.Random(0)
    for seed in range(120):
        plain = staffed_shop(seed, jobs=4)
        shop = Instance(**plain, resource_names=rng.sample(ODD_NAMES, plain["resources"]))
        entries = random_entries(shop, rng)
        assert read(schedule_csv(shop, schedule_of(entries)), shop) == (entries, [])


def test_times_that_are_finer_than_dates_come_back(read):
    rng = random.Random(0)
    for seed in range(40):
        whole = Instance(**staffed_shop(seed, jobs=4), start="2027-01-04")
        shop = whole.rescaled(lambda time: time * Fraction(1_234_567, 10**6), int, int)
        entries = random_entries(shop, rng)
        assert read(schedule_csv(shop, schedule_of(entries)), shop) == (entries, [])


def test_only_a_shop_with_resources_has_the_column(read):
    entries, _ = read(HEADER + ROWS)
    lines = schedule_csv(SHOP, schedule_of(entries)).decode().splitlines()
    assert [line.rpartition(",")[0] for line in lines] == (HEADER + ROWS).splitlines()
    plain = Instance([[{0: 4}]])
    entries, _ = read("job,operation,resources,start\nJ1,1,M1,0\n", plain)
    written = schedule_csv(plain, schedule_of(entries))
    assert written == b"job,operation,machine,start,end\nJ1,1,M1,0,4\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROWS.replace("Setter; Worker 1", "worker 1;SETTER;"),
        "Resources,job,operation,Maschine,start\nSetter;Worker 1,J1,1,M1,0\nSetter,J2,1,M2,1\n",
        HEADER + "0,0,0,0,4,0;1\n1,0,1,1,4,0\n",
        HEADER + "1,1,1,0,4,2;1\n2,1,2,1,4,1\n",
    ],
    ids=["in another order", "without ends", "from 0", "from 1"],
)
def test_the_crews_of_other_tools(read, text):
    entries, faults = read(text)
    assert [(entry.resources, entry.end) for entry in entries] == [((0, 1), 4), ((0,), 4)]
    assert faults == []


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (HEADER + ROWS.replace("Worker 1", "Worker 3"), "unknown: line 2 names the resource 'Wo"),
        (HEADER + ROWS.replace("; Worker 1", ""), "needs: operation 1 of J1 (line 2) cannot"),
        (HEADER + ROWS.replace("Worker 1", "Worker 1;" * 20), "needs: operation 1 of J1"),
        (HEADER + ROWS.replace("4,Setter\n", "4,Worker 1\n"), "resource_overlap: Worker 1"),
        ("job,operation,machine,start\nJ1,1,M1,0\nJ2,1,M2,1\n", "missing: the file has no column"),
    ],
)
def test_a_wrong_or_missing_crew_is_named(read, text, fault):
    _, faults = read(text)
    assert faults[0].startswith(fault) and "semicolon" not in faults[0]


def test_a_comma_between_workers_gets_a_hint(read):
    _, faults = read(HEADER + ROWS.replace("Setter; Worker 1", '"Setter, Worker 1"'))
    assert "'Setter, Worker 1'" in faults[0] and "semicolon" in faults[0]
