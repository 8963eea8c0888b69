"""A staffed shop's modes and arcs, as the arrays that kernels read.

Machines and resources are both units, which serve one operation at a time. The machines come first.

A mode is a way to run an operation. Each option is one, in which the decoder picks the crew.
A pinned mode is an option with one crew. Those let a search reach every schedule.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew, Need, Needs, first_crew
from dipso_core.model.schedule import NOBODY, Schedule, crews_of
from dipso_core.model.values import Option

from .compiler.jit import int64, kernel, uint64
from .shop import ShopArrays, Ticks
from .timing import NEVER

MAX_PINNED = 20_000  # a shop that has more crews than this leaves them all to the decoder
NO_MODE = -1

MODE = np.dtype(
    [
        ("time", np.int64),
        ("cost", np.int64),
        ("machine", np.uint32),
        ("column", np.uint32),  # that stands for it in a gene
        ("first_need", np.uint32),
        ("needs", np.uint32),  # how many it has
        ("usual", np.uint64),  # a bit for each unit that served it in the previous plan
    ],
    align=True,
)
NEED = np.dtype(
    [
        ("time", np.int64),
        ("first", np.uint32),  # of its candidates
        ("end", np.uint32),
        ("stand_in", np.uint32),  # the stand-ins of a mode's needs make a crew
    ],
    align=True,
)
Records = NDArray[Any]
Numbers = NDArray[np.uint32]


class Adjacency(NamedTuple):
    """A list of numbers for each operation, one after another."""

    first: Numbers
    items: Numbers

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> "Adjacency":
        first = np.cumsum([0, *map(len, lists)], dtype=np.uint32)
        return cls(first, np.fromiter(chain.from_iterable(lists), np.uint32))


class StaffArrays(NamedTuple):
    modes: Records  # the options as in `ShopArrays`, and then the pinned modes
    needs: Records
    candidates: Numbers  # units
    option_at: NDArray[np.int32]  # [operation, column]
    is_unlimited: NDArray[np.bool_]  # by machine
    # By operation:
    first_pinned: Numbers
    earliest: Ticks  # its job's release, or its own earliest start
    predecessors: Adjacency
    successors: Adjacency

    @classmethod
    def of(cls, instance: Instance, shop: ShopArrays, start: Schedule | None) -> "StaffArrays":
        """With a start, each operation's first pinned mode is the one that it has there."""
        values = instance.in_ticks.values
        options = [option for step in values.operations for option in step.options]
        pinned = _pinned_options(instance.in_ticks, start)
        width = shop.times.shape[1]
        table = _NeedTable(instance.machines, options)
        all_options = [*options, *chain.from_iterable(pinned)]

        modes = np.zeros(len(all_options), MODE)
        modes["time"] = [option.time for option in all_options]
        if "cost" in instance.objectives:
            modes["cost"] = [option.cost or 0 for option in all_options]
        modes["machine"] = [option.machine for option in all_options]
        pinned_columns = [width + place for own in pinned for place in range(len(own))]
        modes["column"] = [*shop.option_machine.tolist(), *pinned_columns]
        modes["first_need"] = [table.place_of(option.needs) for option in all_options]
        modes["needs"] = [len(option.needs) for option in all_options]
        if start is not None and instance.previous is not None:
            counts = np.diff(shop.first_option)
            modes["usual"][: len(options)] = np.repeat(_crew_bits(instance, start), counts)

        option_at = np.full(shop.times.shape, NO_MODE, np.int32)
        operation = np.repeat(np.arange(len(pinned)), np.diff(shop.first_option))
        option_at[operation, shop.option_machine] = np.arange(len(options))
        starts = [max(step.not_before, values.jobs[step.job].release) for step in values.operations]
        return cls(
            modes=modes,
            needs=np.array(table.rows, NEED),
            candidates=np.array(table.candidates, np.uint32),
            option_at=option_at,
            is_unlimited=np.array([machine.unlimited for machine in values.machines]),
            first_pinned=np.cumsum([len(options), *map(len, pinned)], dtype=np.uint32),
            earliest=np.array(starts, np.int64),
            predecessors=Adjacency.of(values.precedence.predecessors),
            successors=Adjacency.of(values.precedence.successors),
        )


@kernel
def mode_at(staff: StaffArrays, operation: int, column: int) -> int:
    """Return the mode for which a gene's column stands, or NO_MODE."""
    width = staff.option_at.shape[1]
    if column < width:
        return int64(staff.option_at[operation, column])
    mode = int64(staff.first_pinned[operation]) + column - width
    return mode if mode < staff.first_pinned[operation + 1] else NO_MODE


@kernel
def unit_bit(unit: int) -> int:
    """Past 64, units share bits."""
    return uint64(1) << uint64(unit & 63)


def _crew_bits(shop: Instance, schedule: Schedule) -> NDArray[np.uint64]:
    units = (schedule.resources + shop.machines).astype(np.uint64)
    bits = np.where(schedule.resources == NOBODY, 0, np.uint64(1) << (units & np.uint64(63)))
    return np.bitwise_or.reduce(bits.astype(np.uint64), axis=1)


class _NeedTable:
    """Holds each distinct list of needs once."""

    def __init__(self, machines: int, options: Iterable[Option]) -> None:
        self.rows: list[tuple[Any, ...]] = []
        self.candidates: list[int] = []
        self._machines = machines
        self._places: dict[Needs, int] = {}
        self._demand: dict[int, float] = {}
        for option in options:
            for need, span in zip(option.needs, option.needs.spans(option.time), strict=True):
                for resource in need.any_of:
                    share = span / len(need.any_of)
                    self._demand[resource] = self._demand.get(resource, 0) + float(share)

    def place_of(self, needs: Needs) -> int:
        if needs not in self._places:
            self._places[needs] = len(self.rows)
            self._add(needs)
        return self._places[needs]

    def _add(self, needs: Needs) -> None:
        crew = first_crew([need.any_of for need in needs]) or ()
        spoken_for = {need.any_of[0] for need in needs if len(need.any_of) == 1}
        for need, stand_in in zip(needs, crew, strict=True):
            able = [one for one in need.any_of if one == stand_in or one not in spoken_for]
            first = len(self.candidates)
            # Of equals the decoder takes the first, which leaves those in demand free.
            for resource in sorted(able, key=self._demand.__getitem__):
                self.candidates.append(self._machines + resource)
            time = NEVER if need.time is None else need.time
            self.rows.append((time, first, len(self.candidates), self._machines + stand_in))


def _pinned_options(shop: Instance, start: Schedule | None) -> list[list[Option]]:
    steps = shop.values.operations
    pinned: list[list[Option]] = [[] for _ in steps]
    if start is not None:
        for operation, crew in enumerate(crews_of(start.resources)):
            place = shop.staffing.option_for(operation, int(start.machine[operation]), crew)
            assert place is not None
            pinned[operation].append(_pinned(steps[operation].options[place], crew))
    with_choice = [[option for option in step.options if _crews(option) > 1] for step in steps]
    if sum(map(_crews, chain.from_iterable(with_choice))) <= MAX_PINNED:
        for own, options in zip(pinned, with_choice, strict=True):
            own += [_pinned(option, crew) for option in options for crew in option.needs.crews()]
    return pinned


def _crews(option: Option) -> int:
    return prod(len(need.any_of) for need in option.needs)


def _pinned(option: Option, crew: Crew) -> Option:
    needs = zip(crew, option.needs, strict=True)
    return replace(option, needs=Needs([Need([resource], need.time) for resource, need in needs]))
