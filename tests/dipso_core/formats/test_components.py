"""A planner's bill of materials, and orders that follow orders."""

import pytest

from dipso_core import InstanceError, read
from dipso_core.formats.instance import reading_of
from dipso_core.formats.options import ReadOptions

ROUTING = """product,operation,machine,time per unit
Cart,10,Bench,1
Cart,20,Bench,1
Wheel,10,Jig,1
Axle,10,Lathe,1
Pin,10,Saw,1
Pin,20,Lathe,1"""
ORDER = "order,product,quantity,release,due,weight\nA,Cart,2,7,99,3"


def links(shop):
    """Return which operation waits for which, as in ("A", "10", "A/Pin", "20")."""
    values = shop.values
    steps = [
        [step for step in values.operations if step.job == job] for job in range(len(shop.jobs))
    ]
    return {
        (shop.job_names[step.job], step.name, shop.job_names[job], steps[job][place].name)
        for step in values.operations
        for job, place in step.after
    }


def levels(count, components):
    """Return sheets in which P0 needs P1 and Q1, or the first of them, and so on down."""
    routing = ["product,operation,machine,time per unit"]
    bill = ["product,component,quantity"]
    for level in range(count):
        routing += [f"P{level},1,Saw,1", f"Q{level},1,Saw,1"]
        bill += [
            f"{product}{level - 1},{component}{level},1"
            for product in components
            for component in components
            if level
        ]
    return {
        "routing": "\n".join(routing),
        "components": "\n".join(bill),
        "orders": "order,product,quantity\nA,P0,1",
    }


def test_each_part_is_a_job_that_its_assembly_waits_for(folder, warned):
    components = """product,component,quantity,operation
Cart,Wheel,4,20
,Axle,2,
,Screw,9,
Wheel,Pin,3,
Wheel,Screw,1,
Axle,pin,0.5,
Axle,Pin,1,"""
    reading = reading_of(
        folder(routing=ROUTING, orders=ORDER, components=components), ReadOptions()
    )
    shop = reading.instance
    jobs = {job.name: (job.product, job.quantity, job.due, job.weight) for job in shop.values.jobs}
    assert jobs == {
        "A": ("Cart", 2, 99, 3),
        "A/Wheel": ("Wheel", 8, None, 0),
        "A/Axle": ("Axle", 4, None, 0),
        "A/Wheel/Pin": ("Pin", 24, None, 0),
        "A/Axle/Pin": ("Pin", 6, None, 0),
    }
    assert links(shop) == {
        ("A", "20", "A/Wheel", "10"),
        ("A", "10", "A/Axle", "10"),
        ("A/Wheel", "10", "A/Wheel/Pin", "20"),
        ("A/Axle", "10", "A/Axle/Pin", "20"),
    }
    assert set(shop.release) == {7} and shop.jobs[3][0][0][1] == 24
    assert " ".join(reading.notes).count("Screw") == 1 and not warned()


@pytest.mark.parametrize(
    "header",
    ["Parent,Child,Qty per", "product,part,quantity per unit", "Part,Component,Qty"],
)
def test_other_headings(folder, header, warned):
    shop = read(folder(routing=ROUTING, orders=ORDER, BOM=f"{header}\nCart,Pin,3"))
    assert shop.values.jobs[1].quantity == 6 and not warned()


def test_names_stay_unique(folder):
    sheets = levels(4, "PQ") | {"orders": "order,product,quantity\nA,P0,1\na/p1,P3,1"}
    names = read(folder(**sheets)).job_names
    assert len({name.lower() for name in names}) == 16
    assert {"A/P1 (2)", "A/Q1", "A/P2/P3", "A/P2/P3 (2)", "a/p1"} <= set(names)


def test_without_orders_the_jobs_that_are_no_components_are_ordered(folder, warned):
    routing = "job,operation,machine,time,due\nCart,1,Bench,5,9\nPin,1,Saw,3,4"
    shop = read(folder(routing=routing, components="product,component,quantity\nCart,Pin,4"))
    assert shop.job_names == ("Cart", "Cart/Pin") and links(shop) == {
        ("Cart", "1", "Cart/Pin", "1")
    }
    assert "dates and weights are left out: 'Pin'" in warned()
    assert "quantities are left out, as the times are taken to be for the whole job" in warned()


def test_a_part_can_be_pinned(folder):
    components = "product,component\nCart,Pin"
    pins = "order,operation,not before\nA/Pin,20,50"
    shop = read(folder(routing=ROUTING, orders=ORDER, components=components, pins=pins))
    assert shop.not_before == ((0, 0), (0, 50))


def test_likely_slips_are_named(folder, warned):
    components = "product,component\nCart,Wheels\nCartt,Pin"
    assert read(folder(routing=ROUTING, orders=ORDER, components=components)).job_names == ("A",)
    assert "'Wheels' has no routing, so it is taken as bought; did you mean 'Wheel'?" in warned()
    assert "'Cartt' are left out" in warned() and "line 3; did you mean 'Cart'?" in warned()


def test_a_chain_may_be_deeper_than_the_recursion_limit(folder):
    shop = read(folder(**levels(1500, "P")))
    assert shop.job_names[-1] == "A/P1499" and shop.after[-2] == (((1499, 0),),)


def test_a_bill_that_would_explode_is_refused_before_it_is_expanded(folder):
    with pytest.raises(InstanceError, match=r"components.csv: line 2: .*past the size limit.* A"):
        read(folder(**levels(200, "PQ")))


def test_quantities_that_would_explode_are_refused(folder):
    sheets = levels(60, "P")
    sheets["components"] = sheets["components"].replace(",1", ",10")
    with pytest.raises(InstanceError, match=r"components.csv: line 17 .*size limit"):
        read(folder(**sheets))


def test_an_order_follows_the_last_operations_of_others(folder):
    orders = 'order,product,quantity,after\nA,Cart,1,"b, C"\nB,Pin,1,-\nC,Axle,1,B'
    assert links(read(folder(routing=ROUTING, orders=orders))) == {
        ("A", "10", "B", "20"),
        ("A", "10", "C", "10"),
        ("C", "10", "B", "20"),
    }


def test_a_lone_routing_may_say_which_jobs_come_first(load):
    shop = load("a.csv", "job,op,machine,time,Depends on\nA,1,Saw,1,B\nA,2,Saw,1,\nB,1,Saw,1,")
    assert links(shop) == {("A", "1", "B", "1")}


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"components": "product,component\nCart,Wheel\nPin,Cart\nWheel,Pin"},
            r"components.csv: line 4 closes a circle of components: Cart needs Wheel, "
            r"which needs Pin, which needs Cart \(lines 2, 3 and 4\)",
        ),
        ({"components": "product,component\nPin,Pin"}, "line 2 closes a circle.*Pin needs Pin$"),
        (
            {"components": "product,component,operation\nCart,Pin,30"},
            "components.csv: line 2 has the operation '30', but Cart has only '10' and '20'",
        ),
        (
            {"orders": "order,product,quantity,after\nA,Pin,1,B\nB,Pin,1,A"},
            "orders.csv: line 3 closes a circle of orders: A comes after B, which comes after A",
        ),
        (
            {"orders": "order,product,quantity,after\nA1,Pin,1,\nB,Pin,1,A11"},
            "line 3 has the order 'A11' under 'after'.*finished, clear the cell.*did you mean 'A1'",
        ),
    ],
)
def test_a_fault_is_named_with_its_sheet_and_row(folder, sheets, message):
    with pytest.raises(InstanceError, match=message):
        read(folder(**{"routing": ROUTING, "orders": ORDER} | sheets))
