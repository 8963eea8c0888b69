"""Each run as one Ray task. Import this only while `cluster.connected`."""

import pickle
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from time import monotonic
from typing import Any, NamedTuple

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError

from pipeline.compose.spec import RunSpec
from pipeline.versions import build

from .capture import stack_at_timeout, take_log
from .nodes import NODE_ID, Nodes
from .notices import Notices
from .roster import nodes_by_attempt, strike_off
from .task import Answer, Failure

RETRIES = 3
QUEUED_PER_CPU = 4  # enough to keep workers fed while the driver writes
GRACE_SECONDS = 45  # beyond twice a run's limit, for imports and for compiling a user's functions
LOOK_SECONDS = 2  # between two looks at the nodes and the roster
LOG_SECONDS = 20  # that a node gets to hand over the log of a worker that died
NODE_LOST = Failure("its node was lost")


class Outcome(NamedTuple):
    spec: RunSpec
    file: bytes | None
    cause: str = ""  # of having no file
    log: str = ""


@dataclass
class _Attempt:
    spec: RunSpec
    name: str
    node: str = ""  # once the roster shows it
    since: float = 0  # when it was first seen there, or when its worker died
    crash: str = ""  # why its worker died, while the log is being fetched


def _task() -> Callable[..., Any]:
    """A nested function travels to workers by value, so it can answer on one that has other code or none."""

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
    """Yields one outcome for each spec, as they finish. Only a few tasks a core are pending at any time."""

    def __init__(
        self,
        specs: Iterable[RunSpec],
        notices: Notices,
        at_once: int | None,
        cancel_after: float | None,
    ) -> None:
        self._waiting, self._notices, self._at_once, self._cancel_after = (
            deque(specs),
            notices,
            at_once,
            cancel_after,
        )
        self._pending: dict[ray.ObjectRef[Any], _Attempt] = {}
        self._failures = Counter[str]()  # by run id
        self._nodes = Nodes()
        self._prefix, self._numbers = uuid.uuid4().hex, count()
        # The driver does the retrying: Ray's own would go on for ever with a task that its memory monitor kills.
        self._run = ray.remote(max_retries=0)(_task())
        self._take_log = ray.remote(max_retries=0, num_cpus=0)(take_log)

    def __iter__(self) -> Iterator[Outcome]:
        looked = monotonic()
        while self._waiting or self._pending:
            if self._nodes.refused and not self._nodes.usable_cpus:
                yield from self._refuse_all()
                return
            self._submit()
            for task in ray.wait(list(self._pending), timeout=0.5)[0]:
                yield from self._receive(task)
            if monotonic() > looked + LOOK_SECONDS:
                yield from self._look()
                looked = monotonic()

    def _submit(self) -> None:
        room = self._at_once or QUEUED_PER_CPU * max(sum(self._nodes.usable_cpus), 1)
        while self._waiting and len(self._pending) < room:
            spec, name = self._waiting.popleft(), f"{self._prefix}-{next(self._numbers)}"
            placed = (
                self._run.options(**options)
                if (options := self._nodes.options(spec.method.cpus))
                else self._run
            )
            task = placed.remote(build(), name, pickle.dumps(spec), self._seconds_allowed(spec))
            self._pending[task] = _Attempt(spec, name)

    def _seconds_allowed(self, spec: RunSpec) -> float | None:
        limit = spec.method.stop.seconds
        return self._cancel_after or (min(2 * limit + GRACE_SECONDS, 1e9) if limit else None)

    def _receive(self, task: "ray.ObjectRef[Any]") -> Iterator[Outcome]:
        attempt = self._pending.pop(task)
        try:
            answer = ray.get(task)
        except RayError as error:
            if not attempt.crash and self._fetch_log(attempt, _cause(error)):
                return
            attempt.crash, answer = attempt.crash or _cause(error), ""
        if attempt.crash:
            yield from self._settle(attempt.spec, self._post_mortem(attempt, answer))
        elif isinstance(answer, Answer):
            yield from self._settle(attempt.spec, answer)
        else:
            self._nodes.refuse(*answer)
            self._waiting.appendleft(attempt.spec)

    def _fetch_log(self, attempt: _Attempt, crash: str) -> bool:
        """Ask the node of a worker that died. False if the run had not begun."""
        if not (node := nodes_by_attempt(self._prefix).get(attempt.name)):
            return False
        strike_off(attempt.name, node)
        task = self._take_log.options(label_selector={NODE_ID: node}).remote(attempt.name)
        self._pending[task] = _Attempt(attempt.spec, attempt.name, node, monotonic(), crash)
        return True

    def _post_mortem(self, attempt: _Attempt, log: str) -> Answer:
        if (stack := stack_at_timeout(log)) is None:
            return Answer(Failure(attempt.crash), log)
        cause = f"it was cancelled after {self._seconds_allowed(attempt.spec):g} s"
        if limit := attempt.spec.method.stop.seconds:
            cause += f", with a limit of {limit:g} s"
        cause += ". If it needs longer, set ray.cancel_after=SECONDS"
        origin = stack.rpartition("\n")[2].partition(", line")[0]  # the algorithm's file
        return Answer(
            Failure(
                cause, f"It did not end, and was cancelled in:\n{stack}", origin, may_pass=False
            ),
            log,
        )

    def _settle(self, spec: RunSpec, answer: Answer) -> Iterator[Outcome]:
        if isinstance(result := answer.result, bytes):
            self._notices.finished(spec, answer.seconds)
            yield Outcome(spec, result, log=answer.log)
            return
        self._notices.failed(spec, result)
        self._failures[spec.id] += 1
        if result.may_pass and self._failures[spec.id] <= RETRIES:
            # A lost node's runs go first. Any other fault gets time to pass.
            self._waiting.insert(0 if result is NODE_LOST else len(self._waiting), spec)
        else:
            yield Outcome(
                spec, None, result.cause, "\n".join(filter(None, [answer.log, result.traceback]))
            )

    def _look(self) -> Iterator[Outcome]:
        """Ray itself waits minutes for an answer from a node whose link is cut, even once it has declared it dead."""
        lost, roster = self._nodes.count(), nodes_by_attempt(self._prefix)
        for task, attempt in list(self._pending.items()):
            if not attempt.node and attempt.name in roster:
                attempt.node, attempt.since = roster[attempt.name], monotonic()
            if attempt.node in lost or (
                attempt.crash and monotonic() > attempt.since + LOG_SECONDS
            ):
                self._abandon(task)
                failure = NODE_LOST if attempt.node in lost else Failure(attempt.crash)
                yield from self._settle(attempt.spec, Answer(failure))
            elif lost and not attempt.node:  # it may be queued there
                self._abandon(task)
                self._waiting.appendleft(attempt.spec)
            elif attempt.node and not attempt.crash:
                self._notices.running(attempt.spec, monotonic() - attempt.since)

    def _abandon(self, task: "ray.ObjectRef[Any]") -> None:
        attempt = self._pending.pop(task)
        ray.cancel(task)
        strike_off(attempt.name, attempt.node)

    def _refuse_all(self) -> Iterator[Outcome]:
        others = ", ".join(sorted(set(self._nodes.refused.values())))
        cause = f"no node has dipso version {build()}; refused nodes have {others}"
        specs = [*(attempt.spec for attempt in self._pending.values()), *self._waiting]
        return (Outcome(spec, None, cause) for spec in specs)


def _cause(error: RayError) -> str:
    if isinstance(error, OutOfMemoryError):
        return "out of memory: Ray killed it as its node ran low. Run fewer at once with ray.num_cpus, or smaller ones"
    fault = error.cause if isinstance(error, RayTaskError) else error
    return f"{type(fault).__name__}: {str(fault).strip().partition(chr(10))[0]}"
