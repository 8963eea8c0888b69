"""What the pipeline itself costs: a sweep of tiny runs, and the same again with nothing to do."""

import argparse
import sys
import tempfile
import time
from contextlib import suppress
from subprocess import DEVNULL

import psutil


def measure(runs: int, store: str) -> tuple[float, float, int]:
    """The command's seconds, and the driver's CPU seconds and peak memory."""
    tiny = "instance=kacem_4x5", "algorithm.population=10", "stop.iterations=1"
    began, cpu, peak = time.perf_counter(), 0.0, 0
    command = [
        sys.executable,
        "-m",
        "pipeline",
        "-m",
        f"seed=range({runs})",
        *tiny,
        f"store={store}",
    ]
    driver = psutil.Popen(command, stdout=DEVNULL)
    while driver.poll() is None:
        with suppress(psutil.NoSuchProcess):
            cpu, peak = max(cpu, sum(driver.cpu_times()[:2])), max(peak, driver.memory_info().rss)
        time.sleep(0.1)
    if driver.returncode:
        sys.exit("The sweep failed.")
    return time.perf_counter() - began, cpu, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as store:
        rows = {"first time": measure(runs, store), "nothing to do": measure(runs, store)}
    print(
        f"| {runs:,} runs | Seconds | ms a run | Driver's CPU, ms a run | Driver's MB |\n|---|--:|--:|--:|--:|"
    )
    for name, (seconds, cpu, peak) in rows.items():
        print(
            f"| {name} | {seconds:.1f} | {1000 * seconds / runs:.1f} | {1000 * cpu / runs:.1f} | {peak / 1e6:.0f} |"
        )


if __name__ == "__main__":
    main()
