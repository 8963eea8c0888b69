"""FJSPLIB text: each job's operations, each with its machines and their times. Changeover matrices may follow."""

import itertools
from typing import Any

from dipso_core.formats.instance.draft import Draft, Step, check_size_at

from .words import Body, Words


def fjsplib(body: Body, one_job_a_line: bool) -> Draft:
    jobs: list[list[Step]] = []
    operations = options = 0
    for words in body.words(one_job_a_line):
        while words.ahead:
            if len(jobs) == body.jobs and words.ahead[0] > words.line:
                return body.draft(jobs, _changeovers(body, words, jobs))
            if len(jobs) == body.jobs or (
                one_job_a_line and jobs and jobs[-1][0].line == words.line
            ):
                words.take()
                raise words.error(
                    f"goes on after job {len(jobs)} of the {body.jobs} declared has ended"
                )
            size = words.whole("a number of operations", least=1)
            check_size_at(body.source, words.line, operations=(operations := operations + size))
            jobs.append([])
            for i in range(size):
                if not words.ahead:
                    raise words.error(f"ends after {i} of the {size} operations of job {len(jobs)}")
                count = words.whole("a number of machines")
                check_size_at(body.source, words.line, options=(options := options + count))
                jobs[-1].append(body.step(words, i, count))
    return body.draft(jobs)


def _changeovers(body: Body, words: Words, jobs: list[list[Step]]) -> dict[str, Any]:
    """One matrix a machine, whose rows are the jobs or else the operations."""
    line = words.ahead[0] if words.ahead else words.line
    count = sum(len(text.split()) for number, text in body.lines if number >= line)
    sizes = {"job": len(jobs), "operation": sum(map(len, jobs))}
    kind = next(
        (kind for kind, size in sizes.items() if count == body.machines * size * size), None
    )
    if kind is None:
        needed = " or ".join(
            f"{body.machines * size * size:,} by {kind}" for kind, size in sizes.items()
        )
        raise body.source.error(
            line,
            f"goes on after job {len(jobs)} of the {body.jobs} declared has ended, with {count:,} numbers. "
            f"A changeover matrix for each machine would be {needed}",
        )
    check_size_at(body.source, line, changeovers=count)
    rows, numbers = range(sizes[kind]), itertools.count()
    terms: dict[str, Any] = {
        "changeover": [[[words.time() for _ in rows] for _ in rows] for _ in range(body.machines)]
    }
    return (
        terms
        if kind == "job"
        else terms | {"family": [[next(numbers) for _ in job] for job in jobs]}
    )
