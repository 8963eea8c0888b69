"""Workbooks and pasted hints, as users make them."""

import csv
import re
import shlex
from datetime import date, datetime

import openpyxl

from tests.commands import ROOT

INPUTS = ROOT / "tests/inputs"
PLANS = ROOT / "tests/plans"


def as_typed(cell):
    """Return the value that a spreadsheet makes of the text."""
    if re.fullmatch(r"\d+(\.\d+)?", cell):
        return float(cell)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return date.fromisoformat(cell)
    if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", cell):
        return datetime.fromisoformat(cell)
    return cell or None


def workbook(**sheets):
    """Make a workbook. Each sheet is a list of rows, or lines of text with commas."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        if isinstance(rows, str):
            rows = [line.split(",") for line in rows.splitlines()]
        for row in rows:
            sheet.append([as_typed(cell) if isinstance(cell, str) else cell for cell in row])
    return book


def as_xlsx(folder, path):
    """Save a folder of CSV files as one workbook."""
    sheets = {
        file.stem: csv.reader(file.read_text("utf-8").splitlines()) for file in folder.iterdir()
    }
    workbook(**sheets).save(path)
    return path


def hints(message):
    """Return each flag in a message as the keyword that it sets when pasted into a shell."""
    found = re.findall(r"""--([a-z-]+)[ =]((?:'[^']*'|"[^"]*"|[^\s);,])+)""", str(message))
    return [{name.replace("-", "_"): shlex.split(value)[0]} for name, value in found]


def routes(shop):
    """Return each job's operations, with their times by the names of their machines."""
    jobs = [
        [{shop.machine_names[k]: time for k, time in step} for step in job] for job in shop.jobs
    ]
    return dict(zip(shop.job_names, jobs, strict=True))
