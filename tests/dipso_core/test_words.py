from fractions import Fraction

import pytest

from dipso_core.words import described


@pytest.mark.parametrize(
    ("value", "text"),
    [(Fraction(107411, 12), "8950.917"), (12.5, "12.5"), (11.0, "11"), (1 / 3000, "0.000333")],
)
def test_values_are_rounded_for_people(value, text):
    assert described(["cost"], [value]) == f"cost {text}"
