"""The kernels find a shop's objectives by name."""

import numpy as np
import pytest

from dipso_core import Instance
from dipso_core.internal import OBJECTIVES
from dipso_core.kernels.terms import Sums, TermArrays, objective_fields, point_of

EXPECTED = {
    "makespan": 20,
    "total_workload": 12,
    "max_workload": 7,
    "tardiness": 3 * (20 - 15),
    "flow_time": 2 * (10 - 1) + 3 * 20,
    "changeover": 100,
    "cost": 1000,
    "late_jobs": 3,
    "moved": 0,
}


@pytest.mark.parametrize("name", OBJECTIVES)
def test_each_objective_of_the_model_gets_its_own_value(name):
    terms = {"release": [1, 0], "due": [10, 15], "weight": [2, 3], "cost": [[{0: 1}], [{1: 1}]]}
    shop = Instance([[{0: 5}], [{1: 7}]], objectives=[name], **terms)
    completion = np.array([10, 20])
    load = np.array([5, 7])
    point = point_of(TermArrays.of(shop), completion, load, Sums(changeover=100, cost=1000))
    assert point == (EXPECTED[name], 0, 0)


def test_an_objective_that_the_kernels_lack_is_refused():
    with pytest.raises(NotImplementedError, match="'earliness'"):
        objective_fields(["makespan", "earliness"])
