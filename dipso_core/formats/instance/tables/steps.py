"""Works out an order's times and costs, in those ways that the shifts allow."""

from collections.abc import Sequence
from fractions import Fraction

from dipso_core.formats.instance.draft import Step, Way
from dipso_core.formats.names import quoted_list
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError
from dipso_core.model.needs import Needs, first_crew
from dipso_core.model.times import Time, format_number

from .calendars import Hours, a_minute
from .machines import Machines
from .meetings import Meetings
from .orders import Order
from .routing import RoutedOperation
from .sheets import Tables, order_table
from .shifts import longest_stretch
from .staff import Staff
from .times import TimeReader
from .ways import RoutedWay
from .work import Work


class StepMaker:
    """Makes the operations of jobs. Overtime counts here as if it came every week."""

    def __init__(
        self,
        tables: Tables,
        times: TimeReader,
        pausing: bool,
        machines: Machines,
        machine_hours: Sequence[Hours],
        staff: Staff,
        staff_hours: Sequence[Hours],
    ) -> None:
        self._tables = tables
        self._source = tables["routing"].source
        self._pausing = pausing
        self._unit = times.unit
        self._minute = a_minute(times.unit)
        self._machines = machines
        self._staff = staff
        clock = times.clock
        machine_shifts = [hours.with_overtime(clock) for hours in machine_hours]
        self._longest_times = [
            longest_stretch(shifts) * self._minute if shifts and not pausing else None
            for shifts in machine_shifts
        ]
        self._long_closures = [hours.long_closure(clock) for hours in staff_hours]
        staff_shifts = [
            [] if closure else hours.with_overtime(clock)
            for hours, closure in zip(staff_hours, self._long_closures, strict=True)
        ]
        self._meetings = Meetings(machine_shifts, staff_shifts, self._minute, pausing)
        self._used: set[tuple[int, Needs]] = set()

    def step(self, order: Order, operation: RoutedOperation, ways: list[RoutedWay]) -> Step:
        """Leave out the ways that no shift allows, and refuse an operation that has no other."""
        title = f"operation {operation.name} of {order.name}"
        times: dict[Way, Time] = {}
        costs: dict[Way, Time] = {}
        setups: dict[Way, Time] = {}
        misfits = []
        for way in ways:
            time = self._time(order, way.work)
            possible = self._possible(way, time)
            if not possible:
                misfits.append((way, time))
            times |= dict.fromkeys(possible, time)
            if way.work.setup:
                setups |= dict.fromkeys(possible, way.work.setup)
            if (cost := self._cost(way, time)) is not None:
                costs |= dict.fromkeys(possible, cost)

        if not times:
            raise self._impossible_error(title, *misfits[0])
        for way, time in misfits:
            if not self._strangers(way):
                other = "in another way" if way.needs else "on another machine"
                cause = self._misfit(title, way, time)
                self._source.warn(way.work.line, f"{cause}, so it runs {other}")
        return Step(operation.name, operation.line, times, costs, setups)

    def warn_of_workers_who_never_meet(self) -> None:
        """Name the workers who were left out of some machine's work, once for each row."""
        by_line: dict[int, tuple[Source, set[int], set[int]]] = {}
        for machine, needs in self._used:
            for worker in {resource for need in needs for resource in need.any_of}:
                if self._long_closures[worker] or self._meetings.ever_meet(machine, worker):
                    continue
                row = self._staff.rows[worker]
                _, workers, machines = by_line.setdefault(row.line, (row.source, set(), set()))
                workers.add(worker)
                machines.add(machine)
        for line, (source, workers, machines) in sorted(by_line.items()):
            source.warn(line, f"{self._never_meet(workers, machines)}, so others do that work")

    def _possible(self, way: RoutedWay, time: Time) -> list[Way]:
        if self._is_too_long(way, time):
            return []
        if not way.needs:
            return [way.machine]
        self._used.add((way.machine, way.needs))
        meeting = self._meetings.of(way.machine, way.needs, time)
        return [(way.machine, needs) for needs in meeting.needs]

    def _is_too_long(self, way: RoutedWay, time: Time) -> bool:
        longest = self._longest_times[way.machine]
        return longest is not None and time > longest

    def _time(self, order: Order, work: Work) -> Time:
        time = order.time_for(work)
        if time is None:
            cause = f"has no quantity for {order.name}, whose times are per unit"
            raise order_table(self._tables).source.error(order.line, cause)
        return time

    def _cost(self, way: RoutedWay, time: Time) -> Time | None:
        rate = self._machines.rows[way.machine].cost_per_hour
        if rate is None:
            return way.work.cost
        hours = Fraction(time) / (60 * self._minute)
        return rate * hours + (way.work.cost or 0)

    def _strangers(self, way: RoutedWay) -> list[int]:
        """Return those who are never at the machine, if the others cannot meet the needs."""
        present = [
            [one for one in need.any_of if self._meetings.ever_meet(way.machine, one)]
            for need in way.needs
        ]
        if first_crew(present) is not None:
            return []
        candidates = {one for need in way.needs for one in need.any_of}
        return sorted(candidates.difference(*present))

    def _impossible_error(self, title: str, way: RoutedWay, time: Time) -> InstanceError:
        strangers = self._strangers(way)
        if not strangers:
            cause = self._misfit(title, way, time)
            remedy = "Split the order, or allow pausing"
            if self._pausing:
                remedy = "Change their shifts"
            return self._source.error(way.work.line, f"{cause}. {remedy}")

        first = strangers[0]
        lack = f"{title}, in {self._source.place(way.work.line)} of the routing, cannot be done"
        if closure := self._long_closures[first]:
            cause = f"closes {self._staff.roster.names[first]} for over a year, so {lack}"
            return self._tables["closures"].source.error(closure.line, cause)
        row = self._staff.rows[first]
        workers = {one for one in strangers if self._staff.rows[one].line == row.line}
        return row.source.error(row.line, f"{self._never_meet(workers, {way.machine})}, so {lack}")

    def _never_meet(self, workers: set[int], machines: set[int]) -> str:
        who = quoted_list((self._staff.roster.names[worker] for worker in sorted(workers)), 3)
        what = quoted_list((self._machines.names[machine] for machine in sorted(machines)), 8)
        return f"gives {who} shifts that never meet those of {what}"

    def _misfit(self, title: str, way: RoutedWay, time: Time) -> str:
        machine = self._machines.names[way.machine]
        longest = self._longest_times[way.machine]
        takes = f"makes {title} take {format_number(time)} {self._unit} on {machine}"
        if longest is not None and time > longest:
            shift = format_number(longest)
            return f"{takes}, but it cannot pause, and the longest shift has {shift}"
        if self._pausing:
            return (
                f"needs a crew for {title} that cannot be formed, "
                f"as its workers are never at {machine} together"
            )
        return f"{takes}, but it cannot pause, and no crew is there for long enough"
