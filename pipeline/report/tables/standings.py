"""The table that the field's papers print: a row an instance, and a column a method."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from dipso_core.support import format_number
from dipso_core.words import listed, plural
from pipeline.analysis.standings import (
    BETTER,
    HYPERVOLUME,
    IGD_PLUS,
    SAME,
    WORSE,
    Measure,
    Row,
    Standing,
    measures,
    published_value,
    ranks_over,
    standings,
)
from pipeline.analysis.study import Study

from .scores import hypervolume_note, reference_note
from .table import NO_VALUE, Grid, Marked, Table

SIGNS = (BETTER, SAME, WORSE)
Column = dict[str, float]  # of published values, by instance


def comparisons(study: Study) -> Iterator[Table]:
    """One for each measure, then all their values unrounded."""
    records: list[dict[str, Any]] = []
    for measure in measures(study):
        rows = {
            case.label: row
            for case in study.cases
            if (row := standings(case, measure, study.control))
        }
        published = _published(study, measure)
        yield _table(study, measure, rows, published)
        records += _records(study, measure, rows, published)
    yield Table("comparisons", "The comparisons, unrounded and with p-values", [], records=records)


def _published(study: Study, measure: Measure) -> dict[str, Column]:
    columns = {}
    for method in study.sweep.published:
        values = {case.label: published_value(case, method, measure) for case in study.cases}
        if column := {label: value for label, value in values.items() if value is not None}:
            columns[f"{method} (published)"] = column
    return columns


def _table(
    study: Study, measure: Measure, rows: dict[str, Row], published: dict[str, Column]
) -> Table:
    methods, decimals = list(study.methods), _decimals(measure, rows)
    header = ["Instance", *methods, *published]
    body = [
        [
            label,
            *(_cell(row[method], decimals) if method in row else NO_VALUE for method in methods),
            *(_published_cell(column.get(label), measure) for column in published.values()),
        ]
        for label, row in rows.items()
    ]
    whole = [row for row in rows.values() if len(row) == len(methods)]
    footer = [
        [*line, *[""] * len(published)]
        for line in _footer(study, measure, list(rows.values()), whole)
    ]
    notes = list(_notes(study, measure, rows, len(whole), bool(published)))
    # The CSV file has no bold, so a last column names the best. A heading that comes twice gets a space.
    keys = [
        f"{heading} " if heading in ("Instance", "Best") and at else heading
        for at, heading in enumerate(header)
    ]
    best = [
        "; ".join(method for method in methods if method in row and row[method].is_best)
        for row in rows.values()
    ]
    lines = zip([*body, *footer], [*best, *[""] * len(footer)], strict=True)
    records = [dict(zip(keys, line, strict=True)) | {"Best": names} for line, names in lines]
    return Table(
        f"comparison_{measure.name}",
        _title(measure),
        [Grid(body, header, footer=footer)],
        notes,
        records,
    )


def _title(measure: Measure) -> str:
    subject = {HYPERVOLUME: "Hypervolume ratio", IGD_PLUS: "IGD+"}.get(
        measure, f"Lowest {measure.words} of a run"
    )
    return f"{subject}, mean (sd); {'higher' if measure.direction > 0 else 'lower'} is better"


def _decimals(measure: Measure, rows: dict[str, Row]) -> int:
    if measure in (HYPERVOLUME, IGD_PLUS):
        return 3
    least = min(
        (standing.mean for row in rows.values() for standing in row.values() if standing.mean),
        default=0,
    )
    return 1 if least >= 10 else 2 if least >= 1 else 3


def _cell(standing: Standing, decimals: int) -> Marked:
    spread = "" if standing.sd is None else f" ({standing.sd:.{decimals}f})"
    return Marked(f"{standing.mean:.{decimals}f}{spread}", standing.sign, standing.is_best)


def _published_cell(value: float | None, measure: Measure) -> str:
    if value is None:
        return NO_VALUE
    return f"{value:.3f}" if measure in (HYPERVOLUME, IGD_PLUS) else format_number(value)


def _footer(
    study: Study, measure: Measure, rows: list[Row], whole: list[Row]
) -> Iterator[list[str]]:
    methods = list(study.methods)
    counts = Counter((method, standing.sign) for row in rows for method, standing in row.items())
    totals = [[counts[method, sign] for sign in SIGNS] for method in methods]
    if any(map(any, totals)):
        yield [
            f"Total {'/'.join(SIGNS)}",
            *("/".join(map(str, total)) if any(total) else "" for total in totals),
        ]
    if len(methods) > 1 and (ranks := ranks_over(whole, methods, measure)):
        lowest = min(ranks.values())
        yield [
            "Mean rank",
            *(Marked(f"{rank:.2f}", is_best=rank == lowest) for rank in ranks.values()),
        ]


def _notes(
    study: Study, measure: Measure, rows: dict[str, Row], ranked: int, has_published: bool
) -> Iterator[str]:
    if len(study.methods) > 1:
        yield from _test_notes(study.control, rows)
        if ranked < len(rows):
            yield f"Ranks are over the {plural(ranked, 'instance')} that all methods ran."
    if has_published:
        yield "Published values are their authors', under their own budgets, and are neither tested nor ranked."
    if measure in (HYPERVOLUME, IGD_PLUS):
        yield reference_note(study)
    if measure == HYPERVOLUME:
        yield from hypervolume_note(study)
        if tied := [case.label for case in study.cases if len(case.without_hypervolume) > 1]:
            yield f"On {listed(tied)}, several methods have 0 in every run, and no test can tell those apart."


def _test_notes(control: str, rows: dict[str, Row]) -> Iterator[str]:
    others = {
        label: [standing for method, standing in row.items() if method != control]
        for label, row in rows.items()
    }
    yield "The best mean is bold."
    if not any(standing.sign for row in others.values() for standing in row):
        yield f"There are too few runs to test for differences from {control}."
        return
    yield (
        f"{BETTER}, {SAME} and {WORSE}: better than {control}, not shown to differ, and worse (two-sided Mann–Whitney "
        "tests at the 5% level, with Holm's correction within each row)."
    )
    if untested := [
        label for label, row in others.items() if not all(standing.sign for standing in row)
    ]:
        yield f"Cells of {listed(untested)} have no sign where there are too few runs for a test."


def _records(
    study: Study, measure: Measure, rows: dict[str, Row], published: dict[str, Column]
) -> Iterator[dict[str, Any]]:
    blank = dict.fromkeys(
        ("score", "instance", "method", "source", "mean", "sd", "runs", "best", "control")
    )
    blank |= {"score": measure.name, "a12": None, "p_holm": None, "outcome": None}
    for label, row in rows.items():
        for method, (mean, sd, runs, is_best, test, sign) in row.items():
            record = blank | {
                "instance": label,
                "method": method,
                "source": "measured",
                "control": study.control,
            }
            record |= {"mean": mean, "sd": sd, "runs": runs, "best": is_best}
            outcome = {BETTER: "better", SAME: "no difference shown", WORSE: "worse"}.get(sign)
            yield record | ({"a12": test.a12, "p_holm": test.p, "outcome": outcome} if test else {})
        for method, column in published.items():
            if label in column:
                yield blank | {
                    "instance": label,
                    "method": method,
                    "source": "published",
                    "mean": column[label],
                }
