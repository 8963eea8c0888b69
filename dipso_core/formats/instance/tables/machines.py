"""A planner's machines, with their closures and changeovers."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import name_key, nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.grids import Changeovers
from dipso_core.model.times import Time

from .routing import is_blank
from .shifts import weekly_shifts
from .times import Times


@dataclass
class Machine:
    name: str
    shifts: list[tuple[int, int]] | None = None
    cost_per_hour: Time | None = None
    set_up_for: int | None = None
    closures: list[tuple[Time, Time, int]] = field(
        default_factory=list
    )  # from, to, and the line that says so


class Names:
    """Numbers by name, however that is typed."""

    def __init__(self, what: str, names: Iterable[str], where: str) -> None:
        self.what, self.where = what, where
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}
        for name in names:
            if self._numbers.setdefault(name_key(name), len(self.names)) == len(self.names):
                self.names.append(name)

    def number(self, name: str, source: Source, line: int) -> int:
        if (number := self._numbers.get(name_key(name))) is None:
            hint = f"did you mean {nearest(name, self.names)!r}?"
            raise source.error(
                line, f"has the {self.what} {name!r}, which is not in {self.where}; {hint}"
            )
        return number


def read_machines(table: Table, families: Names) -> list[Machine]:
    machines: dict[str, Machine] = {}
    columns = map(table.cells, ("shifts", "cost_per_hour", "set_up_for"))
    for line, name, shifts, cost, family in zip(
        table.lines, table.cells("machine", "machines"), *columns, strict=True
    ):
        if not name or name_key(name) in machines:
            raise table.source.error(
                line, f"repeats the machine {name!r}" if name else "has no machine"
            )
        machine = machines[name_key(name)] = Machine(name)
        try:
            machine.shifts = weekly_shifts(shifts)
        except ValueError as error:
            raise table.source.error(line, str(error)) from None
        machine.cost_per_hour = (
            None if is_blank(cost) else table.number(_without_currency(cost), line, "cost")
        )
        machine.set_up_for = (
            families.number(family, table.source, line) if family.strip("-") else None
        )
    if not machines:
        raise table.source.error(table.header, "is a header with no machines under it")
    return list(machines.values())


def add_closures(table: Table, machines: list[Machine], names: Names, times: Times) -> None:
    since, until = (table.having(role)[0] for role in ("from", "to"))
    for line, name, first, last in zip(
        table.lines, table.cells("machine", "machines"), since.cells, until.cells, strict=True
    ):
        if not last:
            raise table.source.error(line, "has no end, so the machine would never be open again")
        period = (
            times.moment(table, since, first, line) if first else 0,
            times.moment(table, until, last, line),
        )
        if period[1] <= period[0] and first:
            raise table.source.error(
                line, f"is a closure from {first} to {last}, which does not end after it begins"
            )
        for machine in [machines[names.number(name, table.source, line)]] if name else machines:
            machine.closures.append((*period, line))


def read_changeovers(
    table: Table, machines: Names, families: Names, times: Times
) -> list[Changeovers | None]:
    """A machine's own rows come before those for all machines."""
    pairs: dict[int | None, dict[tuple[int, int], Time]] = {None: {}}
    column = table.having("time")[0]
    rows = zip(
        table.lines,
        table.cells("machine", "machines"),
        table.cells("from"),
        table.cells("to"),
        column.cells,
        strict=True,
    )
    for line, machine, old, new, cell in rows:
        if not (old and new and cell):
            raise table.source.error(
                line, f"has nothing under {'time' if old and new else 'to' if old else 'from'}"
            )
        listed = pairs.setdefault(
            machines.number(machine, table.source, line) if machine else None, {}
        )
        time, pair = (
            times.length(table, column, cell, line),
            tuple(families.number(f, table.source, line) for f in (old, new)),
        )
        if listed.setdefault((pair[0], pair[1]), time) != time:
            raise table.source.error(
                line, f"repeats the changeover from {old} to {new}, with another time"
            )
    size = range(len(families.names))
    check_size_at(table.source, None, changeovers=len(pairs) * len(size) ** 2)
    matrices = {
        machine: Changeovers(
            tuple(own.get((old, new), pairs[None].get((old, new), 0)) for new in size)
            for old in size
        )
        for machine, own in pairs.items()
        if own
    }
    return [matrices.get(machine, matrices.get(None)) for machine in range(len(machines.names))]


def _without_currency(cell: str) -> str:
    return bare if (bare := cell.strip("$€£¥ ")) != cell else cell
