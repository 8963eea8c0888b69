"""From a file in the working directory to stored runs."""

import json
import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.parquet as pq
import pytest

from dipso_core import NSGA2, Exact, Rules, Schedule, Stop, solve
from pipeline.cli import main
from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.compose.results import InvalidResult, checked
from pipeline.errors import UserError
from tests.commands import DOCS_ALGORITHM, PIPELINE, records, run
from tests.shops import SMALL


@pytest.fixture
def folder(home):
    source = DOCS_ALGORITHM.replace("rate=0.8", "rate=helper.RATE")
    (home / "mine.py").write_text(f"{source}\nimport helper\n")
    (home / "helper.py").write_text("RATE = 0.8\n")
    return home


def ids(*overrides):
    return set(compose_sweep(expand(overrides)).specs)


@pytest.mark.slow
def test_it_is_ranked_and_kept_and_after_an_edit_it_alone_runs_again(folder, report):
    methods = "algorithm=mine.Climbers", "baselines=[rules,nsga2]"
    sweep = *methods, "stop.evaluations=500", "seed=0,1", "figures=false"
    report(folder / "outputs", *sweep)
    ranks = records(next(folder.glob("outputs/reports/*/ranks.csv")))
    assert {row["method"] for row in ranks} == {"mine.Climbers", "rules", "nsga2"}
    runs = pq.read_table(folder / "outputs/runs").to_pylist()
    own_runs = [row for row in runs if row["algorithm"] == "mine.Climbers"]
    (source,) = {json.loads(row["versions"])["source"] for row in own_runs}

    (folder / "helper.py").write_text("RATE = 'often'\n")
    printed = run([*PIPELINE, "-m", *sweep, "ray.num_cpus=1"], folder, code=1, tracebacks=1)
    assert "16 stored, 8 to run" in printed
    assert len(re.findall(r'mine.py", line \d+, in run', printed)) == 1
    assert "ValueError: rate must be a fraction from 0 to 1, not 'often' (and 7 more)" in printed
    assert (folder / "outputs/sources" / source / "helper.py").read_text() == "RATE = 0.8\n"


def test_only_the_source_that_it_imports_counts(folder):
    before = ids("algorithm=mine")
    (folder / "other.py").write_text("X = 1\n")
    assert ids("algorithm=mine") == before
    assert ids("algorithm=mine", "algorithm.population=5") != before
    assert ids("algorithm._target_=mine.Climbers") == ids("algorithm=mine.Climbers")
    assert ids("algorithm=mine.Climbers") < ids("baselines=[mine.Climbers]")
    (folder / "helper.py").write_text("RATE = 0.8\n\ndef later():\n    from other import X\n")
    edited = ids("algorithm=mine")
    (folder / "other.py").write_text("X = 2\n")
    assert len(before | edited | ids("algorithm=mine")) == 12


def test_dipso_solve_takes_it_too(folder):
    flags = "--algorithm=mine.py", "--evaluations=99", "--charts=0"
    assert main(["solve", "kacem_4x5", *flags]) == 0
    assert main(["verify", "kacem_4x5", "kacem_4x5-schedules"]) == 0


@pytest.mark.parametrize(
    ("helper", "name", "message"),
    [
        ("RATE = (", "mine.Climbers", "helper.py, line 1: SyntaxError"),
        ("\nRATE = 1 / 0", "mine", "helper.py, line 2: ZeroDivisionError"),
        ("", "mine.Climber", "there is no such class"),
        ("", "helper", "helper has no algorithm"),
        ("class A:\n    def run(self): pass", "helper", "needs @dataclass"),
        ("", "yours.Climbers", "No module named 'yours'"),
    ],
)
def test_a_wrong_file_is_named_with_its_line(folder, helper, name, message):
    (folder / "helper.py").write_text(helper)
    with pytest.raises(UserError, match=message):
        ids(f"algorithm={name}")


@dataclass(frozen=True)
class Returns:
    result: object

    def run(self, instance, seed, stop, watch):
        return self.result


def test_what_it_returns_is_checked():
    result = solve(SMALL, Rules())
    assert not checked(replace(result, proven=True), SMALL).proven
    at_once = Schedule(result.schedules[0].machine, *np.zeros((2, 6), int))
    for wrong, message in (
        (None, "must return a Result"),
        (replace(result, front=result.front - 1), "schedule 0 has the makespan"),
        (replace(result, schedules=(at_once, *result.schedules[1:])), "schedule 0 is not valid"),
        (replace(result, schedules=()), "0 schedules"),
        (replace(result, history=None), "history"),
    ):
        with pytest.raises(InvalidResult, match=message):
            checked(solve(SMALL, Returns(wrong)), SMALL)


def test_a_point_that_was_improved_after_the_search_is_dated_at_the_runs_end():
    poor = solve(SMALL, NSGA2(population=1), stop=Stop(evaluations=1))
    best = solve(SMALL, Exact())
    polished = replace(poor, front=best.front, schedules=best.schedules, evaluations=50)
    assert poor.front.tolist()[0] not in best.front.tolist()
    found = checked(polished, SMALL).history.first_reached(best.front)
    assert set(found["evaluations"]) == {50}
