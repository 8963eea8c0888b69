"""Columns that several sheets of plan.xlsx have."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from dipso_core.words import due_date

from .handout import Handout
from .sheets import Columns, if_filled


def about_jobs(handout: Handout, numbers: Iterable[int]) -> Columns:
    jobs = [handout.shop.values.jobs[number] for number in numbers]
    columns: Columns = {handout.noun: [job.name for job in jobs]}
    if handout.has_products:
        columns["product"] = [job.product for job in jobs]
        columns["quantity"] = [job.quantity for job in jobs]
    return columns


def details_of_jobs(handout: Handout, numbers: Iterable[int], *fields: str) -> Columns:
    """Fields of `Job`, such as "customer", if any of the jobs has them."""
    jobs = [handout.shop.values.jobs[number] for number in numbers]
    return if_filled({field: [getattr(job, field) for job in jobs] for field in fields})


def moments(handout: Handout, times: Iterable[Any]) -> list[datetime | float | None]:
    """Times as dates, if the shop has a start."""
    clock = handout.shop.clock
    numbers = [None if time is None else float(time) for time in times]
    if clock is None:
        return list(numbers)
    return [None if number is None else clock.date(number) for number in numbers]


def due_dates(handout: Handout, jobs: Iterable[int]) -> list[date | float | None]:
    clock = handout.shop.clock
    dues = [handout.shop.due[job] for job in jobs]
    if clock is None:
        return list(moments(handout, dues))
    return [None if due is None else due_date(clock, due) for due in dues]


def with_unit(handout: Handout, heading: str) -> str:
    return f"{heading} ({handout.unit})" if handout.unit else heading
