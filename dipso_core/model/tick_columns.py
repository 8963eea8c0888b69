"""A shop in whole ticks as columns, against which a whole schedule is checked at once."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .calendar import Times, VectorCalendar
from .grids import Changeovers, Closures
from .shop import ShopValues
from .values import Option

Indices = NDArray[np.int64]
NONE = -1  # in a column of families or options


class TickColumns:
    def __init__(self, shop: ShopValues) -> None:
        self.shop = shop
        self._of_operations: dict[str, Times] = {}
        self.release = _column(job.release for job in shop.jobs)
        self.due = _column(job.due or 0 for job in shop.jobs)
        self.has_due_date = np.array([job.due is not None for job in shop.jobs])
        self.load = _column(machine.load for machine in shop.machines)
        self.is_unlimited = np.array([machine.unlimited for machine in shop.machines])

        self.options = options = [option for step in shop.operations for option in step.options]
        self.first_option = np.cumsum([0, *(len(step.options) for step in shop.operations)])
        self.time = _column(option.time for option in options)
        # Costs that are not an objective may be of any size.
        self.cost = np.array([option.cost or 0 for option in options], object)
        self._option_keys = self._keys_of(options)

        closures: list[Closures] = [machine.closed for machine in shop.machines]
        distinct, self.calendar_of = _numbered(closures)
        self.calendars = list(map(VectorCalendar, distinct))

        self.has_changeovers = np.array([bool(machine.changeover) for machine in shop.machines])
        if self.has_changeovers.any():
            self._hold_changeovers()

    def of_operations(self, field: str) -> Times:
        """A field of `Operation` that is a number, such as "wait"."""
        if field not in self._of_operations:
            numbers = (getattr(step, field) for step in self.shop.operations)
            self._of_operations[field] = _column(numbers)
        return self._of_operations[field]

    @cached_property
    def arcs(self) -> tuple[Indices, Indices]:
        """The earlier and the later operation of each `after`."""
        first = np.searchsorted(self.of_operations("job"), np.arange(len(self.shop.jobs)))
        steps = enumerate(self.shop.operations)
        pairs = [(first[job] + at, later) for later, step in steps for job, at in step.after]
        earlier, later = np.array(pairs, np.int64).reshape(-1, 2).T
        return earlier, later

    def option(self, operation: Indices, machine: Indices) -> Indices:
        """The place in `options` of each pair's first option, or NONE if it has none."""
        keys = operation * len(self.shop.machines) + machine
        at = np.searchsorted(self._option_keys, keys).clip(max=len(self._option_keys) - 1)
        return np.where(self._option_keys[at] == keys, at, NONE)

    def changeover(self, machine: Indices, before: Indices, after: Indices) -> Indices:
        """The changeovers between operations. `before` is NONE for a machine's first."""
        if not self.has_changeovers.any():
            return np.zeros(len(machine), np.int64)
        old_family = np.where(before == NONE, self._set_up_for[machine], self._family[before])
        return self._changeovers[self._matrix_of[machine], old_family, self._family[after]]

    def _keys_of(self, options: list[Option]) -> Indices:
        counts = np.diff(self.first_option)
        operation = np.repeat(np.arange(len(counts)), counts)
        return operation * len(self.shop.machines) + _column(option.machine for option in options)

    def _hold_changeovers(self) -> None:
        machines = self.shop.machines
        matrices: list[Changeovers | None] = [machine.changeover for machine in machines]
        distinct, self._matrix_of = _numbered(matrices)
        size = max(len(matrix) for matrix in distinct if matrix)
        # The extra last row, of zeros, is the one from the family NONE.
        self._changeovers = np.zeros((len(distinct), size + 1, size), np.int64)
        for number, matrix in enumerate(distinct):
            self._changeovers[number, :size] = matrix or 0
        self._family = _column(self.shop.families)
        self._set_up_for = np.full(len(machines), NONE)
        for number, machine in enumerate(machines):
            if machine.changeover and machine.set_up_for is not None:
                self._set_up_for[number] = machine.set_up_for


def _column(numbers: Any) -> NDArray[np.int64]:
    return np.fromiter(numbers, np.int64)


def _numbered(entries: list[Any]) -> tuple[list[Any], Indices]:
    """The distinct entries, and the place of each entry among them."""
    places: dict[Any, int] = {}
    column = _column(places.setdefault(entry, len(places)) for entry in entries)
    return list(places), column
