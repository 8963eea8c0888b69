"""Reads benchmark text: finds the header, and the one layout that fits the numbers under it."""

import re
from collections.abc import Callable
from dataclasses import replace

from dipso_core.formats.instance.draft import Draft, check_size_at
from dipso_core.formats.names import half_width
from dipso_core.formats.options import either_option_hint
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError

from . import job_shop, taillard
from .body import Body, Line, Tokens
from .collection import one_instance
from .fjsplib import fjsplib
from .graph import precedence_graph
from .workers import looks_staffed, with_workers

# The name of a layout, for the user, and what it makes of the file.
_Fit = tuple[str, Draft]

_COMMENT = re.compile(r"(#|//|%).*")
# A blank line, a horizontal rule, the OR-Library's end of a file, or a code fence.
_DECORATION = re.compile(r"[-+=* ]*|[+ ]+EOF[+ ]+|```\w*")
_TWO_WHOLE_NUMBERS = re.compile(r"-?\d+\s+-?\d")
_TWO_NUMBERS = re.compile(r"[-\d]\S*\s+[-\d]")
_SHOULD_BE_HEADER = "should be a header: the number of jobs, then of machines"
# The name and the reader of each usual layout, by its value of the option `format`.
_USUAL_LAYOUTS: dict[str, tuple[str, Callable[[Body, bool], Draft]]] = {
    "fjsplib": ("FJSPLIB text", fjsplib),
    "fjssp-w": ("FJSSP-W text, with workers", with_workers),
    "jobshop": ("a job shop", job_shop.classic),
}


class _AmbiguousLayoutError(InstanceError):
    """More than one layout fits."""


def read_text(source: Source) -> Draft:
    name, lines = one_instance(source, _lines_of(source))
    if not lines:
        raise source.error(None, "the file is empty")
    start = _header_index(lines)
    try:
        layout, draft = _with_header(source, lines[start:])
    except InstanceError as error:
        layout, draft = _without_header(source, lines[:start], lines[start:], error)
    first_machine = draft.machine_names[0].removeprefix("M")
    source.notes.insert(0, f"{layout}; machines count from {first_machine}")
    draft.name = name
    return draft


def _lines_of(source: Source) -> list[Line]:
    """Return the lines that hold anything but comments and decoration."""
    lines = []
    for number, line in enumerate(half_width(source.text).split("\n"), 1):
        text = _COMMENT.sub("", line).strip()
        if not _DECORATION.fullmatch(text):
            lines.append(Line(number, text))
    return lines


def _header_index(lines: list[Line]) -> int:
    """Skip any titles. Where other numbers come before a header, the first line is a faulty one."""
    for index, line in enumerate(lines):
        if _TWO_WHOLE_NUMBERS.match(line.text):
            return index
        if _TWO_NUMBERS.match(line.text) or line.text.isdigit():
            break
    return 0


def _with_header(source: Source, lines: list[Line]) -> _Fit:
    header, *rest = lines
    fields = header.text.split()
    if len(fields) < 2:
        raise source.error(header.number, _SHOULD_BE_HEADER)
    tokens = Tokens(source, [header])
    jobs = tokens.whole("the number of jobs", least=1)
    machines = tokens.whole("the number of machines", least=1)
    may_count_workers = len(fields) == 3 and re.fullmatch("[0-9]{1,18}", fields[2])
    workers = int(fields[2]) if may_count_workers else 0
    body = Body(source, header.number, jobs, machines, rest, workers)
    if draft := taillard.with_titles(body):
        return "Taillard's layout", draft

    looks_like_fjsplib = len(fields) == 3 or source.path.suffix.lower() == ".fjs"
    # The usual layouts come first, as a file that fits one of them is hardly anything else.
    try:
        check_size_at(source, header.number, jobs=jobs, machines=machines)
        return _usual_layout(_possible_bodies(body, fields), looks_like_fjsplib)
    except _AmbiguousLayoutError:
        raise
    except InstanceError:
        if fit := _rarer_layout(body, header, looks_like_fjsplib):
            return fit
        raise


def _possible_bodies(body: Body, header_fields: list[str]) -> list[Body]:
    """Allow for a first job that begins on the header's line, after two fields or after three."""
    if len(header_fields) <= 3:
        return [body]
    first_lines = [Line(body.header_line, " ".join(header_fields[skip:])) for skip in (2, 3)]
    return [replace(body, lines=[line, *body.lines]) for line in first_lines]


def _usual_layout(bodies: list[Body], looks_like_fjsplib: bool) -> _Fit:
    """Read FJSPLIB, FJSSP-W or a job shop. If none fits, report the fault in the likeliest."""
    source = bodies[0].source
    given = "jobshop" if source.options.format == "flowshop" else source.options.format
    formats = [given] if given else list(_USUAL_LAYOUTS)
    fits = {}
    errors = {}
    for format in formats:
        layout, read = _USUAL_LAYOUTS[format]
        try:
            fits[format] = layout, _first_fit(read, bodies)
        except InstanceError as error:
            errors[format] = error

    if len(fits) > 1 and "fjssp-w" in fits:
        raise _ambiguity(source, "with workers and without", *fits)
    if len(fits) > 1 and not looks_like_fjsplib:
        raise _ambiguity(source, "as a flexible and as a classic job shop", *fits)
    if fits:
        return next(iter(fits.values()))
    if given:
        raise errors[given]
    if looks_staffed(bodies[0]):
        raise errors["fjssp-w"]
    looks_classic = not looks_like_fjsplib and job_shop.looks_classic(bodies[0])
    raise errors["jobshop" if looks_classic else "fjsplib"]


def _ambiguity(source: Source, readings: str, *formats: str) -> _AmbiguousLayoutError:
    cause = f"this reads both {readings}. Set {either_option_hint('format', *formats)}"
    return _AmbiguousLayoutError(str(source.error(None, cause)))


def _first_fit(read: Callable[[Body, bool], Draft], bodies: list[Body]) -> Draft:
    """Try each body with a line for each job and with jobs that wrap, or raise the first error."""
    errors = []
    for body in bodies:
        ways = [True, False] if len(body.lines) == body.jobs else [False]
        for one_job_a_line in ways:
            try:
                return read(body, one_job_a_line)
            except InstanceError as error:
                errors.append(error)
    raise errors[0]


def _rarer_layout(body: Body, header: Line, looks_like_fjsplib: bool) -> _Fit | None:
    given = body.source.options.format
    if given is None:
        if draft := precedence_graph(body.source, [header, *body.lines]):
            return "operations and arcs", draft
        if looks_like_fjsplib:
            return None
    elif given not in ("jobshop", "flowshop"):
        return None
    if draft := taillard.two_blocks(body):
        return "a block of times and one of machines", draft
    if len(header.text.split()) != 2:
        return None
    if draft := _unless_faulty(job_shop.reentrant, body):
        return "a job shop whose jobs skip machines or come back to them", draft
    if draft := taillard.times_alone(body):
        return "a flow shop", draft
    return None


def _unless_faulty(read: Callable[[Body], Draft | None], body: Body) -> Draft | None:
    try:
        return read(body)
    except InstanceError:
        return None


def _without_header(
    source: Source, titles: list[Line], lines: list[Line], error: InstanceError
) -> _Fit:
    """Read a job shop that has no header, or else raise the error that the header led to.

    Where the header itself is in doubt, the error says so.
    """
    for title in titles:
        # As in "2 jobs 3 machines".
        if title.text[0].isdigit():
            raise source.error(title.number, f"{_SHOULD_BE_HEADER}, with no words")
    first = lines[0]
    may_be_job_shop = source.options.format in (None, "jobshop")
    if may_be_job_shop and not isinstance(error, _AmbiguousLayoutError):
        body = Body(source, first.number, jobs=0, machines=0, lines=lines)
        if draft := _unless_faulty(job_shop.without_header, body):
            return "a job shop with no header", draft
    if len(first.text.split()) > 3 and len(lines) > 1 and not titles:
        fault = str(error).removeprefix(f"{source.path}: ")
        cause = f"{_SHOULD_BE_HEADER}, and nothing else. As it stands, {fault}"
        raise source.error(first.number, cause)
    raise error
