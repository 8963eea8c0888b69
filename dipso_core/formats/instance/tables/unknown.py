"""Tells a user which columns a routing lacks, and guesses at their headings."""

import re
from collections import Counter
from collections.abc import Collection

from dipso_core.formats.names import name_pattern, quoted_list
from dipso_core.formats.options import option_hint
from dipso_core.formats.spreadsheet.roles import (
    JOB_ROLES,
    MACHINE_ROLES,
    OPERATION_ROLES,
    TIME_ROLES,
)
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.limits import InstanceError

# The columns of a long table, each with the roles that may serve as it.
_ROLES_BY_COLUMN = {
    "job": JOB_ROLES,
    "operation": OPERATION_ROLES,
    "machine": MACHINE_ROLES,
    "time": TIME_ROLES,
}
# A number, a time of day, an error or a formula.
_NUMERIC_CELL = re.compile(r"[\d.,:]+|#.*|=.*")


def missing_columns(table: Table) -> list[str]:
    """Return which of job, operation, machine and time the table needs and lacks."""
    not_needed = set()
    if _may_be_matrix(table):
        not_needed |= {"machine", "time"}
    # These formats say what a job's times are, so it needs no operations.
    if table.source.options.format in ("jobshop", "flowshop", "parallel"):
        not_needed.add("operation")
    return [name for name in _absent(table) if name not in not_needed]


def unknown_headings_error(table: Table) -> InstanceError:
    missing = missing_columns(table)
    guesses = _guess_headings(table)
    wanted = " or ".join(f"the {name}" for name in missing)
    headings = quoted_list([column.name for column in table.columns], 40)
    example = guesses or dict.fromkeys(missing, "HEADING")
    cause = (
        f"is taken for the header, but no column is known as {wanted}. "
        f"Its headings are {headings}. "
        f"Say which is which, as in {table.source.options.columns_hint(**example)}"
    )
    if "operation" in missing and "operation" not in guesses:
        kind = "job" if table.has(*MACHINE_ROLES) else "flow"
        cause += (
            f". With no column of operations, it may be a {kind} shop or parallel machines. "
            f"If each time is a step of its job, set {option_hint('format', f'{kind}shop')}; "
            f"if they are choices, {option_hint('format', 'parallel')}"
        )
    return table.source.error(table.header_line, cause)


def _absent(table: Table) -> list[str]:
    return [name for name, roles in _ROLES_BY_COLUMN.items() if not table.has(*roles)]


def _may_be_matrix(table: Table) -> bool:
    if table.has(*MACHINE_ROLES):
        return False
    if time_columns := table.having(*TIME_ROLES):
        return any(column.is_named for column in time_columns)
    return any(column.role is None and _is_numeric(column) for column in table.columns)


def _is_numeric(column: Column) -> bool:
    return any(map(_NUMERIC_CELL.fullmatch, column.cells[:200])) or not any(column.cells)


def _guess_headings(table: Table) -> dict[str, str]:
    """Guess by the order in which columns usually stand: job, operation, machine, and time last."""
    absent = _absent(table)
    free = [
        column
        for column in table.columns
        if column.role in (None, "quantity") and not column.heading.means("other")
    ]
    guesses = {}
    if "job" in absent and free:
        guesses["job"] = free.pop(0).name

    # Columns such as M1 and M2 are the machines of a matrix.
    patterns = Counter(name_pattern(column.name) for column in free)
    others = [column for column in free if patterns[name_pattern(column.name)] == 1]
    is_matrix = len(others) < len(free)
    wanted = [] if is_matrix else [name for name in ("machine", "time") if name in absent]
    if "operation" in absent and len(others) > len(wanted):
        guesses["operation"] = others.pop(0).name
    return guesses | _guess_machine_and_time(others, wanted)


def _guess_machine_and_time(free: list[Column], wanted: Collection[str]) -> dict[str, str]:
    texts = [column.name for column in free if not _is_numeric(column)]
    numbers = [column.name for column in free if _is_numeric(column)]
    guesses = {}
    if "machine" in wanted:
        # Machines may be numbers, unless those are needed for the time.
        candidates = texts if "time" in wanted else texts + numbers
        if not candidates:
            return {}
        guesses["machine"] = candidates[0]
    if "time" in wanted and numbers:
        guesses["time"] = numbers[-1]
    return guesses
