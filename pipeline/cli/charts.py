"""The pictures that `dipso solve` writes, drawn on every core."""

import multiprocessing
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from joblib import cpu_count
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from rich.console import Console
from rich.progress import track

from dipso_core import Result
from dipso_core.internal import Handout, schedule_name
from dipso_core.plots import gantt_size, plot_front
from dipso_core.plots.gantt import plot_bars
from dipso_core.plots.labels import add_outlines
from dipso_core.plots.style import as_text, shortened
from dipso_core.words import described

DPI = 130
PADDING = 0.1  # in inches
QUICK_PNG = {"compress_level": 3}
Drawing = Callable[[], None]


def write_charts(folder: Path, handout: Handout, result: Result, rows: Sequence[int]) -> None:
    gantts = [partial(_write_gantt, folder, handout, result, row) for row in rows]
    _draw_all([*gantts, partial(_write_front, folder, handout)])


def _draw_all(drawings: Sequence[Drawing]) -> None:
    """This process takes a share, and any that fails elsewhere, so that it shows the errors."""
    may_fork = sys.platform == "linux"  # elsewhere, forking is not safe
    count = min(cpu_count(), len(drawings)) if may_fork else 1
    own, *shares = (drawings[first::count] for first in range(count))
    children = [
        multiprocessing.get_context("fork").Process(target=_draw_quietly, args=[share], daemon=True)
        for share in shares
    ]
    for child in children:
        child.start()
    console = Console(stderr=True)
    is_hidden = not console.is_terminal
    for draw in track(own, "charts", console=console, transient=True, disable=is_hidden):
        draw()
    for child, share in zip(children, shares, strict=True):
        child.join()
        if child.exitcode:
            for draw in share:
                draw()


def _draw_quietly(drawings: Sequence[Drawing]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    warnings.simplefilter("ignore")
    try:
        for draw in drawings:
            draw()
    except Exception:  # the parent draws them again, and reports it
        sys.exit(1)


def _write_front(folder: Path, handout: Handout) -> None:
    figure = Figure((7, 4.5), layout="constrained")
    ax = plot_front(handout.front, figure.subplots(), handout.shop.objectives)
    ax.set_title(f"{shortened(handout.shop.name)}: the front", loc="left", **as_text())
    figure.savefig(folder / "front.png", dpi=DPI)


def _write_gantt(folder: Path, handout: Handout, result: Result, row: int) -> None:
    shop = handout.shop
    schedule = result.schedules[row]
    figure = Figure(gantt_size(shop, schedule), DPI)
    ax = figure.subplots(gridspec_kw={"left": 0.04, "right": 0.99})
    add_outlines(ax, plot_bars(shop, schedule, ax))
    point = described(shop.objectives, result.front[row])
    title = f"{shortened(shop.name)}, schedule {row + 1}: {point}{handout.note_in_brackets(row)}"
    if handout.has_due_dates and shop.clock:  # a planner counts in orders and days
        lateness = handout.sentences(handout.overview(schedule))[0]
        title = f"{shortened(shop.name)}, schedule {row + 1}: {lateness}"
    ax.set_title(title, loc="left", y=1, fontsize=10, **as_text())
    # With bbox_inches="tight", the chart would be drawn twice.
    box = figure.get_tightbbox(FigureCanvasAgg(figure).get_renderer())
    path = folder / f"{schedule_name(row, len(result.front))}.png"
    figure.savefig(path, dpi=DPI, bbox_inches=box.padded(PADDING), pil_kwargs=QUICK_PNG)
