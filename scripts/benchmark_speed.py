"""Evaluations a second, and the time to reach the proven Kacem fronts, beside pymoo. It uses one core."""

import argparse
import math
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter

from pymoo_peer import generations

from dipso_core import DIPSO, NSGA2, Instance, Memetic, Stop, read, solve
from dipso_core.formats.instance import BUNDLED
from dipso_core.solve import Algorithm
from pipeline.analysis.reference import covered, proven_fronts

Outcome = tuple[int, float, bool]  # evaluations, seconds, and whether the whole front was found


def with_dipso(algorithm: Algorithm, instance: Instance, seed: int, limit: float) -> Outcome:
    target = proven_fronts()[instance.digest]
    result = solve(instance, algorithm, seed, Stop(seconds=limit), lambda now: bool(covered(target, now.front).all()))
    return result.evaluations, result.seconds, bool(covered(target, result.front).all())


def with_pymoo(population: int, drop_clones: bool, instance: Instance, seed: int, limit: float) -> Outcome:
    missing, evaluations, began = proven_fronts()[instance.digest], 0, perf_counter()
    for points in generations(instance, population, seed, drop_clones):
        missing, evaluations = missing[~covered(missing, points.astype(float))], evaluations + len(points)
        if not len(missing) or perf_counter() > began + limit:
            break
    return evaluations, perf_counter() - began, not len(missing)


SOLVERS: dict[str, Callable[[Instance, int, float], Outcome]] = {
    "dipso": partial(with_dipso, DIPSO()),
    "nsga2": partial(with_dipso, NSGA2()),
    "memetic": partial(with_dipso, Memetic()),
    "pymoo NSGA-II, 1000": partial(with_pymoo, 1000, False),
    "pymoo NSGA-II, 200, no clones": partial(with_pymoo, 200, True),
}


def time_to_front(outcomes: list[Outcome]) -> str:
    middle = median(seconds if found else math.inf for _, seconds, found in outcomes)
    successes = f"({sum(found for *_, found in outcomes)}/{len(outcomes)})"
    return f"{middle:.3f} s {successes}" if middle < math.inf else f"– {successes}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=5, help="after which a run counts as failed")
    arguments = parser.parse_args()
    instances = sorted(map(read, BUNDLED), key=lambda instance: len(instance.operations))
    print(
        "| Solver | Evaluations a second on 10x10 |", " | ".join(i.name.removeprefix("kacem_") for i in instances), "|"
    )
    print("|---|" + "--:|" * (1 + len(instances)))
    for name, solver in SOLVERS.items():
        for _warm_up in range(2):  # compiles pymoo's first generation, and then its later ones
            solver(instances[-1], 0, 0.3)
        outcomes = {i.name: [solver(i, seed, arguments.seconds) for seed in range(arguments.seeds)] for i in instances}
        evaluations, seconds, _ = map(sum, zip(*outcomes["kacem_10x10"], strict=True))
        cells = name, f"{evaluations / seconds:,.0f}", *map(time_to_front, outcomes.values())
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
