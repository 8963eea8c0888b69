"""The sheets of plan.xlsx that say how the plan does, and why."""

from dipso_core.words import listed

from .columns import about_jobs, details_of_jobs, due_dates, moments, with_unit
from .handout import Handout
from .lateness import PARTS, Lateness
from .overview import Overview
from .reasons_in_words import why_late
from .sheets import Columns, Sheet, if_filled


def write_summary(sheet: Sheet, handout: Handout, view: Overview) -> None:
    row = handout.picked
    sheet.add_title(f"{handout.shop.name}, schedule {row + 1}{handout.note_in_brackets(row)}")
    sheet.add_paragraphs(handout.sentences(view, row))
    late = view.reasons.late
    if not late:
        return
    sheet.add_title(f"Late {handout.noun}s")
    columns = {
        **about_jobs(handout, late),
        **details_of_jobs(handout, late, "customer"),
        "due": due_dates(handout, late),
        "completion": moments(handout, view.completion[late]),
        "late by": [handout.length(time) for time in view.late_by[late]],
        "why": [why_late(view, job, handout.length) for job in late],
    }
    sheet.add_table(columns)


def where_time_goes(handout: Handout, view: Overview) -> Columns:
    """For each order, the parts that add up to the time from its release to its completion."""
    orders = handout.parts.orders
    reasons = [view.reasons.of(order) for order in orders]
    totals = [sum(one.parts.values()) for one in reasons]
    parts = {
        with_unit(handout, words): [one.parts[name] or None for one in reasons]
        for name, words in PARTS.items()
    }
    return {
        handout.noun: [handout.shop.job_names[order] for order in orders],
        with_unit(handout, "release to completion"): totals,
        **if_filled(parts | {"queues": [_queues(handout, view, one) for one in reasons]}),
    }


def _queues(handout: Handout, view: Overview, lateness: Lateness) -> str | None:
    lines = []
    for queue in lateness.queues:
        ahead = listed([handout.shop.job_names[order] for order, _ in queue.behind], limit=3)
        length = handout.length(float(queue.time))
        lines.append(f"{length} for {view.survey.names[queue.place]}, behind {ahead}")
    return "\n".join(lines) or None
