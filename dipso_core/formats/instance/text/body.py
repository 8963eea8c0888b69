"""The lines of numbers under a header of jobs and machines, and what all layouts do with them."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from dipso_core.formats.instance.draft import Draft, Step, Way, numbered_machines
from dipso_core.formats.options import option_hint
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time

_WHOLE_NUMBER = re.compile(r"[0-9]{1,18}(\.0*)?")
# As in 1,250, where the comma may be a decimal mark or part the thousands.
_AMBIGUOUS_COMMA = re.compile(r"[1-9]\d{0,2},\d{3}")


class Line(NamedTuple):
    number: int
    text: str


class Tokens:
    """The words of some lines, which are taken one at a time.

    Attributes:
        line: The line of the word that was taken last.
    """

    def __init__(self, source: Source, lines: list[Line]) -> None:
        self._source = source
        self._words = ((line.number, word) for line in lines for word in line.text.split())
        self._next = next(self._words, None)
        self.line = lines[0].number if lines else 1

    @property
    def has_more(self) -> bool:
        return self._next is not None

    @property
    def next_line(self) -> int:
        """The line of the next word, or of the last if none is left."""
        return self._next[0] if self._next else self.line

    def whole(self, what: str, least: int = 0) -> int:
        """Take a whole number. An error calls it `what`."""
        word = self._take()
        if _WHOLE_NUMBER.fullmatch(word):
            number = int(word.partition(".")[0])
            if number >= least:
                return number
        raise self.error(f"has {word[:40]!r} in place of {what}")

    def time(self) -> Time:
        """Take a time."""
        word = self._take()
        if _is_digits(word):
            return int(word)
        if _AMBIGUOUS_COMMA.fullmatch(word) and self._source.options.decimal != "comma":
            hint = option_hint("decimal", "comma")
            cause = f"has {word}. If that is a decimal, set {hint}; if not, drop the comma"
            raise self.error(cause)
        try:
            return exact_time(word.replace(",", "."))
        except ValueError as error:
            raise self.error(f"has {error}") from None

    def error(self, cause: str) -> InstanceError:
        return self._source.error(self.line, cause)

    def _take(self) -> str:
        if self._next is None:
            raise self.error("ends inside an operation")
        self.line, word = self._next
        self._next = next(self._words, None)
        return word


@dataclass(frozen=True)
class Body:
    """The lines under a header, with the numbers of jobs and machines that it declares.

    Attributes:
        workers: The header's third field if that may be a number of workers, and otherwise 0.
    """

    source: Source
    header_line: int
    jobs: int
    machines: int
    lines: list[Line]
    workers: int = 0

    @property
    def widths(self) -> list[int]:
        """The number of words in each line."""
        return [len(line.text.split()) for line in self.lines]

    def has_shape(self, rows: int, width: int) -> bool:
        return len(self.lines) == rows and set(self.widths) == {width}

    def tokens(self, one_job_a_line: bool) -> list[Tokens]:
        """Return the words of each line apart, or else those of all lines as one stream."""
        if one_job_a_line:
            return [Tokens(self.source, [line]) for line in self.lines]
        return [Tokens(self.source, self.lines)]

    def step(self, tokens: Tokens, index: int, count: int, times: Tokens | None = None) -> Step:
        """Take an operation's `count` pairs of a machine and a time.

        The times come from a stream of their own if one is given.
        """
        times = times or tokens
        step = Step(str(index + 1), tokens.next_line, {})
        for _ in range(count):
            machine = self.machine(tokens)
            if machine in step.times:
                raise tokens.error(f"names machine {machine} twice in one operation")
            step.times[machine] = times.time()
        return step

    def machine(self, tokens: Tokens) -> int:
        """Take a machine, as the file counts them."""
        machine = tokens.whole("a machine")
        if machine > self.machines:
            raise tokens.error(f"names machine {machine} of {self.machines}")
        return machine

    def draft(self, jobs: list[list[Step]], terms: dict[str, Any] | None = None) -> Draft:
        """Check the jobs against the header, and count their machines from 0."""
        if len(jobs) != self.jobs:
            fault = f"{self.jobs} jobs declared; {len(jobs)} found"
            raise self.source.error_in(self.header_line, fault)
        first = self._first_machine([step for job in jobs for step in job])
        named_jobs = {
            f"J{j}": [_counted_from_zero(step, first) for step in job]
            for j, job in enumerate(jobs, 1)
        }
        return Draft(numbered_machines(self.machines, first), named_jobs, terms or {})

    def _first_machine(self, steps: list[Step]) -> int:
        """Return the number that the file counts machines from, if all of its steps agree."""
        first = self.source.options.first_machine
        if first is None:
            first = 0 if any(0 in _machines(step) for step in steps) else 1
        impossible = 0 if first == 1 else self.machines
        for step in steps:
            if impossible in _machines(step):
                raise self.source.error(
                    step.line,
                    f"names machine {impossible} of {self.machines}, "
                    f"but machines count from {first} in this file",
                )
        return first

    def visits_each_machine_once(self, job: list[Step]) -> bool:
        visited = {machine for step in job for machine in step.times}
        return len(visited) == len(job) == self.machines


def _is_digits(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 18


def _machines(step: Step) -> set[int]:
    return {way[0] if isinstance(way, tuple) else way for way in step.times}


def _counted_from_zero(step: Step, first: int) -> Step:
    def shifted(way: Way) -> Way:
        return (way[0] - first, way[1]) if isinstance(way, tuple) else way - first

    return step._replace(times={shifted(way): time for way, time in step.times.items()})
