"""One kind of picture a file. `pictures` lists those that a study has data for. May import `analysis` and `store`."""

from collections.abc import Iterator

from matplotlib import rc_context

from pipeline.analysis import paper
from pipeline.analysis.study import Study
from pipeline.store.store import Store

from .boxes import box_plots
from .canvas import FOR_PRINT, Picture, shown_methods
from .curves import curves, diversity
from .fronts import attainment, fronts
from .heat_maps import heat_maps
from .ranks import critical_differences
from .schedules import gantt_charts

MAX_INSTANCES = 20  # that get pictures of their own


def pictures(study: Study, store: Store) -> list[Picture]:
    with rc_context(FOR_PRINT):
        return list(_pictures(study, store))


def _pictures(study: Study, store: Store) -> Iterator[Picture]:
    methods, cases = shown_methods(study), study.cases[:MAX_INSTANCES]
    kinds = (
        [curves, diversity, fronts, attainment]
        if paper.is_about_the_paper(study)
        else [curves, fronts, attainment]
    )
    yield from heat_maps(study)
    yield from box_plots(cases, methods)
    yield from critical_differences(study, methods)
    for number, case in enumerate(cases, 1):
        for draw in kinds:
            yield from draw(number, case, methods)
        yield from gantt_charts(number, case, store, 4 if len(cases) <= 5 else 1)
