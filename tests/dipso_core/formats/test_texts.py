"""Descriptions, customers and notes, and the parts of a time that are set-up."""

import pytest

from dipso_core import InstanceError, Model, read

ORDERS = "order,product,quantity\nA,Cart,2"
ROUTING = "product,operation,machine,setup,time per unit,family"
PARTS = "product,component\nCart,Wheel"


def test_texts_are_carried_and_change_nothing(folder, warned):
    rows = ["Cart,10,Saw,5,1,oak", "Cart,10,Mill,0,2,oak", "Wheel,10,Saw,0,1,"]
    texts = ["Cut,,Hand cart", ",Blade 2,#N/A", "Turn,,Oak wheel"]
    bare = read(folder(orders=ORDERS, routing="\n".join([ROUTING, *rows]), components=PARTS))
    shop = read(
        folder(
            orders="order,product,quantity,Customer No,Customer Name,Notes\nA,Cart,2,7,Shop 1,Rush",
            routing="\n".join(
                [
                    f"{ROUTING},Description,Remark,Part description",
                    *map("{},{}".format, rows, texts),
                ]
            ),
            components=PARTS,
        )
    )
    assert [(job.description, job.customer, job.note) for job in shop.values.jobs] == [
        ("Hand cart", "Shop 1", "Rush"),
        ("Oak wheel", "Shop 1", None),
    ]
    steps = shop.values.operations
    assert [(step.description, step.note) for step in steps] == [("Cut", "Blade 2"), ("Turn", None)]
    assert list(map(shop.values.family_name, range(2))) == ["oak", "Wheel"]
    assert shop.digest == bare.digest and shop.values == bare.values
    assert "Shop 1" not in shop.to_json() and "left out: 'Customer No'" in warned()


def test_a_description_may_be_the_jobs_or_serve_as_a_name(load):
    table = "job,op,description,machine,time\nA,1,Door,Saw,4\nA,2,Door,Mill,5"
    shop = load("a.csv", table).values
    assert shop.jobs[0].description == "Door" and shop.operations[0].description is None
    table = "job,description,machine,time\nA,Op 1,Saw,4\nA,Op 2,Mill,5"
    shop = load("a.csv", table, columns="operation=description").values
    assert [(step.name, step.description) for step in shop.operations] == [
        ("Op 1", None),
        ("Op 2", None),
    ]


def test_a_models_set_up_is_a_part_of_the_time_in_any_ticks():
    model = Model()
    saw = model.add_machine("Saw")
    door = model.add_job("Door")
    model.add_operation(door, {saw: 4.5}, setup=1.5, family="oak")
    shop = model.build().in_ticks.values
    assert shop.operations[0].options[0].setup == 3 and shop.family_name(0) == "oak"
    with pytest.raises(InstanceError, match="operation 2 of Door: setup is a part of the time"):
        model.add_operation(door, {saw: 4}, setup={saw: 5})
