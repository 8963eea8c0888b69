"""The reasons of one schedule in a compact form, since a page holds a whole front of them."""

from typing import Any

import numpy as np

from .overview import Overview
from .reasons_in_words import Length, why_late

SHOWN = 3  # of the queues of a job, and of the orders in its way in each


def reasons_as_columns(view: Overview, length: Length, most: int | None = None) -> dict[str, Any]:
    """Plain lists for JSON, with times in the shop's unit.

    Wording takes time, so only the `most` latest jobs get a sentence and queues.

    Returns:
        late: The late jobs, the latest first.
        why: For each of those, its sentence.
        parts: For each key of `PARTS` that any job has, a time by job.
        queues: By job, its longest queues, each as a place, a time and the orders in the way.
    """
    reasons = view.reasons
    latest = np.argsort(-view.late_by, kind="stable")[:most]
    floats = view.exact.floats
    return {
        "late": reasons.late,
        "why": [why_late(view, job, length) for job in reasons.late[:most]],
        "parts": {
            name: floats(ticks).tolist() for name, ticks in reasons.parts.items() if np.any(ticks)
        },
        "queues": {job: _queues(view, job) for job in latest.tolist()},
    }


def _queues(view: Overview, job: int) -> list[tuple[int, float, list[int]]]:
    scale = view.survey.shop.scale
    queues = []
    for place, ticks in view.reasons.queues.of(job, SHOWN):
        orders = [order for order, _ in view.reasons.in_the_way(job, place, SHOWN)]
        queues.append((place, float(ticks / scale), orders))
    return queues
