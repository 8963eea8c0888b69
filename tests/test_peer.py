"""The benchmark's model for PyJobShop, against the plain reference."""

import pytest

from dipso_core import Instance, read
from scripts.pyjobshop_peer import check_comparable, improvements
from tests import plain_shop
from tests.shops import STAFFED_SHOPS, real_shop


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize("left_out", ["closed", "changeover"])
def test_it_has_the_shops_optimum(objective, left_out):
    for seed in range(8):
        shop = real_shop(seed)
        nothing = [[] if left_out == "closed" else None] * shop["machines"]
        shop |= {
            "objectives": [objective],
            "set_up_for": [None] * shop["machines"],
            left_out: nothing,
        }
        shop["due"] = [None if due is None else abs(due) for due in shop["due"]]
        instance = Instance(**shop)
        check_comparable(instance)
        found = improvements(instance, seconds=60, workers=1, seed=0)
        assert found[-1].value == plain_shop.brute_force(shop)[0][0]


@pytest.mark.parametrize("name", ["workers", "assembly", "outside"])
def test_it_refuses_the_terms_that_it_does_not_model(name):
    with pytest.raises(ValueError, match=r"has no (needs|after|not_before|unlimited)"):
        check_comparable(read(STAFFED_SHOPS / f"{name}.json", objectives=["makespan"]))
