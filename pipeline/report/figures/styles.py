"""Which methods are drawn, and how they are told apart."""

from typing import Any, NamedTuple

from dipso_core.plots.style import LINE_COLOURS
from pipeline.analysis import paper
from pipeline.analysis.comparisons import highest_ratio_first
from pipeline.analysis.study import Case, Cell, Study

MARKERS = "osD^vPX<"
DASHES = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1)),
    (0, (5, 1, 1, 1)),
    (0, (2, 2)),
    (0, (8, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
    "-",
)


class MethodStyle(NamedTuple):
    """How a method is drawn. Dashes and markers tell methods apart where colour cannot."""

    colour: str
    dashes: Any
    marker: str

    @property
    def line(self) -> dict[str, Any]:
        """Matplotlib's arguments for the method's line."""
        return {
            "color": self.colour,
            "linestyle": self.dashes,
            "marker": self.marker,
            "markersize": 3.6,
            "markerfacecolor": "white",
            "markeredgewidth": 0.8,
        }


Styles = dict[str, MethodStyle]  # of the methods that are drawn
Series = tuple[Cell, MethodStyle]


def method_styles(study: Study) -> Styles:
    algorithms = list(dict.fromkeys(run.algorithm for run in study.methods.values()))
    compares_readings = len(paper.readings_in(study)) > 1 and not paper.is_grid_search(study)
    if compares_readings and len(algorithms) <= len(LINE_COLOURS):
        return _by_algorithm_and_reading(study, algorithms)
    methods = list(study.methods)
    if len(methods) > len(LINE_COLOURS):
        methods = _notable_methods(study)
    return {
        method: MethodStyle(LINE_COLOURS[place], DASHES[place], MARKERS[place])
        for place, method in enumerate(methods)
    }


def _by_algorithm_and_reading(study: Study, algorithms: list[str]) -> Styles:
    """Give each algorithm a colour and a marker, and each reading its dashes."""

    def places(method: str) -> tuple[int, int]:
        run = study.methods[method]
        return algorithms.index(run.algorithm), paper.READINGS.index(paper.reading_of(run))

    styles = {}
    for method in sorted(study.methods, key=places):
        algorithm, reading = places(method)
        styles[method] = MethodStyle(LINE_COLOURS[algorithm], DASHES[reading], MARKERS[algorithm])
    return styles


def _notable_methods(study: Study) -> list[str]:
    """Choose the control, the best three, the paper's choice and the worst."""
    ranked = [rank.method for rank in highest_ratio_first(study)] or list(study.methods)
    papers = [method for method in ranked if paper.has_papers_parameters(study.methods[method])]
    control = [method for method in study.methods if method == study.sweep.control]
    return list(dict.fromkeys([*control, *ranked[:3], *papers[:1], ranked[-1]]))


def series_of(case: Case, styles: Styles) -> list[Series]:
    """Pair the runs of each drawn method on an instance with its style."""
    return [(case.cells[method], style) for method, style in styles.items() if method in case.cells]
