"""The workers and tools of an operation as one cell: their names, with semicolons between them."""

import csv
from collections.abc import Iterable

from dipso_core.model.instance import Instance
from dipso_core.model.limits import MAX_NEEDS
from dipso_core.model.needs import Crew
from dipso_core.model.schedule import NOBODY

HEADING = "resources"


def crew_cell(instance: Instance, crew: Iterable[int]) -> str:
    """Return the text that a schedule's column `resources` has for a row of its resources."""
    names = [instance.resource_names[resource] for resource in crew if resource != NOBODY]
    return "; ".join(map(_quoted, names))


def names_in(cell: str) -> tuple[str, ...]:
    """Return the names that a cell lists."""
    try:
        names = next(csv.reader([cell], delimiter=";", skipinitialspace=True))
    except csv.Error:
        return (cell,)
    return tuple(name.strip() for name in names if name.strip() or '""' in cell)


def in_order(instance: Instance, operation: int, machine: int, crew: Crew) -> Crew:
    """Put a crew in the order of the needs that it meets. One that meets none stays as it is."""
    is_in_order = instance.staffing.option_for(operation, machine, crew) is not None
    if is_in_order or not 1 < len(crew) <= MAX_NEEDS:
        return crew
    for option in instance.values.operations[operation].options:
        if option.machine == machine and (ordered := option.needs.ordered(crew)):
            return ordered
    return crew


def _quoted(name: str) -> str:
    """Quote a name as CSV does, if it would be split, or read as an escape or an error."""
    name = " ".join(name.split())
    is_plain = name and not name.startswith(("'", "#")) and not {";", '"'}.intersection(name)
    return name if is_plain else '"' + name.replace('"', '""') + '"'
