"""Reads job-shop text: for each job, its pairs of a machine and a time.

In a classic job shop each job visits each machine once. Other jobs are called irregular here.
"""

import re
from dataclasses import replace

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option_hint

from .body import Body, Line


def classic(body: Body, one_job_a_line: bool) -> Draft:
    """Read a classic job shop. Jobs may be irregular only if the user has given the format."""
    jobs = _jobs(body, one_job_a_line)
    irregular = _irregular(body, jobs)
    if irregular and not body.source.options.format:
        hint = option_hint("format", "jobshop")
        cause = f"does not visit each machine once. If this job shop is meant so, set {hint}"
        last_step = irregular[0][-1]
        raise body.source.error(last_step.line, cause)
    return body.draft(jobs)


def looks_classic(body: Body) -> bool:
    """Tell whether most lines have a pair of numbers for each machine."""
    widths = body.widths
    return widths.count(2 * body.machines) > len(widths) / 2


def reentrant(body: Body) -> Draft | None:
    """Read a line for each job, which may be of any length and may end in -1."""
    lines = [Line(number, re.sub(r"(\s+-1)+$", "", text)) for number, text in body.lines]
    has_end_marks = lines != body.lines
    body = replace(body, lines=lines)
    if len(lines) != body.jobs or any(width % 2 == 1 for width in body.widths):
        return None
    jobs = _jobs(body, one_job_a_line=True)
    # One irregular job among several classic ones is more likely a slip.
    if len(_irregular(body, jobs)) == 1 and len(jobs) > 2 and not has_end_marks:
        return None
    return body.draft(jobs)


def without_header(body: Body) -> Draft | None:
    """Read a classic job shop with a line for each job, and count its jobs and machines."""
    machines = body.widths[0] // 2
    if set(body.widths) != {2 * machines} or machines < 2 or len(body.lines) < 2:
        return None
    body = replace(body, jobs=len(body.lines), machines=machines)
    jobs = _jobs(body, one_job_a_line=True)
    return None if _irregular(body, jobs) else body.draft(jobs)


def _jobs(body: Body, one_job_a_line: bool) -> list[list[Step]]:
    check_size_at(body.source, body.header_line, machines=body.machines)
    jobs = []
    operations = 0
    for tokens, width in zip(body.tokens(one_job_a_line), body.widths, strict=False):
        size = (width + 1) // 2 if one_job_a_line else body.machines
        while tokens.has_more:
            operations += size
            check_size_at(body.source, tokens.line, operations=operations)
            jobs.append([body.step(tokens, index, count=1) for index in range(size)])
    return jobs


def _irregular(body: Body, jobs: list[list[Step]]) -> list[list[Step]]:
    return [job for job in jobs if not body.visits_each_machine_once(job)]
