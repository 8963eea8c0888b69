"""The driver's loop, which makes each run one Ray task.

This module imports Ray, so import it only inside `cluster.connected`.
"""

import pickle
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from time import monotonic
from typing import Any, NamedTuple

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, WorkerCrashedError

from pipeline.compose.spec import RunSpec
from pipeline.versions import build

from .capture import stack_at_timeout, take_log
from .nodes import NODE_ID, Nodes
from .notices import Notices
from .ray_messages import hide_worker_deaths
from .roster import nodes_by_attempt, remove_from_roster
from .task import Answer, Failure, summary_of

RETRIES = 3
QUEUED_PER_CPU = 4  # enough to keep the workers busy while the driver writes
GRACE_SECONDS = 45  # beyond twice a run's limit, for imports and for compiling a user's functions
POLL_SECONDS = 2  # between two checks of the nodes and the roster
LOG_SECONDS = 20  # for a node to hand over the log of a worker that died
NODE_LOST = Failure("its node was lost")


class Outcome(NamedTuple):
    """How a run ended after all its attempts: with its file, or else with a cause of failure."""

    spec: RunSpec
    file: bytes | None
    cause: str = ""
    log: str = ""


@dataclass
class _Attempt:
    """One try at a run, for which the driver is waiting.

    Attributes:
        spec: The run.
        name: A unique name, under which the attempt is on the roster and has its log.
        node: The id of the node that runs it, once the roster shows that.
        since: When it was first seen on that node, or when its worker died.
        crash: Why its worker died. If this is set, the driver is waiting only for its log.
    """

    spec: RunSpec
    name: str
    node: str = ""
    since: float = 0
    crash: str = ""


def _task_function() -> Callable[..., Any]:
    """Return the function that Ray runs, which gives an `Answer`.

    On a node with another build of dipso or none, it gives the node's id and what that has instead.
    It can do so because a nested function travels to workers by value, and needs no import.
    """

    def run(driver_build: str, *arguments: Any) -> Any:
        node = ray.get_runtime_context().get_node_id()
        try:
            from pipeline.versions import build
        except ImportError:
            return node, "no dipso"
        if build() != driver_build:
            return node, f"dipso version {build()}"
        from pipeline.run.task import attempt

        return attempt(node, *arguments)

    return run


class Execution:
    """Runs the specs, and yields an outcome for each as it finishes.

    At most `at_once` tasks are pending at any time, or else a few for each CPU.
    """

    def __init__(
        self,
        specs: Iterable[RunSpec],
        notices: Notices,
        at_once: int | None,
        cancel_after: float | None,
    ) -> None:
        self._waiting = deque(specs)
        self._notices = notices
        self._at_once = at_once
        self._cancel_after = cancel_after
        self._pending: dict[ray.ObjectRef[Any], _Attempt] = {}
        self._failures = Counter[str]()  # by run id
        self._nodes = Nodes()
        self._attempt_prefix = uuid.uuid4().hex
        self._attempt_numbers = count()
        # The driver retries, as Ray would for ever retry a task that its memory monitor kills.
        self._run = ray.remote(max_retries=0)(_task_function())
        self._take_log = ray.remote(max_retries=0, num_cpus=0)(take_log)

    def __iter__(self) -> Iterator[Outcome]:
        hide_worker_deaths()
        last_poll = monotonic()
        while self._waiting or self._pending:
            if self._nodes.refused and not self._nodes.usable_cpus:
                yield from self._fail_all()
                return
            self._submit()
            finished, _ = ray.wait(list(self._pending), timeout=0.5)
            for task in finished:
                yield from self._receive(task)
            if monotonic() > last_poll + POLL_SECONDS:
                yield from self._poll()
                last_poll = monotonic()

    def _submit(self) -> None:
        cpus = max(sum(self._nodes.usable_cpus), 1)
        most_pending = self._at_once or QUEUED_PER_CPU * cpus
        while self._waiting and len(self._pending) < most_pending:
            spec = self._waiting.popleft()
            name = f"{self._attempt_prefix}-{next(self._attempt_numbers)}"
            options = self._nodes.task_options(spec.method.cpus)
            run = self._run.options(**options) if options else self._run
            task = run.remote(build(), name, pickle.dumps(spec), self._seconds_allowed(spec))
            self._pending[task] = _Attempt(spec, name)

    def _seconds_allowed(self, spec: RunSpec) -> float | None:
        """Return the time after which a run is cancelled, if there is one."""
        if self._cancel_after:
            return self._cancel_after
        limit = spec.method.stop.seconds
        return min(2 * limit + GRACE_SECONDS, 1e9) if limit else None

    def _receive(self, task: "ray.ObjectRef[Any]") -> Iterable[Outcome]:
        """Handle a finished task, which was either a run or the fetching of its log."""
        attempt = self._pending.pop(task)
        if attempt.crash:
            return self._settle(attempt.spec, self._explain_crash(attempt, _fetched_log(task)))
        try:
            answer = ray.get(task)
        except RayError as error:
            return self._handle_crash(attempt, _cause(error))
        if isinstance(answer, Answer):
            return self._settle(attempt.spec, answer)
        node, installed = answer
        self._nodes.refuse(node, installed)
        self._waiting.appendleft(attempt.spec)
        return []

    def _handle_crash(self, attempt: _Attempt, cause: str) -> Iterable[Outcome]:
        """Ask the node of a dead worker for the run's log. A run that had not begun has none."""
        node = nodes_by_attempt(self._attempt_prefix).get(attempt.name)
        if not node:
            return self._settle(attempt.spec, Answer(Failure(cause)))
        remove_from_roster(attempt.name, node)
        task = self._take_log.options(label_selector={NODE_ID: node}).remote(attempt.name)
        self._pending[task] = _Attempt(attempt.spec, attempt.name, node, monotonic(), cause)
        return []

    def _explain_crash(self, attempt: _Attempt, log: str) -> Answer:
        """Tell from its log whether a worker crashed, or ended itself as its time ran out."""
        stack = stack_at_timeout(log)
        if stack is None:
            return Answer(Failure(attempt.crash), log)
        cause = f"it was cancelled after {self._seconds_allowed(attempt.spec):g} s"
        if limit := attempt.spec.method.stop.seconds:
            cause += f", with a limit of {limit:g} s"
        cause += ". If it needs longer, set ray.cancel_after=SECONDS"
        outermost_call = stack.rpartition("\n")[2]
        algorithms_file = outermost_call.partition(", line")[0]
        failure = Failure(
            cause,
            traceback=f"It did not end, and was cancelled in:\n{stack}",
            origin=algorithms_file,
            is_retryable=False,
        )
        return Answer(failure, log)

    def _settle(self, spec: RunSpec, answer: Answer) -> Iterable[Outcome]:
        """Return a run's outcome, or nothing if it is queued for another attempt."""
        if isinstance(answer.result, bytes):
            self._notices.finished(spec, answer.seconds)
            return [Outcome(spec, answer.result, log=answer.log)]
        failure = answer.result
        self._notices.failed(spec, failure)
        self._failures[spec.id] += 1
        if not failure.is_retryable or self._failures[spec.id] > RETRIES:
            log = "\n".join(text for text in (answer.log, failure.traceback) if text)
            return [Outcome(spec, None, failure.cause, log)]
        if failure is NODE_LOST:
            self._waiting.appendleft(spec)
        else:
            self._waiting.append(spec)  # last, so that the fault has time to pass
        return []

    def _poll(self) -> Iterator[Outcome]:
        """Take back the attempts of lost nodes, and tell the user of those that lag.

        Ray itself waits minutes for an answer from a node whose link is cut, even after it has
        declared that node dead.
        """
        lost_nodes = self._nodes.refresh()
        roster = nodes_by_attempt(self._attempt_prefix)
        for task, attempt in list(self._pending.items()):
            if not attempt.node and attempt.name in roster:
                attempt.node = roster[attempt.name]
                attempt.since = monotonic()
            if attempt.node in lost_nodes:
                self._abandon(task)
                yield from self._settle(attempt.spec, Answer(NODE_LOST))
            elif attempt.crash:
                if monotonic() > attempt.since + LOG_SECONDS:
                    self._abandon(task)
                    yield from self._settle(attempt.spec, Answer(Failure(attempt.crash)))
            elif attempt.node:
                self._notices.running(attempt.spec, monotonic() - attempt.since)
            elif lost_nodes:
                # It has not begun, and may be queued on a lost node.
                self._abandon(task)
                self._waiting.appendleft(attempt.spec)

    def _abandon(self, task: "ray.ObjectRef[Any]") -> None:
        attempt = self._pending.pop(task)
        ray.cancel(task)
        remove_from_roster(attempt.name, attempt.node)

    def _fail_all(self) -> list[Outcome]:
        """Give up the remaining runs, as every node has been refused."""
        installed = ", ".join(sorted(set(self._nodes.refused.values())))
        cause = f"no node has dipso version {build()}; refused nodes have {installed}"
        pending = [attempt.spec for attempt in self._pending.values()]
        return [Outcome(spec, None, cause) for spec in [*pending, *self._waiting]]


def _fetched_log(task: "ray.ObjectRef[Any]") -> str:
    try:
        return ray.get(task)
    except RayError:
        return ""


def _cause(error: RayError) -> str:
    if isinstance(error, OutOfMemoryError):
        return (
            "out of memory: Ray killed it as its node ran low. "
            "Run fewer at once with ray.num_cpus, or smaller ones"
        )
    if isinstance(error, WorkerCrashedError):
        # Ray's own message points to log files, which a private Ray removes when it stops.
        return "WorkerCrashedError: its process died, as after a segmentation fault or a kill"
    return summary_of(error.cause if isinstance(error, RayTaskError) else error)
