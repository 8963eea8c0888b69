"""Workers, tools, assemblies, earliest starts and unlimited machines in the model."""

import json
import random
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest

from dipso_core import Instance, InstanceError, Model, Need, Schedule, read, verify
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.schedule import resources_of
from tests import plain_shop
from tests.shops import staffed_shop


def drawn_schedule(shop, draw):
    """Run the operations one after another with random gaps, which may be negative."""
    rows = {}
    clock = 0
    while len(rows) < len(plain_shop.steps(shop)):
        left = [step for step in plain_shop.steps(shop) if step not in rows]
        able = [step for step in left if set(plain_shop.predecessors(shop, *step)) <= rows.keys()]
        job, step, machine, _, *crew = draw.choice(plain_shop.ways_to_run(shop, *draw.choice(able)))
        option = plain_shop.option(shop, job, step, machine, crew)
        start = max(0, clock + draw.randint(-4, 14))
        clock = plain_shop.worked_ticks(shop, option, crew, start)[-1] + 1
        rows[job, step] = machine, start, clock, tuple(crew)
    *columns, crews = zip(*(rows[step] for step in sorted(rows)), strict=True)
    return Schedule(*map(np.array, columns), resources_of(crews))


def test_the_rules_and_scores_agree_with_the_reference_on_random_schedules():
    draw = random.Random(0)
    rules = set()
    valid = 0
    for shop in map(staffed_shop, range(400)):
        instance = Instance(**shop)
        for _ in range(4):
            schedule = drawn_schedule(shop, draw)
            faults = verify(instance, schedule)
            expected = plain_shop.scores(shop, schedule)
            assert bool(faults) == (expected is None)
            rules |= {fault.split(":")[0] for fault in faults}
            if not faults:
                assert ExactSchedule.of(instance, schedule).scores() == expected
                valid += 1
    assert valid > 100
    assert rules >= {"after", "not_before", "resource_closed", "resource_overlap", "pausing"}


def test_a_shop_is_the_same_from_a_file_from_its_own_json_and_after_replace(tmp_path):
    for shop in map(staffed_shop, range(60)):
        instance = Instance(**shop)
        (tmp_path / "shop.json").write_text(json.dumps(shop))
        assert read(tmp_path / "shop.json").digest == instance.digest
        assert replace(instance, name="other").values == instance.values
        thirds = instance.rescaled(lambda time: Fraction(time, 3), int, int)
        assert Instance.from_json(thirds.to_json()) == thirds
        assert (thirds.in_ticks == instance) or thirds.scale == 1


def test_a_program_that_knows_only_the_older_terms_can_replace_the_jobs():
    older = ["job_names", "operation_names", "release", "due", "weight", "wait", "family"]
    shop = replace(Instance([[{0: 1}]]), jobs=[[{0: 1}, {0: 2}], [{0: 3}]], **dict.fromkeys(older))
    assert shop == Instance([[{0: 1}, {0: 2}], [{0: 3}]])


def workshop():
    model = Model(start="2027-01-04 06:00")
    mill, robot = model.add_machine("Mill"), model.add_machine("Robot")
    model.add_machine("Hardener", unlimited=True)
    senior = model.add_resource(
        "Worker 1", closed=[(datetime(2027, 1, 4, 7), datetime(2027, 1, 4, 8))]
    )
    junior = model.add_resource("Worker 2")
    die = model.add_resource("Die", is_tool=True)
    frame, leg = model.add_job("Frame"), model.add_job("Leg")
    model.add_operation(frame, {(mill, senior): 40, (mill, junior): 60}, needs=[die], after=[leg])
    setter = Need([senior, junior], timedelta(minutes=5))
    cut = model.add_operation(leg, {robot: 30}, needs=setter, not_before=10)
    model.add_operation(leg, {"Hardener": 20}, after=[cut], wait=5)
    return model.build()


def test_a_model_builds_what_the_shorthand_does():
    shop = workshop()
    assert shop.jobs == ((((0, 40), (0, 60)),), (((1, 30),), ((2, 20),)))
    assert shop.needs[0][0] == (
        (0, (((0,), None), ((2,), None))),
        (0, (((1,), None), ((2,), None))),
    )
    assert shop.needs[1][0] == ((1, (((0, 1), 5),)),)
    assert shop.after == ((((1, 1),),), ((), ((1, 0),)))
    assert shop.resource_closed == (((60, 120),), (), ())
    assert (shop.resource_names, shop.unlimited) == (("Worker 1", "Worker 2", "Die"), (2,))


@pytest.mark.parametrize(
    ("start", "end", "crew", "fault"),
    [
        (120, 160, [0, 2], None),
        (65, 125, [1, 2], None),
        (64, 124, [1, 2], "wait: operation 1 of Frame starts at 2027-01-04 07:04, but after"),
        (50, 110, [1, 2], "after: operation 1 of Frame starts at 2027-01-04 06:50, before"),
        (100, 160, [0, 2], "resource_closed: operation 1 of Frame starts at 2027-01-04 07:40, whi"),
        (120, 160, [1, 2], "duration: operation 1 of Frame takes 60 on Mill, not 40"),
        (120, 160, [0, -1], "needs: operation 1 of Frame cannot run on Mill with Worker 1"),
        (120, 160, [0, 3], "unknown: operation 1 of Frame has the resource 3"),
    ],
)
def test_verify_names_the_fault(start, end, crew, fault):
    columns = [0, 1, 2], [start, 10, 40], [end, 40, 60], [crew, [1, -1], [-1, -1]]
    faults = verify(workshop(), Schedule(*map(np.array, columns)))
    assert [found[: len(fault)] for found in faults] == ([fault] if fault else [])


def needing(*needs, machine=0):
    return {"machine": machine, "processing": 3, "needs": list(needs)}


@pytest.mark.parametrize(
    ("options", "terms", "cause"),
    [
        ([needing({"any_of": [0]}, {"any_of": [0]})], {}, "cannot all be met"),
        ([needing(*[{"any_of": [0, 1, 2, 3]}] * 4)], {}, "at most 3 workers and tools"),
        ([needing({"any_of": []})], {}, "lists no resource"),
        ([needing({"any_of": [0], "time": 0})], {}, "has the time 0"),
        ([needing({"anyof": [0]})], {}, "must be like"),
        ([needing({"any_of": [2]})], {"resources": 2}, "needs resource 2, .* has 2 resources"),
        ([needing({"any_of": [0, 1]}), needing({"any_of": [1]})], {}, "lists machine 0 twice"),
        ({0: 3}, {"after": [[[[0, 1]], []]]}, "circle: operation . of J1, then operation . of J1"),
        ({0: 3}, {"after": [[[[1, 0]], []]]}, r"comes after \[1, 0\], but there is no such"),
        ({0: 3}, {"unlimited": [1]}, "unlimited has 1, but it lists machines, 0 to 0"),
        ({0: 3}, {"unlimited": [0], "changeover": [[[2]]]}, "M1 is unlimited, so it can have no"),
    ],
)
def test_a_wrong_term_is_refused_by_name(options, terms, cause):
    with pytest.raises(InstanceError, match=cause):
        Instance([[options, {0: 1}]], **terms)
