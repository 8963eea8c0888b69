"""Job-shop text: for each job its pairs of a machine and a time."""

import re
from dataclasses import replace

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option

from .words import Body, Line


def classic(body: Body, one_job_a_line: bool) -> Draft:
    """Each job visits each machine once, unless the format is given. Jobs may wrap over lines."""
    jobs = _jobs(body, one_job_a_line)
    if (odd := _not_classic(body, jobs)) and not body.source.options.format:
        hint = option("format", "jobshop")
        raise body.source.error(
            odd[0], f"does not visit each machine once. If this job shop is meant so, set {hint}"
        )
    return body.draft(jobs)


def reentrant(body: Body) -> Draft | None:
    """A line a job, of any length, which may end in -1. One odd job among classic ones is more likely a slip."""
    lines = [Line(number, re.sub(r"(\s+-1)+$", "", text)) for number, text in body.lines]
    is_marked, body = lines != body.lines, replace(body, lines=lines)
    if len(lines) != body.jobs or any(width % 2 for width in body.widths):
        return None
    odd = _not_classic(body, jobs := _jobs(body, one_job_a_line=True))
    if len(odd) == 1 < len(jobs) - 1 and not is_marked:
        return None
    return body.draft(jobs)


def without_header(body: Body) -> Draft | None:
    """Lines of one length, each of which visits each machine once."""
    machines = body.widths[0] // 2
    if set(body.widths) != {2 * machines} or min(machines, len(body.lines)) < 2:
        return None
    body = replace(body, jobs=len(body.lines), machines=machines)
    return (
        None if _not_classic(body, jobs := _jobs(body, one_job_a_line=True)) else body.draft(jobs)
    )


def _jobs(body: Body, one_job_a_line: bool) -> list[list[Step]]:
    jobs: list[list[Step]] = []
    operations = 0
    check_size_at(body.source, body.header, machines=body.machines)
    for words, width in zip(body.words(one_job_a_line), body.widths, strict=False):
        while words.ahead:
            size = (width + 1) // 2 if one_job_a_line else body.machines
            check_size_at(body.source, words.line, operations=(operations := operations + size))
            jobs.append([body.step(words, i, 1) for i in range(size)])
    return jobs


def _not_classic(body: Body, jobs: list[list[Step]]) -> list[int | None]:
    """The lines of those jobs."""
    return [
        job[-1].line
        for job in jobs
        if not len({k for step in job for k in step.times}) == len(job) == body.machines
    ]
