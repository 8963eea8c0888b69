"""The objective `moved` in the CP-SAT model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance

from .old_order import has_instant_in_old_order, old_work_lists, staying_places

if TYPE_CHECKING:
    from .cp_model import OperationVariables


def add_moves(
    cp: cp_model.CpModel, shop: Instance, operations: Sequence["OperationVariables"]
) -> Any:
    """Let the solver choose operations that keep their machine and order, and count the rest."""
    stays = {}
    for operation, step in enumerate(shop.values.operations):
        if step.previous:
            stays[operation] = cp.new_bool_var("")
            on_old_machine = [operations[operation].chosen[at] for at in staying_places(step)]
            cp.add_bool_or([~stays[operation], *on_old_machine])

    may_start_together = has_instant_in_old_order(shop)
    for work_list in old_work_lists(shop, stays):
        # A time between each group and the next saves a constraint for each pair of operations.
        since: Any = 0
        for group in work_list:
            until = cp.new_int_var(0, shop.horizon, "")
            cp.add(since <= until)
            for operation in group:
                variables = operations[operation]
                last = variables.start if may_start_together else variables.end
                cp.add(since <= variables.start).only_enforce_if(stays[operation])
                cp.add(last <= until).only_enforce_if(stays[operation])
            since = until
    return len(stays) - sum(stays.values())
