from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dipso_core import Instance, InstanceError, read
from tests.shops import shops


def test_dicts_pairs_rows_and_arrays_give_one_instance():
    expected = Instance([[{0: 3, 1: 0.1}]])
    assert (
        Instance([[[(1, 0.1), (0, 3)]]])
        == Instance([[[3, 0.1]]])
        == Instance(np.array([[[3, 0.1]]]))
        == expected
    )
    assert expected.jobs == ((((0, 3), (1, Fraction(1, 10))),),)
    assert Instance([[[None, 2]]]).operations == (((1, 2),),)


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [
        ([], "has no jobs"),
        ([[]], "job 1 has no operations"),
        ([[[1], [None]]], "operation 2 of job 1 has no machine"),
        ([[[-1]]], "negative time"),
        ([[[float("nan")]]], "in place of a time"),
        ([[{-1: 2}]], "numbers from 0"),
        ([[[2**53], [1]]], "too large"),
        ([[{10**9: 1}]], "size limit"),
        ([[[1]] * 65_001], "size limit"),
    ],
)
def test_a_wrong_shop_is_refused_with_the_cause(jobs, cause):
    with pytest.raises(InstanceError, match=cause):
        Instance(jobs)


@given(shops(times=st.fractions(0, 50, max_denominator=12)))
def test_json_keeps_everything(instance):
    assert Instance.from_json(instance.to_json()) == instance


@pytest.mark.parametrize(
    ("name", "operations", "least_total_workload"),
    [("4x5", 12, 32), ("8x8", 27, 73), ("10x7", 29, 60), ("10x10", 30, 41), ("15x10", 56, 91)],
)
def test_bundled_instances_have_the_published_sizes_and_workloads(
    name, operations, least_total_workload
):
    instance = read(f"kacem_{name}")
    assert (f"{len(instance.jobs)}x{instance.machines}", len(instance.operations)) == (
        name,
        operations,
    )
    assert (
        sum(min(time for _, time in options) for options in instance.operations)
        == least_total_workload
    )
