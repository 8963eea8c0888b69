"""Counts all that a run evaluates, even if it makes several searches or calls `solve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

from .result import History, Result, delayed


@dataclass
class Tally:
    evaluations: int = 0

    def charged_to(self, result: Result) -> Result:
        """Add the evaluations that the result leaves out, as if they had come before its own."""
        missing = self.evaluations - result.evaluations
        if missing <= 0 or not isinstance(result.history, History):
            return result
        history = delayed(result.history, "evaluations", missing)
        return replace(result, evaluations=self.evaluations, history=history)


_of_the_run: ContextVar[Tally] = ContextVar("tally")


def current_tally() -> Tally:
    """The tally of the run that is under way. Outside `solve`, nobody reads it."""
    return _of_the_run.get(Tally())


@contextmanager
def new_tally() -> Iterator[Tally]:
    token = _of_the_run.set(Tally())
    try:
        yield _of_the_run.get()
    finally:
        _of_the_run.reset(token)
