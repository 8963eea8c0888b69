"""DIPSO's time and memory by the size of the shop, and a new process's time to a first result."""

import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

import psutil

from dipso_core import DIPSO, Instance, Progress, Stop, solve

# Jobs, operations a job, machines. The last shop's table of times outgrows the processor's cache.
SIZES = ((10, 3, 10), (20, 15, 10), (100, 30, 10), (500, 60, 10), (500, 60, 60))


def generated_shop(jobs: int, steps: int, machines: int) -> Instance:
    draw = random.Random(0)

    def operation() -> dict[int, int]:
        return {machine: draw.randint(1, 99) for machine in draw.sample(range(machines), 4)}

    return Instance([[operation() for _ in range(steps)] for _ in range(jobs)])


def measure(jobs: int, steps: int, machines: int) -> str:
    """Return a row of the table. It needs a new process, so that the memory is that of one run."""
    instance = generated_shop(jobs, steps, machines)
    process = psutil.Process()
    solve(instance, DIPSO(population=1), stop=Stop(evaluations=1))
    before = peak = process.memory_info().rss

    def watch(_: Progress) -> None:
        nonlocal peak
        peak = max(peak, process.memory_info().rss)

    result = solve(instance, DIPSO(), stop=Stop(iterations=10), watch=watch)
    operations = jobs * steps
    each = result.seconds / result.evaluations
    times = f"{each * 1e6:.2f} | {each * 1e9 / operations:.1f}"
    memory = f"{(peak - before) / 1e6:.1f} | {(peak - before) / operations / DIPSO.population:.1f}"
    return f"| {operations:,} | {machines} | {times} | {memory} |"


def first_result(algorithm: str, cache: str) -> float:
    call = f"solve(read('kacem_10x10'), {algorithm}(), stop=Stop(iterations=10))"
    began = perf_counter()
    subprocess.run(
        [sys.executable, "-c", f"from dipso_core import *; {call}"],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        capture_output=True,
        check=True,
    )
    return perf_counter() - began


def main() -> None:
    print("| Operations | Machines | µs an evaluation | ns an operation | MB | Bytes a gene |")
    print("|" + "--:|" * 6)
    for size in SIZES:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(measure, *size).result(), flush=True)
    print("\n| First result | Cold cache | Warm cache |\n|---|--:|--:|")
    for algorithm in ("DIPSO", "NSGA2", "Memetic"):
        with tempfile.TemporaryDirectory() as cache:
            cold = first_result(algorithm, cache)
            warm = first_result(algorithm, cache)
        print(f"| {algorithm} | {cold:.1f} s | {warm:.1f} s |")


if __name__ == "__main__":
    main()
