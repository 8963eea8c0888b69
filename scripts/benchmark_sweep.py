"""Measures what the pipeline itself costs: a sweep of tiny runs, and then the same sweep again."""

import argparse
import sys
import tempfile
import time
from contextlib import suppress
from subprocess import DEVNULL
from typing import NamedTuple

import psutil

PIPELINE = (sys.executable, "-m", "pipeline")
TINY_RUN = ("instance=kacem_4x5", "algorithm.population=10", "stop.iterations=1")


class Cost(NamedTuple):
    seconds: float
    driver_cpu_seconds: float
    driver_peak_bytes: int


def measure(runs: int, store: str) -> Cost:
    command = [*PIPELINE, "-m", f"seed=range({runs})", *TINY_RUN, f"store={store}"]
    cpu_seconds = 0.0
    peak_bytes = 0
    began = time.perf_counter()
    driver = psutil.Popen(command, stdout=DEVNULL)
    while driver.poll() is None:
        with suppress(psutil.NoSuchProcess):
            times = driver.cpu_times()
            cpu_seconds = max(cpu_seconds, times.user + times.system)
            peak_bytes = max(peak_bytes, driver.memory_info().rss)
        time.sleep(0.1)
    if driver.returncode:
        sys.exit("The sweep failed.")
    return Cost(time.perf_counter() - began, cpu_seconds, peak_bytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as store:
        rows = {"first time": measure(runs, store), "nothing to do": measure(runs, store)}

    print(f"| {runs:,} runs | Seconds | ms a run | Driver's CPU, ms a run | Driver's MB |")
    print("|---|--:|--:|--:|--:|")
    for name, cost in rows.items():
        ms = 1000 * cost.seconds / runs
        cpu_ms = 1000 * cost.driver_cpu_seconds / runs
        megabytes = cost.driver_peak_bytes / 1e6
        print(f"| {name} | {cost.seconds:.1f} | {ms:.1f} | {cpu_ms:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    main()
