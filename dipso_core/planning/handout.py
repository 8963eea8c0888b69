"""A front with all that the page, the workbook and the terminal say of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.formats.instance import Reading
from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import format_number
from dipso_core.words import percent, plural

from .changes import Changes
from .overview import Arrays, Overview


@dataclass
class Handout:
    reading: Reading
    front: NDArray[Any]
    notes: Sequence[str]  # what sets each row apart, if anything
    picked: int
    changes: Changes | None = None

    @property
    def shop(self) -> Instance:
        return self.reading.instance

    @property
    def noun(self) -> str:
        """What the user calls a job."""
        return "order" if self.reading.products else "job"

    @property
    def has_due_dates(self) -> bool:
        return "due" in self.shop.terms

    @cached_property
    def _arrays(self) -> Arrays:
        return Arrays(self.shop)

    def overview(self, schedule: Schedule) -> Overview:
        return Overview(self._arrays, schedule)

    def sentences(self, view: Overview) -> list[str]:
        """What a planner asks first."""
        shop, machine = self.shop, view.bottleneck
        done = (
            f"on {shop.clock.date(view.makespan):%a %Y-%m-%d at %H:%M}"
            if shop.clock
            else f"after {self.length(view.makespan)}"
        )
        busy = percent(view.utilisation[machine])
        return [
            *([self._lateness(view.late_by)] if self.has_due_dates else []),
            f"All is done {done}.",
            f"The bottleneck is {shop.machine_names[machine]}, busy for {busy} of its open time.",
            *([self.changes.sentence(view.schedule)] if self.changes else []),
        ]

    def length(self, time: float) -> str:
        """As in "2 d 3 h", if the shop has a unit."""
        if self.reading.unit is None:
            return format_number(round(time, 6))
        seconds, parts = round(time * SECONDS[self.reading.unit]), []
        for name, size in (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
            count, seconds = divmod(seconds, size)
            parts += [f"{count} {name}"] if count else []
        return " ".join(parts[:3]) or "0 s"

    def _lateness(self, late_by: NDArray[np.float64]) -> str:
        late, worst = np.count_nonzero(late_by), int(late_by.argmax())
        name, most, of_all = (
            self.shop.job_names[worst],
            self.length(late_by[worst]),
            plural(len(late_by), self.noun),
        )
        if late < 2:
            return (
                f"1 of {of_all} is late: {name}, by {most}." if late else f"No {self.noun} is late."
            )
        return f"{late:,} of {of_all} are late, by {self.length(late_by.sum())} in all. The worst is {name}, by {most}."
