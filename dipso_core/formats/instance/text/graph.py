"""Text that counts operations, arcs and machines, then lists the arcs, and each operation's machines and times."""

from dipso_core.formats.instance.chains import jobs_of
from dipso_core.formats.instance.draft import Draft, check_size_at
from dipso_core.formats.source import Source

from .words import Body, Line, Words


def precedence_graph(source: Source, lines: list[Line]) -> Draft | None:
    fields = lines[0].text.split()
    if len(fields) != 3 or not all(
        field.isascii() and field.isdigit() and len(field) < 9 for field in fields
    ):
        return None
    operations, arcs, machines = map(int, fields)
    body = Body(source, lines[0].number, 0, machines, lines[1:])
    widths = body.widths
    if (
        not operations
        or len(widths) != arcs + operations
        or not arcs
        or set(widths[:arcs]) != {2}
        or not all(w % 2 for w in widths[arcs:])
    ):
        return None
    check_size_at(source, body.header, operations=operations, machines=machines)
    words = Words(source, body.lines)
    pairs = [(words.whole("an operation"), words.whole("an operation")) for _ in range(arcs)]
    steps = {k: body.step(words, k, words.whole("a number of machines")) for k in range(operations)}
    if words.ahead:
        raise source.error(words.ahead[0], f"goes on after the {operations} operations declared")
    jobs = list(jobs_of(source, steps, pairs).values())
    body.jobs = len(jobs)
    return body.draft(jobs)
