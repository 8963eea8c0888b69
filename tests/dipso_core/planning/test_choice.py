"""Which schedule of a front of moves is handed out, and the words for it."""

from dataclasses import replace

import numpy as np
import pytest

from dipso_core import Exact, Instance, Model, Schedule, replan
from dipso_core.planning.choice import MovesAgainstGain
from dipso_core.planning.handout import Handout


def trade(points, weight=1, objective="tardiness"):
    """Each operation takes two hours. A point is minutes of lateness and a number of moves."""
    shop = Instance(
        [[{0: 120}], [{0: 120}]],
        due=[0, 0],
        weight=[1, weight],
        start="2027-01-04",
        objectives=[objective, "moved"],
    )
    return MovesAgainstGain(shop, np.array(points))


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (
            [(0, 40), (200, 20), (300, 6), (1500, 1), (2160, 0)],
            "moving 6 operations saves 31 h of lateness; 40 would save 36 h",
        ),
        ([(0, 2), (270, 1), (600, 0)], "moving 2 operations saves 10 h of lateness"),
        ([(0, 20), (3300, 1), (6000, 0)], "moving 20 operations saves 100 h of lateness"),
        ([(0, 1), (5, 0)], "moving 1 operation saves 5 min of lateness"),
        (
            [(5950, 9), (6000, 0)],
            "nothing moves; moving 9 operations would save 50 min of lateness",
        ),
        ([(0, 30), (5, 0)], "nothing moves; moving 30 operations would save 5 min of lateness"),
        ([(0, 0)], "nothing moves; there is no lateness to save"),
        ([(60, 0)], "nothing moves; no plan was found that saves any lateness"),
        ([(0, 3), (90, 2)], "moving 3 operations, where 2 would do, saves 1.5 h of lateness"),
    ],
)
def test_the_choice_takes_most_of_the_gain_and_no_trifles(points, words):
    front = trade(points)
    assert front.sentence(front.knee) == words


def test_weighted_hours_are_called_so():
    points = [(0, 1), (120, 0)]
    assert trade(points, weight=3).sentence(0).endswith("2 h of weighted lateness")
    assert trade(points, weight=3, objective="makespan").sentence(0).endswith("2 h of makespan")


def test_under_other_objectives_a_plan_that_gains_nothing_in_the_first_moves_least():
    """Within the makespan, the spare machine has time for B, or else for C and D."""
    model = Model(objectives=["makespan", "total_workload", "cost"])
    a, b, c, d, spare = map(model.add_machine, ["For A", "For B", "For C", "For D", "Spare"])
    model.add_operation(model.add_job("A"), {a: 10})
    model.add_operation(model.add_job("B"), {b: 9, spare: 9}, cost={b: 5})
    model.add_operation(model.add_job("C"), {c: 6, spare: 5})
    model.add_operation(model.add_job("D"), {d: 6, spare: 5})
    old = Schedule(np.arange(4), np.zeros(4), np.array([10, 9, 6, 6]))
    result = replan(model.build(), Exact(), old)
    assert result.front[:2].tolist() == [[10, 29, 5], [10, 31, 0]]
    assert Handout.of(result).picked == 1


@pytest.mark.parametrize(
    ("change", "moves"),
    [
        ({}, 0),
        ({"closed": [[(50, 60), (900, 999)]]}, 0),  # shifts are laid out further
        ({"due": [99, 99, 21]}, 1),
        ({"weight": [1, 1, 2]}, 1),
        ({"closed": [[(50, 55)]]}, 1),
    ],
)
def test_nothing_moves_while_nothing_has_changed_though_the_old_plan_was_poor(change, moves):
    jobs = [[{0: 10}], [{0: 50}], [{0: 10}]]
    shop = Instance(jobs, due=[99, 99, 20], closed=[[(50, 60)]], objectives=["tardiness", "moved"])
    poor = Schedule(np.zeros(3, int), np.array([0, 10, 70]), np.array([10, 70, 80]))
    result = replan(replace(shop, **change), Exact(), (shop, poor), now=5)
    assert result.front[0].tolist() == [0, 1]
    assert result.front[Handout.of(result).picked, 1] == moves


def test_while_nothing_has_changed_not_even_the_times_do():
    shop = Instance([[{0: 10}], [{0: 10}]], due=[99, 20], objectives=["tardiness", "moved"])
    idling = Schedule(np.zeros(2, int), np.array([0, 15]), np.array([10, 25]))
    result = replan(shop, Exact(), idling, now=5)
    assert result.front.tolist() == [[5, 0]] and not result.proven
    assert result.schedules[0].start.tolist() == [0, 15]
