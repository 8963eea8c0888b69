"""Estimates how long a plan can last, so that the shifts are laid out far enough."""

import math
from collections import defaultdict
from collections.abc import Sequence
from graphlib import TopologicalSorter

from dipso_core.formats.instance.draft import Step, machine_and_needs
from dipso_core.model.needs import Needs
from dipso_core.model.times import Time

from .machines import MachineRow
from .meetings import Meetings
from .shifts import WEEK, WeeklyShifts

# The calendar lasts so many times the heaviest load that anything can get plus the longest job.
_MARGIN = 4
# And so many times the longest chain of jobs that follow each other.
_CHAIN_MARGIN = 2
_SPARE_WEEKS = 26


class Horizon:
    """Adds up the loads of machines, workers and tools, as time on the clock.

    Args:
        machines: The shop's machines.
        meetings: When their shifts meet those of the workers.
        week: A week in the shop's unit.
        changeover: The time that each operation is supposed to need for its changeover.
    """

    def __init__(
        self, machines: Sequence[MachineRow], meetings: Meetings, week: Time, changeover: Time
    ) -> None:
        self._machines = machines
        self._meetings = meetings
        self._week = week
        self._changeover = changeover
        self._slowdowns = [_slowdown(machine.shifts) for machine in machines]
        self._machine_loads = [0.0] * len(machines)
        # The work that some workers or tools share between them.
        self._shared_loads: dict[Sequence[int], float] = defaultdict(float)

    def weeks_needed(
        self,
        jobs: Sequence[Sequence[Step]],
        waits: Sequence[Sequence[Time]],
        predecessors: dict[int, list[int]],
        ready: Time,
    ) -> int:
        """Return a number of weeks within which even a poor schedule ends, with room to spare.

        That supposes that no work begins until `ready`. `predecessors` has the jobs that a job
        waits for.
        """
        longest_job = 0.0
        lengths = []
        for steps, own_waits in zip(jobs, waits, strict=True):
            spans, gaps = zip(*map(self._add, steps), strict=True)
            # An operation may also have to wait for its machine's next shift.
            longest_job = max(longest_job, sum(span + self._week / 2 for span in spans))
            lengths.append(sum(spans) + sum(gaps) + float(sum(own_waits)))
        end = ready + _MARGIN * self._heaviest_load() + _MARGIN * longest_job
        end += _CHAIN_MARGIN * _longest_chain(lengths, predecessors)
        return math.ceil(end / self._week) + _SPARE_WEEKS

    def _add(self, step: Step) -> tuple[float, float]:
        """Add an operation's loads. Return its longest time, and the longest wait for a shift.

        Each machine is charged with all that it could get. Workers and tools share their work
        evenly, as else the calendar would grow with their number.
        """
        on_machines: dict[int, float] = {}
        longest_gap = 0.0
        for way, time in step.times.items():
            machine, needs = machine_and_needs(way)
            elapsed = float(time + self._changeover) * self._slowdowns[machine]
            gap = self._gap(len(self._machines[machine].shifts or ()))
            meeting = self._meetings.of(machine, needs, time) if needs else None
            # There is no regular meeting if the work is possible only in overtime.
            if meeting and meeting.needs:
                slowdown = WEEK / meeting.minutes
                gap = self._gap(meeting.stretches)
                attended = float(needs.spans(time)[0])
                # A machine that runs on alone must then wait for its crew to come back.
                unattended = elapsed + attended * slowdown + gap
                elapsed = max(elapsed, min(float(time + self._changeover) * slowdown, unattended))
                self._share(needs, time, slowdown / len(step.times))
            on_machines[machine] = max(elapsed, on_machines.get(machine, 0))
            longest_gap = max(longest_gap, gap)
        for machine, elapsed in on_machines.items():
            if not self._machines[machine].is_unlimited:
                self._machine_loads[machine] += elapsed
        return max(on_machines.values()), longest_gap

    def _gap(self, stretches: float) -> float:
        """Return the mean time from one stretch of work to the next, of so many a week."""
        return float(self._week / stretches) if stretches else 0.0

    def _share(self, needs: Needs, time: Time, factor: float) -> None:
        for need, span in zip(needs, needs.spans(time), strict=True):
            self._shared_loads[need.any_of] += float(span) * factor

    def _heaviest_load(self) -> float:
        loads: dict[int, float] = defaultdict(float)
        for resources, load in self._shared_loads.items():
            for resource in resources:
                loads[resource] += load / len(resources)
        return max([*self._machine_loads, *loads.values()])


def _slowdown(shifts: WeeklyShifts | None) -> float:
    """Return how many hours pass, on average, for each hour in which a machine is open."""
    if not shifts:
        return 1.0
    return WEEK / sum(until - since for since, until in shifts)


def _longest_chain(lengths: list[float], predecessors: dict[int, list[int]]) -> float:
    ends: dict[int, float] = {}
    for job in TopologicalSorter(predecessors).static_order():
        start = max((ends[earlier] for earlier in predecessors.get(job, ())), default=0)
        ends[job] = start + lengths[job]
    return max(ends.values(), default=0)
