"""Checks whatever a user's algorithm returns."""

from dataclasses import replace

import numpy as np

from dipso_core import Instance, Result, verify
from dipso_core.support import History
from pipeline.errors import UserError


class InvalidResult(UserError):
    pass


def checked(result: Result, instance: Instance, may_prove: bool = False) -> Result:
    """A proof cannot be checked, so it counts only where it is the exact solver's."""
    if not isinstance(result, Result):
        raise InvalidResult(
            f"run must return a Result, such as search.result(), not {type(result).__name__}"
        )
    front, shape = np.asarray(result.front), (len(result.schedules), len(instance.objectives))
    if front.shape != shape or not len(front):
        raise InvalidResult(
            f"the algorithm's front has the shape {front.shape}, and {shape[0]} schedules for {shape[1]} objectives"
        )
    for row, schedule in enumerate(result.schedules):
        if faults := verify(instance, schedule):
            raise InvalidResult(f"schedule {row} is not valid. {faults[0]}")
    result = replace(result, front=front, instance=instance, proven=result.proven and may_prove)
    for name, stated in zip(instance.objectives, front.T, strict=True):
        for row in np.flatnonzero(
            ~np.isclose(stated, result.scores[name], rtol=1e-12, atol=0)
        ).tolist():
            raise InvalidResult(
                f"schedule {row} has the {name} {result.scores[name][row]}, not {stated[row]}"
            )
    history = result.history
    if (
        not isinstance(history, History)
        or history.objectives != instance.objectives
        or not len(history.discoveries)
    ):
        raise InvalidResult(
            "the algorithm's history is not one of this run; search.result() gives it"
        )
    return result
