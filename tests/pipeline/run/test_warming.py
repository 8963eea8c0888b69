"""The tiny shop on which a process compiles, so that no run's time holds any compiling."""

from dipso_core import Instance
from pipeline.compose.spec import ShopKind
from pipeline.run.warming import _smallest_shops
from tests.shops import SMALL, real_shop, replanned_real_shop, staffed_shop


def test_it_has_the_terms_and_objectives_of_the_real_one():
    draws = real_shop, staffed_shop, replanned_real_shop
    shops = [Instance(**draw(seed)) for draw in draws for seed in range(40)]
    for shop in [SMALL, Instance(SMALL.jobs, load=[1, 0, 0]), *shops]:
        for tiny in _smallest_shops(ShopKind.of(shop)):
            assert tiny.terms.keys() == shop.terms.keys()
            assert tiny.objectives == shop.objectives
