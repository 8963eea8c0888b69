"""Workbooks and pasted hints, as users make them."""

import re
import shlex
from datetime import date, datetime

import openpyxl

from tests.commands import ROOT

INPUTS, PLANS = ROOT / "tests/inputs", ROOT / "tests/plans"


def as_typed(cell):
    """What a spreadsheet makes of the text."""
    if re.fullmatch(r"\d+(\.\d+)?", cell):
        return float(cell)
    if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", cell):
        return (datetime if " " in cell else date).fromisoformat(cell)
    return cell or None


def workbook(**sheets):
    """Each sheet is a list of rows, or lines of text with commas."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (
            [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows
        ):
            sheet.append([as_typed(cell) if isinstance(cell, str) else cell for cell in row])
    return book


def hints(message):
    """Each flag in a message, as the keyword that it sets when it is pasted into a shell."""
    found = re.findall(r"""--([a-z-]+)[ =]((?:'[^']*'|"[^"]*"|[^\s);,])+)""", str(message))
    return [{name.replace("-", "_"): shlex.split(value)[0]} for name, value in found]


def routes(shop):
    """Each job's operations by the names of their machines."""
    jobs = [
        [{shop.machine_names[k]: time for k, time in step} for step in job] for job in shop.jobs
    ]
    return dict(zip(shop.job_names, jobs, strict=True))
