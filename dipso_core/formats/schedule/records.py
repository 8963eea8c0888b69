"""What a plan notes of each operation, so that a later run need not work it out from a new shop.

A record is one cell of text, written like the query of a URL, which no spreadsheet program takes
for a date or a number. Its times are ticks of the shop that was planned, and `zero` and `tick` say
what those are. Unknown keys are passed over.
"""

from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import parse_qs, quote, unquote

from dipso_core.formats.names import name_key
from dipso_core.model.calendar import VectorCalendar
from dipso_core.model.clock import SECONDS
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.past import Fact, Period, SetUp
from dipso_core.model.run import Run
from dipso_core.model.schedule import Schedule
from dipso_core.model.tick_columns import NONE
from dipso_core.model.times import Time, simplified

from .fingerprint import fingerprint

RECORD = "for planning again"  # the heading of the column, and the name of the sheet
UNDER_WAY = "running"
FINISHED = "finished"
UNDATED = "undated"  # finished, but nobody has said when
_MAX_DIGITS = 60


class RecordedSetUp(NamedTuple):
    """A `SetUp` with names in place of numbers. A family that is not known has the name ""."""

    machine: str
    family: str | None
    towards: str
    made: Time


class Record(NamedTuple):
    """An operation as a plan had it, with times from the start of today's shop.

    Attributes:
        now: That of the plan, if it had one.
        shop: The `fingerprint` of the shop that was planned.
        state: UNDER_WAY, FINISHED or UNDATED if it had begun by then, and otherwise None.
        time: What the routing gave it on that machine, or None if it could not run there.
        setup: The part of that time that was its set-up.
        work: Its processing time in the plan.
        pauses: The periods in which it was to stand still.
        changeover: What it needed.
        changeover_start: When the rest of that changeover was to start.
        done: The share of its pieces that were done in an earlier run, which was broken off.
        set_ups: Its machine's at the plan's now, and perhaps those of machines without work.
        is_assumed: Whether it was taken as finished, though no progress said so.
        counted: The pieces that the progress last gave as done, if it was under way.
    """

    machine: str
    start: Time
    end: Time
    now: Time | None
    shop: str | None
    state: str | None
    time: Time | None
    setup: Time
    work: Time
    pauses: tuple[Period, ...]
    family: str | None
    changeover: Time
    changeover_start: Time
    done: Time | None
    set_ups: tuple[RecordedSetUp, ...]
    is_assumed: bool
    counted: Time | None


def family_names(shop: Instance) -> list[str]:
    """What each family that changeovers know is called from one plan to the next."""
    count = max((len(matrix) for matrix in shop.changeover if matrix), default=0)
    names = shop.values.family_names or (() if "family" in shop.terms else shop.job_names)
    return [names[family] if family < len(names) else str(family) for family in range(count)]


def family_number(shop: Instance, name: str | None) -> int | None:
    return _numbers_by_key(tuple(family_names(shop))).get(name_key(name)) if name else None


@lru_cache(1)
def _numbers_by_key(names: tuple[str, ...]) -> dict[str, int]:
    return {name_key(name): number for number, name in enumerate(names)}


def needs_records(shop: Instance) -> bool:
    """A benchmark's schedule has no dates, pauses or changeovers, and so says all by itself."""
    return bool(shop.clock or shop.past or not shop.has_plain_timing)


def record_cells(shop: Instance, schedule: Schedule) -> list[str]:
    """Return a cell for each operation. It is blank for one that does not fit its shop."""
    return _Writer(ExactSchedule.of(shop, schedule)).cells()


def record_in(cell: str, shop: Instance) -> Record:
    """Read a cell, or raise a ValueError."""
    try:
        return _Reader(cell, shop).record()
    except (KeyError, ArithmeticError, TypeError) as error:
        raise ValueError(cell) from error


class _Writer:
    def __init__(self, exact: ExactSchedule) -> None:
        self._exact = exact
        self._shop = exact.instance.in_ticks
        self._families = [_quoted(name) for name in family_names(exact.instance)]
        self._machine = exact.machine.tolist()
        self._start = exact.start.tolist()
        self._end = exact.end.tolist()
        self._option = exact.option.tolist()
        self._changeover = exact.changeover.tolist()
        starts = exact.by_calendar(VectorCalendar.clock, exact.open_start - exact.changeover_left)
        self._changeover_start = starts.tolist()

    def cells(self) -> list[str]:
        exact = self._exact
        fits = (exact.is_eligible & (exact.end == exact.right_end)).tolist()
        of_plan = "&".join(self._of_plan())
        cells = [
            "&".join([of_plan, *self._of_row(row)]) if fits[row] else "" for row in range(len(fits))
        ]
        for row, set_up in self._set_ups():
            if cells[row]:
                cells[row] += set_up
        return cells

    def _of_plan(self) -> Iterator[str]:
        shop = self._exact.instance
        if shop.clock:
            yield f"zero={shop.clock.start.isoformat()}"
        yield f"tick={Fraction(SECONDS[shop.clock.unit] if shop.clock else 1, shop.scale)}"
        yield f"shop={fingerprint(shop, self._exact.time(max(self._end)))}"
        if self._shop.past:
            yield f"now={self._shop.past.now}"

    def _of_row(self, row: int) -> Iterator[str]:
        shop = self._shop
        machine = self._machine[row]
        fact = self._exact.facts.get(row)
        yield f"on={_quoted(shop.machine_names[machine])}"
        yield f"at={self._start[row]}_{self._end[row]}"
        yield from self._routing(row)
        if fact:
            yield f"state={_state(fact)}&work={fact.work}"
            if fact.is_assumed:
                yield "assumed=1"
            if fact.counted is not None:
                yield f"counted={fact.counted}"
        for since, until in fact.pauses if fact else self._pauses(row):
            yield f"pause={since}_{until}"
        if shop.changeover[machine]:
            yield f"family={self._families[shop.family_of[row]]}"
        if self._changeover[row]:
            yield f"changeover={self._changeover[row]}_{self._changeover_start[row]}"
        if shop.past and row in shop.past.splits:
            yield f"done={shop.past.splits[row].done}"

    def _routing(self, row: int) -> Iterator[str]:
        if self._option[row] != NONE:
            options = [self._exact.instance.tick_columns.options[self._option[row]]]
        else:  # begun work, of whose crew only some may be known
            options = list(self._shop.values.operations[row].options)
        for option in [one for one in options if one.machine == self._machine[row]][:1]:
            yield f"time={option.time}"
            if option.setup_share:
                yield f"setup={option.setup}"

    def _pauses(self, row: int) -> tuple[Period, ...]:
        option = self._exact.instance.tick_columns.options[self._option[row]]
        start = self._start[row]
        if self._end[row] - start == option.time:
            return ()
        spans = dict(zip(self._exact.crews[row], option.needs.spans(option.time), strict=True))
        return Run.of(self._shop.staffing, option.machine, option.time, spans, start).pauses(start)

    def _set_ups(self) -> Iterator[tuple[int, str]]:
        """Each stands in all rows of its machine, so that any of them may be deleted."""
        past = self._shop.past
        if past is None:
            return
        have_run = {fact.machine for fact in past.facts.values()}
        for machine, set_up in past.set_ups.items():
            if machine in have_run or set_up != SetUp(self._shop.set_up_for[machine]):
                rows = (self._exact.machine == machine).nonzero()[0].tolist()
                text = self._set_up(machine, set_up)
                yield from ((row, text) for row in rows or [machine % len(self._machine)])

    def _set_up(self, machine: int, set_up: SetUp) -> str:
        family = "*" if set_up.family is None else self._families[set_up.family]
        towards = "" if set_up.towards is None else self._families[set_up.towards]
        name = _quoted(self._shop.machine_names[machine])
        parts = name, family if set_up.is_known else "", towards, str(set_up.made)
        return f"&set={quote(':'.join(parts), safe=':')}"


def _state(fact: Fact) -> str:
    if not fact.is_finished:
        return UNDER_WAY
    return FINISHED if fact.is_dated else UNDATED


@lru_cache(4096)
def _quoted(name: str) -> str:
    return quote(name, safe="", errors="replace")


class _Reader:
    def __init__(self, cell: str, shop: Instance) -> None:
        self._all = parse_qs(cell)
        self._first = {key: values[0] for key, values in self._all.items()}
        self._tick = _number(self._first["tick"])
        self._zero: Time = 0
        if "zero" in self._first and shop.clock:
            self._zero = shop.clock.time(datetime.fromisoformat(self._first["zero"]))
            self._tick = simplified(Fraction(self._tick, SECONDS[shop.clock.unit]))

    def record(self) -> Record:
        first = self._first
        start, end = self._period(first["at"])
        changeover, changeover_start = first.get("changeover", "0_0").split("_")
        return Record(
            machine=first["on"],
            start=start,
            end=end,
            now=self._moment(first["now"]) if "now" in first else None,
            shop=first.get("shop"),
            state=first.get("state"),
            time=self._length(first["time"]) if "time" in first else None,
            setup=self._length(first.get("setup", "0")),
            work=self._length(first.get("work") or first["time"]),
            pauses=tuple(map(self._period, self._all.get("pause", ()))),
            family=first.get("family"),
            changeover=self._length(changeover),
            changeover_start=self._moment(changeover_start),
            done=_number(first["done"]) if "done" in first else None,
            set_ups=tuple(map(self._set_up, self._all.get("set", ()))),
            is_assumed="assumed" in first,
            counted=_number(first["counted"]) if "counted" in first else None,
        )

    def _length(self, ticks: str) -> Time:
        return simplified(_number(ticks) * self._tick)

    def _moment(self, ticks: str) -> Time:
        return simplified(self._zero + self._length(ticks))

    def _period(self, text: str) -> Period:
        since, until = text.split("_")
        return self._moment(since), self._moment(until)

    def _set_up(self, text: str) -> RecordedSetUp:
        machine, family, towards, made = text.split(":")
        name = None if family == "*" else unquote(family)
        return RecordedSetUp(unquote(machine), name, unquote(towards), self._length(made))


def _number(text: str) -> Time:
    numerator, _, denominator = text[:_MAX_DIGITS].partition("/")
    return Fraction(int(numerator), int(denominator)) if denominator else int(numerator)
