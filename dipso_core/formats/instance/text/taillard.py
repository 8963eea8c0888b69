"""Taillard's layouts: a block of times and one of machines, or for a flow shop the times alone."""

import re
from dataclasses import replace

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option
from dipso_core.model.limits import InstanceError

from .words import Body, Line, Words

_TITLE = re.compile(r"(?i)(processing )?(times|machines) ?:?")


def with_titles(body: Body) -> Draft | None:
    """As he published them. His open shops differ from his job shops only in their titles."""
    titles = [line for line in body.lines if _TITLE.fullmatch(line.text)]
    if not titles or titles[0] != body.lines[0] or len(titles) > 2:
        return None
    if len(titles) == 1:
        body.source.warn(
            None,
            "this is a flow shop, in which jobs are allowed to overtake; published bounds do not allow it",
        )
        return _flow_shop(replace(body, lines=body.lines[1:]), by_machine=True)
    if titles[0].text.lower().startswith("processing") and not body.source.options.format:
        cause = "is the title of Taillard's open shops, whose operations have no order, which is outside the model"
        raise body.source.error(
            titles[0].number,
            f"{cause}. To keep the listed order, set {option('format', 'jobshop')}",
        )
    split = body.lines.index(titles[1])
    blocks = body.lines[1:split], body.lines[split + 1 :]
    times, machines = blocks[::-1] if titles[0].text.lower().startswith("machines") else blocks
    return _job_shop(body, machines, times)


def two_blocks(body: Body) -> Draft | None:
    """The machines are the block in which each job visits each one once."""
    if not body.has_shape(2 * body.jobs, body.machines):
        return None
    blocks, drafts = (body.lines[: body.jobs], body.lines[body.jobs :]), []
    for machines, times in (blocks, blocks[::-1]):
        try:
            draft = _job_shop(body, machines, times)
        except InstanceError:
            continue
        if all(
            len({k for step in job for k in step.times}) == body.machines
            for job in draft.jobs.values()
        ):
            drafts.append(draft)
    if len(drafts) == 2 and [line.text for line in blocks[0]] != [line.text for line in blocks[1]]:
        cause = "either block may be the machines. Put a line with the word Times or Machines above each"
        raise body.source.error(None, cause)
    return drafts[0] if drafts else None


def times_alone(body: Body) -> Draft | None:
    """A row a job or a row a machine; where there are as many of each, his way, a row a machine."""
    by_machine = body.has_shape(body.machines, body.jobs)
    if not by_machine and not body.has_shape(body.jobs, body.machines):
        return None
    if body.source.options.format != "flowshop":
        cause = "has one time for each job and machine: a flow shop, or an open shop, which is outside the model"
        raise body.source.error(
            None, f"the file {cause}. For a flow shop, set {option('format', 'flowshop')}"
        )
    if body.jobs == body.machines:
        body.source.warn(None, "each row is taken for a machine, and each column for a job")
    return _flow_shop(body, by_machine)


def _job_shop(body: Body, machines: list[Line], times: list[Line]) -> Draft:
    check_size_at(
        body.source, body.header, machines=body.machines, operations=body.jobs * body.machines
    )
    route, lengths = Words(body.source, machines), Words(body.source, times)
    jobs = [
        [body.step(route, i, 1, lengths) for i in range(body.machines)] for _ in range(body.jobs)
    ]
    _check_ended(body, route, lengths)
    return body.draft(jobs)


def _flow_shop(body: Body, by_machine: bool) -> Draft:
    check_size_at(
        body.source, body.header, machines=body.machines, operations=body.jobs * body.machines
    )
    words = Words(body.source, body.lines)
    times = [words.time() for _ in range(body.jobs * body.machines)]
    _check_ended(body, words)
    rows = [
        times[j :: body.jobs] if by_machine else times[j * body.machines :][: body.machines]
        for j in range(body.jobs)
    ]
    return body.draft(
        [[Step(str(k), None, {k: time}) for k, time in enumerate(row, 1)] for row in rows]
    )


def _check_ended(body: Body, *blocks: Words) -> None:
    for words in blocks:
        if words.ahead:
            raise body.source.error(
                words.ahead[0], f"goes on after {body.jobs} × {body.machines} numbers"
            )
