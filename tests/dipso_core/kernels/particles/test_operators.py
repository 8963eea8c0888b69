"""Each kernel against Fig. 2 or the plain reference."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dipso_core import Instance
from dipso_core.kernels.compiler import simd_ipox
from dipso_core.kernels.pareto.dominance import dominates, select_best
from dipso_core.kernels.particles.crossover import (
    CrossoverBuffers,
    cross,
    dx_machines,
    dx_operations,
    ipox,
    ipox_in_blocks,
)
from dipso_core.kernels.particles.mutation import move_gene, mutate, randomise
from dipso_core.kernels.particles.plain_decoding import PlainDecoder, evaluate
from dipso_core.kernels.rng import below, seeded
from dipso_core.kernels.shop import ShopArrays
from tests import plain
from tests.shops import packed, shops, unpacked

seeds = st.integers(0, 2**32)
points = st.tuples(*[st.integers(0, 2)] * 3)


def figure(operations, machines):
    genes = zip(operations, machines, strict=True)
    return [(int(job) - 1, int(machine) - 1) for job, machine in genes]


P1 = figure("13142243", "31312425")
P2 = figure("34243211", "55114312")
C1 = figure("33142241", "54112422")
C2 = figure("34223411", "51244212")


def buffers_for(instance):
    return CrossoverBuffers.of(ShopArrays.of(instance))


def parents(instance, seed):
    random = plain.Random(seed)
    return plain.random_particle(instance, random), plain.random_particle(instance, random)


def is_valid(instance, genes):
    has_every_operation = Counter(job for job, _ in genes) == Counter(instance.job_of)
    return has_every_operation and all(machine < instance.machines for _, machine in genes)


@pytest.mark.parametrize(
    ("first", "second", "kept", "expected"), [(P1, P2, (1, 3), C1), (P2, P1, (0, 2), C2)]
)
def test_ipox_gives_figure_2_gene_for_gene(first, second, kept, expected):
    child = np.zeros(8, np.uint32)
    others = np.zeros(8 + simd_ipox.LANES, np.uint32)
    ipox(packed(first), packed(second), np.isin(range(4), kept).astype(np.uint8), child, others)
    assert unpacked(child) == expected == plain.ipox(first, second, kept)


@pytest.mark.skipif(not simd_ipox.AVAILABLE, reason="this processor has no AVX2")
@given(shops(jobs=32), seeds, st.sets(st.integers(0, 31)))
def test_vector_ipox_agrees_with_the_reference(instance, seed, kept):
    first, second = parents(instance, seed)
    child = packed(first)
    bits = sum(1 << job for job in kept)
    ipox_in_blocks(packed(first), packed(second), bits, child, buffers_for(instance).others)
    assert unpacked(child) == plain.ipox(first, second, kept)


@pytest.mark.parametrize(("inside", "operations"), [(True, "34142321"), (False, "13421243")])
def test_dx_keeps_one_part_of_the_first_parent_and_orders_the_rest_by_the_second(
    inside, operations
):
    child = packed(P1)
    buffers = buffers_for(Instance([[[1] * 5] * 2] * 4))
    dx_operations(packed(P1), packed(P2), 2, 4, inside, child, buffers)
    assert unpacked(child) == plain.dx_operations(P1, P2, 2, 4, inside)
    dx_machines(packed(P1), packed(P2), 3, child)
    assert unpacked(child) == figure(operations, "31314312")


@given(shops(jobs=40), seeds, st.sampled_from([0.0, 0.5, 1.0]))
def test_crossovers_agree_with_the_reference_and_keep_a_particle_valid(instance, seed, p_dx):
    a, b = parents(instance, seed)
    child = packed(a)
    cross(packed(a), packed(b), p_dx, child, buffers_for(instance), seeded(seed))
    assert unpacked(child) == plain.cross(a, b, p_dx, len(instance.jobs), plain.Random(seed))
    assert is_valid(instance, unpacked(child))


def test_a_moved_gene_takes_its_machine_along():
    particle = packed(P1)
    move_gene(particle, 1, 5)
    assert unpacked(particle) == figure("12314243", "34131225")


@given(shops(), seeds, st.booleans())
def test_random_and_mutated_particles_agree_with_the_reference_and_are_valid(
    instance, seed, literal
):
    particle = np.zeros(len(instance.operations), np.uint32)
    rng = seeded(seed)
    random = plain.Random(seed)
    randomise(ShopArrays.of(instance), particle, rng)
    start = plain.random_particle(instance, random)
    assert unpacked(particle) == start
    mutate(particle, instance.machines, not literal, rng)
    assert unpacked(particle) == plain.mutated(start, instance.machines, random, literal)
    assert is_valid(instance, start) and is_valid(instance, unpacked(particle))


@given(shops(times=st.integers(0, 10**13)), seeds)
def test_decoding_and_repair_agree_with_the_reference(instance, seed):
    genes, _ = parents(instance, seed)
    particle = packed(genes)
    shop = ShopArrays.of(instance)
    point = evaluate(shop, particle, PlainDecoder.of(shop), seeded(seed))
    assert point == plain.decode(instance, genes, plain.Random(seed))
    assert unpacked(particle) == genes


@given(points, points, points)
def test_select_best_draws_exactly_the_non_dominated_candidates(p1, p2, p3):
    rng = seeded(0)
    best = plain.non_dominated([p1, p2, p3])
    assert dominates(p1, p2) == plain.dominates(p1, p2)
    drawn = {select_best(p1, p2, p3, rng) for _ in range(60)}
    assert drawn == {i for i, point in enumerate((p1, p2, p3)) if point in best}


def test_bounded_draws_are_uniform():
    rng = seeded(1)
    counts = Counter(below(rng, 7) for _ in range(70_000))
    assert sorted(counts) == list(range(7))
    assert all(abs(count - 10_000) < 400 for count in counts.values())
