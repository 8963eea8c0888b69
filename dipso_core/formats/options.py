"""The options that settle what a file leaves ambiguous, and hints that name them."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from dipso_core.model.clock import SECONDS
from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time

CHOICES = {
    "format": ("fjsplib", "jobshop", "flowshop", "parallel", "json", "table"),
    "first_machine": (0, 1),
    "decimal": ("point", "comma"),
    "unit": tuple(SECONDS),
    "dates": ("day-first", "month-first", "serial", "none"),
}
ROLES = (
    *(
        "job",
        "order",
        "product",
        "operation",
        "sequence",
        "machine",
        "machines",
        "time",
        "time_per_unit",
        "setup",
    ),
    *("wait", "family", "release", "due", "weight", "quantity", "cost"),
    *("shifts", "cost_per_hour", "set_up_for", "from", "to", "ignore"),
)
Columns = str | Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class ReadOptions:
    """None leaves each choice to the file."""

    format: str | None = None
    first_machine: int | None = None
    cannot_run: str | float | None = None  # a time that stands for "cannot run", or "none"
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Columns | None = None  # as in "job=Auftrag,time=Dauer"
    unit: str | None = None
    start: str | date | None = None  # the date of time 0
    dates: str | None = None
    instance: str | None = None  # of several in a file

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise InstanceError(
                    f"{name} must be {' or '.join(map(str, allowed))}, not {getattr(self, name)!r}"
                )
        try:
            _ = self.placeholder
        except ValueError:
            raise InstanceError(
                f"cannot_run must be a time or none, not {self.cannot_run!r}"
            ) from None
        for role in self.named_columns.keys() - set(ROLES):
            close = get_close_matches(role, ROLES, 1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(ROLES)}"
            raise InstanceError(f"columns has {role!r} before an equals sign; {hint}")

    @cached_property
    def placeholder(self) -> Time | None:
        return (
            None
            if str(self.cannot_run).lower() == "none"
            else exact_time(self.cannot_run, may_be_negative=True)
        )

    @cached_property
    def named_columns(self) -> dict[str, str]:
        """For each role, a heading, or several joined by "+"."""
        if isinstance(self.columns, Mapping):
            pairs = [
                (role, "+".join(map(str, h)) if isinstance(h, list | tuple) else h)
                for role, h in self.columns.items()
            ]
        else:
            parts = re.split(r",(?=[\w\s-]+=)", str(self.columns)) if self.columns else []
            pairs = [part.partition("=")[::2] for part in parts]
        if not all(heading for _, heading in pairs):
            raise InstanceError(
                f"columns must be like 'job=Auftrag,time=Dauer', not {self.columns!r}"
            )
        named = {
            re.sub(r"[\s-]+", "_", str(role).strip().lower()): str(heading).strip()
            for role, heading in pairs
        }
        if len(named) < len(pairs):
            raise InstanceError(
                "columns names a role twice; join its headings with +, as in 'ignore=Type+Batch'"
            )
        return named

    def columns_hint(self, **headings: str) -> str:
        """The option with these added to it, ready to paste."""
        named = {
            role: given
            for role, given in self.named_columns.items()
            if given not in headings.values()
        }
        if "ignore" in named and "ignore" in headings:
            headings["ignore"] = f"{named['ignore']}+{headings['ignore']}"
        return f"--columns {_quoted(','.join(f'{role}={heading}' for role, heading in (named | headings).items()))}"

    @classmethod
    def among(cls, settings: Any) -> dict[str, Any]:
        """The reading options that are attributes of a parsed command line or config."""
        return {field.name: getattr(settings, field.name) for field in fields(cls)}


def option(name: str, value: object) -> str:
    """How to set an option, in Python, in the pipeline (after "instance.") and for the dipso command."""
    text = _quoted(str(value))
    return f"{name}={text} (--{name.replace('_', '-')}{'=' if re.match('-[^0-9]', str(value)) else ' '}{text})"


def _quoted(text: str) -> str:
    quoted = shlex.quote(text)
    return f"'{text}'" if quoted == text and "=" in text else quoted
