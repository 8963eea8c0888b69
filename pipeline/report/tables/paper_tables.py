"""The paper's Tables I to VIII, filled with the study's runs."""

from collections.abc import Iterator, Sequence

from dipso_core.internal import format_number
from dipso_core.words import listed
from pipeline.analysis import paper
from pipeline.analysis.budget import runs_in_words
from pipeline.analysis.study import Case, Study

from .claims import departures_note
from .fronts import MARKS, ShownFront, key_to_marks, point_records, side_by_side
from .table import ReportTable

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII")
# Tables I to IV have an experiment each, and those after them an instance each.
EXPERIMENTS = {
    "ipox": "IPOX alone, one gbest",
    "ipox_dx": "IPOX and DX, one gbest",
    "ipox_set": "IPOX alone, a gbest set",
    "dipso": "DIPSO: IPOX and DX, a gbest set",
}
MAX_SETTINGS = 6  # of an algorithm. Of more, only those with the paper's parameters are shown.


def paper_tables(study: Study) -> Iterator[ReportTable]:
    cases = paper.paper_cases(study)
    yield from _experiments(study, cases)
    yield from _beside_published_results(study, cases)


def _experiments(study: Study, cases: dict[str, Case]) -> Iterator[ReportTable]:
    for number, (algorithm, description) in enumerate(EXPERIMENTS.items(), 1):
        fronts = []
        for name, case in cases.items():
            measured = list(_measured(study, algorithm, name, case))
            if len(_readings(measured)) > 1:
                heading = [paper.short_name(name), "published"]
                printed = paper.printed(number, name)["DIPSO"]
                fronts.append(ShownFront(heading, "DIPSO", name, printed, case.reference))
            fronts += measured
        if fronts:
            yield _table(number, f"Experiment {number} ({description})", fronts)


def _beside_published_results(study: Study, cases: dict[str, Case]) -> Iterator[ReportTable]:
    for name, case in cases.items():
        number = len(EXPERIMENTS) + 1 + paper.INSTANCES.index(name)
        # The title names the instance, so the headings need not.
        measured = [
            shown._replace(heading=[*shown.heading[1:], "DIPSO", "measured"])
            for shown in _measured(study, "dipso", name, case)
        ]
        if not measured:
            continue
        published = [
            ShownFront([method, "published"], method, name, front, case.reference)
            for method, front in paper.printed(number, name).items()
            if method != "DIPSO"
        ]
        title = f"DIPSO beside published results on {paper.short_name(name)}"
        yield _table(number, title, measured + published)


def _measured(study: Study, algorithm: str, name: str, case: Case) -> Iterator[ShownFront]:
    methods = study.methods_of(algorithm)
    if len(methods) > MAX_SETTINGS:
        methods = [m for m in methods if paper.has_papers_parameters(study.methods[m])]
    for method in methods:
        if method not in case.cells:
            continue
        cell = case.cells[method]
        suffix = _suffix(method, algorithm)
        heading = [paper.short_name(name), *suffix.replace("reading=", "").split()]
        shown = name_in_tables(method, algorithm)
        yield ShownFront(heading, shown, name, cell.front, case.reference, cell)


def name_in_tables(method: str, algorithm: str) -> str:
    return f"DIPSO{_suffix(method, algorithm)}"


def _suffix(method: str, algorithm: str) -> str:
    """Return what sets a method apart, after a space: its settings, or the user's name for it."""
    if method == algorithm or method.startswith(f"{algorithm} "):
        return method.removeprefix(algorithm)
    return f" {method}"


def _readings(fronts: list[ShownFront]) -> set[str]:
    return {paper.reading_of(shown.cell.runs[0]) for shown in fronts if shown.cell}


def _table(number: int, title: str, fronts: list[ShownFront]) -> ReportTable:
    return ReportTable(
        name=f"table_{number}",
        title=f"Table {NUMERALS[number - 1]}. {title}",
        tabulars=side_by_side(fronts),
        notes=list(_notes(number, fronts)),
        records=list(point_records(fronts)),
        is_the_papers=True,
    )


def _notes(number: int, fronts: list[ShownFront]) -> Iterator[str]:
    cells = [shown.cell for shown in fronts if shown.cell]
    yield (
        f"Measured: the non-dominated union of {runs_in_words(cells)} an instance. "
        "Runs: how many ended with the point."
    )
    yield from key_to_marks(fronts)
    yield from departures_note(cell.runs[0] for cell in cells)
    if _readings(fronts) == {"literal"}:
        yield "Under the literal reading of the paper."
    yield _against_the_printed_table(number, [shown for shown in fronts if shown.cell])
    cited = [shown.method for shown in fronts if shown.method in paper.SOURCES]
    if cited:
        sources = "; ".join(f"{method}, {paper.SOURCES[method]}" for method in cited)
        yield f"Published, as Carvalho and Fernandes print them: {sources}."


def _against_the_printed_table(number: int, measured: list[ShownFront]) -> str:
    changes = []
    for shown in measured:
        printed = shown._replace(front=paper.printed(number, shown.instance)["DIPSO"])
        if difference := _difference(shown, printed):
            suffix = shown.method.removeprefix("DIPSO").replace("reading=", "")
            changes.append(f"{paper.short_name(shown.instance)}{suffix} {difference}")
    text = "; ".join(changes) if changes else "the same points"
    if MARKS["dominated"] in text:
        text += f" ({MARKS['dominated']} dominated)"
    return f"Against the printed table: {text}."


def _difference(measured: ShownFront, printed: ShownFront) -> str:
    ours = measured.front.tolist()
    theirs = printed.front.tolist()
    added = [_point(point) for point in ours if point not in theirs]
    lacked = []
    for point, status in zip(theirs, printed.statuses(), strict=True):
        if point not in ours:
            mark = MARKS[status] if status == "dominated" else ""
            lacked.append(_point(point) + mark)
    parts = []
    if added:
        parts.append(f"adds {listed(added)}")
    if lacked:
        parts.append(f"lacks {listed(lacked)}")
    return ", and ".join(parts)


def _point(point: Sequence[float]) -> str:
    return f"({', '.join(map(format_number, point))})"
