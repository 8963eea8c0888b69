"""Makespans against the best known."""

import hashlib
from collections import Counter
from dataclasses import replace

import pytest

from dipso_core import Instance, Need, read
from pipeline.analysis import best_known
from pipeline.analysis.best_known import Bounds, bounds_of, fingerprint, is_unlike_namesake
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


def with_workers(name, operations, workers=(0,)):
    option = {"machine": 0, "processing": 9, "needs": [Need(workers)]}
    return Instance([[[option]] * operations], name=name)


def test_the_bundled_bounds_of_shops_with_workers_and_assemblies():
    rows = best_known._real_shops().values()
    bounds = [best_known._bounds(row, "") for row in rows]
    assert all(0 < one.lower_bound <= one.best_known for one in bounds)
    kinds = Counter((one.family.partition("_")[0], one.may_be_no_record) for one in bounds)
    assert kinds == {
        ("workers", False): 62,
        ("workers", True): 340,
        ("assembly", False): 32,
        ("assembly", True): 18,
    }


def test_a_shop_whose_contents_are_not_bundled_goes_by_name_kind_and_size():
    shop = with_workers("Behnke1", 50)
    assert bounds_of(shop).best_known == 85
    assert "matched by name" in bounds_of(shop).source
    plain = Instance(shop.jobs, name="Behnke1")
    assembly = Instance([[[9]]] * 25, after=[[[]], *[[[(0, 0)]]] * 24], name="dafjs02")
    assert bounds_of(assembly).best_known == 289
    for other in (
        plain,
        with_workers("Behnke1", 49),
        with_workers("Behnke1", 50, workers=(0, 1)),
        with_workers("DAFJS02", 25),
        replace(shop, release=[1]),
        replace(assembly, after=None),
    ):
        assert bounds_of(other) is None
    assert not is_unlike_namesake(shop)
    assert not is_unlike_namesake(plain)


def test_bundled_contents_count_whatever_the_name(monkeypatch):
    shop = with_workers("Kacem1", 12)
    assert bounds_of(shop) is None
    assert is_unlike_namesake(shop)
    monkeypatch.setitem(best_known._real_shops()["kacem1"], "fingerprint", fingerprint(shop))
    assert bounds_of(replace(shop, name="mine")).family == "workers_kacem"
    assert bounds_of(with_workers("Kacem1", 12, workers=(1,))) is None


def test_a_public_shop_loses_its_bound_when_it_gets_workers():
    shop = read("kacem_8x8")
    needs = [[{machine: [Need([0])] for machine, _ in step} for step in job] for job in shop.jobs]
    assert bounds_of(replace(shop, needs=needs, resources=None, resource_names=None)) is None


def test_a_front_with_moves_is_not_scored_against_the_public_shops(report, tmp_path):
    shop = read("kacem_4x5").with_objectives("makespan", "moved")
    slowest = [[(max(step, key=lambda pair: pair[1])[0], 0) for step in job] for job in shop.jobs]
    path = tmp_path / "kacem_4x5.json"
    path.write_text(replace(shop, previous=slowest).to_json())
    overrides = f"instance.path={path}", "algorithm=exact", "stop.iterations=0", "figures=false"
    (row,) = records(report(tmp_path / "store", *overrides) / "summary.csv")
    assert (row["reference"], row["best_moved"]) == ("pooled", "0")


def test_the_report_says_what_a_value_is_worth(report, tmp_path):
    shop = tmp_path / "Behnke1.fjs"
    shop.write_text("1 1 1\n50" + " 1 1 1 1 2" * 50)
    overrides = f"instance.path={shop}", "algorithm=exact", "figures=false"
    folder = report(tmp_path / "store", *overrides)
    (row,) = records(folder / "best_known.csv")
    assert (row["best_known"], row["best"]) == ("85", "100")
    page = (folder / "index.html").read_text("utf-8")
    assert "neither proven optimal nor a record" in page
    assert "does not hold for an edited file" in page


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
