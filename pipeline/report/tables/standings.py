"""The table that the field's papers print: a row an instance, and a column a method."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dipso_core.internal import format_number
from dipso_core.words import listed, plural
from pipeline.analysis.standings import (
    BETTER,
    HYPERVOLUME,
    IGD_PLUS,
    INDICATORS,
    SAME,
    WORSE,
    Measure,
    Standings,
    measures,
    published_value,
    ranks_over,
    standings,
)
from pipeline.analysis.study import Study

from .comparisons import NO_DIFFERENCE
from .scores import hypervolume_note, reference_note
from .table import NO_VALUE, Hint, Marked, Record, ReportTable, Tabular

SIGNS = (BETTER, SAME, WORSE)
_OUTCOMES = {BETTER: "better", SAME: NO_DIFFERENCE, WORSE: "worse"}
_SUBJECTS = {HYPERVOLUME: "Hypervolume ratio", IGD_PLUS: "IGD+"}


class _Unrounded(NamedTuple):
    """A row of comparisons.csv. That of a published result ends with its value, in `mean`."""

    score: str
    instance: str
    method: str
    source: str
    mean: float
    sd: float | None = None
    runs: int | None = None
    best: bool | None = None
    control: str | None = None
    a12: float | None = None
    p_holm: float | None = None
    outcome: str | None = None


@dataclass(frozen=True)
class _Results:
    """All methods' results by one measure."""

    measure: Measure
    methods: list[str]
    measured: dict[str, Standings]  # by instance
    published: dict[str, dict[str, float]]  # by heading, then by instance

    @classmethod
    def of(cls, study: Study, measure: Measure) -> "_Results":
        measured = {}
        for case in study.cases:
            if row := standings(case, measure, study.control):
                measured[case.label] = row
        published: dict[str, dict[str, float]] = {}
        for method in study.sweep.published:
            for case in study.cases:
                value = published_value(case, method, measure)
                if value is not None:
                    published.setdefault(f"{method} (published)", {})[case.label] = value
        return cls(measure, list(study.methods), measured, published)

    @cached_property
    def complete_rows(self) -> list[Standings]:
        """The standings on the instances that all methods ran."""
        return [row for row in self.measured.values() if len(row) == len(self.methods)]


def comparisons(study: Study) -> Iterator[ReportTable]:
    """Yield a table for each measure, and then one with all their values unrounded."""
    records: list[Record] = []
    for measure in measures(study):
        results = _Results.of(study, measure)
        yield _table(study, results)
        records += _unrounded_records(results, study.control)
    title = "The comparisons, unrounded and with p-values"
    yield ReportTable("comparisons", title, [], records=records)


def _table(study: Study, results: _Results) -> ReportTable:
    header = ["Instance", *results.methods, *results.published]
    blanks = [""] * len(results.published)
    footer = [[*row, *blanks] for row in _footer(results)]
    # The control is missing from the columns if the store has none of its runs.
    control = 1 + results.methods.index(study.control) if study.control in study.methods else None
    tabular = Tabular(list(_body(results)), header, footer=footer, control_column=control)
    return ReportTable(
        name=f"comparison_{results.measure.name}",
        title=_title(results.measure),
        tabulars=[tabular],
        notes=list(_notes(study, results)),
        records=_records_as_shown(results, tabular),
    )


def _title(measure: Measure) -> str:
    subject = _SUBJECTS.get(measure, f"Lowest {measure.words} of a run")
    better = "higher" if measure.direction > 0 else "lower"
    return f"{subject}, mean (sd); {better} is better"


def _body(results: _Results) -> Iterator[list[str]]:
    decimals = _decimals(results)
    for label, row in results.measured.items():
        measured = [_mean(row, method, decimals) for method in results.methods]
        values = [column.get(label) for column in results.published.values()]
        yield [label, *measured, *(_published(value, results.measure) for value in values)]


def _decimals(results: _Results) -> int:
    if results.measure in INDICATORS:
        return 3
    means = [standing.mean for row in results.measured.values() for standing in row.values()]
    least = min((mean for mean in means if mean != 0), default=0)
    if least >= 10:
        return 1
    return 2 if least >= 1 else 3


def _mean(row: Standings, method: str, decimals: int) -> str:
    if method not in row:
        return NO_VALUE
    standing = row[method]
    spread = "" if standing.sd is None else f" ({standing.sd:.{decimals}f})"
    return Marked(f"{standing.mean:.{decimals}f}{spread}", standing.sign, standing.is_best)


def _published(value: float | None, measure: Measure) -> str:
    if value is None:
        return NO_VALUE
    return f"{value:.3f}" if measure in INDICATORS else format_number(value)


def _footer(results: _Results) -> Iterator[list[str]]:
    totals = [_total(results, method) for method in results.methods]
    if any(totals):
        yield [f"Total {'/'.join(SIGNS)}", *totals]
    if len(results.methods) > 1 and results.complete_rows:
        ranks = ranks_over(results.complete_rows, results.methods, results.measure).values()
        yield ["Mean rank", *(Marked(f"{rank:.2f}", is_best=rank == min(ranks)) for rank in ranks)]


def _total(results: _Results, method: str) -> str:
    """Count a method's signs, as in "3/1/0". One that was never tested has no total."""
    signs = Counter(row[method].sign for row in results.measured.values() if method in row)
    counts = [signs[sign] for sign in SIGNS]
    return "/".join(map(str, counts)) if any(counts) else ""


def _notes(study: Study, results: _Results) -> Iterator[str]:
    if len(results.methods) > 1:
        yield "The best mean is bold."
        yield from _test_notes(results, study.control)
        ranked = len(results.complete_rows)
        if ranked < len(results.measured):
            yield f"Ranks are over the {plural(ranked, 'instance')} that all methods ran."
    if results.published:
        yield (
            "Published values are their authors', under their own budgets, "
            "and are neither tested nor ranked."
        )
        yield _copy_hint("Published values", "--published")
    if results.measure in INDICATORS:
        yield reference_note(study)
        if any(case.reference.kind == "given" for case in study.cases):
            yield _copy_hint("Given fronts", "--reference")
    if results.measure == HYPERVOLUME:
        yield from hypervolume_note(study)
        if tied := [case.label for case in study.cases if len(case.without_hypervolume) > 1]:
            yield (
                f"On {listed(tied)}, several methods have 0 in every run, "
                "and no test can tell those apart."
            )


def _copy_hint(subject: str, option: str) -> Hint:
    return Hint(
        f"{subject} are a copy, made when their file was given. After editing the file, "
        f"repeat the command that named it, or give dipso report {option} CSV."
    )


def _test_notes(results: _Results, control: str) -> Iterator[str]:
    signs = {
        label: [standing.sign for method, standing in row.items() if method != control]
        for label, row in results.measured.items()
    }
    if not any(any(row) for row in signs.values()):
        yield f"There are too few runs to test for differences from {control}."
        return
    yield (
        f"{BETTER}, {SAME} and {WORSE}: better than {control}, not shown to differ, and worse "
        "(two-sided Mann–Whitney tests at the 5% level, with Holm's correction within each row)."
    )
    if untested := [label for label, row in signs.items() if not all(row)]:
        yield f"Cells of {listed(untested)} have no sign where there are too few runs for a test."


def _records_as_shown(results: _Results, tabular: Tabular) -> list[Record]:
    """A CSV file has no bold, so a last column names the best methods."""
    # A method that is named like the first or the last column gets a space, to stay apart from it.
    first, *others = tabular.header
    keys = [first, *(f"{name} " if name in (first, "Best") else name for name in others), "Best"]
    rows = []
    for shown, row in zip(tabular.rows, results.measured.values(), strict=True):
        best = [method for method in results.methods if method in row and row[method].is_best]
        rows.append([*shown, "; ".join(best)])
    rows += [[*shown, ""] for shown in tabular.footer]
    return [dict(zip(keys, row, strict=True)) for row in rows]


def _unrounded_records(results: _Results, control: str) -> Iterator[Record]:
    score = results.measure.name
    for label, row in results.measured.items():
        for method, standing in row.items():
            test = standing.test
            record = _Unrounded(
                score=score,
                instance=label,
                method=method,
                source="measured",
                mean=standing.mean,
                sd=standing.sd,
                runs=standing.runs,
                best=standing.is_best,
                control=control,
                a12=test.a12 if test else None,
                p_holm=test.p if test else None,
                outcome=_OUTCOMES.get(standing.sign),
            )
            yield record._asdict()
        for heading, column in results.published.items():
            if label in column:
                yield _Unrounded(score, label, heading, "published", column[label])._asdict()
