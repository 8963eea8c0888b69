"""Files in the layouts that people who schedule have published, and what each must give."""

import csv
import random
from io import BytesIO
from zipfile import ZipFile

import pytest

from dipso_core import Exact, Instance, InstanceError, read, solve
from tests.workbooks import INPUTS, hints, routes

pytestmark = pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
FIELD = INPUTS / "field"


def expected(folder):
    lines = (folder / "expected.tsv").read_text("utf-8").splitlines()[1:]
    rows = csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
    return {name: want for name, want, *_ in rows}


@pytest.mark.parametrize(("name", "want"), expected(FIELD).items())
def test_a_file_gives_its_shop_or_its_error(name, want):
    if want.startswith("error: "):
        with pytest.raises(InstanceError) as error:
            read(FIELD / name)
        assert want.removeprefix("error: ") in str(error.value).removeprefix(str(FIELD / name))
    else:
        shop = read(FIELD / name)
        least = sum(min(time for _, time in options) for options in shop.operations)
        assert f"{len(shop.jobs)}/{len(shop.operations)}/{shop.machines}/{least}" == want


def test_the_same_shop_in_every_format_has_its_front():
    for name, want in expected(INPUTS).items():
        if want.startswith("error: "):
            with pytest.raises(InstanceError):
                read(INPUTS / name)
        else:
            front = solve(read(INPUTS / name), Exact()).front
            points = ["/".join(f"{value:g}" for value in point) for point in front]
            assert " ".join(points) == want, name


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("matrix_extra_numeric_columns.csv", "'Job_Type' is left out"),
        ("matrix_flag_column.csv", "left out: 'Preemption'"),
        ("matrix_placeholder_long_times.csv", "1000 looks like a placeholder"),
        ("units_and_total_rows.csv", "row of units: line 2"),
        ("units_and_total_rows.csv", "as totals: line 6"),
        ("hidden_row_and_column.xlsx", "row 3; the column 'Drill'"),
    ],
)
def test_what_is_left_out_or_doubtful_is_named(name, words, warned):
    read(FIELD / name)
    assert words in warned()


def test_dates_names_and_merged_times_are_used():
    shop = read(FIELD / "long_ready_and_due.csv")
    assert (shop.release, shop.due) == ((40, 0), (70, 30))
    assert read(FIELD / "matrix_extra_numeric_columns.csv").release == (3, 6)
    names = read(FIELD / "long_sequence_beside_name.csv").operation_names
    assert names == ("Grind", "Weld", "Grind")
    assert routes(read(FIELD / "merged_time.xlsx"))["A"][0] == {"Saw": 4, "Drill": 4}


@pytest.mark.parametrize(
    ("name", "hint", "first_job"),
    [
        ("machine_list_and_pieces.csv", 0, [{"0": 340, "2": 340}, {"1": 125}]),
        ("heading_item_run_minutes.csv", 0, [{"W1": 15}, {"W2": 25}]),
        ("sheet_name_with_space.xlsx", 1, [{"M1": 3, "M2": 5}]),
        ("orlib_two_instances.txt", 1, [{"M1": 12}, {"M0": 18}]),
        ("flow_shop_grid.xlsx", 1, [{"Machine 1": 14}, {"Machine 2": 22}]),
        ("flow_shop_grid.xlsx", 2, [{"Machine 1": 14, "Machine 2": 22}]),
    ],
)
def test_a_hint_works_as_it_is_pasted(name, hint, first_job):
    with pytest.raises(InstanceError) as error:
        read(FIELD / name)
    shop = read(FIELD / name, **hints(error.value)[hint])
    assert routes(shop)[shop.job_names[0]] == first_job


PIECES = [
    *'09-,.;:"{}[]/+=#e²٣１\n\t |',
    "1e999",
    "nan",
    "null",
    "9" * 40,
    "-1",
    "Total",
    "min",
    "1:30",
    "2027-01-31",
    "31/02/27",
    "due",
    "job",
    "Times",
    "instance x",
    "quantity",
    "46000",
    ",,",
    "\n\n",
    "<c/>",
    "XFD1048576",
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(data))
        cut = rng.choice([0, 1, 1, 2, 6])
        start = rng.randint(0, len(data))
        patches = [rng.choice(PIECES).encode(), b"", data[start : start + 9], rng.randbytes(1)]
        data[at : at + cut] = rng.choice(patches)
    return bytes(data)


def damaged_sheet(xml, rng):
    """Damage mostly values and attributes, so that the XML stays whole."""
    parts = xml.split(b">")
    at = rng.randrange(len(parts))
    if rng.random() < 0.3:
        parts[at] = damaged(parts[at][:4], rng) + parts[at][4:]
    values = [i for i, part in enumerate(parts) if part.endswith((b"</v", b"</t"))]
    at = rng.choice(values or [0])
    parts[at] = rng.choice(PIECES).encode() + parts[at][-3:]
    return b">".join(parts)


def damaged_workbook(data, rng):
    file = BytesIO()
    with ZipFile(BytesIO(data)) as old, ZipFile(file, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            new.writestr(name, damaged_sheet(xml, rng) if "worksheets" in name else xml)
    return file.getvalue()


@pytest.mark.slow
def test_damaged_files_give_a_valid_instance_or_instance_error(tmp_path, tries=40):
    rng = random.Random(0)
    formats = [None] * 6 + ["jobshop", "flowshop", "parallel"]
    were_read = []
    for name in expected(FIELD):
        is_workbook = name.endswith("xlsx")
        damage = damaged_workbook if is_workbook else damaged
        for _ in range(tries // 8 if is_workbook else tries):
            (tmp_path / name).write_bytes(damage((FIELD / name).read_bytes(), rng))
            try:
                shop = read(tmp_path / name, format=rng.choice(formats))
            except InstanceError:
                were_read.append(False)
            else:
                were_read.append(True)
                assert Instance.from_json(shop.to_json()) == shop
    assert 0.1 < were_read.count(True) / len(were_read) < 0.9
