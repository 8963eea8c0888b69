"""The memetic search beside PyJobShop's CP-SAT, at equal time and cores: a table of the runs, and a plot of gaps."""

import argparse
import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pyjobshop_peer import check_comparable, improvements

from dipso_core import Instance, Memetic, Stop, read, solve, verify
from dipso_core.plots.style import LINE_COLOURS, as_text
from pipeline.analysis.best_known import bounds_of

OURS, PEER = "dipso", "PyJobShop (CP-SAT)"
COLUMNS = 4


class Run(NamedTuple):
    shop: str
    objective: str
    solver: str
    seed: int
    seconds: float
    value: float  # inf for no schedule


def runs_on(shop: Instance, limits: list[float], workers: int, seed: int) -> Iterator[Run]:
    """Ours plans for its limit, so it runs once for each. CP-SAT's values are read off its longest run."""
    for seconds in limits:
        result = solve(shop, Memetic(workers=workers), seed, Stop(seconds=seconds))
        if faults := verify(shop, result.schedules[0]):
            raise ValueError(f"{shop.name}: {faults[0]}")
        yield Run(shop.name, shop.objectives[0], OURS, seed, seconds, result.front[0, 0])
    found = improvements(shop, max(limits), workers, seed)
    for seconds in limits:
        best = min((value for when, value in found if when <= seconds), default=math.inf)
        yield Run(shop.name, shop.objectives[0], PEER, seed, seconds, best)


def plot_gaps(ax: Axes, shop: Instance, runs: list[Run]) -> None:
    bounds, limits = bounds_of(shop), sorted({run.seconds for run in runs})
    best = bounds.best_known if bounds else min(run.value for run in runs)
    for solver, colour, marker in zip((OURS, PEER), LINE_COLOURS, "os", strict=False):
        values = np.array(
            [
                np.mean([r.value for r in runs if (r.solver, r.seconds) == (solver, s)])
                for s in limits
            ]
        )
        ax.plot(
            limits,
            100 * (values - best) / max(best, 1),
            color=colour,
            marker=marker,
            markersize=4,
            label=solver,
        )
        if np.isinf(values).all():
            ax.text(
                0.5,
                0.9,
                "PyJobShop: no schedule",
                color=colour,
                fontsize=9,
                ha="center",
                transform=ax.transAxes,
            )
    title = f"{shop.name}, {len(shop.operations)} operations\n{shop.objectives[0]}: best {'known' if bounds else 'here'}"
    ax.set_title(f"{title} {best:,.0f}", loc="left", fontsize=9, **as_text())
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=1, linscale=0.7)
    ax.set_xticks(limits, [f"{seconds:g}" for seconds in limits])
    ax.set_yticks([0, 1, 10, 100, 1000], ["0", "1", "10", "100", "1000"])
    ax.set_ylim(min(-0.15, ax.dataLim.ymin), 3000)
    ax.minorticks_off()
    ax.grid(color="#eee")
    ax.spines[["top", "right"]].set_visible(False)


def plot(shops: list[Instance], runs: list[Run], workers: int) -> Figure:
    rows, columns = math.ceil(len(shops) / COLUMNS), min(COLUMNS, len(shops))
    figure = Figure((max(5, 2.7 * columns), 0.7 + 2.3 * rows), layout="constrained")
    for place, shop in enumerate(shops, 1):
        own = [run for run in runs if (run.shop, run.objective) == (shop.name, shop.objectives[0])]
        plot_gaps(figure.add_subplot(rows, columns, place), shop, own)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=2,
        frameon=False,
    )
    figure.supxlabel(f"Seconds on {workers} cores", fontsize=10)
    figure.supylabel("Gap to the best, %", fontsize=10)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--makespan", nargs="+", default=[], metavar="FILE")
    parser.add_argument("--tardiness", nargs="+", default=[], metavar="FILE")
    parser.add_argument(
        "--seconds", nargs="+", type=float, default=[0.1, 0.3, 1, 3, 10, 60], metavar="N"
    )
    parser.add_argument("--workers", type=int, default=2, metavar="N")
    parser.add_argument("--seeds", type=int, default=1, metavar="N")
    parser.add_argument(
        "--out", type=Path, default=Path("peers"), metavar="STEM", help="of a CSV and a PNG"
    )
    arguments = parser.parse_args()
    try:
        shops = [
            read(file, objectives=[name])
            for name in ("makespan", "tardiness")
            for file in vars(arguments)[name]
        ]
        for shop in shops:
            check_comparable(shop)
    except ValueError as error:
        parser.error(str(error))
    if not shops:
        parser.error("name some files after --makespan or --tardiness")
    runs: list[Run] = []
    with arguments.out.with_suffix(".csv").open("w", newline="", buffering=1) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(Run._fields)
        for shop in shops:
            for seed in range(arguments.seeds):
                runs += (new := list(runs_on(shop, arguments.seconds, arguments.workers, seed)))
                writer.writerows((*run[:-1], f"{run.value:.0f}") for run in new)
            print(f"{shop.name} is done", flush=True)
    plot(shops, runs, arguments.workers).savefig(arguments.out.with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
