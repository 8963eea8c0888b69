"""Reads FJSPLIB text: each job's operations, each with its machines and their times.

A changeover matrix for each machine may follow the jobs.
"""

import itertools
from typing import Any

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.model.times import Time

from .body import Body, Tokens


def fjsplib(body: Body, one_job_a_line: bool) -> Draft:
    return FjsplibReader(body).read(one_job_a_line)


class FjsplibReader:
    """Collects the jobs, and refuses too large a shop before it takes the memory."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self._operations = 0
        self._options = 0
        self._jobs: list[list[Step]] = []

    def read(self, one_job_a_line: bool) -> Draft:
        body = self.body
        jobs = self._jobs
        for tokens in body.tokens(one_job_a_line):
            while tokens.has_more:
                has_all_jobs = len(jobs) == body.jobs
                if has_all_jobs and tokens.next_line > tokens.line:
                    return body.draft(jobs, self._read_changeovers(tokens))
                line_has_job = bool(jobs) and jobs[-1][0].line == tokens.line
                if has_all_jobs or (one_job_a_line and line_has_job):
                    raise body.source.error(tokens.next_line, self._goes_on())
                self._read_job(tokens)
        return body.draft(jobs)

    def read_step(self, tokens: Tokens, index: int, machines: int) -> Step:
        """Read what follows an operation's number of machines."""
        self.count_options(tokens, machines)
        return self.body.step(tokens, index, machines)

    def count_options(self, tokens: Tokens, count: int) -> None:
        self._options += count
        check_size_at(self.body.source, tokens.line, options=self._options)

    def _read_job(self, tokens: Tokens) -> None:
        size = tokens.whole("a number of operations", least=1)
        self._operations += size
        check_size_at(self.body.source, tokens.line, operations=self._operations)
        job: list[Step] = []
        self._jobs.append(job)
        for index in range(size):
            if not tokens.has_more:
                cause = f"ends after {index} of the {size} operations of job {len(self._jobs)}"
                raise tokens.error(cause)
            job.append(self.read_step(tokens, index, tokens.whole("a number of machines")))

    def _read_changeovers(self, tokens: Tokens) -> dict[str, Any]:
        """Read a matrix for each machine, whose rows are the jobs or else the operations."""
        body = self.body
        line = tokens.next_line
        count = sum(len(text.split()) for number, text in body.lines if number >= line)
        count_by_job = body.machines * len(self._jobs) ** 2
        count_by_operation = body.machines * self._operations**2
        if count not in (count_by_job, count_by_operation):
            raise body.source.error(
                line,
                f"{self._goes_on()}, with {count:,} numbers. A changeover matrix for each machine "
                f"would be {count_by_job:,} by job or {count_by_operation:,} by operation",
            )
        check_size_at(body.source, line, changeovers=count)

        is_by_job = count == count_by_job
        size = len(self._jobs) if is_by_job else self._operations
        terms: dict[str, Any] = {
            "changeover": [_matrix(tokens, size) for _ in range(body.machines)]
        }
        if not is_by_job:
            families = itertools.count()
            terms["family"] = [[next(families) for _ in job] for job in self._jobs]
        return terms

    def _goes_on(self) -> str:
        """Say that numbers follow where none should."""
        return f"goes on after job {len(self._jobs)} of the {self.body.jobs} declared has ended"


def _matrix(tokens: Tokens, size: int) -> list[list[Time]]:
    return [[tokens.time() for _ in range(size)] for _ in range(size)]
