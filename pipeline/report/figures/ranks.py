"""Demšar's critical-difference diagram, drawn by scikit-posthocs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from dipso_core.plots.style import as_text
from pipeline.analysis.comparisons import ALSO_RANKED, mean_ratios, mean_scores
from pipeline.analysis.statistics import critical_difference, mean_ranks
from pipeline.analysis.study import Study

from .canvas import COLUMN, Methods, Picture, wrapped

MAX_METHODS = 16
LABEL_LETTERS = 15


def critical_differences(study: Study, looks: Methods) -> Iterator[Picture]:
    if 2 < len(study.methods) <= MAX_METHODS:
        others = [
            (name, words, mean_scores(study, score)) for score, (name, words) in ALSO_RANKED.items()
        ]
        for name, score, means in [
            ("hypervolume", "hypervolume ratio", mean_ratios(study)),
            *others,
        ]:
            if len(means) > 1:
                yield _diagram(
                    f"critical_difference_{name}", score, list(study.methods), means, looks
                )


def _diagram(
    name: str, score: str, methods: list[str], means: NDArray[np.float64], looks: Methods
) -> Picture:
    from pandas import DataFrame
    from scikit_posthocs import critical_difference_diagram  # slow to import

    ranks, difference = np.array(mean_ranks(means)), critical_difference(*means.shape)
    is_alike = DataFrame(
        np.abs(ranks[:, None] - ranks) <= difference, methods, methods, dtype=float
    )  # as p-values
    lines = max(len(wrapped(method, LABEL_LETTERS).splitlines()) for method in methods)
    figure = Figure((COLUMN, 0.55 + 0.06 * len(methods) * (1 + lines)), layout="constrained")
    colours = {method: looks[method].colour if method in looks else "#555555" for method in methods}
    drawn = critical_difference_diagram(
        dict(zip(methods, ranks, strict=True)),
        is_alike,
        ax=(ax := figure.subplots()),
        color_palette=colours,
        text_h_margin=0.1,
        label_fmt_left="{label}",
        label_fmt_right="{label}",
        elbow_props={"linewidth": 0.8},
        marker_props={"s": 12},
        crossbar_props={"linewidth": 1.8},
    )
    for label in drawn["labels"]:
        text = f"{wrapped(label.get_text(), LABEL_LETTERS)} ({ranks[methods.index(label.get_text())]:.2f})"
        label.set(text=text, color="black", **as_text())
    ax.set_xlabel(f"Mean rank by {score} (critical difference {difference:.2f})")
    ax.xaxis.set_label_position("top")
    caption = (
        f"Mean ranks by {score} over {len(means)} instances; 1 is best. A bar joins methods that Nemenyi's test cannot "
        "tell apart at the 5% level. It needs many instances to tell any."
    )
    return Picture.of(figure, name, caption)
