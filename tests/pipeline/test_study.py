"""The walk of docs/study.md at a small size, and archives in an empty folder."""

import re
import shlex
import shutil
import sys
from importlib import invalidate_caches
from pathlib import Path
from zipfile import ZipFile

import pytest

from dipso_core import Instance, InstanceError, read
from dipso_core.formats.instance import BUNDLED
from pipeline.cli import main
from pipeline.cli.sweep import main as sweep
from tests import walk
from tests.browser import need
from tests.commands import ROOT, run, run_files, stored_fronts
from tests.workbooks import PLANS

pytestmark = pytest.mark.slow

LEAN = "figures=false ray.num_cpus=1"
SMALLER = {
    "200000": "3000",
    "range(10)": "range(2)",
    "seconds: 1": "seconds: 0.05",
    "seconds=1": "seconds=0.05",
    "_4_mk04": "_1_mk04",
    "[journal]{IEEEtran}": "[twocolumn]{article}",
}


def smaller(text):
    for old, new in SMALLER.items():
        text = text.replace(old, new)
    return text


def shell(commands, folder):
    return run(["bash", "-ec", f'PATH="{Path(sys.executable).parent}:$PATH"\n{commands}'], folder)


def unpacked(archive, folder):
    """Unpack an archive, and return its README's commands to check it and to run it again."""
    ZipFile(archive).extractall(folder)
    return re.findall(r"(?s)```\n(.*?)```", (folder / "README.md").read_text("utf-8"))


@pytest.fixture
def type_in(fill):
    """Give a command of the docs. Its runs are made in this process, which saves starting Ray."""

    def type_in(command):
        words = shlex.split(command)
        if words[0] == "python":
            fill(*(word for word in words if "=" in word), config_dir=Path("conf"))
            assert sweep(words[3:]) == 0
        elif words[0] == "dipso":
            assert main(words[1:]) == 0
        else:
            shell(command, Path.cwd())

    return type_in


def test_the_walk_ends_in_a_pdf_and_an_archive_that_gives_the_same_tables(
    home, type_in, tmp_path_factory
):
    need(shutil.which("pdflatex"), "pdflatex")
    files = {name: smaller(text) for name, text in walk.FILES.items()}
    walk.save(home, files | {"instances/mk04.txt": BUNDLED["kacem_4x5"].read_text()})
    for command in smaller("".join(walk.COMMANDS)).replace("\\\n", "").splitlines():
        type_in(f"{command} figures=false" if command.startswith("python") else command)
    exec(re.findall(r"(?s)```python\n(.*?)```", walk.PAGE)[-1], {})
    log = (home / "paper/paper.log").read_text(errors="replace")
    assert "Output written on paper.pdf" in log
    assert not re.search("Overfull|undefined|multiply", log)
    for figure in home.glob("paper/final/figures/*.pdf"):
        is_one_column_wide = re.search(rb"/MediaBox \[ 0 0 252 ", figure.read_bytes())
        assert is_one_column_wide, f"{figure.name} is not 3.5 inches wide"

    referee = tmp_path_factory.mktemp("referee")
    check, again = unpacked(home / "study.zip", referee)
    tables = {
        path.relative_to(referee): path.read_bytes()
        for path in referee.glob("reports/*/comparison_*")
    }
    shutil.rmtree(referee / "reports")
    assert "all valid" in shell(check.replace("report .", "report . --no-figures"), referee)
    assert len(tables) == 18
    assert all((referee / path).read_bytes() == data for path, data in tables.items())
    ablation, final = again.splitlines()
    assert "10 runs, 10 stored" in shell(final.replace("store=again", "store=. --dry-run"), referee)
    assert "6 runs, 0 stored" in shell(f"{ablation} {LEAN}", referee)
    for path, data in tables.items():
        if "ablation" in str(path):
            assert (referee / "again" / path).read_bytes() == data


def test_two_versions_of_a_module_other_budgets_and_a_real_shop_all_run_again(
    home, report, tmp_path_factory
):
    shop = (
        f"instance.path={PLANS / 'joinery'}",
        "instance.objectives=[tardiness,makespan]",
        "figures=false",
    )
    for name, rate, evaluations in (("old", "0.1", 300), ("new", "0.25", 400)):
        walk.save(home, {"mine.py": walk.FILES["mine.py"].replace("rate=0.1", f"rate={rate}")})
        sys.modules.pop("mine", None)
        invalidate_caches()
        method = "algorithm=mine", f"stop.evaluations={evaluations}"
        report(home / "store", f"name={name}", *method, *shop)
    assert main(["report", "store", "--sweep=old", "--sweep=new", "--no-figures"]) == 0
    assert main(["archive", "store", "--sweep=old_new", "--out=a.zip"]) == 0

    referee = tmp_path_factory.mktemp("referee")
    _, again = unpacked(home / "a.zip", referee)
    again = again.replace("PYTHONPATH=", f"PYTHONPATH={ROOT}:")
    again = again.replace("store=again", f"store=again {LEAN}")
    again = again.replace("--name", "--no-figures --name")
    shell(again, referee)
    original_runs = [file.name for file in run_files(home / "store")]
    assert [file.name for file in run_files(referee / "again")] == original_runs
    (original,) = home.glob("store/reports/old_new-*")
    repeated = referee / "again/reports" / original.name
    table = "comparison_tardiness.md"
    assert (repeated / table).read_bytes() == (original / table).read_bytes()


@pytest.mark.parametrize("release", ["format_1", "format_2"])
def test_a_released_store_can_be_archived_and_an_archive_is_never_overwritten(
    home, release, capsys
):
    store = ROOT / "tests/pipeline/store" / release
    assert main(["archive", str(store), "--out=a.zip"]) == 0
    assert main(["archive", str(store), "--out=a.zip"]) == 2
    _, again = unpacked(home / "a.zip", home)
    assert stored_fronts(home / "runs") == stored_fronts(store / "runs")
    for command in again.splitlines():
        assert sweep([*shlex.split(command)[3:], "store=.", "--dry-run"]) == 0
    printed = capsys.readouterr().out
    assert "to run  " not in printed
    assert printed.count("stored  ") == len(run_files(store))


def test_read_takes_an_instance_as_the_store_keeps_it(home):
    shop = read(PLANS / "joinery")
    (home / "any name.json").write_text(shop.to_json())
    assert read("any name.json").to_json() == shop.to_json()
    assert read("any name.json", objectives=["flow_time"]) == shop.with_objectives("flow_time")
    misspelt = Instance([[[1]]]).to_json().replace("machine_names", "machine_name")
    (home / "bad.json").write_text(misspelt)
    message = r"bad\.json: it is not an instance as dipso stores them"
    with pytest.raises(InstanceError, match=message):
        read("bad.json")
