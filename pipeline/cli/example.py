"""dipso example: a workbook to solve and to type over."""

import shlex
from argparse import Namespace

from dipso_core.internal import example_xlsx
from pipeline.errors import UserError

from .console import OK


def run(arguments: Namespace) -> int:
    path = arguments.file
    if path.suffix.lower() != ".xlsx":
        raise UserError(
            f"the example is a workbook, so its name must end in .xlsx, as {path.name}.xlsx does"
        )
    try:
        with path.open("xb") as file:
            file.write(example_xlsx())
    except FileExistsError:
        raise UserError(
            f"{path} exists already; name another file, as in: dipso example other.xlsx"
        ) from None
    command = f"dipso solve {shlex.quote(str(path))}"
    print(f"Wrote {path}. Its first sheet explains the others. Next: {command}")
    return OK
