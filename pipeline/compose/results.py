"""What the store and the plan need of a user's result, beyond what `solve` has verified."""

from dataclasses import replace

import numpy as np

from dipso_core import Instance, InvalidResult, Result
from dipso_core.support import History


def checked(result: Result, instance: Instance, may_prove: bool = False) -> Result:
    """A proof cannot be checked, so it counts only where it is the exact solver's."""
    if not isinstance(result, Result):
        raise InvalidResult(
            f"run must return a Result, such as search.result(), not {type(result).__name__}"
        )
    front = np.asarray(result.front)
    schedules = len(result.schedules)
    objectives = len(instance.objectives)
    if front.shape != (schedules, objectives) or not schedules:
        raise InvalidResult(
            f"the algorithm's front has the shape {front.shape}, "
            f"and {schedules} schedules for {objectives} objectives"
        )
    if not _tells_of(result.history, front, instance):
        raise InvalidResult(
            "the algorithm's history is not one of this run; search.result() gives it"
        )
    return replace(result, front=front, proven=result.proven and may_prove)


def _tells_of(history: History, front: np.ndarray, instance: Instance) -> bool:
    if not isinstance(history, History) or history.objectives != instance.objectives:
        return False
    try:
        history.first_reached(front)
    except ValueError:
        return False
    return True
