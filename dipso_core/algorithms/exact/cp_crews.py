"""The workers and tools of the CP-SAT model. It chooses pools, and not their members."""

from collections.abc import Generator
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.values import Option

from .lengths import Lengths, starts_by_lengths
from .pools import Pool, Pools


class CrewVariables(NamedTuple):
    """What follows from the crew of one option."""

    serves: list[dict[Pool, Any]]  # for each need, whether each pool meets it
    by_clock: Any  # the operation's length, pauses included
    on_machine: Any  # the same in the machine's open time


class _Case(NamedTuple):
    applies: Any
    stand_ins: Crew
    lengths: Lengths


class Crews:
    def __init__(self, cp: cp_model.CpModel, shop: Instance) -> None:
        self.cp = cp
        self.shop = shop
        self._pools = Pools(shop)
        self._holds: dict[Pool, list[Any]] = {}

    def add_option(
        self, option: Option, is_chosen: Any, start: Any
    ) -> Generator[None, None, CrewVariables]:
        """It yields often, as `CpSatModel.build` does."""
        cases: list[_Case] = []
        for stand_ins in self._pools.stand_ins(option):
            cases += self._add_cases(option, stand_ins, start)
            yield
        serves = self._add_choice_of_pools(option, is_chosen, cases)
        for need, pools in enumerate(serves if option.time else ()):
            length = self._one_of(cases, [case.lengths.holds[need] for case in cases])
            end = self.end_after(start, length)
            for pool, does in pools.items():
                hold = self.cp.new_optional_interval_var(start, length, end, does, "")
                self._holds.setdefault(pool, []).append(hold)
        return CrewVariables(
            serves,
            by_clock=self._one_of(cases, [case.lengths.by_clock for case in cases]),
            on_machine=self._one_of(cases, [case.lengths.on_machine for case in cases]),
        )

    def add_capacities(self) -> None:
        for pool, holds in self._holds.items():
            if len(pool) == 1:
                self.cp.add_no_overlap(holds)
            else:
                self.cp.add_cumulative(holds, [1] * len(holds), len(pool))

    def end_after(self, start: Any, length: Any) -> Any:
        """The end for an interval, which may not be the sum of two variables."""
        if isinstance(length, int):
            return start + length
        return self.cp.new_int_var(0, self.shop.horizon, "")

    def _add_cases(self, option: Option, stand_ins: Crew, start: Any) -> list[_Case]:
        cases = []
        starts: Any = starts_by_lengths(self.shop, option, stand_ins)
        for lengths, ranges in starts.items():
            applies = self.cp.new_bool_var("")
            domain = cp_model.Domain.from_intervals(ranges)
            self.cp.add_linear_expression_in_domain(start, domain).only_enforce_if(applies)
            cases.append(_Case(applies, stand_ins, lengths))
        return cases

    def _add_choice_of_pools(
        self, option: Option, is_chosen: Any, cases: list[_Case]
    ) -> list[dict[Pool, Any]]:
        """One case applies, and each need is met by a pool with the calendar of that case."""
        cp = self.cp
        cp.add_exactly_one([~is_chosen, *(case.applies for case in cases)])
        serves = []
        for at, need in enumerate(option.needs):
            does = {pool: cp.new_bool_var("") for pool in self._pools.of(need)}
            cp.add_exactly_one([~is_chosen, *does.values()])
            for stand_in, pools in self._pools.by_calendar(need).items():
                fitting = [case.applies for case in cases if case.stand_ins[at] == stand_in]
                cp.add(sum(does[pool] for pool in pools) == sum(fitting))
            serves.append(does)
        for pool in dict.fromkeys(pool for does in serves for pool in does):
            uses = [does[pool] for does in serves if pool in does]
            if len(uses) > len(pool):
                cp.add(sum(uses) <= len(pool))
        return serves

    def _one_of(self, cases: list[_Case], values: list[Any]) -> Any:
        """The value of the case that applies."""
        if len(set(values)) == 1:
            return int(values[0])
        variable = self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        for case, value in zip(cases, values, strict=True):
            self.cp.add(variable == value).only_enforce_if(case.applies)
        return variable
