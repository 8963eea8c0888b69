"""Makes a shop's `Past` from what a planner has: an old plan, rows of progress, or both.

1. `following` and `progress` each turn their source into a `Report` for every begun operation.
   `repeats` keeps old rows from undoing later facts, and `breakdowns` names work in closures.
2. `completing` settles what the reports leave open, and `contradictions` what they disagree on.
3. `facts` gives work under way its crew and its end, and `set_ups` each machine its family.

All of them tell `Remarks` what does not fit, so that the user learns of everything at once.
"""

from dataclasses import replace

from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.model.instance import Instance
from dipso_core.model.past import Past, Split
from dipso_core.model.times import Time

from .breakdowns import warn_of_work_in_closures
from .completing import add_implied, add_missing_times
from .contradictions import check_against_the_shop, settle_rivals
from .facts import facts_of
from .following import carried, followed
from .old_plan import OldPlan
from .progress import reported
from .reports import Remarks, Reports
from .set_ups import set_ups_of
from .work_left import rest_options


def with_past(
    shop: Instance, old: OldPlan, progress: ReportedWork | None, now: Time, remarks: Remarks
) -> Instance:
    """Without progress, the old plan is taken to have been followed."""
    reports = Reports(shop, now)
    carried(reports, old, remarks)
    if progress is None:
        followed(reports, old, remarks)
    else:
        reported(reports, old, progress, remarks)
    add_implied(reports, old, remarks, across_jobs=progress is not None)
    settle_rivals(reports, remarks)
    remarks.refuse_faults()
    warn_of_work_in_closures(reports, old, remarks)
    add_missing_times(reports, old)
    check_against_the_shop(reports, remarks)

    facts = facts_of(reports, old, remarks)
    operations = list(shop.values.operations)
    splits = {}
    for number, done in reports.done_before.items():
        if number not in facts or not facts[number].is_finished:
            step = operations[number]
            splits[number] = Split(done, step.options)
            operations[number] = replace(step, options=rest_options(shop, step.options, done))
    past = Past(now, facts, set_ups_of(reports, old, remarks), splits)
    return shop.with_values(operations=tuple(operations), past=past)
