"""Fronts in the paper's layout, with M, TW and W as rows: Tables I to VIII, and the same for any other runs."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from dipso_core.support import PAPER_OBJECTIVES, format_number
from dipso_core.words import listed, plural
from pipeline.analysis import paper
from pipeline.analysis.reference import Front, Reference, covered
from pipeline.analysis.study import Case, Cell, Study

from .table import Grid, Span, Table, symbol

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII")
EXPERIMENTS = {
    "ipox": "IPOX alone, one gbest",
    "ipox_dx": "IPOX and DX, one gbest",
    "ipox_set": "IPOX alone, a gbest set",
    "dipso": "DIPSO: IPOX and DX, a gbest set",
}
MARKS = {"optimal": "*", "dominated": "†", "unattainable": "?", "": ""}
MEANINGS = {
    "optimal": "proven optimal",
    "dominated": "dominated by a proven point",
    "unattainable": "outside the proven front, so no schedule of this instance has it",
}
GRID_LETTERS = 80
MAX_SETTINGS = 6  # beyond this, the paper's tables take only the paper's parameters
MAX_SHOWN_POINTS = 200


class Block(NamedTuple):
    """One method's points on one instance."""

    heading: Sequence[str]
    method: str
    instance: str
    front: Front
    reference: Reference
    cell: Cell | None = None  # None for published points

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.cell.objectives if self.cell else PAPER_OBJECTIVES

    def standings(self) -> list[str]:
        if self.reference.kind != "proven":
            return [""] * len(self.front)
        proven = self.reference.front.tolist()
        return [
            "optimal" if point in proven else "dominated" if is_covered else "unattainable"
            for point, is_covered in zip(
                self.front.tolist(), covered(self.front, self.reference.front), strict=True
            )
        ]


def paper_tables(study: Study) -> Iterator[Table]:
    cases = paper.paper_cases(study)
    for number, (algorithm, description) in enumerate(EXPERIMENTS.items(), 1):
        blocks = []
        for name, case in cases.items():
            measured = list(_measured(study, algorithm, name, case))
            if len({paper.reading_of(block.cell.runs[0]) for block in measured if block.cell}) > 1:
                printed = paper.printed(number, name)["DIPSO"]
                blocks.append(
                    Block([paper.size(name), "published"], "DIPSO", name, printed, case.reference)
                )
            blocks += measured
        if blocks:
            yield _paper_table(number, f"Experiment {number} ({description})", blocks)
    for name, case in cases.items():
        number = 5 + paper.INSTANCES.index(name)
        blocks = [
            b._replace(heading=[*b.heading[1:], "DIPSO", "measured"])
            for b in _measured(study, "dipso", name, case)
        ]
        others = {
            method: front
            for method, front in paper.printed(number, name).items()
            if method != "DIPSO"
        }
        if blocks:
            blocks += [
                Block([method, "published"], method, name, front, case.reference)
                for method, front in others.items()
            ]
            yield _paper_table(
                number, f"DIPSO beside published results on {paper.size(name)}", blocks
            )


def pooled_fronts(study: Study) -> Table:
    blocks = [
        Block([c.instance, c.method], c.method, c.instance, c.front, c.reference, c)
        for c in study.cells
    ]
    notes = [
        "Each front is the non-dominated union of a method's runs. Runs: how many ended with the point.",
        *_key(blocks),
    ]
    is_readable = sum(len(block.front) for block in blocks) <= MAX_SHOWN_POINTS
    alike = groupby(blocks if is_readable else [], lambda block: block.objectives)
    grids = [grid for _, group in alike for grid in _grids(list(group))]
    return Table("fronts", "Pooled fronts", grids, notes, _records(blocks))


def _measured(study: Study, algorithm: str, name: str, case: Case) -> Iterator[Block]:
    methods = study.settings_of(algorithm)
    for method in methods:
        if method in case.cells and (
            len(methods) <= MAX_SETTINGS or paper.has_papers_parameters(study.methods[method])
        ):
            cell, settings = case.cells[method], method.removeprefix(algorithm)
            if settings and not settings.startswith(" "):  # a named method
                settings = f" {method}"
            yield Block(
                [paper.size(name), *settings.replace("reading=", "").split()],
                f"DIPSO{settings}",
                name,
                cell.front,
                case.reference,
                cell,
            )


def _paper_table(number: int, title: str, blocks: list[Block]) -> Table:
    cells = [block.cell for block in blocks if block.cell]
    counts = sorted({len(cell.runs) for cell in cells})
    runs = plural(counts[0], "run") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} runs"
    notes = [
        f"Measured: the non-dominated union of {runs} an instance. Runs: how many ended with the point.",
        *_key(blocks),
    ]
    if changed := list(
        dict.fromkeys(setting for cell in cells for setting in paper.departures(cell.runs[0]))
    ):
        notes.append(f"Not the paper's settings: {', '.join(changed)}.")
    if {paper.reading_of(cell.runs[0]) for cell in cells} == {"literal"}:
        notes.append("Under the literal reading of the paper.")
    notes.append(_difference(number, [block for block in blocks if block.cell]))
    if published := [
        f"{b.method}, {paper.SOURCES[b.method]}" for b in blocks if b.method in paper.SOURCES
    ]:
        notes.append(f"Published, as Carvalho and Fernandes print them: {'; '.join(published)}.")
    title = f"Table {NUMERALS[number - 1]}. {title}"
    return Table(
        f"table_{number}", title, _grids(blocks), notes, _records(blocks), is_the_papers=True
    )


def _difference(number: int, blocks: list[Block]) -> str:
    changes = []
    for block in blocks:
        printed = block._replace(front=paper.printed(number, block.instance)["DIPSO"])
        theirs, ours = printed.front.tolist(), block.front.tolist()
        lacks = [
            f"{_point(p)}†" if s == "dominated" else _point(p)
            for p, s in zip(theirs, printed.standings(), strict=True)
            if p not in ours
        ]
        adds = [_point(point) for point in ours if point not in theirs]
        if parts := [
            f"{verb} {listed(points)}"
            for verb, points in (("adds", adds), ("lacks", lacks))
            if points
        ]:
            settings = block.method.removeprefix("DIPSO").replace("reading=", "")
            changes.append(f"{paper.size(block.instance)}{settings} {', and '.join(parts)}")
    key = " († dominated)" if "†" in "".join(changes) else ""
    return f"Against the printed table: {'; '.join(changes) or 'the same points'}{key}."


def _point(point: Sequence[float]) -> str:
    return f"({', '.join(map(format_number, point))})"


def _key(blocks: list[Block]) -> list[str]:
    present = {standing for block in blocks for standing in block.standings()}
    marks = [
        f"{MARKS[standing]} {meaning}"
        for standing, meaning in MEANINGS.items()
        if standing in present
    ]
    return [f"Pareto: {'; '.join(marks)}."] if marks else []


def _grids(blocks: list[Block]) -> list[Grid]:
    """As many blocks side by side as fit a terminal; a long one goes on in the next grid."""
    labels = [*map(symbol, blocks[0].objectives), "Runs"]
    if any(block.reference.kind == "proven" for block in blocks):
        labels.append("Pareto")
    lines: list[list[tuple[Sequence[str], list[list[str]]]]] = [[]]
    free = room = GRID_LETTERS - max(6, *map(len, labels))
    for block in blocks:
        found = map(str, block.cell.times_found) if block.cell else [""] * len(block.front)
        columns = [
            [*map(format_number, p), runs, MARKS[s]]
            for p, runs, s in zip(block.front, found, block.standings(), strict=True)
        ]
        width = 1 + max(len(cell) for column in columns for cell in column)
        for start in range(0, len(columns), step := max(1, (room - 2) // width)):
            part = columns[start : start + step]
            needed = 3 + max(width * len(part) - 1, *map(len, block.heading))
            begins_comparison = (
                block.method == "DIPSO" and not block.cell
            )  # with the readings that follow it
            if (needed > free or begins_comparison) and lines[-1]:
                lines, free = [*lines, []], room
            lines[-1].append((block.heading, part))
            free -= needed
    return [
        Grid(
            [
                [label, *(column[row] for _, part in line for column in part)]
                for row, label in enumerate(labels)
            ],
            spans=[Span(heading, len(part)) for heading, part in line],
        )
        for line in lines
    ]


def _records(blocks: list[Block]) -> list[dict[str, Any]]:
    blank = dict.fromkeys(name for block in blocks for name in block.objectives)
    return [
        {
            "method": block.method,
            "instance": block.instance,
            **blank,
            **dict(zip(block.objectives, point, strict=True)),
        }
        | {"source": "measured" if block.cell else "published", "pareto": standing}
        | {
            "runs_found": block.cell and block.cell.times_found[row],
            "runs": block.cell and len(block.cell.runs),
        }
        for block in blocks
        for row, (point, standing) in enumerate(
            zip(block.front.tolist(), block.standings(), strict=True)
        )
    ]
