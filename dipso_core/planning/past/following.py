"""What an old plan says has begun: its own facts, and what it starts before now."""

from fractions import Fraction

from dipso_core.formats.schedule.matching import machine_named
from dipso_core.formats.schedule.records import UNDATED, UNDER_WAY, family_number
from dipso_core.formats.schedule.rows import ScheduleRow
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time, format_number
from dipso_core.model.timetable import in_order_of_time

from .crews import Crewing, crewing
from .old_plan import OldPlan
from .reports import Basis, Remarks, Report, Reports
from .work_left import a_week, left_by_dates, left_by_record, share_done

NOT_BEGUN = "earlier work is in the way of what should have begun, so this is planned again"
MOVED = "work under way may no longer run on its machine, so its rest moves, with a new set-up"
CHANGED = "the routing gives work under way another time than the old plan did"


def carried(reports: Reports, old: OldPlan, remarks: Remarks) -> None:
    """Add the old plan's facts, as they stood then. Work that was under way still is."""
    shop = reports.shop
    if old.now is not None and reports.now < old.now:
        remarks.fault(
            f"{old.name} was made for {shop.shown(old.now)}, which is later than now, "
            f"{shop.shown(reports.now)}. Give a later time, or an earlier plan"
        )
        remarks.refuse_faults()
    _warn_if_long_over(reports, old, remarks)
    for operation, row in old.rows.items():
        if row.record and row.record.done is not None:
            reports.done_before[operation] = row.record.done
        if not _is_fact(row, reports.now):
            continue
        if operation in old.entries:
            report = _report(reports, old, operation, Basis.CARRIED)
            was_running = row.record is not None and row.record.state == UNDER_WAY
            if was_running and row.is_as_written:
                report.is_finished = False
            if row.record and was_running:
                report.counted = row.record.counted
            elif row.record:
                report.has_reported_end = report.is_finished and not row.record.is_assumed
            reports.begun[operation] = report
        else:
            remarks.fault(_lost_machine(old, row))
    _add_departed(reports, old, [row for row in old.removed if _is_fact(row, reports.now)])


def followed(reports: Reports, old: OldPlan, remarks: Remarks) -> None:
    """Add all that the old plan starts before now, and let time pass for what was under way."""
    now = reports.now
    for operation, row in old.rows.items():
        if operation not in old.entries and row.start < now:
            remarks.fault(_lost_machine(old, row))
    since_then = [row for row in old.removed if row.start < now and not _is_fact(row, now)]
    _add_departed(reports, old, since_then)

    busy_until: dict[tuple[str, int], Time] = {}
    for entry in in_order_of_time(reports.shop, old.entries.values()):
        operation = entry.operation
        report = reports.begun.get(operation)
        if report is None and entry.start >= now:
            continue
        taken = _taken_by(reports, entry)
        if report is None:
            report = _report(reports, old, operation, Basis.FOLLOWED)
            is_free = all(busy_until.get(one, entry.start) <= entry.start for one in taken)
            if not (is_free and _is_ready(reports, old, entry)):
                remarks.warn(NOT_BEGUN, report.name)
                continue
            reports.begun[operation] = report
        elif entry.end <= now and now != old.now:
            report.is_finished = True
        busy_until |= {one: max(entry.end, busy_until.get(one, entry.end)) for one in taken}
        if not report.is_finished:
            go_on_as_planned(reports, old, report, remarks)


def go_on_as_planned(reports: Reports, old: OldPlan, report: Report, remarks: Remarks) -> None:
    """Give work under way what the old plan leaves it, or break it off if it must move."""
    assert report.operation is not None
    report.left = left_in_plan(reports, old, report.operation)
    record = old.record(report.operation)
    option = _crewing(reports, old.entries[report.operation]).option
    times_today = [one.time for one in reports.options_of_run(report)]
    was_allowed = record is None or record.time is not None
    if was_allowed and not report.options:
        time = record.time if record and record.time else option.time
        setup = record.setup if record else option.setup
        move(reports, report, share_done(report.left, time, setup), remarks)
    elif record and record.time is not None and record.time not in times_today:
        growth = max(0, option.time - record.time)
        report.left += growth
        report.work = record.work + growth
        result = "which is added" if growth else "but it keeps what the old plan leaves it"
        times = f"{format_number(option.time)} in place of {format_number(record.time)}"
        remarks.warn(CHANGED, f"{report.name} takes {times}, {result}")


def move(reports: Reports, report: Report, share_of_run: Time, remarks: Remarks) -> None:
    """Break off a run, which has made this share of the pieces that it was to make."""
    assert report.operation is not None and report.machine is not None
    before = reports.done_before.get(report.operation, 0)
    done = before + (1 - before) * share_of_run if report.done is None else report.done
    reports.break_off(report.operation, Fraction(done))
    machine = reports.shop.machine_names[report.machine]
    remarks.warn(MOVED, f"{report.name} leaves {machine} with {float(done):.0%} of its pieces done")


def left_in_plan(reports: Reports, old: OldPlan, operation: int) -> Time:
    row = old.rows[operation]
    entry = old.entries[operation]
    if row.record and row.is_as_written:
        return left_by_record(row.record, reports.now)
    if entry.end <= reports.now:
        return 0
    option, spans = _crewing(reports, entry)
    is_typed = row.record is not None and row.record.end != row.end
    return left_by_dates(reports.shop, entry, option.time, spans, reports.now, is_typed)


def departed(reports: Reports, old: OldPlan, row: ScheduleRow) -> Report:
    """The work of an order that has left the shop keeps its machine no longer than until now."""
    shop = reports.shop
    has_family = row.record is not None and row.record.family is not None
    return Report(
        None,
        Basis.CARRIED if _is_fact(row, reports.now) else Basis.FOLLOWED,
        old.place(row) if row.place else "",
        f"operation {row.operation} of {row.job}",
        machine_named(row.machine, shop),
        row.start,
        min(reports.now, row.start if row.end is None else row.end),
        is_finished=True,
        family=family_number(shop, row.record.family if row.record and has_family else row.family),
    )


def _warn_if_long_over(reports: Reports, old: OldPlan, remarks: Remarks) -> None:
    """Long is a week or, in a shop without dates, as long as the plan took."""
    if not old.entries:
        return
    shop = reports.shop
    start = min(entry.start for entry in old.entries.values())
    end = max(entry.end for entry in old.entries.values())
    if reports.now - end > (a_week(shop.clock) if shop.clock else end - start):
        slip = "its day and month" if shop.clock else "its unit"
        remarks.warn(
            f"now, {shop.shown(reports.now)}, is long after the end of {old.name}, "
            f"{shop.shown(end)}. Check {slip}, and that this is the latest plan"
        )


def _is_fact(row: ScheduleRow, now: Time) -> bool:
    """A planner takes a fact back by typing a later start."""
    return bool(row.record and row.record.state) and row.start <= now


def _report(reports: Reports, old: OldPlan, operation: int, basis: Basis) -> Report:
    entry = old.entries[operation]
    row = old.rows[operation]
    report = Report(
        operation,
        basis,
        old.place(row) if row.place else "",
        reports.shop.values.operation_name(operation),
        entry.machine,
        entry.start,
        entry.end,
        is_finished=entry.end <= reports.now,
        crew=entry.resources,
        options=reports.options_on(operation, entry.machine),
        family=reports.shop.family_of[operation],
    )
    if row.record and row.is_as_written:
        report.work = row.record.work
        report.changeover = row.record.changeover
        report.is_dated = report.is_exact = row.record.state != UNDATED
    return report


def _add_departed(reports: Reports, old: OldPlan, rows: list[ScheduleRow]) -> None:
    dated = [row for row in rows if not (row.record and row.record.state == UNDATED)]
    reports.departed += [departed(reports, old, row) for row in dated]


def _lost_machine(old: OldPlan, row: ScheduleRow) -> str:
    return (
        f"{old.place(row)}: operation {row.operation} of {row.job} began on {row.machine}, "
        "which the shop no longer has. Keep the machine, and give it a closure"
    )


def _crewing(reports: Reports, entry: ScheduledOperation) -> Crewing:
    options = reports.options_on(entry.operation, entry.machine)
    run = Report(entry.operation, Basis.FOLLOWED, "", "", entry.machine, options=options)
    return crewing(reports.shop, reports.options_of_run(run), entry.resources)


def _taken_by(reports: Reports, entry: ScheduledOperation) -> list[tuple[str, int]]:
    """What it keeps to its end. When a setter left, only the calendars of that day could tell."""
    taken = []
    if reports.shop.occupies(entry.machine, entry.end - entry.start):
        taken.append(("machine", entry.machine))
    if entry.resources and entry.end > entry.start:
        option, spans = _crewing(reports, entry)
        taken += [("resource", one) for one, span in spans.items() if span >= option.time]
    return taken


def _is_ready(reports: Reports, old: OldPlan, entry: ScheduledOperation) -> bool:
    """Whether those of its predecessors that the old plan has end before it."""
    for before in reports.shop.values.precedence.predecessors[entry.operation]:
        planned = old.entries.get(before)
        if planned and (before not in reports.begun or planned.end > entry.start):
            return False
    return True
