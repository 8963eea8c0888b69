"""Reads FJSSP-W text, which is FJSPLIB with workers.

The header's third field counts the workers. In place of its one time, each machine of an operation
has a number of workers, and a pair of a worker and a time for each.
"""

from dataclasses import replace
from functools import cache

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.model.needs import Need, Needs

from .body import Body, Line, Tokens
from .fjsplib import FjsplibReader


def with_workers(body: Body, one_job_a_line: bool) -> Draft:
    if not body.workers:
        cause = "should have the numbers of jobs, machines and workers, and nothing else"
        raise body.source.error(body.header_line, cause)
    check_size_at(body.source, body.header_line, resources=body.workers)
    draft = _WorkersReader(body).read(one_job_a_line)
    return replace(draft, resource_names=[f"W{worker + 1}" for worker in range(body.workers)])


def looks_staffed(body: Body) -> bool:
    """Tell whether the counts in at least half of the lines add up to a job with workers."""
    return bool(body.workers) and sum(map(_is_one_job, body.lines)) >= len(body.lines) / 2 > 0


def _is_one_job(line: Line) -> bool:
    words = line.text.split()
    at = 1
    try:
        for _ in range(int(words[0])):
            machines = int(words[at])
            at += 1
            for _ in range(machines):
                at += 2 + 2 * abs(int(words[at + 1]))
    except (ValueError, IndexError):
        return False
    return at == len(words)


class _WorkersReader(FjsplibReader):
    def read_step(self, tokens: Tokens, index: int, machines: int) -> Step:
        step = Step(str(index + 1), tokens.next_line, {})
        for _ in range(machines):
            machine = self.body.machine(tokens)
            workers = tokens.whole("a number of workers", least=1)
            self.count_options(tokens, workers)
            for _ in range(workers):
                worker = self._worker(tokens)
                way = machine, _needs(worker - 1)
                if way in step.times:
                    cause = f"names worker {worker} twice for machine {machine} in one operation"
                    raise tokens.error(cause)
                step.times[way] = tokens.time()
        return step

    def _worker(self, tokens: Tokens) -> int:
        worker = tokens.whole("a worker's number from 1", least=1)
        if worker > self.body.workers:
            raise tokens.error(f"names worker {worker} of {self.body.workers}")
        return worker


@cache
def _needs(worker: int) -> Needs:
    return Needs([Need([worker])])
