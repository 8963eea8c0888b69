"""Memetic with several workers."""

from functools import partial

import numpy as np
import pytest

from dipso_core import Instance, Memetic, Stop, read, solve
from dipso_core.algorithms.memetic.makespan import MakespanSearch
from dipso_core.algorithms.memetic.tabu_search import TabuSearch
from dipso_core.algorithms.memetic.team import Team
from dipso_core.algorithms.memetic.worker import Task
from dipso_core.algorithms.state import Elapsed
from tests import plain, plain_shop
from tests.shops import KACEM_FRONTS, points, random_shop, real_shop, starts

pytestmark = pytest.mark.slow

PLAIN = random_shop(12, 6, 6)
REAL = Instance(**real_shop(19, jobs=12, steps=5, machines=4))
SHOPS = {
    "the paper's": PLAIN,
    "two of those": PLAIN.with_objectives("max_workload", "makespan"),
    "makespan": PLAIN.with_objectives("makespan"),
    "real": REAL.with_objectives("tardiness", "changeover", "cost"),
    "real, one objective": REAL.with_objectives("flow_time"),
}
each_shop = pytest.mark.parametrize("shop", SHOPS.values(), ids=SHOPS)


@each_shop
@pytest.mark.parametrize(
    "stop", [Stop(evaluations=20_001), Stop(iterations=31), Stop(stall=9)], ids=repr
)
def test_a_seed_and_the_workers_fix_the_result_and_the_limit_is_the_teams(shop, stop):
    def outcome(seed):
        result = solve(shop, Memetic(workers=3), seed, stop)
        assert result.evaluations == (stop.evaluations or result.evaluations)
        assert result.iterations == (stop.iterations or result.iterations)
        return result.history.points.tolist(), starts(result)

    assert outcome(1) == outcome(1) != outcome(2)


def test_any_budget_and_any_team_give_valid_schedules_on_real_shops():
    for seed in range(80):
        shop = real_shop(seed, jobs=8, steps=4, machines=4)
        budget = 1 + seed**3 % 3000
        team = Memetic(moves=20, workers=2 + seed % 5)
        result = solve(Instance(**shop), team, seed, Stop(evaluations=budget))
        scores = [plain_shop.scores(shop, schedule) for schedule in result.schedules]
        front = [tuple(each[name] for name in shop["objectives"]) for each in scores]
        assert points(result.front) == front == plain.non_dominated(front)
        assert result.evaluations == budget or result.proven


@each_shop
def test_a_time_limit_and_a_watcher_end_a_run_whose_history_holds_its_front(shop):
    assert solve(shop, Memetic(workers=2), stop=Stop(seconds=0.05)).seconds >= 0.05
    stop = Stop(seconds=999)
    result = solve(shop, Memetic(workers=2), 0, stop, lambda progress: progress.evaluations > 5000)
    discoveries = result.history.first_reached(result.front)
    assert discoveries[list(shop.objectives)].tolist() == points(result.front)


def test_it_finds_a_proven_front_and_every_worker_gets_all_of_it():
    new_worker = partial(TabuSearch, population=6, moves=700, makespan_share=0.35)
    stop = Stop(evaluations=300_000)
    team = Team(Task.of(read("kacem_8x8"), 0, stop), 2, new_worker)
    assert points(team.run(stop, None).front) == KACEM_FRONTS["kacem_8x8"]
    stop = Stop(evaluations=9000)
    team = Team(Task.of(PLAIN, 0, stop), 2, new_worker)
    front = points(team.run(stop, None).front)
    for worker in team.workers:
        assert points(worker.progress(0, Elapsed(0, 0)).front) == front


def test_workers_on_the_makespan_have_one_pool():
    stop = Stop(evaluations=50_000)
    team = Team(Task.of(SHOPS["makespan"], 0, stop), 2, lambda task: MakespanSearch(task, 6, 700))
    team.run(stop, None)
    one, other = (worker.pools["makespan"] for worker in team.workers)
    assert np.array_equal(one.starts, other.starts)
