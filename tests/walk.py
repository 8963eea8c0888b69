"""The files and commands of docs/study.md."""

import re

from tests.commands import ROOT

PAGE = (ROOT / "docs/study.md").read_text("utf-8")
FILES = dict(re.findall(r"(?s)Save\sthis\sas `([^`]+)`[^`]*```\w+\n(.*?)```", PAGE))
COMMANDS = re.findall(r"(?s)```sh\n(.*?)```", PAGE)


def save(folder, files=FILES):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
