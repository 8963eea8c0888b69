"""What a planner has said of the work that has begun."""

from typing import NamedTuple

from dipso_core.model.times import Time
from dipso_core.model.values import Option


class ProgressRow(NamedTuple):
    """An operation that has begun. Several rows about one operation have been joined into one.

    Times count from the shop's start, and are negative before it.

    Attributes:
        place: The file, sheet and row, which a message goes on from: "a.csv: line 3" + " has ...".
        title: The operation in words, as in "operation 20 of A".
        operation: Its number, or None if its order has left the workbook.
        machine: Where it ran, which a pin or the routing need not allow. It is None only if the
            operation is finished, and may have run on one of several.
        workers: The resources that the row names, in any order. They may be fewer than it needs.
        started: When it began, if the row says so. Work under way has this, or `done`, or both.
        finished: When it ended, if the row says so.
        is_finished: Whether it has ended. A row may say so with no time.
        done: Of work under way, the share of its pieces that are done, from 0 to below 1, if the
            row has a count. What is left on an option is `option.left(done)`.
        is_rough: Whether a time was given only as a day. `started` is then the day's beginning, and
            `finished` its end or now, so they do not show what ran at the same time.
        family: Its family, which the machine was set up for, if that is known.
        routed: The routing's ways to run it on that machine, even if a pin now rules them out.
        worked_before_start: Of work under way with no count, the open time from `started` to the
            shop's start. The shop's own calendars begin there, and so cannot tell.
        set_up_end: When its setter was done, if the setter's list says so.
        is_stopped: Whether it is broken off, so that its rest is a run of its own.
    """

    place: str
    title: str
    operation: int | None
    machine: int | None
    workers: tuple[int, ...] = ()
    started: Time | None = None
    finished: Time | None = None
    is_finished: bool = False
    done: Time | None = None
    is_rough: bool = False
    family: int | None = None
    routed: tuple[Option, ...] = ()
    worked_before_start: Time | None = None
    set_up_end: Time | None = None
    is_stopped: bool = False


class ReportedWork(NamedTuple):
    """All that has begun. With no rows and no faults, nothing has.

    Attributes:
        rows: At most one for each operation.
        faults: A sentence, with its place, for each row that cannot be read or contradicts itself.
            Such a row is not among `rows`, so whoever uses those must refuse these. They are kept
            so that one error can list them with the contradictions between rows.
    """

    rows: tuple[ProgressRow, ...] = ()
    faults: tuple[str, ...] = ()
