"""Where the time of one order went, from its release to its completion."""

from typing import NamedTuple

from dipso_core.model.times import Time

# The parts that add up to that time, with the words for each.
PARTS = {
    "past": "before now",
    "work": "work",
    "closed": "closed time",
    "wait": "waits",
    "material": "material",
    "changeover": "changeovers",
    "queueing": "queueing",
    "idle": "idle",
}


class Queue(NamedTuple):
    """The open time for which an order waits for one machine, worker or tool."""

    place: int  # among the machines and then the resources, as an overview lists their loads
    time: Time
    behind: list[tuple[int, Time]]  # each order that was in the way and for how long, longest first


class Lateness(NamedTuple):
    """Times are exact, and in the shop's unit.

    Attributes:
        job: The order.
        late_by: How long after its due date it is complete, or 0.
        late_alone: How late it would at least be in an empty shop, or 0 if that is not certain.
        parts: A time for each key of `PARTS`. They add up to its completion less its release.
        queues: What makes up the part "queueing", longest first.
        follows: The other order on its critical chain that it has to wait for, if any.
    """

    job: int
    late_by: Time
    late_alone: Time
    parts: dict[str, Time]
    queues: list[Queue]
    follows: int | None
