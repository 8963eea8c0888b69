"""Planning again, against the plain rules and an exhaustive search."""

from dataclasses import replace

import numpy as np
import pytest

from dipso_core import (
    DIPSO,
    NSGA2,
    Exact,
    Instance,
    InstanceError,
    InstanceWarning,
    Memetic,
    Schedule,
    Stop,
    read,
    replan,
    solve,
    verify,
)
from dipso_core.model.schedule import crews_of
from tests import plain_shop
from tests.plain import non_dominated
from tests.shops import points, real_shop, staffed_shop


def by_hand(*rows):
    return Schedule(*np.array(rows).T)


def rows_of(schedule):
    return list(
        zip(schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist(), strict=True)
    )


SHOP = Instance([[{0: 4}, {1: 3}], [{0: 2, 1: 2}, {1: 2}]], job_names="AB", objectives=["makespan"])
PLAN = by_hand((0, 0, 4), (1, 4, 7), (0, 4, 6), (1, 7, 9))


@pytest.mark.parametrize("seed", range(30))
def test_the_front_is_the_best_that_the_past_allows(seed):
    plain = real_shop(seed)
    shop = Instance(**plain)
    old = solve(shop, NSGA2(population=1), seed, Stop(evaluations=1)).schedules[0]
    now = int(np.median(old.start)) + seed % 2
    rows = [
        (*step, machine, start)
        for step, (machine, start, _) in zip(plain_shop.steps(plain), rows_of(old), strict=True)
    ]
    front = plain_shop.brute_force(
        plain, sorted((row for row in rows if row[3] < now), key=lambda row: row[3]), now
    )
    for algorithm, stop in ((Exact(), None), (Memetic(), Stop(evaluations=100_000))):
        result = replan(shop, algorithm, old, now, stop=stop)
        assert points(result.front) == front
        for schedule, point in zip(result.schedules, front, strict=True):
            assert tuple(map(plain_shop.scores(plain, schedule).get, shop.objectives)) == point
            assert all(
                new == was if was[1] < now else new[1] >= now
                for was, new in zip(rows_of(old), rows_of(schedule), strict=True)
            )


def plain_rows(plain, schedule):
    columns = schedule.machine.tolist(), schedule.start.tolist(), crews_of(schedule.resources)
    rows = zip(plain_shop.steps(plain), *columns, strict=True)
    return [(*step, machine, start, *crew) for step, machine, start, crew in rows]


@pytest.mark.parametrize("seed", range(60))
def test_the_front_is_the_best_that_the_past_of_a_staffed_shop_allows(seed):
    plain = staffed_shop(seed)
    shop = Instance(**plain)
    old = solve(shop, Exact(), stop=Stop(evaluations=1)).schedules[0]
    now = int(np.median(old.start)) + seed % 3
    begun = sorted((row for row in plain_rows(plain, old) if row[3] < now), key=lambda row: row[3])
    front = plain_shop.brute_force(plain, begun, now)
    result = replan(shop, Exact(), old, now)
    assert result.proven and points(result.front) == front
    assert non_dominated(points(result.history.points)) == front
    for schedule, point in zip(result.schedules, front, strict=True):
        assert tuple(map(plain_shop.scores(plain, schedule).get, shop.objectives)) == point
        assert {row for row in plain_rows(plain, schedule) if row[3] < now} == set(begun)


def staffed(*names, first=4, **terms):
    """Two jobs on a machine each, which any one of the workers can run."""
    needs = [{"any_of": range(len(names))}] if names else []
    times = enumerate([first, 3])
    jobs = [[[{"machine": k, "processing": time, "needs": needs}]] for k, time in times]
    return Instance(jobs, resource_names=names, **{"objectives": ["makespan"]} | terms)


ONE_WORKER = (
    staffed("Worker 1"),
    Schedule(*np.array([[0, 1], [0, 4], [4, 7]]), np.array([[0], [0]])),
)
NO_WORKERS = staffed(), by_hand((0, 0, 4), (1, 4, 7))


def test_workers_are_matched_by_name():
    (schedule,) = replan(staffed("Worker 2", "Worker 1"), Exact(), ONE_WORKER, 1).schedules
    assert rows_of(schedule) == [(0, 0, 4), (1, 1, 4)]
    assert schedule.resources.tolist() == [[1], [0]]


def test_work_under_way_pauses_while_its_worker_is_away_and_keeps_them():
    shop = staffed("Worker 1", resource_closed=[[(2, 10)]])
    with (
        pytest.warns(InstanceWarning, match="absence of Worker 1"),
        pytest.warns(InstanceWarning, match="planned again: 'J2 1'"),
    ):
        (schedule,) = replan(shop, Exact(), ONE_WORKER, 5).schedules
    assert rows_of(schedule) == [(0, 0, 12), (1, 12, 15)]


def test_the_warning_names_who_is_away_and_not_who_takes_the_usual_break():
    def shop(absences):
        option = {"machine": 0, "processing": 4, "needs": [{"any_of": [0]}, {"any_of": [1]}]}
        return Instance([[[option]]], resources=2, resource_closed=[[(1, 2)], absences])

    old = Schedule(*np.array([[0], [0], [5]]), np.array([[0, 1]]))
    with pytest.warns(InstanceWarning) as caught:
        replan(shop([]), Exact(), old, 3)
        replan(shop([(3, 50)]), Exact(), old, 3)
    assert [str(warning.message) for warning in caught] == [
        "operation 1 of J1 is under way, but pauses for the absence of R2. It now ends at 52 "
        "instead of 5, and keeps M1 and R1 while it waits. If it should not wait, delete its row "
        "from the old plan, so that it is planned again from its beginning"
    ]


def test_work_with_a_crew_stays_where_it_was_though_the_start_has_moved_past_it():
    old = staffed("Worker 1", start="2027-01-04 06:00"), ONE_WORKER[1]
    with pytest.warns(InstanceWarning, match="what has begun stays as it is"):
        result = replan(staffed("Worker 1", start="2027-01-04 06:05"), Exact(), old, 1)
    assert result.schedules[0].start[0] == -5


def test_a_result_is_no_plan():
    result = solve(SHOP, Exact())
    for plan in (result, (SHOP, result)):
        with pytest.raises(TypeError, match=r"pass result\.schedules\[0\]"):
            replan(SHOP, Exact(), plan)


def test_finished_work_holds_nobody_though_its_order_has_grown():
    with pytest.warns(InstanceWarning, match="stays as it is"):
        (schedule,) = replan(staffed("Worker 1", first=9), Exact(), ONE_WORKER, 4).schedules
    assert rows_of(schedule) == [(0, 0, 4), (1, 4, 7)]


@pytest.mark.parametrize("old", [ONE_WORKER, NO_WORKERS], ids=["has left", "never named"])
def test_only_work_that_is_under_way_must_have_a_known_worker(old):
    shop = staffed("Worker 2")
    assert verify(shop, replan(shop, Exact(), old).schedules[0]) == []
    with pytest.raises(
        InstanceError, match=r"1 of J1 is under way on M1.*'resources'.*delete its row"
    ):
        replan(shop, Exact(), old, 2)
    with pytest.warns(InstanceWarning, match="stays as it is"):
        (schedule,) = replan(shop, Exact(), old, 4).schedules
    assert schedule.resources.tolist() == [[-1], [0]]


def test_the_pauses_of_finished_work_with_no_known_worker_are_no_workload():
    shop = staffed("Worker 1", closed=[[(2, 10)], []], objectives=["total_workload"])
    with pytest.warns(InstanceWarning, match="stays as it is"):
        result = replan(shop, Exact(), by_hand((0, 0, 12), (1, 12, 15)), 12)
    assert points(result.front) == [(7,)]


@pytest.mark.parametrize(
    "algorithm",
    [DIPSO(), NSGA2(), Memetic(), Exact()],
    ids=lambda algorithm: type(algorithm).__name__,
)
def test_a_search_begins_at_its_start(algorithm):
    shop = read("kacem_8x8")
    good = solve(shop, Memetic(), stop=Stop(evaluations=20_000))
    result = solve(shop, algorithm, stop=Stop(evaluations=2), start=good.schedules[0])
    assert points(good.front)[0] in points(result.front)


def test_a_plan_that_cannot_be_bettered_stays_as_it_is():
    shop = Instance([[{0: 9}], [{1: 1, 2: 1}]], objectives=["makespan"])
    old = by_hand((0, 0, 9), (2, 5, 6))
    assert rows_of(replan(shop, Exact(), old, 1).schedules[0]) == rows_of(old)


def test_orders_may_be_added_removed_and_changed():
    new = Instance([[{1: 1}], [{0: 4}, {1: 5}]], job_names="CA", objectives=["flow_time"])
    assert rows_of(replan(new, Exact(), (SHOP, PLAN), 2).schedules[0]) == [
        (1, 2, 3),
        (0, 0, 4),
        (1, 4, 9),
    ]


def test_work_under_way_pauses_for_a_breakdown():
    broken = replace(SHOP, closed=[[(2, 10)], []])
    assert rows_of(replan(broken, Exact(), PLAN, 2).schedules[0])[:2] == [(0, 0, 12), (1, 12, 15)]


def test_a_closure_that_touches_the_one_after_begun_work_is_kept():
    shop = Instance([[{0: 4}, {0: 1}]], closed=[[(4, 6), (6, 9)]], objectives=["makespan"])
    (schedule,) = replan(shop, Exact(), by_hand((0, 0, 4), (0, 9, 10)), 2).schedules
    assert rows_of(schedule) == [(0, 0, 4), (0, 9, 10)]


@pytest.mark.parametrize(("pausing", "first"), [(True, (0, 0, 12)), (False, (0, 10, 14))])
def test_what_a_breakdown_has_prevented_is_planned_again(pausing, first):
    broken = replace(SHOP, closed=[[(2, 10)], []], pausing=pausing)
    with pytest.warns(InstanceWarning, match="planned again: .*'A 2' and 'B 1'"):
        (schedule,) = replan(broken, Exact(), PLAN, 5).schedules
    assert (
        rows_of(schedule)[0] == first
        and min(schedule.start[1:]) >= 5
        and verify(broken, schedule) == []
    )


def test_finished_work_stays_though_its_order_has_changed():
    larger = replace(SHOP, jobs=[[{0: 8}, {1: 6}], SHOP.jobs[1]])
    with pytest.warns(InstanceWarning, match="stays as it is.*takes 8 on M1"):
        (schedule,) = replan(larger, Exact(), PLAN, 5).schedules
    assert rows_of(schedule) == [(0, 0, 4), (1, 4, 10), (0, 4, 6), (1, 10, 12)]


@pytest.mark.parametrize(
    ("shop", "now", "message"),
    [
        (replace(SHOP, job_names="XY"), 2, "none of this shop's operations"),
        (
            replace(SHOP, machine_names=["Saw", "M2"]),
            2,
            "began on M1, which the shop no longer has",
        ),
        (SHOP, "2027-01-05", "the shop has no start"),
        (SHOP, "soon", "now: it has 'soon' in place of a time or a date"),
    ],
)
def test_bad_input(shop, now, message):
    with pytest.raises(InstanceError, match=message):
        replan(shop, Exact(), (SHOP, PLAN), now)


def test_the_history_reaches_the_front_though_the_search_never_saw_the_old_plan():
    shop = Instance([[{0: 0.1}, {0: 0.2}], [{1: 0.7}]], objectives=["flow_time", "total_workload"])
    old = Schedule(np.array([0, 0, 1]), np.array([0, 0.1, 0]), np.array([0.1, 0.3, 0.7]))
    result = replan(shop, Exact(), old, now=0.05)
    assert result.history.first_reached(result.front)["flow_time"].tolist() == [1.0]
