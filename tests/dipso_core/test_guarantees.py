"""Nothing is ignored in silence: what `solve` refuses, and what it checks."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from dipso_core import (
    Exact,
    Instance,
    InstanceError,
    InvalidResult,
    Result,
    Schedule,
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
