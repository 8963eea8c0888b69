"""Print the docs' tables for the generated shops. With the defaults it takes about 15 minutes."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from statistics import fmean

import psutil
from generate_shops import generate
from pyjobshop_peer import check_comparable, improvements

from dipso_core import DIPSO, NSGA2, Instance, Memetic, Progress, Result, Rules, Stop, solve

COMPARISONS = (
    ("waits_300", "tardiness"),
    ("changeovers_300", "tardiness"),
    ("shifts_300", "tardiness"),
    ("no_pausing_300", "makespan"),
    ("factory_5000", "tardiness"),
)
STAFFED_SHOPS = ("workers_300", "assemblies_300", "staffed_300", "staffed_3000")
FRONT_SHOPS = ("changeovers_300", "factory_5000")
FRONT_OBJECTIVES = ("tardiness", "changeover", "makespan")
UPSET_SHOPS = ("upset_300", "upset_staffed_300")
MOST_MOVES = (0, 5, 10, 20, 50, math.inf)
PEER_WORKERS = 2


@dataclass(frozen=True)
class Budget:
    seconds: float
    seeds: int
    peer_seconds: float


def runs(shop: Instance, algorithm: Memetic | NSGA2 | DIPSO, budget: Budget) -> list[Result]:
    stop = Stop(seconds=budget.seconds)
    return [solve(shop, algorithm, seed, stop) for seed in range(budget.seeds)]


@cache
def memetic_values(name: str, objective: str, budget: Budget) -> list[float]:
    """Return each seed's value for one objective. Two tables show the same runs."""
    shop = generate(name).with_objectives(objective)
    return [float(result.front[0, 0]) for result in runs(shop, Memetic(), budget)]


def peer_cell(shop: Instance, seconds: float) -> str:
    try:
        check_comparable(shop)
    except ValueError:
        return "cannot model it"
    found = improvements(shop, seconds, PEER_WORKERS, seed=0)
    return f"{found[-1].value:,.0f}" if found else "no schedule"


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def time_and_memory(budget: Budget) -> Iterator[str]:
    """Measure one large run. It must be the process's first, as later ones reuse its memory."""
    shop = generate("factory_5000").with_objectives("tardiness")
    process = psutil.Process()
    before = process.memory_info().rss
    samples = [before]

    def watch(_: Progress) -> None:
        samples.append(process.memory_info().rss)

    result = solve(shop, Memetic(), stop=Stop(seconds=budget.seconds), watch=watch)
    megabytes = (max(samples) - before) / 1e6
    yield (
        f"On `{shop.name}`, a run with a limit of {budget.seconds:g} s takes "
        f"{result.seconds:.2f} s, and {megabytes:.0f} MB beyond the imports and the shop."
    )


def comparison_table(budget: Budget) -> Iterator[str]:
    yield row(
        "Shop",
        "Objective",
        f"`memetic`, {budget.seconds:g} s on one core",
        "Its best and worst run",
        "`rules`",
        f"PyJobShop, {budget.peer_seconds:g} s on two cores",
    )
    yield "|---|---|--:|--:|--:|--:|"
    for name, objective in COMPARISONS:
        shop = generate(name).with_objectives(objective)
        values = memetic_values(name, objective, budget)
        yield row(
            f"`{name}`",
            objective,
            f"{fmean(values):,.0f}",
            f"{min(values):,.0f} to {max(values):,.0f}",
            f"{solve(shop, Rules()).front[0, 0]:,.0f}",
            peer_cell(shop, budget.peer_seconds),
        )


def staffed_table(budget: Budget) -> Iterator[str]:
    """Compare tardiness. The model for PyJobShop has none of these shops' terms."""
    yield row("Shop", "`memetic`", "Its best and worst run", "`rules`")
    yield "|---|--:|--:|--:|"
    for name in STAFFED_SHOPS:
        values = memetic_values(name, "tardiness", budget)
        by_rules = solve(generate(name).with_objectives("tardiness"), Rules()).front[0, 0]
        spread = f"{min(values):,.0f} to {max(values):,.0f}"
        yield row(f"`{name}`", f"{fmean(values):,.0f}", spread, f"{by_rules:,.0f}")


def front_ends_table(budget: Budget) -> Iterator[str]:
    """Compare a front's lowest value in each objective with runs on that objective alone."""
    yield row("Shop", *map(str.capitalize, FRONT_OBJECTIVES))
    yield "|---|--:|--:|--:|"
    for name in FRONT_SHOPS:
        results = runs(generate(name).with_objectives(*FRONT_OBJECTIVES), Memetic(), budget)
        gaps = []
        for objective in FRONT_OBJECTIVES:
            end = fmean(result.scores[objective].min() for result in results)
            alone = fmean(memetic_values(name, objective, budget))
            gaps.append(f"{end / alone - 1:+z.0%}")
        yield row(f"`{name}`", *gaps)


def few_changes_table(budget: Budget) -> Iterator[str]:
    """Give the least tardiness with at most so many moves, from runs on the two objectives."""
    yield row("Shop", "No moves", *map(str, MOST_MOVES[1:-1]), "Any number")
    yield "|---|" + "--:|" * len(MOST_MOVES)
    for name in UPSET_SHOPS:
        results = runs(generate(name).with_objectives("tardiness", "moved"), Memetic(), budget)
        cells = []
        for most in MOST_MOVES:
            least = [result.front[result.front[:, 1] <= most, 0].min() for result in results]
            cells.append(f"{fmean(least):,.0f}")
        yield row(f"`{name}`", *cells)


def plain_shop_table(budget: Budget) -> Iterator[str]:
    """Give each algorithm's lowest makespan in runs on the paper's three objectives."""
    shop = generate("plain_5000")
    yield row("Shop", "`memetic`", "`nsga2`", "`dipso`", "Lower bound")
    yield "|---|--:|--:|--:|--:|"
    makespans = []
    for algorithm in (Memetic(), NSGA2(), DIPSO()):
        results = runs(shop, algorithm, budget)
        makespans.append(min(result.front[:, 0].min() for result in results))
    least_work = sum(min(time for _, time in options) for options in shop.operations)
    bound = math.ceil(least_work / shop.machines)
    yield row(f"`{shop.name}`", *(f"{value:,}" for value in (*makespans, bound)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, metavar="N", help="for each run")
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    parser.add_argument("--peer-seconds", type=float, default=60, metavar="N", help="for PyJobShop")
    budget = Budget(**vars(parser.parse_args()))
    tables = comparison_table, staffed_table, front_ends_table, few_changes_table, plain_shop_table
    for section in (time_and_memory, *tables):
        for line in section(budget):
            print(line, flush=True)
        print()


if __name__ == "__main__":
    main()
