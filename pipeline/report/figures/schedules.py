"""Gantt charts for points of the pooled front."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from dipso_core import Schedule
from dipso_core.plots import gantt_size, plot_gantt
from dipso_core.plots.style import as_text, shortened
from pipeline.analysis.study import Case
from pipeline.report.notable import notable
from pipeline.report.tables.table import described
from pipeline.store.run_file import schedules
from pipeline.store.store import Store

from .canvas import Picture, file_stem

CHARTED_OPERATIONS = 600


def gantt_charts(number: int, case: Case, store: Store, limit: int) -> Iterator[Picture]:
    instance = case.instance
    rows = notable(case.front, instance.objectives, max(1, min(limit, CHARTED_OPERATIONS // len(instance.operations))))
    for row in rows:
        method, seed, schedule = _find(case, case.front[row].tolist(), store)
        width, height = gantt_size(instance, schedule)
        figure = Figure((max(width, 11), height * 0.75 if width < 11 else height), layout="constrained")
        title = f"{shortened(case.label)}: {described(instance.objectives, case.front[row])}"
        plot_gantt(instance, schedule, figure.subplots()).set_title(title, loc="left", fontsize=11, **as_text())
        caption = f"Point {row + 1} of the pooled front's {len(case.front)}, from {method} with seed {seed}."
        yield Picture.of(figure, f"{file_stem('gantt', number, case.label)}_{row + 1}", caption, case.label)


def _find(case: Case, point: list[float], store: Store) -> tuple[str, int, Schedule]:
    method, run = next((m, run) for m, cell in case.cells.items() for run in cell.runs if point in run.front.tolist())
    table = store.table(store.file_of(run.id)).slice(run.front.tolist().index(point), 1)
    return method, run.seed, schedules(table)[0]
