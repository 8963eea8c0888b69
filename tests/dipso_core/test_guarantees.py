"""Nothing is ignored in silence: what `solve` refuses, and what it checks."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from dipso_core import (
    DIPSO,
    NSGA2,
    Exact,
    Instance,
    InstanceError,
    InvalidResult,
    Memetic,
    Result,
    Rules,
    Schedule,
    Search,
    Stop,
    Support,
    replan,
    solve,
)

PLAIN = Instance([[{0: 2}, {1: 3}], [{0: 1}]], objectives=["makespan"])
RELEASED = replace(PLAIN, release=[0, 9])


@dataclass(frozen=True)
class IgnoresReleases:
    def run(self, instance, seed, stop, watch):
        return solve(replace(instance, release=None), Exact())


@dataclass(frozen=True)
class ForThePaper(IgnoresReleases):
    supports = Support()


@dataclass(frozen=True)
class Boasts:
    def run(self, instance, seed, stop, watch):
        result = solve(instance, Exact())
        return replace(result, front=result.front - 1)


def test_a_shop_beyond_what_an_algorithm_supports_is_refused_by_name():
    assert solve(PLAIN, ForThePaper()).front.tolist() == [[5]]
    message = "ForThePaper does not support the term release or the objective flow_time of shop"
    with pytest.raises(InstanceError, match=message):
        solve(RELEASED.with_objectives("flow_time"), ForThePaper())
    with pytest.raises(ValueError, match="terms must be a list of some of release"):
        Support(terms=["releases"])


def test_a_term_that_an_algorithm_ignores_does_not_pass():
    with pytest.raises(
        InvalidResult, match=r"schedule 0 is not valid\. release: operation 1 of J2"
    ):
        solve(RELEASED, IgnoresReleases())


def test_nor_does_it_pass_when_planning_again():
    old = solve(RELEASED, Exact()).schedules[0]
    with pytest.raises(InvalidResult, match="release"):
        replan(RELEASED, IgnoresReleases(), old, now=1)


def test_a_point_must_be_that_of_its_schedule():
    with pytest.raises(InvalidResult, match="has the makespan 5, not 4"):
        solve(PLAIN, Boasts())


def test_scores_keep_the_decimals_of_a_schedule_in_a_shop_of_whole_numbers():
    shop = Instance([[{0: 4}]])
    late = Schedule(np.array([0]), np.array([0.5]), np.array([4.5]))
    found = solve(shop, Exact())
    result = Result(found.front, (late,), 0, 0, 0, found.history, instance=shop)
    assert result.scores["makespan"].tolist() == [4.5]
    assert result.scores["total_workload"].dtype == np.int64


def test_a_point_that_was_never_reached_has_no_discovery():
    history = solve(PLAIN, Exact()).history
    assert history.first_reached([[5]])["makespan"].tolist() == [5]
    with pytest.raises(ValueError, match=r"never reached the point \[4\]"):
        history.first_reached([[5], [4]])


@pytest.mark.parametrize("algorithm", [DIPSO, NSGA2, Rules, Memetic, Exact, Search])
def test_a_term_that_is_new_to_the_model_is_refused_by_every_search(algorithm):
    shop = replace(PLAIN)
    vars(shop.values)["terms"] = frozenset({"not_yet_known"})
    assert not shop.has_plain_timing
    with pytest.raises(InstanceError, match="does not support the term not_yet_known"):
        Search(shop, 0, Stop()) if algorithm is Search else solve(shop, algorithm())


@dataclass(frozen=True)
class Restarts:
    def run(self, instance, seed, stop, watch):
        solve(instance, NSGA2(population=5), stop=Stop(evaluations=5))
        for restart in range(3):
            search = Search(instance, seed + restart, stop)
            search.evaluate(search.random(10))
        return search.result()


def test_every_search_that_a_run_makes_is_counted():
    result = solve(PLAIN, Restarts(), stop=Stop(evaluations=10))
    assert result.evaluations == 5 + 3 * 10
    assert result.history.discoveries["evaluations"].min() > 5 + 2 * 10


@pytest.mark.parametrize("first_batch", [0, 3])
def test_a_loop_that_evaluates_nothing_ends_under_a_limit_of_evaluations(first_batch):
    search = Search(PLAIN, 0, Stop(evaluations=10))
    search.evaluate(search.random(first_batch))
    assert not all(search.go_on() for _ in range(20_000))
