"""A front with all that the page, the workbook and the terminal say of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.past import Past
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time, format_number
from dipso_core.result import Result
from dipso_core.words import date_in_words, plural, rounded

from .changes import Changes
from .choice import MovesAgainstGain, standing_out
from .overview import Overview
from .parts import Parts
from .reasons_in_words import bottleneck_in_words
from .replanning import ReplanResult
from .survey import Survey

_LENGTHS = {"d": SECONDS["days"], "h": SECONDS["hours"], "min": SECONDS["minutes"], "s": 1}


@dataclass
class Handout:
    shop: Instance
    front: NDArray[Any]
    notes: Sequence[str]  # what sets each row apart, if anything
    picked: int  # the row whose work lists are handed out
    changes: Changes | None = None
    # Each row's scores in the objectives of a first plan, where this one was searched for others
    usual: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, result: Result, picked: int | None = None, usual: Sequence[str] = ()) -> "Handout":
        """By default, the first row that stands out is picked."""
        if result.instance is None:
            raise ValueError("a plan needs the result's instance; get the result from solve()")
        replanning = result.replanning if isinstance(result, ReplanResult) else None
        rows = standing_out(result)
        notes = [
            ", ".join(note for note, at in rows.items() if at == row)
            for row in range(len(result.front))
        ]
        if picked is None:
            picked = next(iter(rows.values()))
        scores = {name: result.scores[name].tolist() for name in usual}
        return cls(result.instance, result.front, notes, picked, Changes.since(replanning), scores)

    @property
    def scores(self) -> dict[str, Sequence[Any]]:
        """By objective, the usual ones first."""
        return {**self.usual, **dict(zip(self.shop.objectives, self.front.T.tolist(), strict=True))}

    def front_columns(self, notes: Sequence[str]) -> dict[str, Sequence[Any]]:
        """Any objectives besides the usual ones follow the notes, so that no column shifts."""
        return {**(self.usual or self.scores), "note": notes, **self.scores}

    def overview(self, schedule: Schedule) -> Overview:
        return Overview(self._survey, schedule)

    @cached_property
    def parts(self) -> Parts:
        return Parts(self.shop)

    @cached_property
    def workers(self) -> list[int]:
        """The resources that are no tools."""
        return [at for at, one in enumerate(self.shop.values.resources) if not one.is_tool]

    @cached_property
    def kinds(self) -> list[str]:
        """A word for each machine, and then for each resource, as an overview lists their loads."""
        resources = ["tool" if one.is_tool else "worker" for one in self.shop.values.resources]
        return ["machine"] * self.shop.machines + resources

    @cached_property
    def has_products(self) -> bool:
        return any(job.product is not None or job.quantity for job in self.shop.values.jobs)

    @property
    def noun(self) -> str:
        """What the user calls a job."""
        return "order" if self.has_products else "job"

    @property
    def has_due_dates(self) -> bool:
        return "due" in self.shop.terms

    @property
    def unit(self) -> str | None:
        """The unit of time, which a shop may have even without a start date."""
        return self.shop.values.unit

    def note_in_brackets(self, row: int) -> str:
        return f" ({self.notes[row]})" if self.notes[row] else ""

    def sentences(
        self, view: Overview, row: int | None = None, in_hours: bool = False
    ) -> list[str]:
        """The answers to what a planner asks first. With its row, they tell of the choice too."""
        length = self._hours if in_hours else self.length
        sentences = [self._lateness(view.late_by, length)] if self.has_due_dates else []
        if "late_jobs" in self.shop.objectives:
            sentences += self._late_weight(view.late_by)
        if self.shop.clock:
            done = self.shop.clock.date(view.makespan)
            sentences.append(f"All is done on {done:%a %Y-%m-%d at %H:%M}.")
        else:
            sentences.append(f"All is done after {self.length(view.makespan)}.")
        if view.bottleneck is not None:
            sentences.append(bottleneck_in_words(view, self.noun, self.length))
        if self.shop.past:
            sentences.append(self._progress(self.shop.past))
        if row is not None and MovesAgainstGain.applies_to(self.shop):
            choice = MovesAgainstGain(self.shop, self.front).sentence(row)
            sentences.append(f"The choice: {choice}.")
        if self.changes:
            sentences.append(self.changes.sentence(view))
        return sentences

    def moment(self, time: Time | float) -> str:
        clock = self.shop.clock
        return date_in_words(clock.date(time)) if clock else rounded(time)

    def length(self, time: float) -> str:
        """A length of time in words, such as "2 d 3 h" if the shop has a unit."""
        if self.unit is None:
            return format_number(round(time, 6))
        seconds = round(time * SECONDS[self.unit])
        if seconds > SECONDS["minutes"]:  # to the minute, as moments are
            seconds -= seconds % SECONDS["minutes"]
        parts = []
        for name, size in _LENGTHS.items():
            count, seconds = divmod(seconds, size)
            if count:
                parts.append(f"{count} {name}")
        return " ".join(parts) or "0 s"

    @cached_property
    def _survey(self) -> Survey:
        return Survey(self.shop)

    def _hours(self, time: float) -> str:
        """As in "51.5 h", which is how the choice gives a saving."""
        hours = time * SECONDS[self.unit] / SECONDS["hours"] if self.unit else 0
        return self.length(time) if hours < 1 else f"{hours:,.1f} h".replace(".0 ", " ")

    def _progress(self, past: Past) -> str:
        begun = plural(len(past.facts), "operation")
        counts = f"{len(past.finished):,} finished and {len(past.under_way):,} under way"
        frozen = f" The freeze keeps {len(past.frozen):,} more in place." if past.frozen else ""
        return f"{begun} had begun by {self.moment(past.now)}: {counts}.{frozen}"

    def _late_weight(self, late_by: NDArray[np.float64]) -> list[str]:
        """Say why the objective is not the number of late jobs, where it is not."""
        weights = [self.shop.weight[job] for job in np.flatnonzero(late_by)]
        if sum(weights) == len(weights):
            return []
        return [f'By weight, that makes {format_number(sum(weights))} "late jobs".']

    def _lateness(self, late_by: NDArray[np.float64], length: Callable[[float], str]) -> str:
        late = np.count_nonzero(late_by)
        if not late:
            return f"No {self.noun} is late."
        worst = f"{self.shop.job_names[late_by.argmax()]}, by {length(late_by.max())}"
        jobs = plural(len(self.parts.orders), self.noun)
        if late == 1:
            return f"1 of {jobs} is late: {worst}."
        total = length(late_by.sum())
        return f"{late:,} of {jobs} are late, by {total} in all. The worst is {worst}."
