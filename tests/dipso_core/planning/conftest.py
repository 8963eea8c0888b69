import csv
import shutil

import pytest

from pipeline.cli import main
from tests.workbooks import PLANS

ORDER, MACHINE = "<b>&amp;</script>", "=A1"


@pytest.fixture(scope="session")
def joinery(tmp_path_factory):
    """With awkward names, solved into out/. Schedule 2 is the cheaper, and is late."""
    folder = shutil.copytree(PLANS / "joinery", tmp_path_factory.mktemp("planner") / "joinery")
    for file in folder.iterdir():
        file.write_text(file.read_text().replace("W-101", ORDER).replace("Saw", MACHINE))
    options = [
        "--objectives=tardiness,changeover,cost",
        "--algorithm=exact",
        "--charts=1",
        f"--out={folder}/out",
    ]
    assert main(["solve", str(folder), *options]) == 0
    return folder


@pytest.fixture(scope="session")
def rows(joinery):
    return [
        list(csv.DictReader((joinery / f"out/schedule_{n}.csv").read_text().splitlines()))
        for n in (1, 2)
    ]
