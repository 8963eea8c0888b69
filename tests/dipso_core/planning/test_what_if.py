"""dipso compare, and the date that it quotes."""

import random
from pathlib import Path

import openpyxl
import pytest

from dipso_core import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.planning.what_if.noise import SEARCHES, Figure
from dipso_core.planning.what_if.quotes import fitted_in
from pipeline.cli import main
from tests import plain_shop
from tests.dipso_core.planning import plain_reasons
from tests.shops import staffed_shop

WEEK = {
    "routing": "product,operation,machine,time\nPin,10,Lathe,8\nCap,10,Saw,2\nCap,20,Lathe,2",
    "orders": "order,product,due\n=A,Pin,2027-01-08\nB,Pin,2027-01-09",
    "machines": "machine,shifts\nLathe,Mon-Fri 08:00-16:00\nSaw,",
    "settings": "setting,value\nstart,2027-01-08 08:00\nunit,hours",
}


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def variant(tmp_path):
    def write(name, **changed):
        (tmp_path / name).mkdir(parents=True)
        for sheet, text in (WEEK | changed).items():
            (tmp_path / name / f"{sheet}.csv").write_text(text)
        return name

    return write


def compare(capsys, *words, code=0):
    assert main(["compare", *words, "--iterations=3"]) == code
    printed = capsys.readouterr()
    return printed.err if code else printed.out


def test_a_saturday_is_better_and_the_same_shop_in_other_units_is_not(variant, capsys):
    saturday = variant("x/shop", machines=WEEK["machines"].replace("Fri", "Sat"))
    in_minutes = variant(
        "minutes",
        routing="product,operation,machine,time\nPin,10,Lathe,480\nCap,10,Saw,120",
        settings="setting,value\nstart,2027-01-07 20:00\nunit,minutes",
    )
    printed = compare(capsys, variant("y/shop"), saturday, in_minutes)

    of_saturday, of_minutes = printed.split(", against y/shop:")[1:]
    assert (
        "Better: late orders (0 against 1), lateness in all (none against 1 d 16 h)" in of_saturday
    )
    assert "Sooner: B by 2 d." in of_saturday
    assert "No total differs" in of_minutes
    assert "No order changes its date." in of_minutes
    sheet = openpyxl.load_workbook("shop-comparison/comparison.xlsx")["orders"]
    header, late, on_time = sheet.values
    assert dict(zip(header, late, strict=True))["x/shop: change"] == "2 d sooner"
    assert (on_time[0], sheet["A3"].data_type) == ("=A", "s")


def test_a_new_order_is_quoted_without_delay_and_those_who_would_pay_for_more_are_named(
    variant, capsys
):
    orders = "order,product,due\nA,Pin,2027-01-08\nB,Pin,2027-01-12"
    today = variant("today", orders=orders)
    rush = variant("rush", orders=f"{orders}\nNew,Cap,2027-01-11 10:00")
    Path("plan.csv").write_text("job,operation,machine,start,end\nA,10,Lathe,0,8\nB,10,Lathe,72,80")

    printed = compare(capsys, today, rush, "--from=plan.csv", "--now=2027-01-08 10:00")
    assert "delaying any other order, New is complete by Tue 2027-01-12 10:00." in printed
    assert "Later: B by 18 h." in printed


@pytest.mark.parametrize(
    ("changed", "flags", "error"),
    [
        ({"orders": "order,product\nA,Nail"}, [], "other"),
        (
            {
                "settings": "setting,value\nunit,hours",
                "machines": "machine\nLathe\nSaw",
                "orders": "order,product,due\nA,Pin,9",
            },
            [],
            "shop has a start, but other has none",
        ),
        ({}, ["--seconds=0"], "--seconds"),
        ({}, ["--freeze=8h"], "--freeze needs --from"),
    ],
)
def test_bad_input_is_refused_before_any_search(variant, capsys, changed, flags, error):
    printed = compare(capsys, variant("shop"), variant("other", **changed), *flags, code=2)
    assert error in printed
    assert "Search" not in printed


def test_luck_is_hardly_ever_taken_for_a_difference_and_a_clear_one_is_seen():
    draw = random.Random(0)

    def share_apart(distance):
        def figure(mean):
            return Figure([draw.gauss(mean, 1) for _ in range(SEARCHES)])

        return sum(figure(0).is_apart_from(figure(distance)) for _ in range(5000)) / 5000

    assert share_apart(0) < 0.002
    assert share_apart(6) > 0.95


def test_a_scattered_total_counts_only_along_with_a_true_difference_in_the_objective():
    few = Figure([3, 4, 9, 5, 3])
    many = Figure([9, 6, 9, 8, 7])
    low = Figure([1, 2, 7, 3, 4])
    high = Figure([17, 18, 22, 19, 20])
    assert not few.is_apart_from(many)
    assert few.differs_along_with(many, (low, high))
    assert many.differs_along_with(few, (high, low))
    assert not few.differs_along_with(many, (low, Figure([2, 3, 8, 4, 5])))
    assert not Figure([7, 3, 4, 5, 6]).differs_along_with(many, (low, high))


def test_an_order_that_is_fitted_into_gaps_keeps_the_plain_rules_and_shifts_nothing():
    in_gaps = 0
    for seed in range(60):
        plain = staffed_shop(seed, jobs=5, steps=3)
        del plain["after"]
        plain["changeover"] = [matrix and _shortest_ways(matrix) for matrix in plain["changeover"]]
        runs = [run for _, run in sorted(plain_reasons.random_plan(plain, seed).items())]
        old = [
            ScheduledOperation(operation, run.machine, run.start, run.end, resources=run.crew)
            for operation, run in enumerate(runs)
        ]
        plain["set_up_for"] = [None] * plain["machines"]
        shop = Instance(**plain)
        new = fitted_in(shop, old, turns={0: 0})

        others = old[len(shop.jobs[0]) :]
        assert all(new[entry.operation] == entry for entry in others)
        rows = zip(plain_shop.steps(plain), sorted(new.values()), strict=True)
        order = [(*step, entry.machine, entry.start, *entry.resources) for step, entry in rows]
        assert plain_shop.run(plain, sorted(order, key=lambda row: row[3])), seed
        in_gaps += any(one.machine == new[0].machine and one.start > new[0].start for one in others)
    assert in_gaps > 15


def _shortest_ways(matrix):
    """So that taking a job out of a plan never lengthens a changeover."""
    families = range(len(matrix))
    for via in families:
        matrix = [[min(row[to], row[via] + matrix[via][to]) for to in families] for row in matrix]
    return matrix
