"""comparison.xlsx, which a planner can pass on."""

from collections.abc import Iterable
from typing import Any

from dipso_core.model.times import Time
from dipso_core.planning.columns import moments
from dipso_core.planning.sheets import ROOMY, Book, Columns, if_filled

from .comparison import NOISE, Comparison
from .outcome import Outcome

COMPARISON = "comparison.xlsx"
NARROW = ROOMY._replace(wrap=(24, 24))  # so that several variants fit across a page


def comparison_xlsx(comparison: Comparison) -> bytes:
    book = Book(" against ".join(comparison.names))
    summary = book.add_sheet(book.claim("summary"), NARROW)
    for name, sentences in comparison.findings.items():
        summary.add_title(f"{name}, against {comparison.names[0]}")
        summary.add_paragraphs(sentences)
    summary.add_title("In all")
    summary.add_paragraphs([comparison.legend])
    summary.add_table(_totals(comparison))

    noun = comparison.noun
    book.add_sheet(book.claim(f"{noun}s"), NARROW).add_table(_side_by_side(comparison))
    for outcome in comparison.outcomes:
        late = [row for row, order in enumerate(outcome.orders.values()) if order.late_by]
        sheet = book.add_sheet(book.claim(outcome.variant.name))
        sheet.add_table(_details(comparison, outcome), marked=late)
    return book.to_bytes()


def _totals(comparison: Comparison) -> Columns:
    labels = []
    rows = []
    for total in comparison.totals:
        labels += [total.label, "  in all searches"]
        rows.append(comparison.total_cells(total))
        ends = [dict.fromkeys(map(total.shown, (one.low, one.high))) for one in total.figures]
        rows.append(list(map(" to ".join, ends)))
    labels.append("bottleneck")
    rows.append([outcome.bottleneck or "" for outcome in comparison.outcomes])
    return {"in the best plan of": labels} | dict(
        zip(comparison.names, zip(*rows, strict=True), strict=True)
    )


def _side_by_side(comparison: Comparison) -> Columns:
    names = comparison.orders
    columns: Columns = {comparison.noun: names}
    columns |= if_filled({"due": [comparison.due(name) or None for name in names]})
    for outcome in comparison.outcomes:
        orders = [outcome.orders.get(name) for name in names]
        completions = [order.completion.value if order else None for order in orders]
        late_by = [order.late_by if order else None for order in orders]
        own: dict[str, list[Any]] = {
            "complete": moments(comparison.handout, completions),
            "late by": _lengths(comparison, late_by),
            "change": [_change(comparison, outcome, name) for name in names],
        }
        for heading, cells in if_filled(own).items():
            columns[f"{outcome.variant.name}: {heading}"] = cells
    return columns


def _change(comparison: Comparison, outcome: Outcome, name: str) -> str | None:
    own = outcome.orders.get(name)
    first = comparison.first.orders.get(name)
    if own is None:
        return "left out" if first else None
    if first is None:
        return "added"
    change = own.completion.value - first.completion.value
    if not change:
        return None
    length = comparison.length
    words = f"{length(change)} later" if change > 0 else f"{length(-change)} sooner"
    return words if comparison.shift(outcome, name) else f"{words} {NOISE} within the noise"


def _details(comparison: Comparison, outcome: Outcome) -> Columns:
    handout = comparison.handout
    orders = outcome.orders.values()
    columns: dict[str, list[Any]] = {
        comparison.noun: list(outcome.orders),
        "complete": moments(handout, [order.completion.value for order in orders]),
        "soonest in any search": moments(handout, [order.completion.low for order in orders]),
        "latest in any search": moments(handout, [order.completion.high for order in orders]),
        "late by": _lengths(comparison, [order.late_by for order in orders]),
        "why": [order.why_late or None for order in orders],
    }
    return if_filled(columns)


def _lengths(comparison: Comparison, times: Iterable[Time | None]) -> list[str | None]:
    return [comparison.length(time) if time else None for time in times]
