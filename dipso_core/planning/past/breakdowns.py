"""Closures that an old plan did not know. They undo none of its work, so the user must be told."""

from collections.abc import Iterable, Iterator

from dipso_core.formats.schedule.records import UNDER_WAY
from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.past import Period
from dipso_core.model.run import Run, Spans
from dipso_core.model.times import Time, format_number
from dipso_core.model.values import Machine, Resource

from .crews import crewing
from .old_plan import OldPlan
from .reports import Basis, Remarks, Report, Reports

COUNTED = (
    "work during a closure counts as done, because the old plan had it so and no progress says "
    "otherwise. If it stood still, plan again from that plan with --now at the closure's "
    "beginning, or enter the progress, with the quantity done"
)


def closures_within(shop: Instance, owner: Machine | Resource, period: Period) -> list[Period]:
    """Without the breaks between shifts, which only a shop with dates has."""
    closures = [(one.since, one.until) for one in owner.downtime] if shop.clock else owner.closed
    cut = [(max(since, period[0]), min(until, period[1])) for since, until in closures]
    return [(since, until) for since, until in cut if since < until]


def warn_of_work_in_closures(reports: Reports, old: OldPlan, remarks: Remarks) -> None:
    shop = reports.shop
    for operation, report in (reports.begun | reports.broken_off).items():
        if not _goes_by_the_plan(report, old):
            continue
        for owner, lost in _work_in_closures(report, reports, old):
            when = f"from {shop.shown(lost[0][0])} to {shop.shown(lost[-1][1])}"
            sentence = f"{report.name} {when}, during a closure of {owner.name}"
            if old.rows[operation].is_as_written:
                work = sum(until - since for since, until in lost)
                sentence += f" ({_in_hours(shop, work)} of work)"
            remarks.warn(COUNTED, sentence)


def _goes_by_the_plan(report: Report, old: OldPlan) -> bool:
    """Whether only the old plan tells how far it has come since that plan was made."""
    assert report.operation is not None
    if report.basis is Basis.CARRIED:
        record = old.record(report.operation)
        return record is not None and record.state == UNDER_WAY
    return report.basis is Basis.FOLLOWED or report.left is not None


def _work_in_closures(
    report: Report, reports: Reports, old: OldPlan
) -> Iterator[tuple[Machine | Resource, list[Period]]]:
    assert report.operation is not None
    shop = reports.shop
    entry = old.entries[report.operation]
    row = old.rows[report.operation]
    option, spans = crewing(shop, reports.options_of_run(report), entry.resources)
    since = entry.start if old.now is None else max(entry.start, old.now)
    record = row.record if row.is_as_written else None
    planned = Run(since, _without([(since, entry.end)], record.pauses if record else ()))
    done_before = max(0, option.time - planned.done_by(entry.end))

    owners: dict[Machine | Resource, Spans] = {shop.values.machines[entry.machine]: {}}
    owners |= {shop.values.resources[one]: {one: span} for one, span in spans.items()}
    for owner, held in owners.items():
        if record is None and entry.start >= 0:
            # Its pauses are not known, but it may have left time for this owner's closures.
            today = Run.of(shop.staffing, entry.machine, option.time, held, entry.start)
            if today.end <= entry.end:
                continue
        span = min(held.values(), default=option.time)
        let_go = entry.end if span >= option.time else planned.reaches(max(0, span - done_before))
        so_far = [(start, min(end, let_go, reports.now)) for start, end in planned.stretches]
        lost = {part for period in so_far for part in closures_within(shop, owner, period)}
        if lost:
            yield owner, _disjoint(lost)


def _without(periods: list[Period], gaps: Iterable[Period]) -> list[Period]:
    for gap_start, gap_end in gaps:
        before = [(since, min(until, gap_start)) for since, until in periods]
        after = [(max(since, gap_end), until) for since, until in periods]
        periods = [(since, until) for since, until in before + after if since < until]
    return sorted(periods)


def _disjoint(periods: Iterable[Period]) -> list[Period]:
    """Rows of closures may overlap."""
    parts: list[Period] = []
    for period in sorted(periods):
        parts += _without([period], parts)
    return parts


def _in_hours(shop: Instance, time: Time) -> str:
    unit = shop.values.unit
    if unit is None:
        return format_number(time)
    hours, minutes = divmod(round(time * SECONDS[unit] / SECONDS["minutes"]), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
