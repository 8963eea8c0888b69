"""Turns reports into facts. What is under way goes on first, by today's calendars."""

from dipso_core.model.instance import Instance
from dipso_core.model.past import Fact, Hold
from dipso_core.model.run import Run, Spans
from dipso_core.model.times import Time
from dipso_core.model.timetable import in_order_of_precedence
from dipso_core.words import listed

from .breakdowns import closures_within
from .crews import Crewing, crewing
from .old_plan import OldPlan
from .reports import Remarks, Report, Reports
from .work_left import rounded_up, spans_after, worked

OVERDUE = (
    "this has had all its time, and is taken to end now. "
    "If it is finished, give its end; if more is left, give its quantity done"
)
GUESSED = "no worker is named for work under way, so one is chosen. Name another in the progress"
IN_TURN = "work under way cannot all go on at once, so the later waits"
AWAY = (
    "work under way waits for someone who is away. "
    "To hand it over, name another worker in the progress"
)
CLOSED = "work under way waits for a closure. To move its rest, pin it to another machine"
CLOSED_WITH_CREW = (
    f"{CLOSED}. To free its workers and tools, enter it in the progress as stopped, "
    "with its quantity done"
)
UNBROKEN = "work under way may not pause, so its rest waits for an open stretch that is long enough"


def facts_of(reports: Reports, old: OldPlan, remarks: Remarks) -> dict[int, Fact]:
    _add_changeovers(reports)
    facts = {
        operation: _finished(report, reports, old)
        for operation, report in reports.begun.items()
        if report.is_finished
    }
    facts |= _Resumption(reports, old, remarks).facts()
    return dict(sorted(facts.items()))


def _add_changeovers(reports: Reports) -> None:
    """Where no plan has recorded one, take what the families need, as far as there was time."""
    shop = reports.shop
    for machine, on_machine in reports.by_machine().items():
        matrix = shop.changeover[machine]
        if matrix is None:
            continue
        family = shop.set_up_for[machine]
        free: Time = 0
        dated = [one for one in on_machine if one.is_dated and one.start is not None]
        for report in sorted(dated, key=lambda one: (one.start, not one.is_finished, one.end or 0)):
            assert report.start is not None
            if report.changeover is None and family is not None and report.family is not None:
                report.changeover = min(matrix[family][report.family], max(0, report.start - free))
            family = report.family
            free = report.start if report.end is None else report.end


def _planned_crew(report: Report, old: OldPlan) -> tuple[int, ...]:
    assert report.operation is not None
    planned = old.entries.get(report.operation)
    is_there = planned is not None and planned.machine == report.machine and report.is_dated
    return planned.resources if planned and is_there else ()


def _finished(report: Report, reports: Reports, old: OldPlan) -> Fact:
    assert report.start is not None and report.end is not None
    shop = reports.shop
    options = reports.options_of_run(report)
    option, spans = crewing(shop, options, report.crew, _planned_crew(report, old))
    machine = option.machine if report.machine is None else report.machine
    work = min(option.time if report.work is None else report.work, report.end - report.start)
    holds = []
    for resource, span in spans.items():
        if span >= option.time:
            holds.append(Hold(resource, report.end, work))
        else:
            until = _left_early(shop, report, machine, resource, span)
            holds.append(Hold(resource, min(until, report.end), min(span, work)))
    return Fact(
        machine,
        report.start,
        report.end,
        work=work,
        holds=tuple(holds),
        changeover=report.changeover or 0,
        is_dated=report.is_dated,
        is_assumed=not report.has_reported_end,
    )


def _left_early(shop: Instance, report: Report, machine: int, resource: int, span: Time) -> Time:
    """When a resource was free again that is not held to the end."""
    assert report.start is not None
    if report.set_up_end is not None and resource in report.crew:
        return max(report.start, report.set_up_end)
    return shop.staffing.calendar(machine, [resource]).end(report.start, span)


def _work_of_set_up(report: Report, crew: Crewing) -> Time:
    """The work that was done when its setter reported an end, or 0 if none has."""
    if report.set_up_end is None:
        return 0
    spans = [span for one, span in crew.spans.items() if one in report.crew]
    return max((span for span in spans if span < crew.option.time), default=0)


class _Resumption:
    """Lets each operation that is under way go on, in the order in which they began."""

    def __init__(self, reports: Reports, old: OldPlan, remarks: Remarks) -> None:
        self._reports = reports
        self._shop = reports.shop
        self._old = old
        self._remarks = remarks
        self._running = {at: one for at, one in reports.begun.items() if not one.is_finished}
        self._named = {one for report in self._running.values() for one in report.crew}
        self._facts: dict[int, Fact] = {}
        self._held: dict[int, tuple[Time, Report]] = {}  # by resource, until when and by what

    def facts(self) -> dict[int, Fact]:
        predecessors = self._shop.values.precedence.predecessors
        turns: dict[int, Time] = {}  # a start, but none before that of a predecessor
        for operation in in_order_of_precedence(self._shop):
            if report := self._running.get(operation):
                assert report.start is not None
                others = [turns[before] for before in predecessors[operation] if before in turns]
                turns[operation] = max([report.start, *others])
        for operation in sorted(turns, key=turns.__getitem__):
            self._facts[operation] = self._resumed(operation, self._running[operation])
        return self._facts

    def _resumed(self, operation: int, report: Report) -> Fact:
        assert report.machine is not None and report.start is not None
        now = self._reports.now
        planned = _planned_crew(report, self._old)
        option, spans = crew = self._crewing(report, planned)
        left = self._left(report, crew)
        if not left:
            self._remarks.warn(OVERDUE, report.name)
        spans_left = self._spans_left(report, crew, left)
        guessed = [one for one in spans if one not in report.crew + planned]
        self._tell_of_guesses(report, [one for one in guessed if one in spans_left])

        run = self._run(report, left, spans_left, self._ready(operation, report, spans_left))
        end = run.end if left else max(now, *self._ends_before(operation), report.start)
        holds = []
        for resource, span in spans.items():
            if resource in spans_left:
                until = run.reaches(spans_left[resource])
                self._held[resource] = until, report
            elif resource in guessed:  # a setter who has left, and whose name nobody needs
                continue
            elif span >= option.time:
                until = now
            else:
                until = min(now, _left_early(self._shop, report, report.machine, resource, span))
            holds.append(Hold(resource, until, min(span, until - report.start)))
        self._tell_of_delays(report, run, left, spans_left)
        work = max(left, option.time if report.work is None else report.work)
        return Fact(
            report.machine,
            report.start,
            end,
            is_finished=False,
            work=min(work, left + now - report.start),
            left=left,
            holds=tuple(holds),
            pauses=run.pauses(now) if left or end == now else ((now, end),),
            changeover=report.changeover or 0,
            counted=report.counted,
        )

    def _crewing(self, report: Report, planned: tuple[int, ...]) -> Crewing:
        """Those who are not named are taken from the old plan, or else from those who are free."""
        staffing = self._shop.staffing
        now = max(0, self._reports.now)

        def preference(resource: int) -> tuple[bool, bool, Time]:
            calendar = staffing.calendar(report.machine, [resource])
            is_busy = resource in self._named or resource in self._held
            was_away = not calendar.is_open(report.start or 0)
            return is_busy, was_away, calendar.clock(calendar.open_time(now))

        is_tool = [resource.is_tool for resource in self._shop.values.resources]
        free = tuple(one for one in planned if one not in self._named or is_tool[one])
        options = self._reports.options_of_run(report)
        return crewing(self._shop, options, report.crew, free, preference)

    def _left(self, report: Report, crew: Crewing) -> Time:
        if report.done is not None:
            at = self._reports.options_of_run(report).index(crew.option)
            whole = self._reports.whole_options(report)[at]
            return rounded_up(self._shop, whole.left(report.done))
        if report.left is not None:
            return report.left
        return max(report.least_left, crew.option.time - self._worked(report, crew))

    def _worked(self, report: Report, crew: Crewing) -> Time:
        assert report.machine is not None and report.start is not None
        if report.set_up_end is not None and (set_up := _work_of_set_up(report, crew)):
            spans = spans_after(crew.spans, set_up)
            period = report.set_up_end, self._reports.now
            rest = crew.option.time - set_up
            return set_up + worked(self._shop, report.machine, rest, spans, period)
        period = report.start, self._reports.now
        before = report.worked_before_start
        return worked(self._shop, report.machine, crew.option.time, crew.spans, period, before)

    def _spans_left(self, report: Report, crew: Crewing, left: Time) -> dict[int, Time]:
        """A setter is done once so much work is, even if the rest takes longer than it should."""
        time = crew.option.time
        done = max(_work_of_set_up(report, crew), time - left)
        is_overrunning = report.done is None and report.work is None
        if is_overrunning and any(span < time for span in crew.spans.values()):
            done = max(done, self._worked(report, crew))
        early = spans_after({one: span for one, span in crew.spans.items() if span < time}, done)
        to_the_end = {one: left for one, span in crew.spans.items() if span >= time}
        return {one: min(span, left) for one, span in (early | to_the_end).items() if left}

    def _ends_before(self, operation: int) -> list[Time]:
        predecessors = self._shop.values.precedence.predecessors[operation]
        running = [before for before in predecessors if before in self._facts]
        return [self._facts[before].end + self._shop.wait_after[before] for before in running]

    def _ready(self, operation: int, report: Report, spans: Spans) -> Time:
        ready = max([0, self._reports.now, *self._ends_before(operation)])
        for before in self._shop.values.precedence.predecessors[operation]:
            if before in self._facts:
                self._remarks.warn(IN_TURN, f"{report.name} follows {self._running[before].name}")
        for resource in spans.keys() & self._held.keys():
            until, other = self._held[resource]
            ready = max(ready, until)
            name = self._shop.resource_names[resource]
            self._remarks.warn(IN_TURN, f"{other.name} and {report.name} both have {name}")
        return ready

    def _run(self, report: Report, left: Time, spans: Spans, ready: Time) -> Run:
        assert report.machine is not None
        run = Run.of(self._shop.staffing, report.machine, left, spans, ready)
        while len(run.stretches) > 1 and not self._shop.pausing:
            self._remarks.warn(UNBROKEN, report.name)
            run = Run.of(self._shop.staffing, report.machine, left, spans, run.stretches[1][0])
        return run

    def _tell_of_guesses(self, report: Report, guessed: list[int]) -> None:
        resources = self._shop.values.resources
        if workers := [resources[one].name for one in guessed if not resources[one].is_tool]:
            self._remarks.warn(GUESSED, f"{listed(workers)} for {report.name}")

    def _tell_of_delays(self, report: Report, run: Run, left: Time, spans: Spans) -> None:
        """Name closures and absences, unless it ends as the old plan had it all the same."""
        assert report.operation is not None and report.machine is not None
        shop = self._shop
        planned = self._old.entries.get(report.operation)
        if planned and run.end <= planned.end:
            return
        ends = f"ends at {shop.shown(run.end)}"
        if planned:
            ends += f" instead of {shop.shown(planned.end)}"
        machine = shop.values.machines[report.machine]
        if closures_within(shop, machine, (self._reports.now, run.end)):
            heading = CLOSED_WITH_CREW if spans else CLOSED
            self._remarks.warn(heading, f"{report.name} waits for {machine.name}, and {ends}")

        unattended_end = Run.of(shop.staffing, report.machine, left, {}, run.ready).end
        away = []
        for one, span in spans.items():
            resource = shop.values.resources[one]
            end = Run.of(shop.staffing, report.machine, left, {one: span}, run.ready).end
            has_closure = closures_within(shop, resource, (run.ready, run.reaches(span)))
            # The old plan allowed for the usual breaks, so a later end shows a new shift.
            has_new_shift = planned and report.left is not None and end > planned.end
            if end > unattended_end and (has_closure or has_new_shift):
                away.append(resource.name)
        if away:
            self._remarks.warn(AWAY, f"{report.name} waits for {listed(away)}, and {ends}")
