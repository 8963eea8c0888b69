"""What each part of the memetic search is worth: switch it off, and run for the same time on the same seeds."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core import Memetic, Stop, read, solve
from dipso_core.algorithms.memetic import tabu_search
from pipeline.analysis.reference import Reference, pooled

VARIANTS: dict[str, tuple[Memetic, tabu_search.Tuning]] = {
    "nothing": (Memetic(), tabu_search.Tuning()),
    "dispatched starts": (Memetic(), tabu_search.Tuning(start_noise=1e9)),
    "makespan searches": (Memetic(makespan_share=0), tabu_search.Tuning()),
    "their greater length": (Memetic(), tabu_search.Tuning(makespan_length=1)),
    "crossover on a stall": (Memetic(), tabu_search.Tuning(cross_on_stall=False)),
    "crossover in gaps": (Memetic(), tabu_search.Tuning(gap_crossover=0.0)),
    "widened goals": (Memetic(), tabu_search.Tuning(widen_goals=False)),
    "adaptive weights": (Memetic(), tabu_search.Tuning(weight_factor=1.0)),
    "the weight on processing time": (Memetic(), tabu_search.Tuning(time_weight=0.0)),
    "noise": (Memetic(), tabu_search.Tuning(noise=0.0)),
}


def front(file: str, variant: str, seed: int, seconds: float) -> NDArray[Any]:
    algorithm, tabu_search.TUNING = VARIANTS[variant]
    return solve(read(file), algorithm, seed, Stop(seconds=seconds)).front.astype(float)


def scores(fronts: list[NDArray[Any]]) -> list[tuple[float, float]]:
    """Hypervolume ratio, and makespan above the lowest, as percentages of the pooled front's."""
    reference = Reference(pooled(fronts), "pooled")
    return [
        (100 * reference.hypervolume_ratio(f), 100 * (f[0, 0] / reference.front[0, 0] - 1))
        for f in fronts
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="WORD", help="the parts with such a word"
    )
    arguments = parser.parse_args()
    variants = [
        name for name in VARIANTS if any(word in name for word in ("nothing", *arguments.only))
    ]
    table = []
    with ProcessPoolExecutor() as pool:
        for file in arguments.files:
            runs = product(
                range(arguments.seeds), variants
            )  # variants take turns, so that noise hits all alike
            futures = [
                pool.submit(front, file, variant, seed, arguments.seconds) for seed, variant in runs
            ]
            table.append(scores([future.result() for future in futures]))
    runs_by_variant = np.reshape(table, (-1, len(variants), 2))
    change = runs_by_variant - runs_by_variant[:, :1]
    means, errors = change.mean(axis=0), change.std(axis=0) / np.sqrt(max(1, len(change) - 1))
    print("| Without | Hypervolume, % | Lowest makespan, % |\n|---|--:|--:|")
    for variant, mean, error in list(zip(variants, means, errors, strict=True))[1:]:
        print(f"| {variant} | {mean[0]:+.2f} ± {error[0]:.2f} | {mean[1]:+.2f} ± {error[1]:.2f} |")


if __name__ == "__main__":
    main()
