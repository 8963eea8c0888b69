"""Why an order is late."""

from collections import Counter
from fractions import Fraction

import pytest

from dipso_core import Instance, verify
from dipso_core.model.schedule import ScheduledOperation, schedule_of
from dipso_core.planning.overview import Overview
from dipso_core.planning.parts import Parts
from dipso_core.planning.reasons_in_words import why_late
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
    for seed in range(200):
        plain = staffed_shop(seed, jobs=5, steps=3)
        plan = plain_reasons.random_plan(plain, seed)
        unit = Fraction(1, 4) if seed % 2 else 1
        shop = Instance(**plain).rescaled(lambda time, unit=unit: time * unit, int, int)
        runs = [run for _, run in sorted(plan.items())]
        view = overview(shop, [(r.machine, r.start * unit, r.end * unit, *r.crew) for r in runs])
        order_of = Parts(shop).order_of
        alone = plain_reasons.completions_alone(plain)

        for job, due in enumerate(plain["due"]):
            expected = Counter()
            for cause, ticks in plain_reasons.split(plain, plan, job).items():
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
    assert len(seen) == 7
    assert min(seen.values()) > 30
