"""The report's pictures, with a module for each kind. May import `analysis` and `store`."""

from collections.abc import Iterator

from matplotlib import rc_context

from pipeline.analysis import paper
from pipeline.analysis.study import Study
from pipeline.report.picture import Picture
from pipeline.store.store import Store

from .attainment import attainment
from .boxes import box_plots
from .canvas import FOR_PRINT
from .curves import curves, diversity
from .fronts import fronts
from .heat_maps import heat_maps
from .ranks import critical_differences
from .schedules import gantt_charts
from .styles import method_styles

MAX_INSTANCES = 20  # that get pictures of their own


def pictures(study: Study, store: Store) -> list[Picture]:
    """Draw the pictures that a study has data for."""
    with rc_context(FOR_PRINT):
        return list(_pictures(study, store))


def _pictures(study: Study, store: Store) -> Iterator[Picture]:
    styles = method_styles(study)
    cases = study.cases[:MAX_INSTANCES]
    is_about_the_paper = paper.is_about_the_paper(study)
    charts_an_instance = 4 if len(cases) <= 5 else 1
    yield from heat_maps(study)
    yield from box_plots(cases, styles)
    yield from critical_differences(study, styles)
    for number, case in enumerate(cases, 1):
        yield from curves(number, case, styles)
        if is_about_the_paper:
            yield from diversity(number, case, styles)
        yield from fronts(number, case, styles)
        yield from attainment(number, case, styles)
        yield from gantt_charts(number, case, store, charts_an_instance)
