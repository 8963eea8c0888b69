"""A shop's workers and tools: who there is, and whom a name or a skill stands for."""

import re
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import name_key, nearest, quoted_list
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.needs import Needs
from dipso_core.words import plural

from .cells import read_count, says_unlimited
from .machines import Machines
from .name_index import Members, Roster, unknown_name_error
from .sheets import Tables
from .shifts import WeeklyShifts, read_shifts
from .workers import WorkerRow, read_workers

_SKILL_LIKENESS = 0.6
_TOOL_LIKENESS = 0.75


class ResourceRow(NamedTuple):
    """A worker or a tool, with the place that first names it."""

    source: Source
    line: int
    is_tool: bool
    shifts: WeeklyShifts | None = None


class _ToolRow(NamedTuple):
    name: str
    line: int
    copies: str


class Staff:
    """Numbers the workers and tools.

    A tool is added when an operation asks for it, as a sheet may list a whole store of them. So is
    a worker, if there is no sheet of workers.

    Args:
        tables: The shop's tables.
        machines: Its machines.
        asked: The keys of the names and skills in the routing's column of workers.

    Attributes:
        roster: Their names.
        rows: What is known of each.
        has_skills: Whether a sheet gives the workers skills, shifts or counts, and not just names.
    """

    def __init__(self, tables: Tables, machines: Machines, asked: Collection[str]) -> None:
        self.roster = Roster()
        self.rows: list[ResourceRow] = []
        self.has_skills = False
        self._machines = machines
        self._worker_table = tables.get("workers")
        self._tool_table = tables.get("tools")
        self._holders: dict[str, set[int]] = {}  # by the skill's key
        self._skill_names: list[str] = []
        self._operators: list[set[int]] = [set() for _ in machines.rows]
        self._listed_tools: dict[str, list[_ToolRow]] = {}
        self._unlisted_tools: list[str] = []
        self._idle_workers: set[str] = set()
        if self._worker_table:
            self._read_workers(self._worker_table, asked)
        if self._tool_table:
            self._read_tools(self._tool_table)

    def operators(self, machine: int) -> Members:
        """Return the workers who list this machine or its work centre."""
        return tuple(sorted(self._operators[machine]))

    def is_worker(self, name: str) -> bool:
        """Tell whether the sheet of workers has this name or skill."""
        return name_key(name) in self._holders

    def is_tool(self, name: str) -> bool:
        """Tell whether the sheet of tools has this name."""
        return name_key(name) in self._listed_tools

    def has_worker_in(self, needs: Needs) -> bool:
        return any(not self.rows[one].is_tool for need in needs for one in need.any_of)

    def is_listed(self, role: str) -> bool:
        """Tell whether a sheet lists all who take part in this role, "worker" or "tool"."""
        if role == "worker":
            return self.has_skills and not self._idle_workers
        return self._tool_table is not None and any(row.is_tool for row in self.rows)

    def workers(self, name: str, source: Source, line: int) -> Members:
        """Return those who have the name or the skill that a line of the routing asks for."""
        key = name_key(name)
        if key not in self._holders and self._worker_table is None:
            self._holders[key] = set(self._add(name, 1, ResourceRow(source, line, is_tool=False)))
        holders = self._holders.get(key, set())
        if machines := self._machines.roster.find(name):
            holders = holders | set.intersection(*(self._operators[one] for one in machines))
        if not holders:
            fault = f"asks for {name!r}, but nobody in workers has that skill or name"
            others = [known for known in self._skill_names if name_key(known) != key]
            raise unknown_name_error(source, line, fault, name, others)
        return tuple(sorted(holders))

    def tools(self, name: str, source: Source, line: int) -> Members | None:
        """Return the copies of a tool that a line of the routing asks for, or None if unlimited."""
        if self.roster.find(name) is None:
            listed = self._listed_tool(name)
            if listed and says_unlimited(listed.copies):
                return None
            self._add_tool(name, listed, ResourceRow(source, line, is_tool=True))
        members = self.roster.find(name)
        if not members:
            raise source.error(line, f"asks for the tool {name!r}, whose count is too low")
        if not self.rows[members[0]].is_tool:
            raise source.error(line, f"has the tool {name!r}, but a worker has that name")
        return members

    def find(self, name: str) -> Members | None:
        """Return the workers or tools of this name. There are none if no operation needs them."""
        members = self.roster.find(name)
        is_idle = name_key(name) in self._idle_workers or self._listed_tool(name)
        return () if members is None and is_idle else members

    def report(self, source: Source, unattended: Collection[int]) -> None:
        """Note how many were found, and which `unattended` machines no worker lists."""
        tools = sum(row.is_tool for row in self.rows)
        if workers := len(self.rows) - tools:
            note = plural(workers, "worker")
            if self._worker_table is None:
                note += ", one for each name in the routing, as no sheet lists them"
            elif any(self._operators):
                names = self._machines.names
                if alone := [names[one] for one in sorted(unattended) if not self._operators[one]]:
                    note += f", of whom none lists {quoted_list(alone, 8)}"
            source.notes.append(note)
        if tools:
            note = plural(tools, "tool")
            if self._unlisted_tools:
                unlisted = quoted_list(self._unlisted_tools, 8)
                note += f"; not in a sheet of tools, and so taken to exist once: {unlisted}"
            source.notes.append(note)
        elif self._tool_table:
            self._tool_table.source.warn(None, "it is left out, as no operation needs these tools")

    def _add(self, name: str, count: int, row: ResourceRow) -> Members:
        check_size_at(row.source, row.line, resources=len(self.rows) + count)
        members = self.roster.add(name, count, row.source, row.line)
        self.rows += [row] * count
        return members

    def _read_workers(self, table: Table, asked: Collection[str]) -> None:
        workers = read_workers(table, self._is_machine, lambda name: name_key(name) in asked)
        self.has_skills = any(row.skills or row.shifts or row.count for row in workers)
        self._warn_of_unused_skills(table, workers, asked)
        runs_machines = any(self._machines_of(skill) for row in workers for skill in row.skills)
        if not asked and not runs_machines:
            self._idle_workers = {name_key(worker.name) for worker in workers}
            table.source.warn(
                None,
                "it is left out, as nobody's skills name a machine, "
                "and the routing names no workers",
            )
            return
        for worker in workers:
            shifts = read_shifts(table.source, worker.line, worker.shifts)
            count = read_count(table, worker.count, worker.line)
            row = ResourceRow(table.source, worker.line, is_tool=False, shifts=shifts)
            members = self._add(worker.name, count, row)
            for skill in worker.skills:
                self._add_holders(skill, members)
                for machine in self._machines_of(skill):
                    self._operators[machine].update(members)
        for name in self.roster.known:
            self._add_holders(name, self.roster.find(name) or ())

    def _add_holders(self, skill: str, members: Members) -> None:
        if name_key(skill) not in self._holders:
            self._skill_names.append(skill)
        self._holders.setdefault(name_key(skill), set()).update(members)

    def _is_machine(self, name: str) -> bool:
        return self._machines.roster.find(name) is not None

    def _machines_of(self, skill: str) -> Members:
        machines = self._machines.roster.find(skill)
        if machines is None and "all" in meanings_of(skill):
            rows = enumerate(self._machines.rows)
            return tuple(machine for machine, row in rows if not row.is_unlimited)
        return machines or ()

    def _warn_of_unused_skills(
        self, table: Table, workers: list[WorkerRow], asked: Collection[str]
    ) -> None:
        """Such a skill may be a misspelt machine, which would then run without this worker."""
        unused: dict[str, tuple[str, int]] = {}
        for worker in workers:
            for skill in worker.skills:
                is_used = name_key(skill) in asked or self._is_machine(skill)
                if not is_used and "all" not in meanings_of(skill):
                    unused.setdefault(name_key(skill), (skill, worker.line))
        if not unused:
            return
        skills = [skill for skill, _ in unused.values()]
        lines = sorted({line for _, line in unused.values()})
        cause = (
            "these skills are left out, as they name no machine and no operation asks for them: "
            f"{quoted_list(skills)}, in {table.source.place(*lines)}"
        )
        guesses = (nearest(skill, self._machines.roster.known, _SKILL_LIKENESS) for skill in skills)
        if close := next(filter(None, guesses), None):
            cause += f"; did you mean {close!r}?"
        table.source.warn(None, cause)

    def _read_tools(self, table: Table) -> None:
        rows = zip(table.cells("tool", "name"), table.lines, table.cells("count"), strict=True)
        for name, line, count in rows:
            if name:
                tool = _ToolRow(name, line, count)
                self._listed_tools.setdefault(name_key(name), []).append(tool)

    def _listed_tool(self, name: str) -> _ToolRow | None:
        """Return the sheet's row for a tool, which may be one of several copies, as Die 2 is."""
        if rows := self._listed_tools.get(name_key(name)):
            return rows[0]
        rows = self._listed_tools.get(re.sub(r" \d+$", "", name_key(name)))
        return rows[0] if rows and rows[0].copies not in ("", "1") else None

    def _add_tool(self, name: str, listed: _ToolRow | None, asking: ResourceRow) -> None:
        table = self._tool_table
        if table is None or listed is None:
            self._add(name, 1, asking)
            self._unlisted_tools.append(name)
            self._warn_of_misspelt_tool(name, asking)
        elif self.roster.find(listed.name) is None:
            first, *repeats = self._listed_tools[name_key(listed.name)]
            if repeats:
                raise table.source.error(repeats[0].line, f"repeats the tool {first.name!r}")
            row = ResourceRow(table.source, first.line, is_tool=True)
            self._add(first.name, read_count(table, first.copies, first.line), row)

    def _warn_of_misspelt_tool(self, name: str, asking: ResourceRow) -> None:
        """Die7 may be a slip for Die 7, or for a copy of Die. Die 8 is simply another tool."""
        listed = self._tools_by_numbers
        candidates = listed.get(_numbers_in(name), []) + listed.get((), [])
        if close := nearest(name, candidates, _TOOL_LIKENESS):
            asking.source.warn(
                asking.line,
                f"has the tool {name!r}, which is not in tools, and so is taken as another tool "
                f"that exists once; did you mean {close!r}?",
            )

    @cached_property
    def _tools_by_numbers(self) -> dict[tuple[str, ...], list[str]]:
        names: dict[tuple[str, ...], list[str]] = {}
        for first, *_ in self._listed_tools.values():
            names.setdefault(_numbers_in(first.name), []).append(first.name)
        return names


def _numbers_in(name: str) -> tuple[str, ...]:
    return tuple(digits.lstrip("0") for digits in re.findall(r"\d+", name_key(name)))
