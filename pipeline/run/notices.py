"""What the user is told while a sweep runs: each distinct fault once, and the runs that lag."""

import logging
from collections import defaultdict, deque
from collections.abc import Mapping
from statistics import median

from pipeline.compose.spec import RunSpec
from pipeline.compose.sweep import Entry

from .task import Failure

log = logging.getLogger("dipso")

# A run lags once it has taken LAG_FACTOR times the usual time, and LAG_SECONDS more.
LAG_FACTOR = 5
LAG_SECONDS = 10
# If nothing shows what is usual, it lags after this long.
FALLBACK_LAG_SECONDS = 120
KEPT_DURATIONS = 25


def _recent_durations() -> deque[float]:
    return deque(maxlen=KEPT_DURATIONS)


class Notices:
    """Logs those warnings. `entries` gives the runs' labels, by run id."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = entries
        self._shown_origins: set[str] = set()
        self._durations_by_method: dict[str, deque[float]] = defaultdict(_recent_durations)
        self._durations_by_method_and_problem: dict[tuple[str, str], deque[float]] = defaultdict(
            _recent_durations
        )
        self._seconds_at_last_warning: dict[str, float] = {}  # by run id

    def failed(self, spec: RunSpec, failure: Failure) -> None:
        if failure.traceback and failure.origin not in self._shown_origins:
            self._shown_origins.add(failure.origin)
            log.warning("%s failed:\n%s", self._entries[spec.id], failure.traceback)

    def finished(self, spec: RunSpec, seconds: float) -> None:
        self._durations_by_method[spec.method.id].append(seconds)
        self._durations_by_method_and_problem[spec.method.id, spec.problem.id].append(seconds)

    def running(self, spec: RunSpec, seconds: float) -> None:
        """Warn if the run lags, and again each time that it has taken twice as long."""
        if seconds < max(LAG_SECONDS, 2 * self._seconds_at_last_warning.get(spec.id, 0)):
            return
        usual, reason = self._usual_seconds(spec)
        threshold = FALLBACK_LAG_SECONDS if usual is None else LAG_FACTOR * usual + LAG_SECONDS
        if seconds > threshold:
            self._seconds_at_last_warning[spec.id] = seconds
            entry = self._entries[spec.id]
            log.warning("%s is still running after %.0f s; %s.", entry, seconds, reason)

    def _usual_seconds(self, spec: RunSpec) -> tuple[float | None, str]:
        """Return how long such a run should take, if anything shows that, and why."""
        other_seeds = self._durations_by_method_and_problem[spec.method.id, spec.problem.id]
        if other_seeds:
            usual = median(other_seeds)
            return usual, f"its other seeds took {usual:.1f} s"
        limit = spec.method.stop.seconds
        if limit:
            return limit, f"its limit is {limit:g} s"
        other_instances = self._durations_by_method[spec.method.id]
        if other_instances:
            longest = max(other_instances)
            return longest, f"on other instances it took up to {longest:.1f} s"
        return None, "no run of that method has ended yet"
