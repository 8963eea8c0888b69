"""What to tell a user whose table lacks a column that is needed."""

import re

from dipso_core.formats.names import listed, numbering
from dipso_core.formats.options import option
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.limits import InstanceError

from .labels import JOB_ROLES

_ROLES = {
    "job": JOB_ROLES,
    "operation": ("operation", "sequence"),
    "machine": ("machine", "machines"),
    "time": ("time", "time_per_unit"),
}


def missing_roles(table: Table) -> list[str]:
    """A matrix needs neither a machine nor a time, and a format may say what the operations are."""
    missing = [name for name, roles in _ROLES.items() if not table.having(*roles)]
    named_times = [column for column in table.having(*_ROLES["time"]) if column.is_named]
    if "machine" in missing and (named_times or "time" in missing) and _numeric(table, named_times):
        missing = [name for name in missing if name not in ("machine", "time")]
    has_format = table.source.options.format in ("jobshop", "flowshop", "parallel")
    return [name for name in missing if name != "operation" or not has_format]


def unknown_headings(table: Table) -> InstanceError:
    missing, guesses = missing_roles(table), _guesses(table)
    found = listed((column.name for column in table.columns), 40)
    text = f"is taken for the header, but no column is known as {_either(missing)}. Its headings are {found}"
    placeholders = dict.fromkeys(missing, "HEADING")
    text += f". Say which is which, as in {table.source.options.columns_hint(**(guesses or placeholders))}"
    if "operation" in missing and "operation" not in guesses:
        kind = "job" if table.having(*_ROLES["machine"]) else "flow"
        text += (
            f". With no column of operations, it may be a {kind} shop or parallel machines. If each time is a step "
            f"of its job, set {option('format', f'{kind}shop')}; if they are choices, {option('format', 'parallel')}"
        )
    return table.source.error(table.header, text)


def _either(names: list[str]) -> str:
    return " or ".join(f"the {name}" for name in names)


def _is_numeric(column: Column) -> bool:
    return any(re.fullmatch(r"[\d.,:]+|#.*|=.*", cell) for cell in column.cells[:200]) or not any(
        column.cells
    )


def _numeric(table: Table, named: list[Column]) -> list[Column]:
    return named or [
        column for column in table.columns if column.role is None and _is_numeric(column)
    ]


def _guesses(table: Table) -> dict[str, str]:
    """From the order in which columns usually stand: job, operation, machine, and the time last."""
    free = [
        c
        for c in table.columns
        if c.role in (None, "quantity") and "other" not in c.heading.meanings
    ]
    missing = [name for name, roles in _ROLES.items() if not table.having(*roles)]
    guesses = {"job": free.pop(0).name} if "job" in missing and free else {}
    stems = [numbering(column.name) for column in free]
    machines = [column for column, stem in zip(free, stems, strict=True) if stems.count(stem) > 1]
    free = [column for column in free if column not in machines]
    wanted = [] if machines else [name for name in ("machine", "time") if name in missing]
    if "operation" in missing and len(free) > len(wanted):
        guesses["operation"] = free.pop(0).name
    names, numbers = [c for c in free if not _is_numeric(c)], [c for c in free if _is_numeric(c)]
    if "machine" in wanted and (candidates := names or (numbers if "time" not in wanted else [])):
        guesses["machine"] = candidates[0].name
    if "time" in wanted and numbers and ("machine" in guesses or "machine" not in wanted):
        guesses["time"] = numbers[-1].name
    return guesses
