"""Write the generated shops that the docs' measurements use, as JSON files that `read` takes.

Every number comes from `random.Random(seed).random()`, the one method whose sequence Python
promises to keep, so the shops are the same everywhere. All times are whole minutes.

An upset shop has been planned by the dispatching rules, and has been promised the dates of that
plan. Then a machine breaks down, some operations overrun, and rush orders come in.
"""

import argparse
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dipso_core import Instance, Need, Rules, Schedule, solve

HOUR = 60
DAY = 24 * HOUR
BREAK = 30
SET_UP = 15
FAMILIES = 8
BREAKDOWN = (2 * HOUR, 10 * HOUR)  # of the first machine
RUSH_JOBS = 5  # the last ones, which no earlier job has as a part
RUSH_WEIGHT = 4

Job = list[dict[int, int]]


@dataclass(frozen=True)
class Recipe:
    """The size of a shop, and the terms that it has."""

    seed: int
    jobs: int = 50
    operations_per_job: int = 6
    machines: int = 10
    most_options: int = 3
    dates: bool = True
    waits: bool = False
    changeovers: bool = False
    shifts: bool = False
    pausing: bool = True
    workers: int = 0
    setters: bool = False  # half of the machines need a worker only for the set-up
    assemblies: bool = False
    upset: bool = False


ALL_TERMS: dict[str, Any] = dict.fromkeys(
    ("waits", "changeovers", "shifts", "setters", "assemblies"), True
)
RECIPES = {
    "waits_300": Recipe(seed=1, waits=True),
    "changeovers_300": Recipe(seed=2, changeovers=True),
    "shifts_300": Recipe(seed=3, shifts=True),
    "no_pausing_300": Recipe(seed=4, shifts=True, pausing=False),
    "factory_5000": Recipe(
        seed=5,
        jobs=500,
        operations_per_job=10,
        machines=40,
        waits=True,
        changeovers=True,
        shifts=True,
    ),
    "plain_5000": Recipe(
        seed=6, jobs=250, operations_per_job=20, machines=50, most_options=6, dates=False
    ),
    "workers_300": Recipe(seed=7, workers=6),
    "assemblies_300": Recipe(seed=8, waits=True, assemblies=True),
    "staffed_300": Recipe(seed=9, workers=6, **ALL_TERMS),
    "staffed_3000": Recipe(seed=10, jobs=500, machines=40, workers=25, **ALL_TERMS),
    "upset_300": Recipe(seed=11, changeovers=True, shifts=True, upset=True),
    "upset_staffed_300": Recipe(seed=12, workers=6, upset=True, **ALL_TERMS),
}


class Dice:
    """Random choices that need only `random()`: `randint` and `sample` may change with Python."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed).random

    def between(self, low: int, high: int) -> int:
        """Draw a whole number from `low` to `high`, both included."""
        return low + int(self._random() * (high - low + 1))

    def one_of(self, values: Sequence[int]) -> int:
        return values[self.between(0, len(values) - 1)]

    def sample(self, size: int, count: int) -> list[int]:
        """Draw `count` different numbers below `size`."""
        left = list(range(size))
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]


def generate(name: str) -> Instance:
    """Make the shop that has this name in `RECIPES`."""
    return from_recipe(RECIPES[name], name)


def from_recipe(recipe: Recipe, name: str) -> Instance:
    dice = Dice(recipe.seed)
    jobs = [_job(recipe, dice) for _ in range(recipe.jobs)]

    # Dates and shifts are fitted to a rough makespan: that of perfectly even loads.
    span = sum(map(_least_work, jobs)) // (recipe.workers or recipe.machines)
    if recipe.shifts:
        span = span * 7 // 4  # the average machine is open for about 4/7 of the day

    terms: dict[str, Any] = {}
    if recipe.dates:
        terms |= _dates(jobs, span, dice)
    if recipe.waits:
        terms["wait"] = [[_wait(dice) for _ in job] for job in jobs]
    if recipe.changeovers:
        terms["family"] = [[dice.between(0, FAMILIES - 1)] * len(job) for job in jobs]
        terms["changeover"] = [_changeover_matrix(dice) for _ in range(recipe.machines)]
    # A machine stays open after its last closure, so closures must outlast any fair plan.
    days = math.ceil(4 * span / DAY)
    if recipe.shifts:
        terms["closed"] = [_closures(days, dice) for _ in range(recipe.machines)]
    if recipe.workers:
        terms |= {"resources": recipe.workers, "needs": _needs(jobs, recipe, dice)}
    if recipe.workers and recipe.shifts:
        terms["resource_closed"] = [_closures(days, dice) for _ in range(recipe.workers)]
    if recipe.assemblies:
        terms["after"] = _assemblies(jobs, terms, dice)
    shop = Instance(jobs, recipe.machines, name=name, pausing=recipe.pausing, **terms)
    return _upset(shop, jobs, dice) if recipe.upset else shop


def _job(recipe: Recipe, dice: Dice) -> Job:
    return [_operation(recipe, dice) for _ in range(recipe.operations_per_job)]


def _operation(recipe: Recipe, dice: Dice) -> dict[int, int]:
    """Draw a base time, and some machines that each take up to half as long again."""
    base = dice.between(10, 100)
    machines = dice.sample(recipe.machines, dice.between(1, recipe.most_options))
    return {machine: base + dice.between(0, base // 2) for machine in machines}


def _least_work(job: Job) -> int:
    return sum(min(times.values()) for times in job)


def _dates(jobs: list[Job], span: int, dice: Dice) -> dict[str, list[int]]:
    """Draw due dates that mostly fall well before the end of the span, so that many are missed."""
    releases = [dice.between(0, span // 4) for _ in jobs]
    due_dates = [
        release + _least_work(job) + dice.between(0, span // 2)
        for job, release in zip(jobs, releases, strict=True)
    ]
    weights = [dice.one_of([1, 1, 1, 2, 4]) for _ in jobs]
    return {"release": releases, "due": due_dates, "weight": weights}


def _needs(jobs: list[Job], recipe: Recipe, dice: Dice) -> list[list[dict[int, list[Need]]]]:
    """Draw two or three workers for each machine, of whom its operations need one."""
    needs = []
    for machine in range(recipe.machines):
        able = dice.sample(recipe.workers, dice.between(2, 3))
        runs_alone = recipe.setters and machine % 2 == 0
        needs.append([Need(able, SET_UP if runs_alone else None)])
    return [[{machine: needs[machine] for machine in times} for times in job] for job in jobs]


def _assemblies(jobs: list[Job], terms: dict[str, Any], dice: Dice) -> list[list[list[Any]]]:
    """Make two jobs of every three into parts of the third, with its release and no due date."""
    after: list[list[list[Any]]] = [[[] for _ in job] for job in jobs]
    for part in range(len(jobs)):
        order = part - part % 3
        if part != order:
            needed_at = dice.between(1, len(jobs[order]) - 1)
            after[order][needed_at].append((part, len(jobs[part]) - 1))
            terms["release"][part] = terms["release"][order]
            terms["due"][part] = None
            terms["weight"][part] = 0
    return after


def _wait(dice: Dice) -> int:
    """Draw the wait after an operation. One operation in four has one."""
    has_wait = dice.between(1, 4) == 1
    return dice.between(15, 2 * HOUR) if has_wait else 0


def _changeover_matrix(dice: Dice) -> list[list[int]]:
    return [
        [0 if before == after else dice.between(5, 45) for after in range(FAMILIES)]
        for before in range(FAMILIES)
    ]


def _closures(days: int, dice: Dice) -> list[tuple[int, int]]:
    """Draw a machine's working day, which begins at time 0 and has one break."""
    break_begins = dice.between(4, 6) * HOUR
    day_ends = dice.one_of([12, 14, 16]) * HOUR
    closures = []
    for morning in range(0, days * DAY, DAY):
        closures.append((morning + break_begins, morning + break_begins + BREAK))
        closures.append((morning + day_ends, morning + DAY))
    return closures


def _upset(shop: Instance, jobs: list[Job], dice: Dice) -> Instance:
    """Plan all but the rush jobs, and then let things go wrong."""
    planned = len(jobs) - RUSH_JOBS
    plan = _plan_of_first_jobs(shop, planned)
    places = zip(plan.machine.tolist(), plan.start.tolist(), strict=True)
    previous = [[next(places, None) for _ in job] for job in jobs]

    completions = {shop.job_of[operation]: end for operation, end in enumerate(plan.end.tolist())}
    due = list(shop.due)
    weight = list(shop.weight)
    for number, job in enumerate(jobs):
        if due[number] is None:
            continue
        if number < planned:
            due[number] = completions[number] + dice.between(0, 2 * HOUR)
        else:
            due[number] = shop.release[number] + 2 * _least_work(job)
            weight[number] = RUSH_WEIGHT

    changes: dict[str, Any] = {
        "jobs": [[_overrun(times, dice) for times in job] for job in jobs],
        "closed": [_with_breakdown(shop.closed[0]), *shop.closed[1:]],
        "due": due,
        "weight": weight,
        "previous": previous,
    }
    return replace(shop, **changes)


def _plan_of_first_jobs(shop: Instance, count: int) -> Schedule:
    operations = shop.values.operations[: shop.job_of.index(count)]
    values = replace(shop.values, jobs=shop.values.jobs[:count], operations=operations)
    return solve(Instance.of(values, shop.name, ["tardiness"]), Rules()).schedules[0]


def _overrun(times: dict[int, int], dice: Dice) -> dict[int, int]:
    """One operation in ten takes half as long again."""
    if dice.between(1, 10) > 1:
        return times
    return {machine: time * 3 // 2 for machine, time in times.items()}


def _with_breakdown(closures: Sequence[Any]) -> list[Any]:
    """The breakdown takes in the first day's break, and ends before its night."""
    _, repaired = BREAKDOWN
    return [BREAKDOWN, *(period for period in closures if period[0] >= repaired)]


def write_all(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{name}.json" for name in RECIPES]
    for path in paths:
        path.write_text(generate(path.stem).to_json(), "utf-8")
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("generated"), help="default: generated"
    )
    print(*write_all(parser.parse_args().folder), sep="\n")


if __name__ == "__main__":
    main()
