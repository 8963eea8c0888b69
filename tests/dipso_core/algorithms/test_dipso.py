from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dipso_core import DIPSO, Instance, Stop, read, solve
from pipeline.analysis.paper import READINGS, VARIANTS
from tests import plain
from tests.shops import KACEM_FRONTS, points, random_shop, shops


def assert_agrees(instance, algorithm, seed, iterations):
    result = solve(instance, algorithm, seed, Stop(iterations=iterations))
    expected, evaluations = plain.dipso(instance, algorithm, seed, iterations)
    assert (points(result.front), result.evaluations) == (list(expected), evaluations)
    if algorithm.gbest == "set":
        for schedule, genes in zip(result.schedules, expected.values(), strict=True):
            by_job = sorted(genes, key=lambda gene: gene[0])
            assert schedule.machine.tolist() == [machine for _, machine in by_job]


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(
    "instance",
    [
        read("kacem_8x8"),
        pytest.param(read("kacem_10x10"), marks=pytest.mark.slow),
        pytest.param(random_shop(40, 5, 2), marks=pytest.mark.slow),
    ],
    ids=repr,
)
def test_the_tuned_loop_agrees_exactly_with_the_plain_reference(instance, variant, reading):
    algorithm = replace(VARIANTS[variant], population=20, reading=reading)
    assert_agrees(instance, algorithm, seed=7, iterations=40)


@settings(max_examples=80)
@given(
    shops(),
    st.sampled_from(["set", "one"]),
    st.integers(1, 5),
    st.integers(0, 99),
    st.sampled_from(READINGS),
)
def test_it_agrees_on_odd_shops_too(instance, gbest, population, seed, reading):
    assert_agrees(instance, DIPSO(population, 0.5, 0.5, gbest, reading=reading), seed, iterations=8)


@pytest.mark.parametrize(("population", "iterations"), [(300, 0), (300, 3), (200, 15)])
def test_the_literal_result_leaves_out_points_that_few_particles_hold(population, iterations):
    assert_agrees(read("kacem_4x5"), DIPSO(population, reading="literal"), 1, iterations)


@pytest.mark.parametrize("name", ["kacem_4x5", "kacem_8x8"])
def test_one_run_at_the_papers_settings_finds_table_4(name):
    assert points(solve(read(name), DIPSO()).front) == KACEM_FRONTS[name]


def test_the_gbest_set_has_no_cap():
    # Each operation can save time on a shared machine by taking more on one of its own, so most
    # assignments are on the front.
    instance = Instance([[{0: 2**i, i + 1: 2 ** (i + 1)}] for i in range(11)] + [[{0: 2**13}]])
    assert len(solve(instance, DIPSO(population=500), stop=Stop(iterations=150)).front) > 1000


def test_history_dates_each_point_and_samples_the_swarm():
    instance = read("kacem_8x8")
    result = solve(instance, DIPSO(population=100), 1, Stop(iterations=300))
    converged = result.history.first_reached(result.front)["iteration"].max()
    fronts = [
        points(solve(instance, DIPSO(population=100), 1, Stop(converged - back)).front)
        for back in (0, 1)
    ]
    assert fronts[0] == points(result.front) != fronts[1]
    first, last = result.history.samples[[0, -1]]
    assert (first["iteration"], first["evaluations"], first["distinct"]) == (0, 100, 100)
    assert (last["iteration"], last["evaluations"]) == (300, result.evaluations)
    assert last["front_size"] == len(result.front)


def test_a_swarm_in_a_shop_with_one_schedule_is_one_particle_on_the_front():
    result = solve(Instance([[{0: 3}]]), DIPSO(population=9), stop=Stop(iterations=2))
    sample = result.history.samples[-1]
    assert (sample["distinct"], sample["share_on_front"]) == (1, 1)
