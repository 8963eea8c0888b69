"""The graph that the tabu search keeps up move by move, against decoding from scratch."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dipso_core import Instance
from dipso_core.kernels.graph.disjunctive import Graph, load_particle, point_of, save_particle
from dipso_core.kernels.graph.goal import Goal
from dipso_core.kernels.graph.tabu import Tabu, Tenures, tabu_step
from dipso_core.kernels.rng import seeded
from dipso_core.kernels.shop import ShopArrays
from tests import plain
from tests.shops import packed, shops, unpacked


def tabu_for(shop, noise, workload_limit, exchange_rate):
    tabu = Tabu.of(shop, Goal.above((0, 0, 0)), 0.3, noise, Tenures())
    tabu.goal.limits[1:] = workload_limit
    return tabu._replace(exchange_rate=exchange_rate)


def arcs_and_paths(graph):
    return *graph.predecessor, *graph.successor, graph.end, graph.tail


@given(
    shops(jobs=8, steps=6, times=st.sampled_from([0, 0, 1, 2, 3, 7])),
    st.integers(0, 99),
    st.sampled_from([0, 999]),
)
def test_no_move_closes_a_cycle_or_misstates_the_objectives_even_with_zero_times(
    instance, seed, workload_limit
):
    random = plain.Random(seed)
    genes = plain.random_particle(instance, random)
    plain.decode(instance, genes, random)
    particle = packed(genes)
    rng = seeded(seed)
    shop = ShopArrays.of(instance)
    graph = Graph.of(shop)
    fresh = Graph.of(shop)
    tabu = tabu_for(shop, 0.2, workload_limit, exchange_rate=float(seed % 2))
    load_particle(shop, particle, graph)
    for now in range(40):
        tabu_step(shop, graph, point_of(graph), tabu, now, rng)
        save_particle(graph, particle)
        load_particle(shop, particle, fresh)
        assert point_of(graph) == plain.decode(instance, unpacked(particle))
        for kept, rebuilt in zip(arcs_and_paths(graph), arcs_and_paths(fresh), strict=True):
            assert np.array_equal(kept[:-1], rebuilt[:-1])


def test_two_full_machines_exchange_operations_in_one_step():
    shop = ShopArrays.of(Instance([[{0: 9, 1: 6}], [{0: 6, 1: 9}]]))
    graph = Graph.of(shop)
    tabu = tabu_for(shop, noise=0.0, workload_limit=999, exchange_rate=1.0)
    load_particle(shop, packed([(0, 0), (1, 1)]), graph)
    tabu_step(shop, graph, point_of(graph), tabu, 0, seeded(0))
    assert point_of(graph) == (6, 12, 6)
