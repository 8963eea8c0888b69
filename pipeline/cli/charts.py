"""The pictures that `dipso solve` writes, drawn on every core."""

import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import rich.progress
from joblib import cpu_count
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from rich.console import Console

from dipso_core import Result
from dipso_core.planning.handout import Handout
from dipso_core.plots import gantt_size, plot_front
from dipso_core.plots.gantt import plot_bars
from dipso_core.plots.labels import add_outlines
from dipso_core.plots.style import as_text, shortened
from dipso_core.words import described

from .schedule_folder import stem

DPI, PADDING = 130, 0.1
QUICK_PNG = {"compress_level": 3}
Job = Callable[[], None]


def write_charts(folder: Path, handout: Handout, result: Result, rows: Sequence[int]) -> None:
    gantts = [partial(_write_gantt, folder, handout, result, row) for row in rows]
    _run_all([*gantts, partial(_write_front, folder, handout)])


def _run_all(jobs: Sequence[Job]) -> None:
    """This process does the first job and its share of the rest, so it shows their warnings and errors."""
    count = (
        min(cpu_count(), len(jobs)) if sys.platform == "linux" else 1
    )  # elsewhere, forking is not safe
    shares = [jobs[i::count] for i in range(count)]
    helpers = [
        multiprocessing.get_context("fork").Process(target=_help, args=[own], daemon=True)
        for own in shares[1:]
    ]
    for helper in helpers:
        helper.start()
    console = Console(stderr=True)
    for job in rich.progress.track(
        shares[0], "charts", console=console, transient=True, disable=not console.is_terminal
    ):
        job()
    for helper, share in zip(helpers, shares[1:], strict=True):
        helper.join()
        for job in share if helper.exitcode else []:
            job()


def _help(jobs: Sequence[Job]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    warnings.simplefilter("ignore")
    with suppress(Exception):
        for job in jobs:
            job()
        return
    sys.exit(1)


def _write_front(folder: Path, handout: Handout) -> None:
    figure = Figure((7, 4.5), layout="constrained")
    ax = plot_front(handout.front, figure.subplots(), handout.shop.objectives)
    ax.set_title(f"{shortened(handout.shop.name)}: the front", loc="left", **as_text())
    figure.savefig(folder / "front.png", dpi=DPI)


def _write_gantt(folder: Path, handout: Handout, result: Result, row: int) -> None:
    shop, schedule = handout.shop, result.schedules[row]
    figure = Figure(gantt_size(shop, schedule), DPI)
    ax = figure.subplots(gridspec_kw={"left": 0.04, "right": 0.99})
    add_outlines(ax, plot_bars(shop, schedule, ax))
    note = f" ({handout.notes[row]})" if handout.notes[row] else ""
    title = f"{shortened(shop.name)}, schedule {row + 1}: {described(shop.objectives, result.front[row])}{note}"
    ax.set_title(title, loc="left", y=1, fontsize=10, **as_text())
    box = figure.get_tightbbox(
        FigureCanvasAgg(figure).get_renderer()
    )  # "tight" would draw it twice
    figure.savefig(
        folder / f"{stem(result, row)}.png",
        dpi=DPI,
        bbox_inches=box.padded(PADDING),
        pil_kwargs=QUICK_PNG,
    )
