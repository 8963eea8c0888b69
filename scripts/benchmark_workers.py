"""Several workers against one: their moves a second, and their front in a share of the time."""

import argparse

import numpy as np

from dipso_core import Instance, Memetic, Result, Stop, read, solve
from pipeline.analysis.reference import Reference, pooled


def quality(results: list[Result]) -> list[float]:
    """Return each run's one objective, or else its hypervolume ratio against all these runs."""
    fronts = [result.front.astype(float) for result in results]
    if fronts[0].shape[1] == 1:
        return [front[0, 0] for front in fronts]
    return list(map(Reference(pooled(fronts), "pooled").hypervolume_ratio, fronts))


def row(shop: Instance, workers: int, seconds: float, seeds: int) -> str:
    runs = [  # they take turns, so that noise hits both alike
        solve(shop, Memetic(workers=count), seed, Stop(seconds=seconds / count))
        for seed in range(seeds)
        for count in (1, workers)
    ]
    rates = np.reshape([run.evaluations / run.seconds for run in runs], (-1, 2)).mean(axis=0)
    one, team = np.reshape(quality(runs), (-1, 2)).mean(axis=0)
    form = ",.0f" if len(shop.objectives) == 1 else ".3f"
    objectives = ", ".join(shop.objectives)
    speed_up = rates[1] / rates[0]
    return f"| {shop.name} | {objectives} | {speed_up:.2f} | {one:{form}} | {team:{form}} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--objectives", metavar="NAME,...")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=10, help="for one worker")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print(f"| Shop | Objectives | Moves, times | One worker | {arguments.workers} workers |")
    print("|---|---|--:|--:|--:|")
    for file in arguments.files:
        shop = read(file, objectives=arguments.objectives)
        print(row(shop, arguments.workers, arguments.seconds, arguments.seeds), flush=True)


if __name__ == "__main__":
    main()
