"""One shop, as people write it."""

import json
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

from dipso_core import Instance, InstanceError, InstanceWarning, read

SHOP = Instance([[{0: 4, 1: 6}, {2: 5}], [{1: 3}, {0: 1, 2: 2}]]).jobs
FJSPLIB = "2 3\n2 2 1 4 2 6 1 3 5\n2 1 2 3 2 1 1 3 2\n"
LONG = "job,operation,machine,time\nA,1,M1,4\nA,1,M2,6\nA,2,M3,5\nB,1,M2,3\nB,2,M1,1\nB,2,M3,2\n"
MATRIX = "Job,Operation,Säge,Drill,Mill\nTür,1,4,6,X\n,2,,-,5\nFrame,1,x,3,\n,2,1,,2\n"
JSON = json.dumps(
    {
        "machines": 3,
        "jobs": [
            [[{"machine": k, "processing": t} for k, t in step] for step in job] for job in SHOP
        ],
    }
)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plain.fjs", FJSPLIB),
        ("three_fields.fjs", FJSPLIB.replace("2 3\n", "2 3 1.5\n", 1)),
        ("from_zero.txt", "2 3\n2 2 0 4 1 6 1 2 5\n2 1 1 3 2 0 1 2 2"),
        ("tabs.fjs", FJSPLIB.replace(" ", "\t").replace("\n", "\r\n\r\n")),
        ("comments.fjs", "# a shop\n" + FJSPLIB.replace("5\n", "5 // first\n")),
        ("wrapped.fjs", "2 3\n2 2 1 4\n2 6 1 3 5 2\n1 2 3 2 1 1\n3 2\n"),
        ("shop.json", JSON),
        ("long.csv", LONG),
        ("long.tsv", LONG.replace(",", "\t")),
        ("long.txt", LONG.upper().replace(",", ";")),
        ("titled.csv", "Week 12,,,\n,,,\n" + LONG.replace("B,1", ",,,\nB,1")),
        (
            "shuffled.csv",
            "Time (min),Machine,Job ID,Op\n"
            "2,M3,J2,20\n5,M3,J1,20\n6,M2,J1,3\n1,m1,j2,20\n4,M1,J1,3\n3,M2,J2,3",
        ),
        ("matrix.csv", MATRIX),
    ],
    ids=lambda value: value if "\n" not in value and "{" not in value else "",
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_every_spelling_is_the_same_shop(load, name, text, encoding):
    assert load(name, text, encoding).jobs == SHOP


@pytest.mark.parametrize("row", ["Ü,01,M2", "Ü,1.0,M2", "Ü,１,Ｍ２", "u\u0308,1,m2"])
def test_one_name_may_be_typed_in_several_ways(load, row):
    assert load("a.csv", LONG.replace("A,1,M2", row).replace("A,", "Ü,")).jobs == SHOP


def test_numbers_that_differ_by_a_zero_are_different_operations(load):
    rows = [
        f"A,{label},M,{time}\n"
        for time, label in enumerate(["1", "10", "100", "100.05", "100.5"], 1)
    ]
    instance = load("a.csv", "job,operation,machine,time\n" + "".join(reversed(rows)))
    assert instance.jobs == Instance([[{0: time} for time in range(1, 6)]]).jobs


def test_names_are_kept_from_a_windows_code_page(load):
    with pytest.warns(InstanceWarning, match="Windows-1252"):
        instance = load("week 12.csv", MATRIX, "cp1252")
    assert instance.name == "week 12"
    assert instance.job_names == ("Tür", "Frame")
    assert instance.machine_names[0] == "Säge"
    polish = load("a.csv", MATRIX.replace("Tür", "Łoże"), "cp1250", encoding="cp1250")
    assert polish.job_names[0] == "Łoże"


@pytest.mark.parametrize("text", [LONG, MATRIX], ids=["long", "matrix"])
def test_workbooks(tmp_path, text):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Shop")
    for line in ["Plan", "", *text.splitlines()]:
        sheet.append([float(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    path = tmp_path / "shop.xlsx"
    book.save(path)
    assert read(path).jobs == SHOP
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(InstanceError, match="sheet=Shop"):
        read(path)
    assert read(path, sheet="Shop").jobs == SHOP


@pytest.mark.parametrize(
    ("size", "family"), [(2, ((0, 0), (1, 1))), (4, ((0, 1), (2, 3)))], ids=["jobs", "operations"]
)
def test_changeover_matrices_may_follow_fjsplib(load, size, family):
    matrices = tuple(
        tuple(tuple(range(k + row, k + row + size)) for row in range(size)) for k in range(3)
    )
    rows = [" ".join(map(str, row)) for matrix in matrices for row in matrix]
    text = "\n".join([FJSPLIB, *rows, ""])
    shop = load("a.fjs", text)
    assert (shop.jobs, shop.family, shop.changeover) == (SHOP, family, matrices)
    with pytest.raises(
        InstanceError, match=r"line 5 goes on after job 2.* would be 12 by job or 48 by operation"
    ):
        load("a.fjs", text + "7")


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (
            '"jobs"',
            '"releases": [1, 2], "jobs"',
            """'releases' is left out; did you mean "release\"""",
        ),
        ('"jobs"', '"workers": 2, "jobs"', 'given by "resources" and "needs"'),
        ('"jobs"', '"vehicles": 2, "jobs"', "not in the model"),
        ('"processing": 4', '"processing": 4, "due": 3', 'belongs beside "jobs"'),
        ('"jobs"', '"objectives": ["cost"], "jobs"', "has no costs, so it is always 0"),
        ('"jobs"', '"objectives": ["moved"], "jobs"', "has no previous plan, so it is always 0"),
    ],
)
def test_what_a_json_file_says_in_vain_gets_a_warning(load, old, new, warning):
    with pytest.warns(InstanceWarning, match=warning):
        assert load("a.json", JSON.replace(old, new)).jobs == SHOP


def replanned_json(first, **terms):
    """Give a job with an operation on each of two machines, which count from `first`."""
    job = [[{"machine": machine, "processing": 3}] for machine in (first, first + 1)]
    return json.dumps({"machines": 2, "jobs": [job], **terms})


@pytest.mark.parametrize("first", [0, 1])
def test_all_machines_of_a_json_file_count_from_the_first(load, first):
    text = replanned_json(first, previous=[[[first + 1, -0.5], [None, 4]]], unlimited=[first])
    shop = load("a.json", text, first_machine=first)
    assert shop.previous == (((1, Fraction(-1, 2)), (None, 4)),)
    assert shop.unlimited == (0,)
    assert Instance.from_json(shop.to_json()) == replace(shop) == shop


@pytest.mark.parametrize(
    ("first", "terms", "error"),
    [
        (0, {"previous": [[None]]}, r"previous\[0\] \(job J1\) has 1 entries, but needs 2"),
        (0, {"previous": [[None, [2, 0]]]}, "machine 2 for operation 2 of J1, counting from 0"),
        (0, {"previous": [[None, [1, "x"]]]}, r"\(operation 2 of job J1\) has 'x' in place of a"),
        (1, {"previous": [[None, 5]]}, r"of job J1\) has 5 in place of a \[machine, start\]"),
        (1, {"previous": [[[0, 0], None]]}, r"1 of job J1\) has machine 0, but they are 1 to 2"),
        (1, {"unlimited": [3]}, "unlimited has machine 3, but they are 1 to 2"),
    ],
)
def test_a_wrong_place_or_machine_in_a_json_term_is_named(load, first, terms, error):
    with pytest.raises(InstanceError, match=error):
        load("a.json", replanned_json(first, **terms), first_machine=first)


def test_a_classic_job_shop(load):
    shop = load("ft.txt", "2 2\n0 3 1 4\n1 2 0 5\n")
    assert shop.jobs == Instance([[{0: 3}, {1: 4}], [{1: 2}, {0: 5}]]).jobs


@pytest.mark.parametrize(
    ("cell", "options", "time"),
    [
        ("0,1", {}, Fraction(1, 10)),
        ("2.25", {}, Fraction(9, 4)),
        ("1.234,5", {}, Fraction(2469, 2)),
        ("1,250", {"decimal": "comma"}, Fraction(5, 4)),
        ("1,250", {"decimal": "point"}, 1250),
        ("0.30000000000000004", {}, Fraction(3, 10)),
        ("0", {}, 0),
    ],
)
def test_times_are_exact(load, cell, options, time):
    shop = load("a.csv", f"job;operation;machine;time\nA;1;M;{cell}\n", **options)
    assert shop.operations == (((0, time),),)


def test_zero_in_a_matrix_needs_the_option(load):
    text = "job,operation,M1,M2\nA,1,0,4\n"
    with pytest.raises(InstanceError, match=r"line 2 has a 0.*--cannot-run 0"):
        load("a.csv", text)
    assert load("a.csv", text, cannot_run=0).operations == (((1, 4),),)
    assert load("a.csv", text, cannot_run="none").operations == (((0, 0), (1, 4)),)


def test_a_placeholder_is_pointed_out(load):
    with pytest.warns(InstanceWarning, match="9999 looks like a placeholder"):
        load("a.csv", MATRIX.replace("X", "9999"))
    assert load("a.csv", MATRIX.replace("X", "9999"), cannot_run=9999).jobs == SHOP


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.fjs", "", "empty"),
        ("a.fjs", FJSPLIB.replace("2 3", "3 3", 1), "3 jobs declared; 2 found"),
        ("a.fjs", FJSPLIB[:-3], "line 3 ends inside an operation"),
        ("a.fjs", FJSPLIB.replace("1 3 5", "1 8 5"), "line 2 names machine 8 of 3"),
        ("a.fjs", FJSPLIB.replace("1 3 5", "1 3 -5"), "line 2 has a negative time"),
        ("a.fjs", FJSPLIB.replace("1 3 5", "1 3 five"), "line 2 has 'five' in place of a time"),
        ("a.fjs", "999999999999 999999999\n", "line 1.*size limit"),
        ("a.txt", "200000000 2000000000\n1 1 1 1\n", "line 1.*size limit"),
        ("a.txt", "1 2000000000\n1 1 1 1\n", "line 1.*size limit"),
        ("a.fjs", "1 1\n999999999999 1 1 1\n", "line 2.*size limit"),
        ("a.fjs", b"\x89PNG\0\0\1", "not a text file"),
        ("a.json", JSON[:-9], "line 1 is not valid JSON"),
        ("a.json", JSON.replace("3", '"3"', 1), "number of machines.*no quotes"),
        (
            "a.json",
            JSON.replace('"jobs"', '"weight": [1, -1.5], "jobs"'),
            "job J2. has a negative weight",
        ),
        ("a.csv", LONG + "A,1,M1,9\n", "line 8 repeats operation 1 of A on M1"),
        ("a.csv", LONG.replace("M3,5", "M3,5,5"), "line 4 has more cells"),
        ("a.csv", MATRIX.replace("-,5", "-,-"), "line 3: operation 2 of Tür has no machine"),
        ("a.csv", "job;operation;machine;time\nA;1;M;1,250\n", "line 2.*--decimal comma"),
        ("a.csv", "a,b\n1,2\n", "header"),
        ("a.xlsx", b"PK\3\4broken", "not a readable xlsx"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_file_is_refused_with_its_name_line_and_cause(load, name, text, message):
    with pytest.raises(InstanceError, match=f"{name}: .*{message}"):
        load(name, text)


@pytest.mark.slow
def test_the_limits_are_above_50_000_operations_and_1_000_machines(load):
    instance = load("big.fjs", "500 1000\n" + ("100" + " 1 1000 7" * 100 + "\n") * 500)
    assert (len(instance.operations), instance.machines) == (50_000, 1000)
