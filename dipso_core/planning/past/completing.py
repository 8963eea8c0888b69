"""What the reports imply, and the times that they leave out."""

import math

from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import in_order_of_precedence

from .old_plan import OldPlan
from .reports import Basis, Remarks, Report, Reports

NOT_IN_PLAN = "this is not in the old plan, but is taken as done, because what follows it has begun"
OTHER_ORDER = "this order is taken as done, because one that must come after it has begun"
NO_END = "this has no end, but is taken as finished, because what follows it has begun"
NOT_PLANNED_FOR = "this has begun, but needs work that has not. That is planned all the same"


def add_implied(reports: Reports, old: OldPlan, remarks: Remarks, across_jobs: bool) -> None:
    """What comes before begun work is done.

    An old plan that was merely followed is no evidence that another job, new to it, is done.
    """
    shop = reports.shop
    precedence = shop.values.precedence
    for operation in reversed(in_order_of_precedence(shop)):
        followers = reports.of(precedence.successors[operation])
        if not followers:
            continue
        if report := reports.begun.get(operation):
            if not report.is_finished:
                _settle_unfinished(report, followers, remarks)
        elif operation in reports.broken_off:
            remarks.fault(
                f"{reports.broken_off[operation].name} is broken off or must move, but "
                f"{followers[0].name}, which follows it, has begun. Say that the one is finished, "
                "or that the other has not begun"
            )
        else:
            _imply(operation, followers, reports, old, remarks, across_jobs)


def add_missing_times(reports: Reports, old: OldPlan) -> None:
    """Work fits in before what follows it. Where nothing tells when, it takes no time."""
    shop = reports.shop
    by_machine = reports.by_machine()
    order = reversed(in_order_of_precedence(shop))
    for report in [*(reports.begun[at] for at in order if at in reports.begun), *reports.departed]:
        if report.start is None or (report.is_finished and report.end is None):
            report.is_exact = False
            neighbours = by_machine.get(-1 if report.machine is None else report.machine, [])
            _date(report, [one for one in neighbours if one is not report], reports, old)


def _imply(
    operation: int,
    followers: list[Report],
    reports: Reports,
    old: OldPlan,
    remarks: Remarks,
    across_jobs: bool,
) -> None:
    shop = reports.shop
    title = shop.values.operation_name(operation)
    job = shop.job_of[operation]
    has_own_follower = any(one.operation == operation + 1 for one in followers)
    is_within_job = has_own_follower and shop.job_of[operation + 1] == job
    is_new = bool(old.rows) and operation not in old.rows
    # An assembly that had begun without this part when the old plan was made cannot vouch for it.
    vouches = any(one.operation not in old.begun for one in followers)
    if not is_within_job and not (across_jobs and vouches):
        remarks.warn(NOT_PLANNED_FOR, f"{followers[0].name} needs {title}")
        return
    if is_new:
        remarks.warn(NOT_IN_PLAN, title)
    elif not is_within_job and shop.weight[job]:  # a part has none
        remarks.warn(OTHER_ORDER, f"{shop.job_names[job]}, before {followers[0].name}")
    machines = {machine for machine, _ in shop.operations[operation]}
    machine = old.entries[operation].machine if operation in old.entries else None
    if machine is None and len(machines) == 1:
        machine = machines.pop()
    reports.begun[operation] = Report(
        operation,
        Basis.IMPLIED,
        "",
        title,
        machine,
        is_finished=True,
        options=reports.options_on(operation, machine),
        family=shop.family_of[operation],
    )


def _settle_unfinished(report: Report, followers: list[Report], remarks: Remarks) -> None:
    """If it has a count and what follows is under way, pieces have gone ahead, and both go on."""
    finished = [one for one in followers if one.is_finished]
    if report.done is not None and finished:
        remarks.fault(
            f"{report.name} has pieces left, but {finished[0].name}, which follows it, is "
            "finished. Say that both are finished, or give the later one a count"
        )
    elif report.done is None and (finished or any(map(_is_new_start, followers))):
        if report.basis is Basis.TYPED or report.left:
            remarks.warn(NO_END, f"{report.name}, before {followers[0].name}")
        report.is_finished = True
        report.end = None


def _is_new_start(report: Report) -> bool:
    """Whether a row has it under way, and the old plan did not know that."""
    return report.basis is Basis.TYPED and report.left is None


def _date(report: Report, neighbours: list[Report], reports: Reports, old: OldPlan) -> None:
    operation = report.operation
    before: list[Report] = []
    after: list[Report] = []
    planned = None
    length: Time = 0
    if operation is not None:
        precedence = reports.shop.values.precedence
        before = reports.of(precedence.predecessors[operation])
        after = reports.of(precedence.successors[operation])
        planned = old.entries.get(operation)
        length = reports.options_of_run(report)[0].time
    if planned and planned.machine != report.machine:
        planned = None
    latest = min([reports.now, *(one.start for one in after if one.start is not None)])

    if report.start is not None:
        starts = [one.start for one in neighbours if one.start is not None]
        is_as_planned = planned is not None and planned.start == report.start
        end = planned.end if planned and is_as_planned else report.start + length
        next_starts = [start for start in starts if start > report.start]
        report.end = max(report.start, min([end, latest, *next_starts]))
    elif report.end is not None or not report.is_finished:
        until = reports.now if report.end is None else report.end
        start = planned.start if planned and planned.start < until else until - length
        ends = [one.end for one in neighbours + before if one.is_finished and one.end is not None]
        report.start = max([start, *(end for end in ends if end <= until)])
    elif planned and _fits(planned, latest, neighbours, before):
        report.start = planned.start
        report.end = planned.end
    else:
        report.start = report.end = latest
        report.is_dated = False
        if planned:
            report.rank = min(planned.end, latest), planned.start
        elif not report.rank and (report.basis is Basis.IMPLIED or operation is None):
            report.rank = -math.inf if old.now is None else old.now, math.inf, latest


def _fits(
    planned: ScheduledOperation, latest: Time, neighbours: list[Report], before: list[Report]
) -> bool:
    """Whether the old plan's times agree with all that is known."""
    ends = [one.end for one in before if one.end is not None]
    if planned.end > latest or any(planned.start < end for end in ends):
        return False
    for other in neighbours:
        until = other.end if other.is_finished else math.inf
        if other.start is None or until is None or not other.is_dated:
            continue
        if other.start < planned.end and planned.start < until:
            return False
    return True
