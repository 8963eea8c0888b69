from dataclasses import asdict, fields, replace
from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

from dipso_core import Exact, Instance, InstanceError, InstanceWarning, Model, solve
from dipso_core.model.shorthand import TERMS
from dipso_core.model.values import Job, Machine, Operation, Option
from tests.shops import real_shop


def with_saw_and_door(**settings):
    model = Model(**settings)
    model.add_machine("Saw")
    model.add_job("Door")
    return model


def test_a_model_gives_the_instance_of_the_shorthand():
    model = Model("joinery", pausing=False, objectives=["tardiness", "cost"])
    saw = model.add_machine("Saw", closed=[(8, 10)])
    mill = model.add_machine("Mill", load=2)
    door = model.add_job("Door", due=9, weight=0.5)
    model.add_job("Gate", release=1)
    model.add_operation("Gate", {"Mill": 3})
    model.add_operation(door, {mill: 6, saw: 4}, name="cut", wait=1.5, cost={saw: 7})
    model.add_operation(door, {saw: 1})
    expected = Instance(
        [[{0: 4, 1: 6}, {0: 1}], [{1: 3}]],
        name="joinery",
        job_names=["Door", "Gate"],
        machine_names=["Saw", "Mill"],
        operation_names=["cut", "2", "1"],
        release=[0, 1],
        due=[9, None],
        weight=[0.5, 1],
        wait=[[1.5, 0], [0]],
        closed=[[(8, 10)], []],
        load=[0, 2],
        cost=[[{0: 7}, None], [None]],
        pausing=False,
        objectives=["tardiness", "cost"],
    )
    assert model.build() == expected
    assert model.build().to_json() == expected.to_json()


def test_changeovers_go_by_name_and_a_machines_own_come_first():
    model = Model(objectives=["makespan", "changeover"])
    saw = model.add_machine("Saw", set_up_for="steel")
    mill = model.add_machine("Mill")
    door = model.add_job("Door")
    model.add_operation(door, {saw: 1, mill: 1}, family="oak")
    model.add_operation(model.add_job("Gate"), {saw: 1, mill: 1})
    model.add_changeover("oak", "Gate", 2)
    model.add_changeover("steel", "oak", 5)
    model.add_changeover("oak", "Gate", 3, machine=mill)
    shop = model.build()
    assert [shop.changeover_time(machine, 0, 1) for machine in (0, 1)] == [2, 3]
    assert [shop.changeover_time(machine, None, 0) for machine in (0, 1)] == [5, 0]
    assert shop.changeover_time(0, 1, 0) == 0
    assert solve(shop, Exact()).front.tolist() == [[1, 0]]


def test_a_family_that_has_no_effect_is_named():
    model = with_saw_and_door()
    model.add_machine("Mill", set_up_for="pien")
    model.add_operation("Door", {"Saw": 1}, family="oak")
    model.add_changeover("oak", "Oak", 2)
    with pytest.warns(InstanceWarning) as seen:
        model.build()
    assert ["'Oak'" in str(seen[0].message), "'pien'" in str(seen[1].message)] == [True, True]


def test_dates_and_lengths_of_time_are_converted():
    model = Model(start="2027-01-04 06:00", unit="hours")
    closed = [
        (datetime(2027, 1, 1), datetime(2027, 1, 2)),
        (datetime(2027, 1, 3), datetime(2027, 1, 4, 7)),
        (datetime(2027, 1, 4, 18), 24),
    ]
    saw = model.add_machine("Saw", closed=closed)
    door = model.add_job("Door", release=datetime(2027, 1, 1), due=datetime(2027, 1, 4, 5))
    model.add_operation(door, {saw: timedelta(minutes=20)}, wait=timedelta(days=1))
    shop = model.build()
    assert shop.closed == (((0, 1), (12, 24)),)
    assert (shop.release, shop.due, shop.wait) == ((0,), (-1,), ((24,),))
    assert shop.operations == (((0, Fraction(1, 3)),),)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda model: model.add_machine("Saw"), "has a machine 'Saw' already"),
        (lambda model: model.add_job("Gate", release=-1), "job Gate: release has a negative time"),
        (lambda model: model.add_job("Gate", due=datetime(2027, 1, 5)), "a date needs a start"),
        (lambda model: model.add_machine("Mill", closed=[(5, 2)]), "machine Mill: period 0"),
        (lambda model: model.add_machine("Mill", closed=(2, 5)), "period 0 of closed must be"),
        (lambda model: model.add_operation("Dor", {"Saw": 1}), "did you mean 'Door'"),
        (lambda model: model.add_operation("Door", {"Mill": 1}), "add it with add_machine"),
        (lambda model: model.add_operation("Door", {}), "operation 1 of Door: it has no machine"),
        (lambda model: model.add_operation("Door", [4]), "must be a dict"),
        (lambda model: model.add_operation("Door", {"Saw": None}), "in place of a time"),
        (lambda model: model.add_operation("Door", {"Saw": timedelta(1)}), "needs a unit"),
        (lambda model: model.add_operation(Job("Door"), {"Saw": 1}), "not the job that this model"),
        (lambda model: model.add_changeover(0, 1, 5), "no name of a family"),
        (lambda model: model.build(), "job Door has no operations"),
        (lambda _: Model().build(), "the shop has no jobs"),
        (lambda _: Model(unit="weeks"), "unit must be seconds or"),
        (
            lambda _: Model(start="2027-01-04").add_job("A", due=date(2027, 1, 5)),
            "start or its end",
        ),
    ],
)
def test_a_mistake_is_refused_with_its_place(mistake, message):
    with pytest.raises(InstanceError, match=message):
        mistake(with_saw_and_door())


def test_a_refused_call_leaves_the_model_as_it_was():
    model = with_saw_and_door()
    with pytest.raises(InstanceError):
        model.add_operation("Door", {"Saw": 1}, wait=-1, family="oak")
    model.add_operation("Door", {"Saw": 1})
    assert model.build().is_plain


def test_families_with_names_and_with_numbers_are_not_mixed():
    model = with_saw_and_door()
    model.add_operation("Door", {"Saw": 1}, family="oak")
    model.add_operation("Door", {"Saw": 1}, family=0)
    with pytest.raises(InstanceError, match="all names"):
        model.build()


@pytest.mark.parametrize(
    "make",
    [
        lambda: Option(0, -1),
        lambda: Job("Door", weight="heavy"),
        lambda: Machine("Saw", changeover=[[0, 1]]),
        lambda: Operation(0, "cut", (Option(1, 1), Option(1, 2))),
    ],
)
def test_a_value_checks_itself(make):
    with pytest.raises(InstanceError):
        make()


def test_every_term_is_a_field_of_instance_so_that_replace_and_json_keep_it():
    assert set(TERMS) <= {field.name for field in fields(Instance)}
    with pytest.raises(TypeError, match="relase"):
        Instance([[[1]]], relase=[1])


@pytest.mark.parametrize("seed", range(10))
def test_an_instance_is_still_a_dataclass(seed):
    shop = Instance(**real_shop(seed))
    assert replace(shop) == Instance(**asdict(shop)) == shop
    assert hash(replace(shop)) == hash(shop)
    assert replace(shop, name="other").digest == shop.digest
