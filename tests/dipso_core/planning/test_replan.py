"""Planning again, against the plain rules and an exhaustive search."""

from dataclasses import replace
from itertools import combinations, permutations, product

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
    Support,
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


def plain_rows(plain, schedule):
    columns = schedule.machine.tolist(), schedule.start.tolist(), crews_of(schedule.resources)
    rows = zip(plain_shop.steps(plain), *columns, strict=True)
    listed = [(*step, machine, start, *crew) for step, machine, start, crew in rows]
    return sorted(listed, key=lambda row: row[3])


class Future:
    """All that can follow an old plan from now on, by the plain rules."""

    def __init__(self, plain, old, now):
        self.now = now
        self.begun = [row for row in plain_rows(plain, old) if row[3] < now]
        self.planned = [row for row in plain_rows(plain, old) if row[3] >= now]
        previous = [[None] * len(job) for job in plain["jobs"]]
        for job, step, machine, start, *_ in self.planned:
            previous[job][step] = [machine, start]
        self.plain = plain | {"previous": previous}
        self.free = [0] * plain["machines"]
        family = list(plain["set_up_for"])
        ends = dict(zip(plain_shop.steps(plain), old.end.tolist(), strict=True))
        for job, step, machine, *_ in self.begun:
            self.free[machine] = ends[job, step]
            family[machine] = plain["family"][job][step]
        self.changing = {}  # by machine, the next family and the ticks that were spent on it
        for job, step, machine, start, *_ in reversed(self.planned):
            following = plain["family"][job][step]
            length = plain_shop.changeover_time(plain, machine, family[machine], following)
            ticks = [tick for tick in range(start) if plain_shop.is_open(plain, machine, tick)]
            self.changing[machine] = following, {at for at in ticks[::-1][:length] if at < now}

    def scores(self, order):
        """Before now, an idle machine counts as open only for a changeover that it was making."""
        plain = self.plain
        closed = []
        in_vain = 0
        for machine, periods in enumerate(plain["closed"]):
            families = [plain["family"][row[0]][row[1]] for row in order if row[2] == machine]
            following, spent = self.changing.get(machine, (None, set()))
            if families[:1] != [following]:
                in_vain += len(spent)
                spent = set()
            idle = set(range(self.free[machine], self.now)) - spent
            has_changeovers = plain["changeover"][machine] is not None
            closed.append([*periods, *((at, at + 1) for at in idle if has_changeovers)])
        found = plain_shop.run(plain | {"closed": closed}, [*self.begun, *order], self.now)
        return found and found | {"changeover": found["changeover"] + in_vain}

    def orders(self):
        for steps in permutations(row[:2] for row in self.planned):
            if all(a[0] != b[0] or a[1] < b[1] for a, b in combinations(steps, 2)):
                yield from product(*(plain_shop.ways_to_run(self.plain, *at) for at in steps))

    def keeps_frozen(self, order, until):
        for machine in set(range(self.plain["machines"])):
            frozen = [row[:2] for row in self.planned if row[2] == machine and row[3] < until]
            here = [row[:2] for row in order if row[2] == machine]
            if machine in self.plain.get("unlimited", []):
                here = [step for step in frozen if step in here]
            if here[: len(frozen)] != frozen:
                return False
        return True


def check_against_all_orders(plain, seed):
    shop = Instance(**plain)
    old = solve(shop, Exact(), stop=Stop(evaluations=1)).schedules[0]
    now = max(0, int(np.median(old.start)) + seed % 5 - 2)
    freeze = 4 if seed % 3 == 0 else 0
    if seed % 2:
        shop = shop.with_objectives(shop.objectives[0], "moved")
    watched = []
    result = replan(shop, Exact(), old, now, freeze=freeze, watch=watched.append)

    future = Future(plain, old, now)
    allowed = [order for order in future.orders() if future.keeps_frozen(order, now + freeze)]
    found = filter(None, map(future.scores, allowed))
    front = non_dominated({tuple(map(scores.get, shop.objectives)) for scores in found})
    if result.proven or not freeze:
        assert result.proven and points(result.front) == front
        assert non_dominated(points(result.history.points)) == front
    for progress in watched:
        assert non_dominated(points(progress.front) + front) == front
    for row, schedule in enumerate(result.schedules):
        rows = plain_rows(plain, schedule)
        assert {one for one in rows if one[3] < now} == set(future.begun)
        rest = [one for one in rows if one[3] >= now]
        assert future.keeps_frozen(rest, now + freeze)
        assert future.scores(rest) == {name: one[row] for name, one in result.scores.items()}


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("make", [real_shop, staffed_shop])
def test_the_front_is_the_best_that_the_past_allows(make, seed):
    check_against_all_orders(make(seed), seed)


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
    with pytest.warns(InstanceWarning, match="waits for Worker 1"):
        (schedule,) = replan(shop, Exact(), ONE_WORKER, 2).schedules
    assert rows_of(schedule) == [(0, 0, 12), (1, 12, 15)]


def test_the_warning_names_who_is_away_and_not_who_takes_the_usual_break():
    def shop(absences):
        option = {"machine": 0, "processing": 4, "needs": [{"any_of": [0]}, {"any_of": [1]}]}
        return Instance([[[option]]], resources=2, resource_closed=[[(1, 2)], absences])

    old = Schedule(*np.array([[0], [0], [5]]), np.array([[0, 1]]))
    with pytest.warns(InstanceWarning) as caught:
        replan(shop([]), Exact(), old, 3)
        replan(shop([(3, 50)]), Exact(), old, 3)
    (warning,) = caught
    assert "operation 1 of J1 waits for R2, and ends at 52 instead of 5" in str(warning.message)


def test_work_with_a_crew_stays_where_it_was_though_the_start_has_moved_past_it():
    old = staffed("Worker 1", start="2027-01-04 06:00"), ONE_WORKER[1]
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
def test_only_work_that_is_under_way_is_given_a_worker(old):
    shop = staffed("Worker 2")
    assert verify(shop, replan(shop, Exact(), old).schedules[0]) == []
    with pytest.warns(InstanceWarning) as caught:
        (schedule,) = replan(shop, Exact(), old, 2).schedules
    assert "Worker 2 for operation 1 of J1" in str(caught[-1].message)
    assert schedule.resources.tolist() == [[0], [0]] and schedule.start.tolist() == [0, 4]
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
    with pytest.warns(InstanceWarning, match="of A waits for M1, and ends at 12 instead of 4"):
        (schedule,) = replan(broken, Exact(), PLAN, 2).schedules
    assert rows_of(schedule)[:2] == [(0, 0, 12), (1, 12, 15)]


def test_a_closure_that_touches_the_one_after_begun_work_is_kept():
    shop = Instance([[{0: 4}, {0: 1}]], closed=[[(4, 6), (6, 9)]], objectives=["makespan"])
    (schedule,) = replan(shop, Exact(), by_hand((0, 0, 4), (0, 9, 10)), 2).schedules
    assert rows_of(schedule) == [(0, 0, 4), (0, 9, 10)]


def test_a_breakdown_in_the_past_changes_no_fact_but_is_named():
    broken = replace(SHOP, closed=[[(2, 10)], []])
    with pytest.warns(InstanceWarning) as caught:
        (schedule,) = replan(broken, Exact(), PLAN, 5).schedules
    said = " ".join(str(warning.message) for warning in caught)
    for words in ("of A takes 4", "of B starts at 4, while M1 is", "of A from 2 to 4, during a"):
        assert words in said
    assert rows_of(schedule)[:3] == [(0, 0, 4), (1, 4, 7), (0, 4, 11)]


@pytest.mark.filterwarnings("ignore:work under way waits for a closure")
def test_the_rest_of_work_that_may_not_pause_waits_for_room():
    broken = replace(SHOP, closed=[[(3, 10)], []], pausing=False)
    with pytest.warns(InstanceWarning, match="may not pause, so its rest waits"):
        (schedule,) = replan(broken, Exact(), PLAN, 2).schedules
    assert rows_of(schedule)[0] == (0, 0, 12)


@pytest.mark.parametrize(
    ("row", "entry", "rule"),
    [
        (0, (0, 1, 4), "past"),
        (0, (0, 0, 3), "past"),
        (2, (1, 0, 2), "now"),
        (2, (1, 2, 4), "frozen"),
    ],
)
def test_verify_holds_a_schedule_to_the_past(row, entry, rule):
    result = replan(SHOP, Exact(), PLAN, 2, freeze=3)
    rows = rows_of(PLAN)
    assert verify(result.instance, by_hand(*rows)) == []
    rows[row] = entry
    assert verify(result.instance, by_hand(*rows))[0].startswith(f"{rule}: ")


@pytest.mark.filterwarnings("ignore:work under way waits for a closure")
def test_the_instance_of_a_result_can_be_solved_and_planned_again():
    first = replan(replace(SHOP, closed=[[(2, 10)], []]), Exact(), PLAN, 2)
    assert points(solve(first.instance, Exact()).front) == points(first.front)
    later = replan(first.instance, Exact(), first.schedules[0], 11)
    assert rows_of(later.schedules[0]) == rows_of(first.schedules[0])


def test_an_algorithm_gets_the_old_plan_only_if_it_supports_it():
    class Own:
        supports = Support(terms=("release", "closed"), objectives=["makespan"])

        def run(self, instance, seed, stop, watch):
            return solve(instance, Exact())

    result = replan(SHOP, Own(), PLAN, 2)
    assert result.instance.previous == ((None, (1, 4)), ((0, 4), (1, 7)))


def test_work_that_was_planned_on_a_machine_that_is_gone_counts_as_moved():
    old = Instance([[{0: 1}], [{1: 1}]]), by_hand((0, 0, 1), (1, 5, 6))
    result = replan(Instance([[{0: 1}], [{0: 1}]]), Exact(), old, 2)
    assert result.scores["moved"].tolist() == [1]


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
