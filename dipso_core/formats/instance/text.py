"""FJSPLIB text and classic job-shop text: a header of jobs and machines, then a stream of numbers.

Changeover matrices may follow FJSPLIB's jobs.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dipso_core.formats.source import Source, option
from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time

from .draft import Draft, Step, check_size_at

_COMMENT = re.compile(r"(#|//|%).*")


class Line(NamedTuple):
    number: int
    text: str


class _Words:
    """The words of some lines, taken one at a time."""

    def __init__(self, source: Source, lines: list[Line]) -> None:
        self.source, self.line = source, lines[0].number if lines else 1
        self._stream: Iterator[tuple[int, str]] = ((line.number, word) for line in lines for word in line.text.split())
        self.ahead = next(self._stream, None)

    def take(self) -> str:
        if self.ahead is None:
            raise self.error("ends inside an operation")
        (self.line, word), self.ahead = self.ahead, next(self._stream, None)
        return word

    def whole(self, what: str, least: int = 0) -> int:
        word = self.take()
        if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", word) or (number := int(word.partition(".")[0])) < least:
            raise self.error(f"has {word[:40]!r} in place of {what}")
        return number

    def time(self) -> Time:
        word = self.take()
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", word) and self.source.options.decimal != "comma":
            raise self.error(
                f"has {word}. If that is a decimal, set {option('decimal', 'comma')}; if not, drop the comma"
            )
        try:
            return exact_time(word.replace(",", "."))
        except ValueError as error:
            raise self.error(f"has {error}") from None

    def error(self, cause: str) -> InstanceError:
        return self.source.error(self.line, cause)


@dataclass
class _Body:
    source: Source
    header: int  # its line
    jobs: int
    machines: int
    lines: list[Line]

    def fjsplib(self, one_job_a_line: bool) -> Draft:
        jobs: list[list[Step]] = []
        operations = options = 0
        for words in [_Words(self.source, lines) for lines in self._groups(one_job_a_line)]:
            while words.ahead:
                if len(jobs) == self.jobs and words.ahead[0] > words.line:
                    return self._draft(jobs, self._changeovers(words, jobs))
                if len(jobs) == self.jobs or (one_job_a_line and jobs and jobs[-1][0].line == words.line):
                    words.take()
                    raise words.error(f"goes on after job {len(jobs)} of the {self.jobs} declared has ended")
                size = words.whole("a number of operations", least=1)
                check_size_at(self.source, words.line, operations=(operations := operations + size))
                jobs.append([])
                for i in range(size):
                    if not words.ahead:
                        raise words.error(f"ends after {i} of the {size} operations of job {len(jobs)}")
                    count = words.whole("a number of machines")
                    check_size_at(self.source, words.line, options=(options := options + count))
                    jobs[-1].append(self._step(words, i, count))
        return self._draft(jobs)

    def job_shop(self, one_job_a_line: bool) -> Draft:
        """Pairs of a machine and a time: a line a job, or else one pair for each machine."""
        jobs: list[list[Step]] = []
        for lines in self._groups(one_job_a_line):
            words = _Words(self.source, lines)
            while words.ahead:
                size = (len(lines[0].text.split()) + 1) // 2 if one_job_a_line else self.machines
                check_size_at(self.source, words.line, operations=(len(jobs) + 1) * size)
                jobs.append([self._step(words, i, 1) for i in range(size)])
                visited = {machine for step in jobs[-1] for machine in step.times}
                if not len(visited) == size == self.machines and not self.source.options.format:
                    hint = option("format", "jobshop")
                    raise words.error(f"does not visit each machine once. If this job shop is meant so, set {hint}")
        return self._draft(jobs)

    def _changeovers(self, words: _Words, jobs: list[list[Step]]) -> dict[str, Any]:
        """One matrix a machine, whose rows are the jobs or else the operations."""
        line = words.ahead[0] if words.ahead else words.line
        count = sum(len(text.split()) for number, text in self.lines if number >= line)
        sizes = {"job": len(jobs), "operation": sum(map(len, jobs))}
        kind = next((kind for kind, size in sizes.items() if count == self.machines * size * size), None)
        if kind is None:
            needed = " or ".join(f"{self.machines * size * size:,} by {kind}" for kind, size in sizes.items())
            raise self.source.error(
                line,
                f"goes on after job {len(jobs)} of the {self.jobs} declared has ended, with {count:,} numbers. "
                f"A changeover matrix for each machine would be {needed}",
            )
        check_size_at(self.source, line, changeovers=count)
        rows, numbers = range(sizes[kind]), itertools.count()
        terms: dict[str, Any] = {
            "changeover": [[[words.time() for _ in rows] for _ in rows] for _ in range(self.machines)]
        }
        return terms if kind == "job" else terms | {"family": [[next(numbers) for _ in job] for job in jobs]}

    def _groups(self, one_job_a_line: bool) -> list[list[Line]]:
        return [[line] for line in self.lines] if one_job_a_line else [self.lines]

    def _step(self, words: _Words, index: int, count: int) -> Step:
        step = Step(str(index + 1), words.ahead[0] if words.ahead else words.line, {})
        for _ in range(count):
            machine = words.whole("a machine")
            if machine > self.machines:
                raise words.error(f"names machine {machine} of {self.machines}")
            if machine in step.times:
                raise words.error(f"names machine {machine} twice in one operation")
            step.times[machine] = words.time()
        return step

    def _draft(self, jobs: list[list[Step]], terms: dict[str, Any] | None = None) -> Draft:
        if len(jobs) != self.jobs:
            raise self.source.error(None, f"line {self.header}: {self.jobs} jobs declared; {len(jobs)} found")
        steps = [step for job in jobs for step in job]
        first = self.source.options.first_machine
        if first is None:
            first = 0 if any(0 in step.times for step in steps) else 1
        outside = 0 if first else self.machines
        if step := next((step for step in steps if outside in step.times), None):
            cause = f"names machine {outside} of {self.machines}, but machines count from {first} in this file"
            raise self.source.error(step.line, cause)
        return Draft(
            [f"M{k + first}" for k in range(self.machines)],
            {
                f"J{j}": [step._replace(times={k - first: time for k, time in step.times.items()}) for step in job]
                for j, job in enumerate(jobs, 1)
            },
            terms or {},
        )


def read_text(source: Source) -> Draft:
    """Try each layout that the file may have. If none fits, report the fault in the one that it looks like."""
    lines = [Line(n, _COMMENT.sub("", text).strip()) for n, text in enumerate(source.text.split("\n"), 1)]
    lines = [line for line in lines if line.text]
    start = next((i for i, line in enumerate(lines) if re.match(r"-?\d+\s+-?\d", line.text)), 0)  # after any title
    if not lines:
        raise source.error(None, "the file is empty")
    if any(re.match(r"[-\d]\S*\s+[-\d]", line.text) or line.text.isdigit() for line in lines[:start]):
        start = 0
    header, *rest = lines[start:]
    words = _Words(source, [header])
    if len(fields := header.text.split()) < 2:
        raise source.error(header.number, "should be a header: the number of jobs, then of machines")
    jobs, machines = words.whole("the number of jobs", least=1), words.whole("the number of machines", least=1)
    check_size_at(source, header.number, jobs=jobs, machines=machines)
    rest = [line for line in rest if line.text.strip("+-=* ")]  # rules between instances
    bodies = [rest]
    if len(fields) > 3:  # the first job begins on the header's line, after two fields or three
        bodies = [[Line(header.number, " ".join(fields[skip:])), *rest] for skip in (2, 3)]
    return _only_reading([_Body(source, header.number, jobs, machines, lines) for lines in bodies], len(fields) == 3)


def _only_reading(bodies: list[_Body], has_third_field: bool) -> Draft:
    source = bodies[0].source
    is_fjsplib = has_third_field or source.path.suffix.lower() == ".fjs"
    drafts: dict[str, Draft] = {}
    errors: dict[str, InstanceError] = {}
    for kind in [source.options.format] if source.options.format else ["fjsplib", "jobshop"]:
        for body in bodies:
            for one_job_a_line in (True, False) if len(body.lines) == body.jobs else (False,):
                try:
                    if kind not in drafts:
                        drafts[kind] = (body.fjsplib if kind == "fjsplib" else body.job_shop)(one_job_a_line)
                except InstanceError as error:
                    errors.setdefault(kind, error)
    if len(drafts) == 2 and not is_fjsplib:
        choices = f"{option('format', 'fjsplib')} or {option('format', 'jobshop')}"
        raise source.error(None, f"this reads both as a flexible and as a classic job shop. Set {choices}")
    if drafts:
        return next(iter(drafts.values()))
    widths = [len(line.text.split()) for line in bodies[0].lines]
    looks_classic = not is_fjsplib and 2 * widths.count(2 * bodies[0].machines) > len(widths)
    raise errors.get("jobshop" if looks_classic else "fjsplib") or next(iter(errors.values()))
