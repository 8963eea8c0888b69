"""Reads text that gives a graph of operations.

Its header counts the operations, arcs and machines. A line for each arc follows, and then one for
each operation, with its machines and their times.
"""

import re
from dataclasses import replace

from dipso_core.formats.instance.chains import jobs_of
from dipso_core.formats.instance.draft import Draft, check_size_at
from dipso_core.formats.source import Source

from .body import Body, Line, Tokens


def precedence_graph(source: Source, lines: list[Line]) -> Draft | None:
    """Read the lines, from the header on, if they have this layout."""
    header, *rest = lines
    fields = header.text.split()
    if len(fields) != 3 or not all(re.fullmatch("[0-9]{1,8}", field) for field in fields):
        return None
    operations, arcs, machines = map(int, fields)
    body = Body(source, header.number, jobs=0, machines=machines, lines=rest)
    if not _has_graph_shape(body.widths, operations, arcs):
        return None
    check_size_at(source, header.number, operations=operations, machines=machines)

    tokens = Tokens(source, rest)
    pairs = [(tokens.whole("an operation"), tokens.whole("an operation")) for _ in range(arcs)]
    steps = {}
    for number in range(operations):
        count = tokens.whole("a number of machines")
        steps[number] = body.step(tokens, number, count)
    if tokens.has_more:
        raise source.error(tokens.next_line, f"goes on after the {operations} operations declared")
    jobs, terms = jobs_of(source, steps, pairs)
    return replace(body, jobs=len(jobs)).draft(list(jobs.values()), terms)


def _has_graph_shape(widths: list[int], operations: int, arcs: int) -> bool:
    """Tell whether each arc's line has two numbers, and each operation's a count and pairs."""
    if operations == 0 or arcs == 0 or len(widths) != arcs + operations:
        return False
    return set(widths[:arcs]) == {2} and all(width % 2 == 1 for width in widths[arcs:])
