"""Benchmark text: finds the header, and the one layout that fits the numbers under it."""

import re
from collections.abc import Callable
from contextlib import suppress

from dipso_core.formats.instance.draft import Draft, check_size_at
from dipso_core.formats.names import half_width
from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError

from . import job_shop, taillard
from .collection import one_instance
from .fjsplib import fjsplib
from .graph import precedence_graph
from .words import Body, Line, Words

_COMMENT = re.compile(r"(#|//|%).*")
_RULE = re.compile(r"[-+=* ]*|[+ ]+EOF[+ ]+|```\w*")
_NAMES = {"fjsplib": "FJSPLIB text", "jobshop": "a job shop"}
_HEADER = "should be a header: the number of jobs, then of machines"


def read_text(source: Source) -> Draft:
    texts = (_COMMENT.sub("", text).strip() for text in half_width(source.text).split("\n"))
    name, lines = one_instance(
        source, [Line(n, text) for n, text in enumerate(texts, 1) if not _RULE.fullmatch(text)]
    )
    if not lines:
        raise source.error(None, "the file is empty")
    start = next(
        (i for i, line in enumerate(lines) if re.match(r"-?\d+\s+-?\d", line.text)), 0
    )  # after any title
    if any(
        re.match(r"[-\d]\S*\s+[-\d]", line.text) or line.text.isdigit() for line in lines[:start]
    ):
        start = 0
    try:
        layout, draft = _with_header(source, lines[start:])
    except InstanceError as error:
        layout, draft = (
            "a job shop with no header",
            _without_header(source, lines[start:], error, lines[:start]),
        )
    source.notes.append(f"{layout}; machines count from {draft.machine_names[0][1:]}")
    draft.name = name
    return draft


def _with_header(source: Source, lines: list[Line]) -> tuple[str, Draft]:
    """FJSPLIB and the classic job shop come first: a file that fits either is hardly anything else."""
    header, *rest = lines
    fields, words, given = header.text.split(), Words(source, [header]), source.options.format
    if len(fields) < 2:
        raise source.error(header.number, _HEADER)
    jobs, machines = (
        words.whole("the number of jobs", least=1),
        words.whole("the number of machines", least=1),
    )
    body = Body(source, header.number, jobs, machines, rest)
    if draft := taillard.with_titles(body):
        return "Taillard's layout", draft
    is_fjsplib = len(fields) == 3 or source.path.suffix.lower() == ".fjs"
    try:
        check_size_at(source, header.number, jobs=jobs, machines=machines)
        # The first job may begin on the header's line, after two fields or three.
        skips = (2, 3) if len(fields) > 3 else ()
        bodies = [
            Body(
                source,
                header.number,
                jobs,
                machines,
                [Line(header.number, " ".join(fields[skip:])), *rest],
            )
            for skip in skips
        ]
        return _usual_layout(bodies or [body], is_fjsplib)
    except _Ambiguous:
        raise
    except InstanceError:
        if not given and (draft := precedence_graph(source, lines)):
            return "operations and arcs", draft
        others: dict[str, Callable[[Body], Draft | None]] = {
            "a block of times and one of machines": taillard.two_blocks,
            "a job shop whose jobs skip machines or come back to them": _quietly(
                job_shop.reentrant
            ),
            "a flow shop": taillard.times_alone,
        }
        for layout, read in (
            others.items() if given in ("jobshop", "flowshop") or not (given or is_fjsplib) else ()
        ):
            if (len(fields) == 2 or read is taillard.two_blocks) and (draft := read(body)):
                return layout, draft
        raise


class _Ambiguous(InstanceError):
    """More than one layout fits."""


def _quietly(read: Callable[[Body], Draft | None]) -> Callable[[Body], Draft | None]:
    def attempt(body: Body) -> Draft | None:
        with suppress(InstanceError):
            return read(body)
        return None

    return attempt


def _usual_layout(bodies: list[Body], is_fjsplib: bool) -> tuple[str, Draft]:
    """If none fits, report the fault in the one that it looks like."""
    source = bodies[0].source
    drafts: dict[str, Draft] = {}
    errors: dict[str, InstanceError] = {}
    for kind in (
        ["jobshop" if source.options.format == "flowshop" else source.options.format]
        if source.options.format
        else _NAMES
    ):
        for body in bodies:
            for one_job_a_line in (True, False) if len(body.lines) == body.jobs else (False,):
                try:
                    if kind not in drafts:
                        drafts[kind] = (fjsplib if kind == "fjsplib" else job_shop.classic)(
                            body, one_job_a_line
                        )
                except InstanceError as error:
                    errors.setdefault(kind, error)
    if len(drafts) == 2 and not is_fjsplib:
        choices = f"{option('format', 'fjsplib')} or {option('format', 'jobshop')}"
        raise _Ambiguous(
            str(
                source.error(
                    None, f"this reads both as a flexible and as a classic job shop. Set {choices}"
                )
            )
        )
    if drafts:
        return next((_NAMES[kind], draft) for kind, draft in drafts.items())
    widths = bodies[0].widths
    looks_classic = not is_fjsplib and 2 * widths.count(2 * bodies[0].machines) > len(widths)
    raise errors.get("jobshop" if looks_classic else "fjsplib") or next(iter(errors.values()))


def _without_header(
    source: Source, lines: list[Line], error: InstanceError, titles: list[Line]
) -> Draft:
    """Or else the error, with a word on the header where that is in doubt."""
    worded = next(
        (title for title in titles if title.text[0].isdigit()), None
    )  # as in "2 jobs 3 machines"
    may_lack_it = (
        source.options.format in (None, "jobshop")
        and not worded
        and not isinstance(error, _Ambiguous)
    )
    if may_lack_it and (
        draft := _quietly(job_shop.without_header)(Body(source, lines[0].number, 0, 0, lines))
    ):
        return draft
    if worded:
        raise source.error(worded.number, f"{_HEADER}, with no words")
    if len(lines[0].text.split()) > 3 and len(lines) > 1 and not titles:
        cause = str(error).removeprefix(f"{source.path}: ")
        raise source.error(lines[0].number, f"{_HEADER}, and nothing else. As it stands, {cause}")
    raise error
