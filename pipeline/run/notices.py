"""What the user is told while a sweep runs: each distinct fault once, and the runs that lag."""

import logging
from collections import defaultdict, deque
from collections.abc import Mapping
from statistics import median

from pipeline.compose.spec import RunSpec
from pipeline.compose.sweep import Entry

from .task import Failure

log = logging.getLogger("dipso")
LAG_FACTOR, LAG_SECONDS = (
    5,
    10,
)  # a run lags once it has taken that many times the usual, and that much more
UNMATCHED_SECONDS = 120  # or this long, if nothing shows what is usual
REMEMBERED = 25  # durations of a method


class Notices:
    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = entries  # by run id
        self._origins: set[str] = set()
        self._durations: dict[tuple[str, ...], deque[float]] = defaultdict(
            lambda: deque(maxlen=REMEMBERED)
        )
        self._named_at: dict[str, float] = {}  # by run id, how long it had then taken

    def failed(self, spec: RunSpec, failure: Failure) -> None:
        if failure.traceback and failure.origin not in self._origins:
            self._origins.add(failure.origin)
            log.warning("%s failed:\n%s", self._entries[spec.id], failure.traceback)

    def finished(self, spec: RunSpec, seconds: float) -> None:
        self._durations[spec.method.id, spec.problem.id].append(seconds)
        self._durations[spec.method.id,].append(seconds)

    def running(self, spec: RunSpec, seconds: float) -> None:
        """A run that lags is named again each time that it has taken twice as long."""
        if seconds < max(LAG_SECONDS, 2 * self._named_at.get(spec.id, 0)):
            return
        usual, words = self._usual(spec)
        if seconds > (UNMATCHED_SECONDS if usual is None else LAG_FACTOR * usual + LAG_SECONDS):
            self._named_at[spec.id] = seconds
            log.warning(
                "%s is still running after %.0f s; %s.", self._entries[spec.id], seconds, words
            )

    def _usual(self, spec: RunSpec) -> tuple[float | None, str]:
        if alike := self._durations[spec.method.id, spec.problem.id]:
            return median(alike), f"its other seeds took {median(alike):.1f} s"
        if limit := spec.method.stop.seconds:
            return limit, f"its limit is {limit:g} s"
        if elsewhere := self._durations[spec.method.id,]:
            return max(elsewhere), f"on other instances it took up to {max(elsewhere):.1f} s"
        return None, "no run of that method has ended yet"
