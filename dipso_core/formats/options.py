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

_ALLOWED_VALUES = {
    "format": ("fjsplib", "fjssp-w", "jobshop", "flowshop", "parallel", "json", "table"),
    "first_machine": (0, 1),
    "decimal": ("point", "comma"),
    "unit": tuple(SECONDS),
    "dates": ("day-first", "month-first", "serial", "none"),
}
# What the option `columns` may say that a column is.
_NAMEABLE_ROLES = (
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
    "wait",
    "family",
    "release",
    "due",
    "weight",
    "quantity",
    "cost",
    "shifts",
    "cost_per_hour",
    "set_up_for",
    "from",
    "to",
    "worker",
    "crew",
    "attended",
    "tool",
    "skills",
    "count",
    "work_centre",
    "after",
    "component",
    "not_before",
    "description",
    "customer",
    "note",
    "started",
    "finished",
    "quantity_done",
    "percent_done",
    "status",
    "ignore",
)
Columns = str | Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read`, which describes them. None leaves a choice to the file."""

    format: str | None = None
    first_machine: int | None = None
    cannot_run: str | float | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Columns | None = None
    unit: str | None = None
    start: str | date | None = None
    dates: str | None = None
    instance: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED_VALUES.items():
            value = getattr(self, name)
            if value is not None and value not in allowed:
                choices = " or ".join(map(str, allowed))
                raise InstanceError(f"{name} must be {choices}, not {value!r}")
        try:
            _ = self.placeholder
        except ValueError:
            message = f"cannot_run must be a time or none, not {self.cannot_run!r}"
            raise InstanceError(message) from None
        for role in self.named_columns:
            _check_role(role)

    @cached_property
    def placeholder(self) -> Time | None:
        """The time that stands for "cannot run", if any does."""
        if str(self.cannot_run).lower() == "none":
            return None
        return exact_time(self.cannot_run, may_be_negative=True)

    @cached_property
    def named_columns(self) -> dict[str, str]:
        """The heading that `columns` gives each role, or several headings joined by "+"."""
        pairs = _roles_and_headings(self.columns)
        if not all(heading for _, heading in pairs):
            example = "job=Auftrag,time=Dauer"
            raise InstanceError(f"columns must be like {example!r}, not {self.columns!r}")
        named = {_role_key(role): str(heading).strip() for role, heading in pairs}
        if len(named) < len(pairs):
            raise InstanceError(
                "columns names a role twice; join its headings with +, as in 'ignore=Type+Batch'"
            )
        return named

    def columns_hint(self, **headings: str) -> str:
        """Return the flag --columns, ready to paste, with these headings added by role."""
        kept = {
            role: heading
            for role, heading in self.named_columns.items()
            if heading not in headings.values()
        }
        if "ignore" in kept and "ignore" in headings:
            headings["ignore"] = f"{kept['ignore']}+{headings['ignore']}"
        value = ",".join(f"{role}={heading}" for role, heading in (kept | headings).items())
        return f"--columns {_shell_quoted(value)}"

    @classmethod
    def among(cls, settings: Any) -> dict[str, Any]:
        """Pick these options from the attributes of a parsed command line or config."""
        return {field.name: getattr(settings, field.name) for field in fields(cls)}


def option_hint(name: str, value: object) -> str:
    """Show how to set an option, as in "cannot_run=0 (--cannot-run 0)".

    The first form serves in Python and, after "instance.", in a sweep. The second is the flag of
    the dipso command.
    """
    text = _shell_quoted(str(value))
    flag = "--" + name.replace("_", "-")
    looks_like_a_flag = re.match("-[^0-9]", str(value))
    separator = "=" if looks_like_a_flag else " "
    return f"{name}={text} ({flag}{separator}{text})"


def either_option_hint(name: str, *values: object) -> str:
    """Show how to set an option to each of the values, with "or" between them."""
    return " or ".join(option_hint(name, value) for value in values)


def _shell_quoted(text: str) -> str:
    quoted = shlex.quote(text)
    return f"'{text}'" if quoted == text and "=" in text else quoted


def _roles_and_headings(columns: Columns | None) -> list[tuple[str, Any]]:
    if isinstance(columns, Mapping):
        return [(role, _joined(headings)) for role, headings in columns.items()]
    if not columns:
        return []
    pairs = []
    # A heading may hold a comma, so only a comma before "role=" separates.
    for part in re.split(r",(?=[\w\s-]+=)", str(columns)):
        role, _, heading = part.partition("=")
        pairs.append((role, heading))
    return pairs


def _joined(headings: Any) -> Any:
    return "+".join(map(str, headings)) if isinstance(headings, list | tuple) else headings


def _role_key(role: object) -> str:
    return re.sub(r"[\s-]+", "_", str(role).strip().lower())


def _check_role(role: str) -> None:
    if role in _NAMEABLE_ROLES:
        return
    close = get_close_matches(role, _NAMEABLE_ROLES, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(_NAMEABLE_ROLES)}"
    raise InstanceError(f"columns has {role!r} before an equals sign; {hint}")
