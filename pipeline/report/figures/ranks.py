"""Demšar's critical-difference diagram, drawn by scikit-posthocs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dipso_core.plots.style import as_text
from pipeline.analysis.comparisons import ALSO_RANKED, mean_merits, mean_ratios
from pipeline.analysis.standings import HYPERVOLUME, Measure
from pipeline.analysis.statistics import critical_difference, mean_ranks
from pipeline.analysis.study import Study
from pipeline.report.picture import Picture

from .canvas import COLUMN_WIDTH, wrapped
from .styles import Styles

MIN_METHODS = 3
MAX_METHODS = 16
LABEL_LETTERS = 15
GREY = "#555555"  # for a method that the other pictures leave out


def critical_differences(study: Study, styles: Styles) -> Iterator[Picture]:
    if not MIN_METHODS <= len(study.methods) <= MAX_METHODS:
        return
    colours = {
        method: styles[method].colour if method in styles else GREY for method in study.methods
    }
    by_measure = {HYPERVOLUME: mean_ratios(study)}
    by_measure |= {measure: mean_merits(study, measure) for measure in ALSO_RANKED}
    for measure, merits in by_measure.items():
        if len(merits) > 1:
            yield _diagram(measure, merits, colours)


def _diagram(measure: Measure, merits: NDArray[np.float64], colours: dict[str, str]) -> Picture:
    """`merits` has a row an instance, and a column for each method of `colours`."""
    instances, methods = merits.shape
    ranks = dict(zip(colours, mean_ranks(merits), strict=True))
    difference = critical_difference(instances, methods)
    label_lines = max(len(wrapped(method, LABEL_LETTERS).splitlines()) for method in ranks)
    height = 0.55 + 0.06 * methods * (1 + label_lines)
    figure = Figure((COLUMN_WIDTH, height), layout="constrained")
    ax = figure.subplots()
    _draw(ax, ranks, difference, colours)
    ax.set_xlabel(f"Mean rank by {measure.words} (critical difference {difference:.2f})")
    ax.xaxis.set_label_position("top")
    caption = (
        f"Mean ranks by {measure.words} over {instances} instances; 1 is best. A bar joins methods "
        "that Nemenyi's test cannot tell apart at the 5% level. It needs many instances to tell "
        "any."
    )
    return Picture.of(figure, f"critical_difference_{measure.name}", caption)


def _draw(ax: Axes, ranks: dict[str, float], difference: float, colours: dict[str, str]) -> None:
    # These are slow to import, and many reports do not need them.
    from pandas import DataFrame
    from scikit_posthocs import critical_difference_diagram

    values = np.array(list(ranks.values()))
    is_alike = np.abs(values[:, None] - values) <= difference
    # The library takes p-values, so a pair gets 1 if it is alike, and 0 if it differs.
    p_values = DataFrame(is_alike, index=list(ranks), columns=list(ranks), dtype=float)
    artists = critical_difference_diagram(
        ranks,
        p_values,
        ax=ax,
        color_palette=colours,
        text_h_margin=0.1,
        label_fmt_left="{label}",
        label_fmt_right="{label}",
        elbow_props={"linewidth": 0.8},
        marker_props={"s": 12},
        crossbar_props={"linewidth": 1.8},
    )
    for label in artists["labels"]:
        method = label.get_text()
        text = f"{wrapped(method, LABEL_LETTERS)} ({ranks[method]:.2f})"
        label.set(text=text, color="black", **as_text())
