"""Convergence and diversity over a run."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter
from numpy.typing import NDArray

from dipso_core.words import label_of
from pipeline.analysis.reference import Reference
from pipeline.analysis.scores import (
    Checkpoints,
    Effort,
    hypervolume_curve,
    lowest_curve,
    population_of,
)
from pipeline.analysis.study import Case
from pipeline.report.picture import Picture
from pipeline.store.run_file import Run

from .canvas import file_stem, stacked_panels, staggered
from .styles import MethodStyle, Series, Styles, series_of

MAX_RUNS = 100
CHECKPOINTS = 48
MAX_BANDS = 4  # More would blur.
FILE_SUFFIXES: dict[Effort, str] = {"evaluations": "", "seconds": "_time"}

Curve = NDArray[np.float64]  # a value at each checkpoint
CurvesOfRun = Callable[[Run, Checkpoints], Sequence[Curve]]  # one for each panel


def curves(number: int, case: Case, styles: Styles) -> Iterator[Picture]:
    series = series_of(case, styles)
    objective = label_of(case.instance.objectives[0]).lower()
    quantities = ["Hypervolume ratio", f"Lowest {objective}"]
    for effort, suffix in FILE_SUFFIXES.items():
        if not _has_spent_any(series, effort):
            continue
        figure = _figure(series, effort, quantities, partial(_progress, case.reference, effort))
        name = file_stem("curves", number, case.label) + suffix
        caption = f"What a run on {case.label} has found so far, by {effort}. {_key(series)}"
        yield Picture.of(figure, name, caption, case.label)


def _progress(
    reference: Reference, effort: Effort, run: Run, checkpoints: Checkpoints
) -> list[Curve]:
    lowest = lowest_curve(run, effort, checkpoints)
    ratios = np.array(hypervolume_curve(run, reference, effort, checkpoints))
    # Neither line begins before the run has a point.
    ratios[np.isnan(lowest)] = np.nan
    return [ratios, lowest]


def diversity(number: int, case: Case, styles: Styles) -> Iterator[Picture]:
    series = [
        (cell, style)
        for cell, style in series_of(case, styles)
        if all(len(run.history.samples) for run in cell.runs)
    ]
    if not _has_spent_any(series, "evaluations"):
        return
    quantities = ["Distinct particles", "Population on the front"]
    figure = _figure(series, "evaluations", quantities, _population_shares)
    for ax in figure.axes:
        ax.set_ylim(0, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    caption = f"The population's diversity on {case.label}. {_key(series)}"
    yield Picture.of(figure, file_stem("diversity", number, case.label), caption, case.label)


def _population_shares(run: Run, checkpoints: Checkpoints) -> list[Curve]:
    samples = run.history.samples

    def sampled(name: str) -> Curve:
        return np.interp(checkpoints, samples["evaluations"], samples[name], left=np.nan)

    return [sampled("distinct") / population_of(run), sampled("share_on_front")]


def _figure(
    series: Sequence[Series], effort: Effort, quantities: Sequence[str], curves_of: CurvesOfRun
) -> Figure:
    """Draw a panel a quantity, with a line for each method's median."""
    all_checkpoints = _checkpoints(series, effort)
    figure, axes = stacked_panels(len(quantities), series, share_x=True)
    for place, (cell, style) in enumerate(series):
        runs = cell.runs[:MAX_RUNS]
        checkpoints = _until(all_checkpoints, _most_spent(runs, effort))
        by_run = np.array([curves_of(run, checkpoints) for run in runs])
        for panel, ax in enumerate(axes):
            _draw_median(ax, checkpoints, by_run[:, panel], style, place, len(series))
    for ax, quantity in zip(axes, quantities, strict=True):
        ax.set(xscale="log", ylabel=quantity)
        left, right = ax.get_xlim()
        # Minor ticks would crowd an axis that is much longer than a decade.
        if left / right < 0.05:
            ax.xaxis.set_minor_locator(NullLocator())
    axes[-1].set_xlabel(effort.capitalize())
    return figure


def _most_spent(runs: Sequence[Run], effort: Effort) -> float:
    return max(getattr(run, effort) for run in runs)


def _has_spent_any(series: Sequence[Series], effort: Effort) -> bool:
    return any(_most_spent(cell.runs, effort) > 0 for cell, _ in series)


def _checkpoints(series: Sequence[Series], effort: Effort) -> Checkpoints:
    """Space checkpoints on a log scale, from when the quickest method has its first population."""
    ends = [_most_spent(cell.runs, effort) for cell, _ in series]
    starts = [np.median([_start(run, effort) for run in cell.runs]) for cell, _ in series]
    last = max(ends)
    # The axis has one to three decades, or up to five if a short method would not show otherwise.
    earliest = np.clip(min(ends) / 30, last / 10**5, last / 10**3)
    first = np.clip(min(starts), earliest, last / 10)
    return np.geomspace(first, last, CHECKPOINTS)


def _start(run: Run, effort: Effort) -> float:
    history = run.history
    first = history.samples[0] if len(history.samples) else history.discoveries[0]
    return float(first[effort])


def _until(checkpoints: Checkpoints, end: float) -> Checkpoints:
    """A line ends where its method's longest run does."""
    return np.append(checkpoints[checkpoints < end], max(end, checkpoints[0]))


def _draw_median(
    ax: Axes,
    checkpoints: Checkpoints,
    by_run: NDArray[np.float64],
    style: MethodStyle,
    place: int,
    lines: int,
) -> None:
    low, median, high = np.percentile(by_run, [25, 50, 75], axis=0)
    if lines <= MAX_BANDS:
        ax.fill_between(checkpoints, low, high, color=style.colour, alpha=0.15, linewidth=0)
    # A short line might miss all the staggered markers, so it gets one at its end.
    is_short = np.count_nonzero(np.isfinite(median)) < CHECKPOINTS / 4
    markevery = [len(checkpoints) - 1] if is_short else staggered(place, lines)
    ax.plot(checkpoints, median, markevery=markevery, **style.line)


def _key(series: Sequence[Series]) -> str:
    band = ", with a band between the quartiles" if len(series) <= MAX_BANDS else ""
    return f"Lines are medians of up to {MAX_RUNS} runs a method{band}."
