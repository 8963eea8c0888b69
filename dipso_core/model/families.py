"""Families and changeovers that are given by name, turned into numbers and matrices."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .given import as_time
from .grids import Changeovers
from .limits import InstanceError, check_size
from .times import Time
from .values import Job, Machine, Operation

Times = dict[tuple[str, str], Time]  # by the families before and after
_MIXED = (
    "families must be all names, with add_changeover, or all numbers, with a matrix in add_machine"
)


class Numbered(NamedTuple):
    machines: tuple[Machine, ...]
    operations: tuple[Operation, ...]
    doubts: list[str]  # about names that have no effect
    names: tuple[str, ...] = ()


class Families:
    """The families of a model. A job stands for the family of its name."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._has_own_numbers = False
        self._times: dict[int | None, Times] = {}  # by machine, with None for every machine

    def number(self, family: Any) -> Any:
        """The number that a name has, or gets when it is added. Anything else stays as it is."""
        if isinstance(family, str | Job):
            return self._numbers.get(_name(family), len(self._numbers))
        return family

    def add(self, family: Any) -> None:
        if isinstance(family, str | Job):
            self._numbers[_name(family)] = self.number(family)
        elif family is not None:
            self._has_own_numbers = True

    def add_changeover(self, before: Any, after: Any, time: Any, machine: int | None) -> None:
        pair = _name(before), _name(after)
        place = f"the changeover from {pair[0]} to {pair[1]}"
        time = as_time(time, place)
        if self._times.setdefault(machine, {}).setdefault(pair, time) != time:
            raise InstanceError(f"{place} was added before, with another time")

    def applied(
        self, machines: Sequence[Machine], jobs: Sequence[Job], operations: Sequence[Operation]
    ) -> Numbered:
        """Give every operation its family, and every machine its matrix."""
        if not self._numbers and not self._times:
            return Numbered(tuple(machines), tuple(operations), [])
        if self._has_own_numbers or any(machine.changeover for machine in machines):
            raise InstanceError(_MIXED)
        numbers = dict(self._numbers)
        steps = []
        for step in operations:
            if step.family is None:
                step = replace(step, family=numbers.setdefault(jobs[step.job].name, len(numbers)))
            steps.append(step)
        matrices = self._matrices(list(numbers))
        fitted = []
        for number, machine in enumerate(machines):
            common = None if machine.unlimited else matrices.get(None)
            fitted.append(replace(machine, changeover=matrices.get(number, common)))
        return Numbered(tuple(fitted), tuple(steps), self._doubts(numbers, steps), tuple(numbers))

    def _matrices(self, names: list[str]) -> dict[int | None, Changeovers]:
        check_size(changeovers=len(self._times) * len(names) ** 2)
        matrices = {}
        for machine, own in self._times.items():
            times = self._times.get(None, {}) | own
            rows = [[times.get((before, after), 0) for after in names] for before in names]
            matrices[machine] = Changeovers(rows)
        return matrices

    def _doubts(self, numbers: dict[str, int], operations: Sequence[Operation]) -> list[str]:
        in_changeovers = {name for times in self._times.values() for pair in times for name in pair}
        in_operations = {step.family for step in operations}
        doubts = [
            f"no operation is of the family {name!r}, so its changeovers are left out"
            for name in sorted(in_changeovers - numbers.keys())
        ]
        for name, number in numbers.items():
            if number not in in_operations and name not in in_changeovers:
                doubts.append(
                    f"a machine is set up for {name!r}, which no operation or changeover names"
                )
        return doubts


def _name(family: Any) -> str:
    if not isinstance(family, str | Job):
        raise InstanceError(f"{family!r:.40} is no name of a family: {_MIXED}")
    return family.name if isinstance(family, Job) else family
