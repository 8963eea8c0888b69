"""A written instance reads back the same, and damaged text gives an instance or InstanceError."""

import json
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dipso_core import Instance, InstanceError, read
from tests.shops import shops

pytestmark = pytest.mark.filterwarnings("ignore::dipso_core.InstanceWarning")
decimal_shops = shops(
    times=st.integers(0, 9999).map(lambda n: Fraction(n, 100)) | st.integers(0, 9)
)


def steps(instance):
    return [
        (j, i, dict(options))
        for j, job in enumerate(instance.jobs, 1)
        for i, options in enumerate(job, 1)
    ]


def fjsplib(instance):
    def step(options):
        return " ".join([str(len(options)), *(f"{k + 1} {float(time):g}" for k, time in options)])

    jobs = [" ".join([str(len(job)), *map(step, job)]) for job in instance.jobs]
    return "\n".join([f"{len(jobs)} {instance.machines}", *jobs])


def as_json(instance):
    jobs = [
        [[{"machine": k, "processing": float(t)} for k, t in step] for step in job]
        for job in instance.jobs
    ]
    return json.dumps({"machines": instance.machines, "jobs": jobs}, indent=1)


def matrix(instance):
    machines = range(instance.machines)
    rows = []
    for j, i, times in steps(instance):
        job = f"J{j}" if i == 1 else ""
        rows.append([job, i, *(float(times[k]) if k in times else "X" for k in machines)])
    lines = [["Job", "Operation", *instance.machine_names], *rows]
    return "\n".join(";".join(map(str, line)).replace(".", ",") for line in lines)


def long_table(instance):
    rows = [
        f"{float(time)},M{k + 1},{i},J{j}"
        for j, i, times in steps(instance)
        for k, time in times.items()
    ]
    return "\n".join(["time,machine,operation,job", *sorted(rows)])


def by_name(instance):
    return [
        (j, i, {instance.machine_names[k]: t for k, t in times.items()})
        for j, i, times in steps(instance)
    ]


WRITERS = pytest.mark.parametrize(
    ("suffix", "write"), [("fjs", fjsplib), ("json", as_json), ("csv", matrix), ("csv", long_table)]
)


@WRITERS
@given(instance=decimal_shops)
def test_a_written_instance_reads_back_the_same(tmp_path, suffix, write, instance):
    path = tmp_path / f"shop.{suffix}"
    path.write_text(write(instance))
    found = read(path, cannot_run="none")
    if write is long_table:
        assert by_name(found) == by_name(instance)
    else:
        assert found.jobs == instance.jobs


@pytest.mark.slow
@WRITERS
@settings(max_examples=250)
@given(instance=decimal_shops, data=st.data())
def test_damaged_text_gives_a_valid_instance_or_instance_error(
    tmp_path, suffix, write, instance, data
):
    text = bytearray(write(instance).encode())
    pieces = st.sampled_from([*'09-,.;"{]e²٣\n \0', "1e999", "nan", "null", "9" * 40])
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        cut = data.draw(st.integers(0, 6))
        text[at : at + cut] = data.draw(st.binary(max_size=3) | pieces.map(str.encode))
    path = tmp_path / f"shop.{suffix}"
    path.write_bytes(text)
    with suppress(InstanceError):
        found = read(path)
        assert Instance.from_json(found.to_json()) == found
