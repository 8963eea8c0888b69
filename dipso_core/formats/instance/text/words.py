"""Lines of numbers under a header of jobs and machines, and what every layout does with them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dipso_core.formats.instance.draft import Draft, Step
from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time


class Line(NamedTuple):
    number: int
    text: str


class Words:
    """The words of some lines, taken one at a time."""

    def __init__(self, source: Source, lines: list[Line]) -> None:
        self.source, self.line = source, lines[0].number if lines else 1
        self._stream: Iterator[tuple[int, str]] = (
            (line.number, word) for line in lines for word in line.text.split()
        )
        self.ahead = next(self._stream, None)

    def take(self) -> str:
        if self.ahead is None:
            raise self.error("ends inside an operation")
        (self.line, word), self.ahead = self.ahead, next(self._stream, None)
        return word

    def whole(self, what: str, least: int = 0) -> int:
        word = self.take()
        if (
            not re.fullmatch(r"[0-9]{1,18}(\.0*)?", word)
            or (number := int(word.partition(".")[0])) < least
        ):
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
class Body:
    source: Source
    header: int  # its line
    jobs: int
    machines: int
    lines: list[Line]

    @property
    def widths(self) -> list[int]:
        return [len(line.text.split()) for line in self.lines]

    def has_shape(self, rows: int, width: int) -> bool:
        return len(self.lines) == rows and set(self.widths) == {width}

    def words(self, one_job_a_line: bool) -> list[Words]:
        return [
            Words(self.source, lines)
            for lines in ([[line] for line in self.lines] if one_job_a_line else [self.lines])
        ]

    def step(self, words: Words, index: int, count: int, times: Words | None = None) -> Step:
        step = Step(str(index + 1), words.ahead[0] if words.ahead else words.line, {})
        for _ in range(count):
            machine = words.whole("a machine")
            if machine > self.machines:
                raise words.error(f"names machine {machine} of {self.machines}")
            if machine in step.times:
                raise words.error(f"names machine {machine} twice in one operation")
            step.times[machine] = (times or words).time()
        return step

    def draft(self, jobs: list[list[Step]], terms: dict[str, Any] | None = None) -> Draft:
        if len(jobs) != self.jobs:
            raise self.source.error_in(self.header, f"{self.jobs} jobs declared; {len(jobs)} found")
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
                f"J{j}": [
                    step._replace(times={k - first: time for k, time in step.times.items()})
                    for step in job
                ]
                for j, job in enumerate(jobs, 1)
            },
            terms or {},
        )
