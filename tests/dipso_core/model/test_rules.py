from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dipso_core import DIPSO, Instance, Schedule, Stop, solve, verify
from tests import plain
from tests.shops import shops

SHOP = Instance([[{0: 4, 1: 6}, {2: 5}], [{1: 3}, {0: 1, 2: 2}]])


@pytest.mark.parametrize(
    ("machine", "start", "end", "rules"),
    [
        ([0, 2, 1, 0], [0, 4, 0, 4], [4, 9, 3, 5], []),
        ([0, 2, 1, 0], [0, 3, 0, 3], [4, 8, 3, 4], ["precedence", "overlap"]),
        ([0, 1, 1, 0], [0, 4, -1, 4], [4, 9, 2, 6], ["eligibility", "duration", "start"]),
        ([0, 2, 1, 3], [0, 4, 0, np.nan], [4, 9, 3], ["unknown"] * 3),
    ],
)
def test_each_broken_rule_is_named(machine, start, end, rules):
    assert [fault.split(":")[0] for fault in verify(SHOP, Schedule(machine, start, end))] == rules


@given(shops(times=st.integers(1, 30).map(lambda n: Fraction(n, 10))), st.data())
def test_it_agrees_with_the_plain_check_on_a_schedule_with_one_operation_moved(instance, data):
    found = solve(instance, DIPSO(1), stop=Stop(evaluations=1)).schedules[0]
    assert verify(instance, found) == []
    shift = np.zeros(len(found.start))
    shift[data.draw(st.integers(0, len(shift) - 1))] = data.draw(st.integers(-20, 20)) / 10
    moved = Schedule(found.machine, (found.start + shift).round(1), (found.end + shift).round(1))
    if verify(instance, moved):
        with pytest.raises(AssertionError):
            plain.point_of(instance, moved)
    else:
        plain.point_of(instance, moved)


def test_a_result_in_place_of_a_schedule_is_refused_with_an_example():
    with pytest.raises(TypeError, match=r"result.schedules\[0\]"):
        verify(SHOP, solve(SHOP, DIPSO(1), stop=Stop(evaluations=1)))
