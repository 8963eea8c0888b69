"""dipso example: a workbook to solve and to type over."""

import shlex
from argparse import Namespace

from dipso_core.planning.example import example_xlsx
from pipeline.errors import UserError

from .console import OK


def run(arguments: Namespace) -> int:
    if (path := arguments.file).suffix.lower() != ".xlsx":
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
    print(
        f"Wrote {path}. Its first sheet explains the others. Next: dipso solve {shlex.quote(str(path))}"
    )
    return OK
