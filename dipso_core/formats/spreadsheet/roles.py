"""Gives each column a role, such as "machine": the one that the user names, or its heading's."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from dipso_core.formats.names import name_key
from dipso_core.formats.options import ReadOptions

from .grid import GridRow
from .headings import Heading

# The roles in each of these groups can stand in for each other.
JOB_ROLES = ("job", "order", "product")
OPERATION_ROLES = ("operation", "sequence")
MACHINE_ROLES = ("machine", "machines")
TIME_ROLES = ("time", "time_per_unit")
# Columns with these roles are only shown in the plan.
TEXT_ROLES = ("description", "customer", "note")

# The ranks of the columns that the user names count up from here, so they come before all others.
_FIRST_NAMED_RANK = -(10**6)


class RankedRole(NamedTuple):
    """A column's role, if it has one. Of two columns with one role, the lower rank is taken."""

    role: str | None
    rank: int


def role_in_words(role: str) -> str:
    return role.replace("_", " ")


def has_any(roles: Collection[str], group: Iterable[str]) -> bool:
    return any(role in roles for role in group)


def column_name(heading: Heading, index: int) -> str:
    """Return what messages and the option `columns` call a column, which may have no heading."""
    return heading.text or f"column {index + 1}"


def headings_named(given: str, names: Iterable[str]) -> list[str]:
    """Split the headings that the user has joined by "+", unless a column has that very name."""
    return [given] if name_key(given) in map(name_key, names) else given.split("+")


def roles_in(row: GridRow, roles: Sequence[str], options: ReadOptions) -> set[str]:
    """Return those of the roles that the row would name if it were a header."""
    headings = [Heading.of(cell) for cell in row.cells]
    return {role for role, _ in assign_roles(headings, roles, options) if role}


def assign_roles(
    headings: list[Heading], roles: Sequence[str], options: ReadOptions
) -> list[RankedRole]:
    """Give each heading the first of the roles that it may mean.

    A role that the user has given to one column is not looked for in the others.
    """
    named = _named_roles(headings, roles, options)
    taken = {role for role, _ in named.values()}
    assigned = []
    for index, heading in enumerate(headings):
        meant = next((role for role in roles if role in heading.meanings), None)
        if index in named:
            assigned.append(named[index])
        elif meant and meant not in taken:
            assigned.append(RankedRole(meant, heading.meanings[meant]))
        else:
            assigned.append(RankedRole(None, 0))
    return assigned


def _named_roles(
    headings: list[Heading], roles: Sequence[str], options: ReadOptions
) -> dict[int, RankedRole]:
    """Return the roles that the user has given, by the column's index."""
    names = [column_name(heading, index) for index, heading in enumerate(headings)]
    named = {}
    for role, given in options.named_columns.items():
        if role not in roles and role != "ignore":
            continue
        for rank, wanted in enumerate(headings_named(given, names), _FIRST_NAMED_RANK):
            for index, name in enumerate(names):
                if name_key(name) == name_key(wanted):
                    named[index] = RankedRole(role, rank)
    return named
