"""Reads which workers and tools each row of a routing asks for."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from dipso_core.formats.names import half_width, name_key, quoted_list
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.limits import MAX_NEEDS, InstanceError
from dipso_core.model.needs import NO_NEEDS, Need, Needs, first_crew
from dipso_core.model.times import Time
from dipso_core.words import plural

from .cells import is_blank, is_unset, read_count
from .lists import list_parts
from .machines import Machines
from .name_index import Members
from .sheets import Tables
from .staff import Staff
from .times import TimeReader
from .work import Work

STAFF_ROLES = ("worker", "crew", "attended", "tool")

_ALL_WORKERS = re.compile(r"(?i)\s*\+\s*|\s+(?:and|&)\s+")
# A comma between digits is a decimal mark, as in "Drill 8,5".
_ALL_TOOLS = re.compile(r"(?i)\s*(?:[+;、]|(?<!\d),|,(?!\d))\s*|\s+(?:and|&)\s+")
_ANY_TOOL = re.compile(r"(?i)\s+or\s+|\s*\|\s*")
_NUMBER = re.compile(r"[\d.,]+")


def claim_staff_columns(tables: Tables) -> None:
    """Claim the routing's columns of workers and tools, once its times have theirs."""
    routing = tables["routing"]
    has_sheet = "workers" in tables
    for role in STAFF_ROLES:
        columns = routing.having(role) or [
            column for column in routing.spare(role) if _suits(routing, column, role, has_sheet)
        ]
        if not columns:
            continue
        column = columns[0]
        if role in ("crew", "attended") and not has_sheet and not routing.used_as("worker"):
            routing.leave_out(column, ", as no sheet or column names the workers")
        else:
            column.role = role
            routing.mark_used(column, role)


def _suits(routing: Table, column: Column, role: str, has_sheet: bool) -> bool:
    """Tell by its cells whether a column holds names or numbers, as "Operators" may hold either."""
    cells = [cell for cell in set(column.cells) if not is_unset(cell)]
    if role == "attended" or not cells:
        return True
    are_numbers = all(map(_NUMBER.fullmatch, cells))
    if role == "crew":
        return any(map(_NUMBER.fullmatch, cells))
    if not are_numbers:
        return not all(meanings_of(cell).keys() & {"yes", "no"} for cell in cells)
    if role == "tool":
        return True
    if column.heading.means("crew"):
        return False
    machines = [cell for column in routing.having(*MACHINE_ROLES)[:1] for cell in column.cells]
    if has_sheet or (machines and all(map(str.isdigit, filter(None, machines)))):
        return True
    hint = routing.source.options.columns_hint(worker=column.name)
    routing.leave_out(column, f", as its numbers may count workers. If they name them, set {hint}")
    return False


def asked_for(routing: Table) -> set[str]:
    """Return the keys of all that the column of workers may ask for, however its cells split."""
    cells = {cell for column in routing.used_as("worker") for cell in column.cells}
    cells = {cell for cell in cells if not is_blank(cell) and not _says_nobody(cell)}
    parts = {part for cell in cells for part in _ALL_WORKERS.split(half_width(cell))}
    names = {name for part in parts for name in list_parts(part)}
    return set(map(name_key, cells | parts | names))


class _Demand(NamedTuple):
    """What a row asks for.

    Attributes:
        workers: For each worker, those who may serve. None stands for those who list the machine.
        crew: How many workers it takes.
        attended: For how long they are held, or None for the whole operation.
        tools: For each tool, the copies that may serve.
    """

    workers: tuple[Members, ...] | None
    crew: int
    attended: Time | None
    tools: tuple[Members, ...]


class DemandReader:
    """Gives the needs of a routing's rows on their machines."""

    def __init__(self, table: Table, times: TimeReader, machines: Machines, staff: Staff) -> None:
        self._table = table
        self._source = table.source
        self._times = times
        self._machines = machines
        self._staff = staff
        self._columns = {table.used[column]: column for column in table.used_as(*STAFF_ROLES)}
        # Rows that say the same share their demand, and so their needs.
        self._demands: dict[tuple[object, ...], _Demand] = {}
        self._needs: dict[tuple[int, int], Needs] = {}
        self._without_setup: set[int] = set()
        self._without_worker: set[tuple[int, int]] = set()  # lines and machines
        self._notes: dict[str, str] = {}

    def needs(self, work: Work, machine: int) -> Needs:
        if not self._columns and not self._staff.rows:
            return NO_NEEDS
        demand = self._demand(work)
        is_nobodys = demand.workers is None and not self._staff.operators(machine)
        if is_nobodys and not is_unset(self._cell("attended", work)):
            self._without_worker.add((work.line, machine))
        key = (id(demand), machine)
        if key not in self._needs:
            self._needs[key] = self._checked_needs(demand, machine, work.line)
        return self._needs[key]

    def names_worker(self, work: Work) -> bool:
        """Tell whether a row asks for a worker by name, and not for a skill."""
        return bool(self._staff.roster.find(self._cell("worker", work)))

    def report(self) -> None:
        self._source.notes.extend(self._notes.values())
        if self._without_setup:
            place = self._source.place(*sorted(self._without_setup))
            cause = f"attended for the set-up, but with none, and so run without a worker: {place}"
            self._source.warn(None, cause)
        if self._without_worker and not all(row.is_tool for row in self._staff.rows):
            self._warn_of_attended_without_worker()

    def _warn_of_attended_without_worker(self) -> None:
        lines = sorted({line for line, _ in self._without_worker})
        machines = sorted({machine for _, machine in self._without_worker})
        names = quoted_list((self._machines.names[machine] for machine in machines), 8)
        self._source.warn(
            None,
            f"attended, but run without a worker, as nobody lists {names}: "
            f"{self._source.place(*lines)}. Name a worker or a skill there, "
            "or add the machine to a worker's skills",
        )

    def _cell(self, role: str, work: Work) -> str:
        return self._columns[role].cells[work.row] if role in self._columns else ""

    def _demand(self, work: Work) -> _Demand:
        attended = self._attended(work)
        worker, crew, tool = (self._cell(role, work) for role in ("worker", "crew", "tool"))
        key = (worker, crew, attended, tool)
        if key not in self._demands:
            workers, size = self._workers(worker, crew, work.line)
            if attended == 0:
                workers, size = (), 0
            self._demands[key] = _Demand(workers, size, attended, self._tools(tool, work.line))
        return self._demands[key]

    def _attended(self, work: Work) -> Time | None:
        cell = self._cell("attended", work)
        meanings = meanings_of(cell).keys()
        if _says_nobody(cell) or cell.lower() in ("no", "n", "false"):
            return 0
        if is_unset(cell) or (not _NUMBER.fullmatch(cell) and meanings & {"all", "always", "yes"}):
            return None
        if "setup" in meanings or "setup" in meanings_of(cell.lower().removesuffix("only")):
            if not work.setup:
                self._without_setup.add(work.line)
            return work.setup
        if not re.search(r"\d", cell) or "%" in cell:
            cause = f"has {cell[:40]!r} for attended, in place of all, setup or a time"
            raise self._source.error(work.line, cause)
        return self._times.duration(self._table, self._columns["attended"], cell, work.line)

    def _workers(self, cell: str, crew: str, line: int) -> tuple[tuple[Members, ...] | None, int]:
        size = read_count(self._table, crew, line, "crew")
        if size == 0 or (_says_nobody(cell) and not self._staff.is_worker(cell)):
            return (), 0
        if size > MAX_NEEDS:
            raise self._too_many_error(line, size, 0)
        if is_blank(cell):
            return None, size

        is_known = self._is_worker_or_machine
        parts = self._split(cell, _ALL_WORKERS.split, is_known, "workers, who are all needed")
        workers = []
        for part in parts:
            names = self._split(part, list_parts, is_known, "workers, of whom any will do")
            workers.append(_union(self._staff.workers(name, self._source, line) for name in names))
        if len(workers) == 1:
            return tuple(workers) * size, size
        if not is_unset(crew) and size != len(workers):
            cause = f"has a crew of {size}, but {cell!r} names {len(workers)} workers"
            raise self._source.error(line, cause)
        return tuple(workers), len(workers)

    def _is_worker_or_machine(self, name: str) -> bool:
        return self._staff.is_worker(name) or self._machines.roster.find(name) is not None

    def _tools(self, cell: str, line: int) -> tuple[Members, ...]:
        is_known = self._staff.is_tool
        if not is_known(cell) and (is_blank(cell) or cell.lower() in ("none", "no", "0")):
            return ()
        tools = []
        for part in self._split(cell, _ALL_TOOLS.split, is_known, "tools, which are all needed"):
            names = self._split(part, _ANY_TOOL.split, is_known, "tools, of which any will do")
            copies = [self._staff.tools(name, self._source, line) for name in names]
            if None not in copies:
                tools.append(_union(filter(None, copies)))
        return tuple(tools)

    def _split(
        self,
        cell: str,
        split: Callable[[str], Sequence[str]],
        is_known: Callable[[str], bool],
        what: str,
    ) -> list[str]:
        """Split a cell, unless it is a known name, and note how such a list is read."""
        parts = [] if is_known(cell) else [part for part in split(half_width(cell)) if part]
        if len(parts) < 2:
            return [cell]
        self._notes.setdefault(what, f"a cell such as {cell!r} lists {what}")
        return parts

    def _checked_needs(self, demand: _Demand, machine: int, line: int) -> Needs:
        workers = demand.workers
        where = ""
        if workers is None:
            operators = self._staff.operators(machine)
            workers = (operators,) * demand.crew if operators or demand.crew > 1 else ()
            where = f" on {self._machines.names[machine]}"
        if len(workers) + len(demand.tools) > MAX_NEEDS:
            raise self._too_many_error(line, len(workers), len(demand.tools))
        if first_crew(workers) is None:
            raise self._source.error(
                line,
                f"needs a crew of {len(workers)}{where}, which cannot be formed, "
                f"as it has only {plural(len(_union(workers)), 'worker')} to choose from",
            )
        if first_crew(demand.tools) is None:
            raise self._source.error(line, "needs more copies of a tool than there are")
        needs = [Need(any_of, demand.attended) for any_of in workers]
        return Needs([*needs, *map(Need, demand.tools)])

    def _too_many_error(self, line: int, workers: int, tools: int) -> InstanceError:
        counts = [f"a crew of {workers}"] if workers else []
        if tools:
            counts.append(plural(tools, "tool"))
        return self._source.error(
            line,
            f"needs {' and '.join(counts)}, but an operation can hold at most {MAX_NEEDS} workers "
            "and tools. List those that always work together as one",
        )


def _says_nobody(cell: str) -> bool:
    return "nobody" in meanings_of(cell)


def _union(groups: Iterable[Members]) -> Members:
    return tuple(sorted(set().union(*groups)))
