"""Reads Taillard's layouts: a block of times and one of machines, or a flow shop's times alone."""

import re
from dataclasses import replace

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option_hint
from dipso_core.model.limits import InstanceError

from .body import Body, Line, Tokens

_TITLE = re.compile(r"(?i)(processing )?(times|machines) ?:?")


def with_titles(body: Body) -> Draft | None:
    """Read blocks that have titles, as Taillard published them."""
    source = body.source
    titles = [line for line in body.lines if _TITLE.fullmatch(line.text)]
    if not titles or titles[0] != body.lines[0] or len(titles) > 2:
        return None
    if len(titles) == 1:
        source.warn(
            None,
            "this is a flow shop, in which jobs are allowed to overtake; "
            "published bounds do not allow it",
        )
        return _flow_shop(replace(body, lines=body.lines[1:]), has_row_per_machine=True)

    first_title = titles[0].text.lower()
    # His open shops differ from his job shops only in this title.
    if first_title.startswith("processing") and not source.options.format:
        hint = option_hint("format", "jobshop")
        raise source.error(
            titles[0].number,
            "is the title of Taillard's open shops, whose operations have no order, "
            f"which is outside the model. To keep the listed order, set {hint}",
        )
    split = body.lines.index(titles[1])
    upper = body.lines[1:split]
    lower = body.lines[split + 1 :]
    if first_title.startswith("machines"):
        return _job_shop(body, machines=upper, times=lower)
    return _job_shop(body, machines=lower, times=upper)


def two_blocks(body: Body) -> Draft | None:
    """Read blocks with no titles. The machines are the one in which each job visits each once."""
    if not body.has_shape(2 * body.jobs, body.machines):
        return None
    upper = body.lines[: body.jobs]
    lower = body.lines[body.jobs :]
    drafts = []
    for machines, times in ((upper, lower), (lower, upper)):
        try:
            draft = _job_shop(body, machines, times)
        except InstanceError:
            continue
        if all(map(body.visits_each_machine_once, draft.jobs.values())):
            drafts.append(draft)
    blocks_differ = [line.text for line in upper] != [line.text for line in lower]
    if len(drafts) == 2 and blocks_differ:
        raise body.source.error(
            None,
            "either block may be the machines. "
            "Put a line with the word Times or Machines above each",
        )
    return drafts[0] if drafts else None


def times_alone(body: Body) -> Draft | None:
    """Read a flow shop with a row for each machine, as Taillard has it, or else for each job."""
    has_row_per_machine = body.has_shape(body.machines, body.jobs)
    if not has_row_per_machine and not body.has_shape(body.jobs, body.machines):
        return None
    if body.source.options.format != "flowshop":
        hint = option_hint("format", "flowshop")
        raise body.source.error(
            None,
            "the file has one time for each job and machine: a flow shop, or an open shop, "
            f"which is outside the model. For a flow shop, set {hint}",
        )
    if body.jobs == body.machines:
        body.source.warn(None, "each row is taken for a machine, and each column for a job")
    return _flow_shop(body, has_row_per_machine)


def _job_shop(body: Body, machines: list[Line], times: list[Line]) -> Draft:
    _check_size(body)
    machine_tokens = Tokens(body.source, machines)
    time_tokens = Tokens(body.source, times)
    jobs = [
        [body.step(machine_tokens, i, count=1, times=time_tokens) for i in range(body.machines)]
        for _ in range(body.jobs)
    ]
    _check_ended(body, machine_tokens)
    _check_ended(body, time_tokens)
    return body.draft(jobs)


def _flow_shop(body: Body, has_row_per_machine: bool) -> Draft:
    _check_size(body)
    tokens = Tokens(body.source, body.lines)
    times = [tokens.time() for _ in range(body.jobs * body.machines)]
    _check_ended(body, tokens)
    jobs = []
    for job in range(body.jobs):
        if has_row_per_machine:
            own_times = times[job :: body.jobs]
        else:
            own_times = times[job * body.machines : (job + 1) * body.machines]
        jobs.append([Step(str(k), None, {k: time}) for k, time in enumerate(own_times, 1)])
    return body.draft(jobs)


def _check_size(body: Body) -> None:
    operations = body.jobs * body.machines
    check_size_at(body.source, body.header_line, machines=body.machines, operations=operations)


def _check_ended(body: Body, tokens: Tokens) -> None:
    if tokens.has_more:
        cause = f"goes on after {body.jobs} × {body.machines} numbers"
        raise body.source.error(tokens.next_line, cause)
