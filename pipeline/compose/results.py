"""What the store and the plan need of a user's result, beyond what `solve` has verified."""

from dataclasses import replace

import numpy as np

from dipso_core import Instance, InvalidResult, Result
from dipso_core.internal import History, with_points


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
    history = result.history
    is_its_history = isinstance(history, History) and history.objectives == instance.objectives
    if not is_its_history or not len(history.discoveries):
        raise InvalidResult(
            "the algorithm's history is not one of this run; search.result() gives it"
        )
    # The algorithm may have improved on what its search found.
    end = result.iterations, result.evaluations, result.seconds
    history = with_points(history, front, end)
    return replace(result, front=front, history=history, proven=result.proven and may_prove)
