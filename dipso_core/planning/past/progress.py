"""What rows of progress say has begun. They add to the old plan's facts, or correct them."""

from collections.abc import Iterator

from dipso_core.formats.names import name_key
from dipso_core.formats.progress.rows import ProgressRow, ReportedWork
from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time
from dipso_core.words import plural

from .crews import crewing
from .following import departed, go_on_as_planned, left_in_plan, move
from .old_plan import OldPlan
from .repeats import is_news, pieces_done, up_to_date
from .reports import Basis, Remarks, Report, Reports
from .work_left import share_done, worked

DIFFERENT = "the sheet of progress and the work lists differ, and the sheet counts"
STOPPED = "stopped work frees its machine and its workers, and its rest gets a new set-up"
_COMPARED = {"machine": "machine", "started": "start", "finished": "end", "workers": "workers"}


def joined(
    sheet: ReportedWork | None, typed: ReportedWork | None, remarks: Remarks
) -> ReportedWork | None:
    """Each fills the other's blanks. Of two counts, the higher is the later one."""
    if sheet is None or typed is None:
        return sheet or typed
    rows = {_subject(row): row for row in sheet.rows}
    for row in typed.rows:
        first = rows.get(_subject(row))
        rows[_subject(row)] = _joined_row(first, row, remarks) if first else row
    return ReportedWork(tuple(rows.values()), sheet.faults + typed.faults)


def reported(reports: Reports, old: OldPlan, progress: ReportedWork, remarks: Remarks) -> None:
    for fault in progress.faults:
        remarks.fault(fault)
    _warn_if_nothing_is_new(reports, old, progress, remarks)
    gone = [departed(reports, old, row) for row in old.removed]
    removed = {name_key(report.title): report for report in gone}
    for given in progress.rows:
        row = _until_now(given, reports.shop, reports.now)
        if later := next(_later_than_now(row, reports.shop, reports.now), None):
            remarks.fault(later)
        elif row.operation is None:
            _add_departed(reports, row, removed.get(name_key(row.title)))
        elif current := up_to_date(row, reports, old, remarks):
            _add(reports, old, current, remarks)
    for report in list(reports.begun.values()):
        if report.basis is Basis.CARRIED and not report.is_finished:
            go_on_as_planned(reports, old, report, remarks)
            report.is_finished = report.left == 0 and _is_overtaken(report, reports)


def _warn_if_nothing_is_new(
    reports: Reports, old: OldPlan, progress: ReportedWork, remarks: Remarks
) -> None:
    due = [at for at, row in old.rows.items() if row.start < reports.now and at not in old.begun]
    if due and not any(is_news(row, reports, old) for row in progress.rows):
        remarks.warn(
            "the progress has nothing new since the old plan was made, so none of the work that "
            f"it starts before now has begun ({plural(len(due), 'operation')}). Bring the progress "
            "up to date or, to take that plan as followed, delete the sheet"
        )


def _is_overtaken(report: Report, reports: Reports) -> bool:
    """Whether its time was up when its machine went on to other work, and so it must have ended."""
    assert report.end is not None
    if report.machine in reports.shop.unlimited:
        return False
    typed = [one for one in reports if one.basis is Basis.TYPED and one.machine == report.machine]
    return any(report.end <= (reports.now if one.start is None else one.start) for one in typed)


def _subject(row: ProgressRow) -> int | str:
    return row.title if row.operation is None else row.operation


def _is_about_the_rest(later: ProgressRow, row: ProgressRow) -> bool:
    """Whether the work that a row left unfinished has since gone on in a run of its own."""
    if row.is_finished or row.done is None:
        return False
    has_new_start = later.started is not None and (
        row.started is None or later.started > row.started
    )
    if row.is_stopped:
        return has_new_start or later.is_finished or (later.done or 0) > row.done
    return has_new_start and later.machine != row.machine


def _joined_row(first: ProgressRow, second: ProgressRow, remarks: Remarks) -> ProgressRow:
    if _is_about_the_rest(second, first):
        return second
    for field, word in _COMPARED.items():
        values = [getattr(row, field) for row in (first, second)]
        if field == "workers":
            values = [set(workers) or None for workers in values]
        if None not in values and values[0] != values[1]:
            places = f"{first.place} and {second.place}"
            remarks.warn(DIFFERENT, f"on the {word} of {first.title} ({places})")
    is_finished = first.is_finished or second.is_finished
    counts = [row.done for row in (first, second) if row.done is not None]
    by_start = second if first.started is None else first
    by_end = second if first.finished is None else first
    by_machine = second if first.machine is None else first
    return first._replace(
        machine=by_machine.machine,
        routed=by_machine.routed,
        workers=first.workers or second.workers,
        started=by_start.started,
        worked_before_start=by_start.worked_before_start,
        finished=by_end.finished,
        is_finished=is_finished,
        done=None if is_finished else max(counts, default=None),
        is_rough=by_start.is_rough or by_end.is_rough,
        set_up_end=second.set_up_end,
        is_stopped=(first.is_stopped or second.is_stopped) and not is_finished,
    )


def _until_now(row: ProgressRow, shop: Instance, now: Time) -> ProgressRow:
    """Work that was finished today, with no time of day, was finished by now."""
    if not row.is_rough or row.finished is None or shop.clock is None:
        return row
    is_today = 0 < (row.finished - now) * SECONDS[shop.clock.unit] <= SECONDS["days"]
    return row._replace(finished=now) if is_today else row


def _later_than_now(row: ProgressRow, shop: Instance, now: Time) -> Iterator[str]:
    times = {"started": row.started, "set up": row.set_up_end, "finished": row.finished}
    for verb, time in times.items():
        if time is not None and time > now:
            yield (
                f"{row.place} has {row.title} {verb} at {shop.shown(time)}, which is later than "
                f"now, {shop.shown(now)}. Correct the row, or the present time"
            )


def _add_departed(reports: Reports, row: ProgressRow, planned: Report | None) -> None:
    """The shop no longer knows its family, but the old plan may."""
    is_known = planned is not None and planned.basis is Basis.CARRIED
    if planned and is_known and row.machine in (None, planned.machine) and row.finished is None:
        return
    report = Report(
        None,
        Basis.TYPED,
        row.place,
        row.title,
        planned.machine if planned and row.machine is None else row.machine,
        row.started,
        row.finished,
        is_finished=True,
        family=planned.family if planned and planned.family is not None else row.family,
    )
    if planned and row.started is None and row.finished is None:
        report.rank = min(planned.end or 0, reports.now), planned.start or 0
    reports.departed.append(report)


def _add(reports: Reports, old: OldPlan, row: ProgressRow, remarks: Remarks) -> None:
    operation = row.operation
    assert operation is not None
    earlier = reports.begun.get(operation)
    planned = old.entries.get(operation)
    machine = planned.machine if row.machine is None and planned else row.machine
    report = Report(
        operation,
        Basis.TYPED,
        row.place,
        row.title,
        machine,
        row.started,
        row.finished,
        row.is_finished,
        crew=row.workers,
        options=reports.options_on(operation, machine) or row.routed,
        done=row.done,
        counted=pieces_done(row, reports.shop),
        has_reported_end=row.is_finished,
        set_up_end=row.set_up_end,
        worked_before_start=row.worked_before_start,
        family=reports.shop.family_of[operation],
        is_exact=not row.is_rough,
    )
    reports.begun[operation] = report
    if earlier and _is_the_same_run(earlier, report):
        _inherit(report, earlier)
    if report.is_finished:
        return
    if row.is_stopped and row.done is not None:
        reports.break_off(operation, row.done)
        remarks.warn(STOPPED, report.name)
        return

    began_as_planned = planned and (planned.machine, planned.start) == (machine, report.start)
    is_as_planned = began_as_planned and report.done is None and report.set_up_end is None
    if is_as_planned and earlier and not earlier.is_finished:
        go_on_as_planned(reports, old, report, remarks)
        return
    if is_as_planned:
        report.least_left = left_in_plan(reports, old, operation)
    if row.routed and not reports.options_on(operation, machine):
        move(reports, report, _share_of_run(reports, report), remarks)


def _is_the_same_run(earlier: Report, report: Report) -> bool:
    return earlier.machine == report.machine and report.start in (None, earlier.start)


def _inherit(report: Report, earlier: Report) -> None:
    """A fact stays as it is, in all that its row does not correct."""
    if report.counted is None:
        report.counted = earlier.counted
    if report.is_finished and earlier.is_finished and report.end in (None, earlier.end):
        report.basis = Basis.CARRIED
        report.end = earlier.end
        report.work = earlier.work
        report.is_dated = earlier.is_dated
    elif not earlier.is_dated:
        return
    report.start = earlier.start
    report.changeover = earlier.changeover


def _share_of_run(reports: Reports, report: Report) -> Time:
    if report.start is None or report.machine is None:
        return 0
    shop = reports.shop
    option, spans = crewing(shop, reports.options_of_run(report), report.crew)
    period = report.start, reports.now
    done = worked(shop, report.machine, option.time, spans, period, report.worked_before_start)
    return share_done(max(report.least_left, option.time - done), option.time, option.setup)
