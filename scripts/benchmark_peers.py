"""Run the memetic search and PyJobShop at equal time and cores, and write a CSV and a plot."""

import argparse
import csv
import math
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pyjobshop_peer import check_comparable, improvements

from dipso_core import Instance, Memetic, Stop, read, solve, verify
from dipso_core.plots.style import LINE_COLOURS, as_text
from pipeline.analysis.best_known import bounds_of

OURS = "dipso"
PEER = "PyJobShop (CP-SAT)"
DEFAULT_LIMITS = [0.1, 0.3, 1, 3, 10, 60]
COLUMNS = 4


class Run(NamedTuple):
    shop: str
    objective: str
    solver: str
    seed: int
    seconds: float
    value: float  # inf for no schedule


def runs_on(shop: Instance, limits: list[float], workers: int, seed: int) -> Iterator[Run]:
    """Give each solver's value at each time limit.

    The memetic search plans for its limit, so it runs once for each. CP-SAT's values are read off
    its longest run.
    """
    objective = shop.objectives[0]
    for seconds in limits:
        result = solve(shop, Memetic(workers=workers), seed, Stop(seconds=seconds))
        if faults := verify(shop, result.schedules[0]):
            raise ValueError(f"{shop.name}: {faults[0]}")
        yield Run(shop.name, objective, OURS, seed, seconds, result.front[0, 0])
    found = improvements(shop, max(limits), workers, seed)
    for seconds in limits:
        best = min((step.value for step in found if step.seconds <= seconds), default=math.inf)
        yield Run(shop.name, objective, PEER, seed, seconds, best)


def mean_value(runs: list[Run], solver: str, seconds: float) -> float:
    return fmean(run.value for run in runs if run.solver == solver and run.seconds == seconds)


def plot_gaps(ax: Axes, shop: Instance, runs: list[Run]) -> None:
    if bounds := bounds_of(shop):
        best = float(bounds.best_known)
        kind = "best known"
    else:
        best = min(run.value for run in runs)
        kind = "best here"
    limits = sorted({run.seconds for run in runs})
    for solver, colour, marker in zip((OURS, PEER), LINE_COLOURS, "os", strict=False):
        values = np.array([mean_value(runs, solver, seconds) for seconds in limits])
        gaps = 100 * (values - best) / max(best, 1)
        ax.plot(limits, gaps, color=colour, marker=marker, markersize=4, label=solver)
        if np.isinf(values).all():
            note = "PyJobShop: no schedule"
            ax.text(0.5, 0.9, note, color=colour, fontsize=9, ha="center", transform=ax.transAxes)
    heading = f"{shop.name}, {len(shop.operations)} operations"
    target = f"{shop.objectives[0]}: {kind} {best:,.0f}"
    ax.set_title(f"{heading}\n{target}", loc="left", fontsize=9, **as_text())
    style_axes(ax, limits)


def style_axes(ax: Axes, limits: list[float]) -> None:
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=1, linscale=0.7)
    ax.set_xticks(limits, [f"{seconds:g}" for seconds in limits])
    ax.set_yticks([0, 1, 10, 100, 1000], ["0", "1", "10", "100", "1000"])
    ax.set_ylim(min(-0.15, ax.dataLim.ymin), 3000)
    ax.minorticks_off()
    ax.grid(color="#eee")
    ax.spines[["top", "right"]].set_visible(False)


def plot(shops: list[Instance], runs: list[Run], workers: int) -> Figure:
    rows = math.ceil(len(shops) / COLUMNS)
    columns = min(COLUMNS, len(shops))
    figure = Figure((max(5, 2.7 * columns), 0.7 + 2.3 * rows), layout="constrained")
    for place, shop in enumerate(shops, 1):
        own = [run for run in runs if run.shop == shop.name and run.objective in shop.objectives]
        plot_gaps(figure.add_subplot(rows, columns, place), shop, own)
    lines, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(lines, labels, loc="outside upper center", ncols=2, frameon=False)
    figure.supxlabel(f"Seconds on {workers} cores", fontsize=10)
    figure.supylabel("Gap to the best, %", fontsize=10)
    return figure


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--makespan", nargs="+", default=[], metavar="FILE")
    add("--tardiness", nargs="+", default=[], metavar="FILE")
    add("--seconds", nargs="+", type=float, default=DEFAULT_LIMITS, metavar="N")
    add("--workers", type=int, default=2, metavar="N")
    add("--seeds", type=int, default=1, metavar="N")
    add("--out", type=Path, default=Path("peers"), metavar="STEM", help="of a CSV and a PNG")
    return parser


def read_shops(arguments: argparse.Namespace) -> list[Instance]:
    shops = [read(file, objectives=["makespan"]) for file in arguments.makespan]
    shops += [read(file, objectives=["tardiness"]) for file in arguments.tardiness]
    if not shops:
        raise ValueError("name some files after --makespan or --tardiness")
    for shop in shops:
        check_comparable(shop)
    return shops


def main() -> None:
    parser = make_parser()
    arguments = parser.parse_args()
    try:
        shops = read_shops(arguments)
    except ValueError as error:
        parser.error(str(error))
    runs = []
    # Each row is written at once, so that an interrupted benchmark keeps what it has measured.
    with arguments.out.with_suffix(".csv").open("w", newline="", buffering=1) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(Run._fields)
        for shop in shops:
            for seed in range(arguments.seeds):
                for run in runs_on(shop, arguments.seconds, arguments.workers, seed):
                    runs.append(run)
                    writer.writerow([*run[:-1], f"{run.value:.0f}"])
            print(f"{shop.name} is done", flush=True)
    plot(shops, runs, arguments.workers).savefig(arguments.out.with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
