"""Tells whether a file holds tables, JSON or benchmark text."""

import re
from typing import Literal

from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.delimited import text_grids
from dipso_core.formats.spreadsheet.files import is_workbook
from dipso_core.formats.spreadsheet.roles import roles_in

from .tables.routing_table import ROUTING_ROLES, is_routing_header

FileKind = Literal["table", "json", "text"]

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
# One of the first ten lines holds just the numbers of jobs and machines, and perhaps a third.
_BENCHMARK_HEADER = re.compile(r"(?m)\A(.*\n){0,9}\s*\d+\s+\d+(\s+[\d.]+)?\s*$")
# The first line is no comment and has a letter, and a comma or semicolon that the second has too.
_DELIMITED_START = re.compile(r"\s*(?![#%/])(?=.*[^\W\d]).*([,;]).*\n\S.*\1")
_LINE_OF_NUMBERS = re.compile(r"(?m)^\s*\d+\s+\d")
_COMMENT_OR_NUMBER = re.compile(r"[#%/\d]")


def kind_of(source: Source) -> FileKind:
    given = source.options.format
    if source.path.is_dir() or given in ("table", "parallel"):
        return "table"
    if given == "json":
        return "json"
    if is_workbook(source):
        return "table"
    if given in ("fjsplib", "fjssp-w"):
        return "text"
    if given is None:
        suffix = source.path.suffix.lower()
        if suffix in _TABLE_SUFFIXES:
            return "table"
        if suffix == ".json" or source.text.lstrip().startswith("{"):
            return "json"
    return "table" if _has_headings(source) else "text"


def _has_headings(source: Source) -> bool:
    sample = source.text[:4000]
    names_columns = bool(source.options.columns)
    # Benchmark text may have a title or comments that read like headings.
    if _BENCHMARK_HEADER.search(sample) and not names_columns:
        return False
    rows = [row for grid in text_grids(source) for row in grid.head if row.cells]
    is_delimited = _DELIMITED_START.match(sample) and not _LINE_OF_NUMBERS.search(sample)
    if is_delimited or names_columns:
        return True
    return any(
        is_routing_header(roles_in(row, ROUTING_ROLES, source.options))
        for row in rows
        if not _COMMENT_OR_NUMBER.match(row.cells[0])
    )
