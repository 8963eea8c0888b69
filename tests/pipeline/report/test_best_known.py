"""Makespans against the best known."""

import hashlib

import pytest

from dipso_core import Instance, read
from pipeline.analysis import best_known
from pipeline.analysis.best_known import Bounds, bounds_of, fingerprint
from pipeline.analysis.statistics import critical_difference
from pipeline.cli import main
from tests.commands import records


def test_a_fingerprint_is_of_the_jobs_alone(tmp_path):
    (tmp_path / "a.csv").write_text("job,op,Idle,Saw,Mill\nA,1,,4,6\nA,2,,,5\n")
    expected = hashlib.sha256(b"[[[[0,4],[1,6]],[[1,5]]]]").hexdigest()[:16]
    assert fingerprint(read(tmp_path / "a.csv")) == expected
    assert fingerprint(Instance([[{1: 6, 0: 4}, {1: 5}]])) == expected


def test_the_bundled_bounds():
    published = best_known._published()
    assert len(published) == 340
    assert all(0 < bounds.lower_bound <= bounds.best_known for bounds in published.values())
    shop = read("kacem_8x8")
    assert bounds_of(shop).best_known == 14
    assert bounds_of(shop.with_objectives("flow_time")) is None
    assert bounds_of(Instance(shop.jobs, release=[1] * 8)) is None


def test_the_critical_difference_is_demsars():
    assert critical_difference(14, 4) == pytest.approx(1.25, abs=0.005)  # his example of 2006


def test_the_tables_and_a_result_below_a_lower_bound(report, tmp_path, monkeypatch, capsys):
    methods = "algorithm=nsga2", "baselines=[rules,ipox]"
    folder = report(tmp_path, *methods, "stop.evaluations=50", "seed=0,1,2", "figures=false")
    optimum = {"kacem_4x5": 11, "kacem_8x8": 14, "kacem_10x7": 11, "kacem_10x10": 7}
    runs = records(folder / "runs.csv")
    rows = records(folder / "best_known.csv")
    for row in rows:
        found = [
            float(run["best_makespan"])
            for run in runs
            if run["instance"] == row["instance"] and run["method"] == row["method"]
        ]
        gap = 100 * (sum(found) / 3 / optimum[row["instance"]] - 1)
        assert float(row["best"]) == min(found)
        assert float(row["mean_gap"]) == pytest.approx(gap)
    for family in records(folder / "best_known_families.csv"):
        gaps = [float(row["best_gap"]) for row in rows if row["method"] == family["method"]]
        assert float(family["best_gap"]) == pytest.approx(sum(gaps) / 4)
        assert int(family["reached"]) == gaps.count(0)
    assert records(folder / "ranks_makespan.csv")[0]["method"] == "rules"

    too_high = {fingerprint(read("kacem_8x8")): Bounds("made up", 50, 50, "")}
    monkeypatch.setattr(best_known, "_published", lambda: too_high)
    assert main(["report", str(tmp_path), "--no-figures"]) == 1
    assert "on kacem_8x8, below the lower bound of 50" in capsys.readouterr().err
    assert "ERROR: below the lower bound" in (folder / "index.html").read_text("utf-8")
