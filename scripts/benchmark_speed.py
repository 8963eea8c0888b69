"""Evaluations a second and the time to reach the proven Kacem fronts, beside pymoo, on one core."""

import argparse
import math
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from pymoo.algorithms.moo import nsga2

from dipso_core import DIPSO, NSGA2, Instance, Memetic, Progress, Result, Stop, read, solve
from dipso_core.formats.instance import BUNDLED
from dipso_core.pymoo import Pymoo
from dipso_core.solve import Algorithm
from pipeline.analysis.reference import covered, proven_fronts


class Outcome(NamedTuple):
    evaluations: int
    seconds: float
    has_whole_front: bool


@dataclass(frozen=True)
class PymooNSGA2(Pymoo):
    drops_clones: bool = True

    def build(self, objectives: int, **operators: Any) -> Any:
        if not self.drops_clones:
            operators["eliminate_duplicates"] = False
        return nsga2.NSGA2(self.population, **operators)


ALGORITHMS: dict[str, Algorithm] = {
    "dipso": DIPSO(),
    "nsga2": NSGA2(),
    "memetic": Memetic(),
    "pymoo NSGA-II, 1000": PymooNSGA2(1000, drops_clones=False),
    "pymoo NSGA-II, 200, no clones": PymooNSGA2(200),
}


def run(algorithm: Algorithm, instance: Instance, seed: int, limit: float) -> Outcome:
    target = proven_fronts()[instance.digest]

    def has_whole_front(run: Progress | Result) -> bool:
        return bool(covered(target, run.front).all())

    result = solve(instance, algorithm, seed, Stop(seconds=limit), has_whole_front)
    return Outcome(result.evaluations, result.seconds, has_whole_front(result))


def time_to_front(outcomes: list[Outcome]) -> str:
    times = [each.seconds if each.has_whole_front else math.inf for each in outcomes]
    middle = median(times)
    successes = f"({len(times) - times.count(math.inf)}/{len(times)})"
    return f"{middle:.3f} s {successes}" if middle < math.inf else f"– {successes}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--seconds", type=float, default=5, help="after which a run counts as failed"
    )
    arguments = parser.parse_args()
    instances = sorted(map(read, BUNDLED), key=lambda instance: len(instance.operations))
    sizes = " | ".join(instance.name.removeprefix("kacem_") for instance in instances)
    print(f"| Solver | Evaluations a second on 10x10 | {sizes} |")
    print("|---|" + "--:|" * (1 + len(instances)))
    for name, algorithm in ALGORITHMS.items():
        outcomes = {
            i.name: [run(algorithm, i, seed, arguments.seconds) for seed in range(arguments.seeds)]
            for i in instances
        }
        evaluations = sum(each.evaluations for each in outcomes["kacem_10x10"])
        seconds = sum(each.seconds for each in outcomes["kacem_10x10"])
        cells = name, f"{evaluations / seconds:,.0f}", *map(time_to_front, outcomes.values())
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
