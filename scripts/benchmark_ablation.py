"""What each part of the memetic search is worth.

Each is switched off in turn, in runs of the same time on the same seeds.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core import Memetic, Stop, read, solve
from dipso_core.algorithms.memetic import tabu_search
from dipso_core.algorithms.memetic.tabu_search import TabuTuning
from pipeline.analysis.reference import Reference, pooled

VARIANTS: dict[str, tuple[Memetic, TabuTuning]] = {
    "nothing": (Memetic(), TabuTuning()),
    "dispatched starts": (Memetic(), TabuTuning(start_noise=1e9)),
    "makespan searches": (Memetic(makespan_share=0), TabuTuning()),
    "their greater length": (Memetic(), TabuTuning(makespan_length=1)),
    "crossover on a stall": (Memetic(), TabuTuning(cross_on_stall=False)),
    "crossover in gaps": (Memetic(), TabuTuning(gap_crossover=0.0)),
    "widened goals": (Memetic(), TabuTuning(widen_goals=False)),
    "adaptive weights": (Memetic(), TabuTuning(weight_factor=1.0)),
    "the weight on processing time": (Memetic(), TabuTuning(time_weight=0.0)),
    "noise": (Memetic(), TabuTuning(noise=0.0)),
}


def front(file: str, variant: str, seed: int, seconds: float) -> NDArray[Any]:
    algorithm, tabu_search.TUNING = VARIANTS[variant]
    return solve(read(file), algorithm, seed, Stop(seconds=seconds)).front.astype(float)


def scores(fronts: list[NDArray[Any]]) -> list[tuple[float, float]]:
    """Return each hypervolume ratio and makespan above the lowest, in % of the pooled front's."""
    reference = Reference(pooled(fronts), "pooled")
    lowest = reference.front[0, 0]
    return [(100 * reference.hypervolume_ratio(f), 100 * (f[0, 0] / lowest - 1)) for f in fronts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="WORD", help="the parts with such a word"
    )
    arguments = parser.parse_args()
    words = ["nothing", *arguments.only]
    variants = [name for name in VARIANTS if any(word in name for word in words)]
    # The variants take turns, so that noise hits all alike.
    runs = list(product(range(arguments.seeds), variants))
    table = []
    with ProcessPoolExecutor() as pool:
        for file in arguments.files:
            futures = [
                pool.submit(front, file, variant, seed, arguments.seconds) for seed, variant in runs
            ]
            table.append(scores([future.result() for future in futures]))
    runs_by_variant = np.reshape(table, (-1, len(variants), 2))
    change = runs_by_variant - runs_by_variant[:, :1]
    means = change.mean(axis=0)
    errors = change.std(axis=0) / np.sqrt(max(1, len(change) - 1))
    print("| Without | Hypervolume, % | Lowest makespan, % |\n|---|--:|--:|")
    for variant, mean, error in list(zip(variants, means, errors, strict=True))[1:]:
        print(f"| {variant} | {mean[0]:+.2f} ± {error[0]:.2f} | {mean[1]:+.2f} ± {error[1]:.2f} |")


if __name__ == "__main__":
    main()
