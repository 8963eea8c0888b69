"""Why an order is late."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

from dipso_core import Instance, verify
from dipso_core.model.past import Fact, Past
from dipso_core.model.schedule import ScheduledOperation, schedule_of
from dipso_core.model.values import Downtime
from dipso_core.planning.lateness import PARTS
from dipso_core.planning.overview import Overview
from dipso_core.planning.parts import Parts
from dipso_core.planning.reasons_in_words import why_late
from dipso_core.planning.replanning import Replanning
from dipso_core.planning.survey import Survey
from tests.dipso_core.planning import plain_reasons
from tests.shops import staffed_shop


def overview(shop, rows):
    """Each row is a machine, a start, an end and any resources."""
    schedule = schedule_of(
        ScheduledOperation(operation, *row[:3], resources=row[3:])
        for operation, row in enumerate(rows)
    )
    assert not verify(shop, schedule)
    return Overview(Survey(shop), schedule)


def test_the_parts_and_the_empty_shop_agree_with_a_plain_reference():
    seen = Counter()
    for seed in range(80):
        plain = staffed_shop(seed, jobs=5, steps=3)
        now = seed % 25 if seed % 3 == 0 else 0
        if now:  # The reference knows no changeover that is made in part.
            plain["changeover"] = [None] * plain["machines"]
        plan = plain_reasons.random_plan(plain, seed)
        unit = Fraction(1, 4) if seed % 2 else 1
        shop = Instance(**plain).rescaled(lambda time, unit=unit: time * unit, int, int)
        runs = [run for _, run in sorted(plan.items())]
        view = overview(shop, [(r.machine, r.start * unit, r.end * unit, *r.crew) for r in runs])
        if now:
            whole = Replanning(shop, view.schedule, now * unit).whole
            view = Overview(Survey(whole), view.schedule)
        order_of = Parts(shop).order_of
        alone = plain_reasons.completions_alone(plain, plan, now)

        for job, due in enumerate(plain["due"]):
            expected = Counter()
            for cause, ticks in plain_reasons.split(plain, plan, job, now).items():
                if isinstance(cause, tuple):
                    expected[cause[0], order_of[cause[1]]] += ticks * unit
                expected[cause if isinstance(cause, str) else "queueing"] += ticks * unit
            lateness = view.reasons.of(job)
            found = Counter(lateness.parts)
            for place, time, behind in lateness.queues:
                found.update({(place, order): lost for order, lost in behind})
                assert time == sum(lost for _, lost in behind)
            assert found == expected, (seed, job)
            assert lateness.late_alone == (0 if due is None else max(0, alone[job] - due) * unit)
            assert bool(why_late(view, job, str)) == (lateness.late_by > 0)
            seen.update(name for name, time in lateness.parts.items() if time)
    assert seen.keys() == PARTS.keys()
    assert min(seen.values()) > 10


def test_times_between_the_ticks_add_up_too():
    shop = Instance([[{0: 2}], [{0: 3}]], due=[9, 4], closed=[[[3, 5]]])
    half = Fraction(1, 2)
    view = overview(shop, [(0, half, 2 + half), (0, 5 + half, 8 + half)])
    lateness = view.reasons.of(1)
    parts = {name: time for name, time in lateness.parts.items() if time}
    assert parts == {"work": 3, "closed": 2, "queueing": 2 + half, "idle": 1}
    assert view.reasons.bottleneck() == 0


NAMED = {"job_names": "ABC", "machine_names": ["Lathe", "Saw"], "machines": 2}
ONE_LATHE = [[{0: 4}], [{0: 3}], [{0: 2}]]
MONDAY = datetime(2027, 1, 4)
IN_TURN = [(0, 0, 4), (0, 4, 7), (0, 7, 9)]


@pytest.mark.parametrize(
    ("terms", "rows", "sentence"),
    [
        ({}, IN_TURN, "It queues 7 for Lathe behind A and B."),
        (
            {"due": [9, 9, 1]},
            IN_TURN,
            "It would be 1 late even in an empty shop, "
            "and it also queues 7 for Lathe behind A and B.",
        ),
        (
            {"not_before": [[0], [0], [7]]},
            IN_TURN,
            "It would be as late in an empty shop, as it waits 7 for material.",
        ),
        (
            {"after": [[[]], [[]], [[[1, 0]]]]},
            IN_TURN,
            "It follows B, and with it queues 4 for Lathe behind A.",
        ),
        (
            {"closed": [[[4, 24]], []]},
            [(0, 0, 4), (0, 26, 29), (0, 24, 26)],
            "It queues 4 for Lathe behind A, and stands 20 while Lathe is closed.",
        ),
        (
            {"not_before": [[0], [0], [2]], "due": [30, 30, 1]},
            IN_TURN,
            "It would be 3 late even in an empty shop, as it waits 2 for material, "
            "and it also queues 5 for Lathe behind B and A.",
        ),
        (
            {"release": [0, 0, 6], "due": [30, 30, 7]},
            IN_TURN,
            "It would be 1 late even in an empty shop, as it is not released until 6, "
            "and it also queues 1 for Lathe behind B.",
        ),
        ({}, [(0, 12, 16), (0, 16, 19), (0, 10, 12)], "It lies idle for 10."),
    ],
)
def test_a_late_order_gets_one_sentence(terms, rows, sentence):
    shop = Instance(ONE_LATHE, **NAMED, **({"due": [30, 30, 5]} | terms))
    assert why_late(overview(shop, rows), 2, "{:g}".format) == sentence


@pytest.mark.parametrize(("due", "bottleneck"), [(5, "Lathe"), (7, "Saw")])
def test_the_bottleneck_is_what_holds_up_late_orders_or_else_the_busiest(due, bottleneck):
    shop = Instance([[{0: 4}], [{0: 3}], [{1: 50}]], **NAMED, due=[4, due, 50])
    view = overview(shop, [(0, 0, 4), (0, 4, 7), (1, 0, 50)])
    assert shop.machine_names[view.bottleneck] == bottleneck


@pytest.mark.parametrize(
    ("downtime", "cause"),
    [
        ((), "stands 60 outside the working hours of Lathe"),
        ((Downtime(4, 7, "leak"), Downtime(5, 8, "leak")), "stands 4 while Lathe is closed (leak)"),
    ],
)
def test_a_breakdown_is_named_before_a_longer_weekend(downtime, cause):
    shop = Instance(
        ONE_LATHE, **NAMED, due=[99, 99, 5], closed=[[[4, 64]], []], start=MONDAY, unit="hours"
    )
    lathe, saw = shop.values.machines
    shop = shop.with_values(machines=(replace(lathe, downtime=downtime), saw))
    view = overview(shop, [(0, 0, 4), (0, 66, 69), (0, 64, 66)])
    clauses = why_late(view, 2, "{:g}".format).removeprefix("It ").removesuffix(".")
    assert set(clauses.split(", and ")) == {"queues 4 for Lathe behind A", cause}


@pytest.mark.parametrize(
    ("sawing", "turning", "bottleneck"), [(1, 10, "Lathe"), (10, 1, "Saw"), (10, 10, "Saw")]
)
def test_the_bottleneck_is_not_the_idle_machine_at_which_orders_are_put_off(
    sawing, turning, bottleneck
):
    """Each order is sawn just in time for the lathe, so that all queues are at the saw."""
    shop = Instance([[{1: sawing}, {0: turning}]] * 3, **NAMED, due=[20, 20, 20])
    rows = []
    for start in (0, 10, 20):
        sawn = start + sawing
        rows += [(1, start, sawn), (0, sawn, sawn + turning)]
    view = overview(shop, rows)
    assert [queue.place for queue in view.reasons.of(2).queues] == [1]
    assert shop.machine_names[view.bottleneck] == bottleneck
    assert ("the real hold-up is Lathe" in why_late(view, 2, str)) == (bottleneck == "Lathe")


def test_the_past_is_not_judged_by_todays_calendars_and_is_no_load():
    """The lathe ran A in what is now a closure, and stands idle. B is under way on the saw."""
    shop = Instance(
        [[{0: 4}], [{1: 8}], [{1: 2}]], **NAMED, due=[3, 20, 9], closed=[[[0, 5]], [[7, 9]]]
    )
    facts = {0: Fact(0, 0, 4, work=4), 1: Fact(1, 2, 12, False, 8, left=4, pauses=((7, 9),))}
    shop = shop.with_values(past=Past(6, facts))
    view = overview(shop, [(0, 0, 4), (1, 2, 12), (1, 12, 14)])

    parts = [+Counter(view.reasons.of(job).parts) for job in range(3)]
    assert parts == [
        {"past": 4},
        {"past": 6, "work": 4, "closed": 2},
        {"past": 6, "queueing": 4, "closed": 2, "work": 2},
    ]
    assert why_late(view, 0, str) == "It was finished late."
    assert view.reasons.of(2).late_alone == 1  # from 6 to 7, and from 9 to 10
    assert view.utilisation.tolist() == [0, 1]
