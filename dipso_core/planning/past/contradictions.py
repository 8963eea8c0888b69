"""Where the reports disagree with each other, or with the shop as it is today."""

from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time

from .crews import crewing
from .reports import Basis, Remarks, Report, Reports

BROKEN_OFF = "work is taken as broken off, and its rest is planned with a new set-up"
MISFITS = (
    "what has begun stays as it is, though it does not fit the shop. "
    "If it did not happen so, say in the progress what did"
)
# The rules that real work keeps too. It may well take longer than planned, or run after hours.
_DATE_RULES = ("release", "not_before")
_ORDER_RULES = ("precedence", "after", "wait", "overlap", "resource_overlap")


def settle_rivals(reports: Reports, remarks: Remarks) -> None:
    """Of the operations that are under way on one machine, only the latest can be running."""
    for machine, on_machine in reports.by_machine().items():
        name = reports.shop.machine_names[machine]
        begun = [one for one in on_machine if one.operation in reports.begun]
        rivals = [one for one in begun if not one.is_finished]
        # One that has a count and no start is the likelier to have been put aside.
        rivals.sort(key=lambda one: (one.start is not None, one.start or 0))
        for report in rivals[:-1]:
            running = rivals[-1]
            both = f"{report.name} and {running.name} are both under way on {name}"
            assert report.operation is not None
            if report.start == running.start:
                remarks.fault(f"{both}. Give each its own start, or its end")
            elif report.done is None or _has_begun_follower(report.operation, reports):
                remarks.fault(
                    f"{both}. If the first is finished, give its end; "
                    "if it was broken off, give its quantity done"
                )
            else:
                reports.break_off(report.operation, report.done)
                remarks.warn(BROKEN_OFF, f"the first, as {both}")


def check_against_the_shop(reports: Reports, remarks: Remarks) -> None:
    """Name every misfit but those that were known when the old plan was made."""
    shop = reports.shop
    exact = [one for one in reports.begun.values() if one.is_exact and one.machine is not None]
    entries = [_entry(report, reports) for report in exact]
    # The calendars do not reach back before the start, and so cannot judge what lies there.
    known = [
        entry
        for entry, report in zip(entries, exact, strict=True)
        if report.basis is Basis.CARRIED or (report.basis is Basis.FOLLOWED and entry.start < 0)
    ]
    is_typed = any(report.basis is Basis.TYPED for report in reports)
    faults = broken_rules(shop, entries) if len(known) < len(entries) else []
    old_faults = set(broken_rules(shop, known)) if known and faults else set()
    for report in reports.begun.values():
        for sentence in _too_soon(report, reports) + _wrong_means(report, reports):
            remarks.warn(MISFITS, sentence)
    still_to_pause = tuple(f"pausing: {one.title} " for one in exact if not one.is_finished)
    for fault in faults:
        rule = fault.partition(":")[0]
        is_said = rule in ("missing", "start", "eligibility", *_DATE_RULES) or fault in old_faults
        is_said = is_said or fault.startswith(still_to_pause)
        if not is_said and (rule in _ORDER_RULES or not is_typed):
            remarks.warn(MISFITS, fault)


def _has_begun_follower(operation: int, reports: Reports) -> bool:
    successors = reports.shop.values.precedence.successors[operation]
    return any(after in reports.begun for after in successors)


def _entry(report: Report, reports: Reports) -> ScheduledOperation:
    assert report.operation is not None and report.machine is not None
    assert report.start is not None
    shop = reports.shop
    option, spans = crewing(shop, reports.options_of_run(report), report.crew)
    crew = tuple(spans)
    end: Time = report.end if report.is_finished and report.end is not None else reports.now
    if not report.is_finished and report.basis is Basis.FOLLOWED:
        # Its end is still to be worked out, and so is no misfit.
        fits = option.needs.are_met_by(crew)
        end = shop.staffing.course(option, crew, report.start).end if fits else end
    return ScheduledOperation(
        report.operation, report.machine, report.start, end, report.place, crew
    )


def _too_soon(report: Report, reports: Reports) -> list[str]:
    """A date that is still to come is named every time, as the work may not have begun at all."""
    assert report.operation is not None and report.start is not None
    shop = reports.shop
    step = shop.values.operations[report.operation]
    is_first = report.operation == 0 or shop.job_of[report.operation - 1] != step.job
    dates = {
        "release": ("its job's release at ", shop.release[step.job] if is_first else 0),
        "not_before": ("", step.not_before),
    }
    began = f"{report.name} began at {shop.shown(report.start)}"
    is_news = report.is_exact and report.basis is not Basis.CARRIED
    return [
        f"{rule}: {began}, before {what}{shop.shown(date)}"
        for rule, (what, date) in dates.items()
        if date > max(0, report.start if is_news else reports.now)
    ]


def _wrong_means(report: Report, reports: Reports) -> list[str]:
    shop = reports.shop
    if report.machine is None or report.basis not in (Basis.TYPED, Basis.FOLLOWED):
        return []
    machine = shop.machine_names[report.machine]
    if not report.options:
        return [f"eligibility: {report.name} cannot run on {machine}"]
    able = {one for option in report.options for need in option.needs for one in need.any_of}
    return [
        f"needs: {report.name} does not call for {shop.resource_names[one]} on {machine}"
        for one in report.crew
        if one not in able and report.basis is Basis.TYPED
    ]
