"""What each machine is set up for, and how far the old plan had changed it over."""

from dipso_core.formats.schedule.matching import machine_named
from dipso_core.formats.schedule.records import family_number
from dipso_core.model.instance import Instance
from dipso_core.model.past import SetUp
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time

from .old_plan import OldPlan
from .reports import Basis, Remarks, Report, Reports
from .work_left import open_between

UNKNOWN = (
    "the family that a machine ran last is not known, so it gets its longest changeover. "
    "To avoid that, keep the order in the workbook"
)


def set_ups_of(reports: Reports, old: OldPlan, remarks: Remarks) -> dict[int, SetUp]:
    shop = reports.shop
    recorded = _recorded(shop, old)
    by_machine = reports.by_machine()
    upcoming: dict[int, ScheduledOperation] = {}  # by machine, the first that has not begun
    for entry in sorted(old.entries.values(), key=lambda entry: (entry.start, entry.end)):
        if entry.operation not in reports.begun:
            upcoming.setdefault(entry.machine, entry)

    set_ups = {}
    for machine, matrix in enumerate(shop.changeover):
        if matrix is None:
            continue
        ran = by_machine.get(machine, [])
        news = [report for report in ran if _is_news(report, reports, old)]
        last = max(news or ran, key=_order, default=None)
        if machine in recorded and not news:
            set_up = recorded[machine]
        elif last is None:
            set_up = SetUp(shop.set_up_for[machine])
        else:
            set_up = SetUp(last.family, is_known=last.family is not None)
            if not set_up.is_known:
                remarks.warn(UNKNOWN, f"{shop.machine_names[machine]}, after {last.name}")
        if machine in upcoming and all(report.is_finished for report in ran):
            ends = [report.end for report in ran if report.end is not None]
            set_up = _changed_over(set_up, upcoming[machine], ends, reports, old)
        set_ups[machine] = set_up
    return set_ups


def _recorded(shop: Instance, old: OldPlan) -> dict[int, SetUp]:
    rows = [*old.rows.values(), *old.removed]
    found = {set_up for row in rows if row.record for set_up in row.record.set_ups}
    set_ups = {}
    for name, family, towards, made in found:
        machine = machine_named(name, shop)
        if machine is None:
            continue
        number = family_number(shop, family)
        set_up = SetUp(number, is_known=family is None or number is not None)
        target = family_number(shop, towards)
        set_ups[machine] = set_up if target is None else set_up._replace(towards=target, made=made)
    return set_ups


def _is_news(report: Report, reports: Reports, old: OldPlan) -> bool:
    """Whether it can have changed the set-up since the old plan was made."""
    if report.basis is Basis.CARRIED:
        return False
    return old.now is None or not report.is_finished or _order(report)[1] >= old.now


def _order(report: Report) -> tuple[Time | float, ...]:
    if not report.is_finished:
        return 1, report.start or 0
    return 0, *(report.rank or (report.end or 0, report.start or 0))


def _changed_over(
    set_up: SetUp, entry: ScheduledOperation, ends: list[Time], reports: Reports, old: OldPlan
) -> SetUp:
    """The old plan makes a changeover as late as it can. If its work is overdue, none counts."""
    shop = reports.shop
    matrix = shop.changeover[entry.machine]
    assert matrix
    family = shop.family_of[entry.operation]
    needed = set_up.changeover(matrix, family)
    if entry.start < reports.now or not needed:
        return set_up
    calendar = shop.calendars[entry.machine]
    row = old.rows[entry.operation]
    if row.record and row.is_as_written:
        since = row.record.changeover_start if row.record.changeover else entry.start
    elif calendar.is_open(entry.start):
        since = calendar.clock(calendar.open_time(entry.start) - needed)
    else:  # a new closure, which the old plan did not allow for
        since = entry.start - needed
    earliest = max(ends, default=min(0, since)) if old.now is None else max([old.now, *ends])
    made = min(needed, open_between(shop, calendar, max(since, earliest), reports.now))
    return set_up._replace(towards=family, made=set_up.made_for(family) + made) if made else set_up
