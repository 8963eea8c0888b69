"""Indicators against values worked out on paper."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from dipso_core import Instance, read
from dipso_core.formats.instance import BUNDLED
from pipeline.analysis.given import checked_front
from pipeline.analysis.reference import Reference, choose_reference, proven_fronts
from tests import plain_shop
from tests.commands import records
from tests.shops import KACEM_FRONTS, OBJECTIVES, SMALL, points, staffed_shop


def test_indicators_of_half_a_front():
    # Scaled, these are (0, 1, 0) and (1, 0, 0).
    reference = Reference(np.array([[10.0, 40, 5], [20, 30, 5]]), "given")
    half = reference.front[:1]
    assert reference.hypervolume_ratio(half) == pytest.approx(0.11 / (0.11 + 0.11 - 0.01))
    assert reference.igd_plus(half) == 0.5
    assert reference.epsilon(half) == 1
    assert reference.share_found(half) == 0.5


def test_a_one_point_front_gives_finite_values():
    reference = Reference(np.array([[7.0, 7, 7]]), "pooled")
    scores = (
        reference.hypervolume_ratio,
        reference.igd_plus,
        reference.epsilon,
        reference.share_found,
    )
    assert [score(reference.front) for score in scores] == [1, 0, 0, 1]
    assert [score(np.array([[10.0, 11, 7]])) for score in scores] == [0, 5, 4, 0]


@pytest.mark.parametrize("name", KACEM_FRONTS)
def test_the_shipped_fronts_are_those_of_table_4(name):
    assert points(proven_fronts()[read(name).digest]) == KACEM_FRONTS[name]


def test_a_proof_that_another_run_beats_is_none():
    def run(makespan, proven=False):
        return SimpleNamespace(front=np.array([[makespan, 9.0, 5]]), proven=proven)

    proof = run(7, proven=True)
    assert choose_reference(SMALL, [proof, run(8)], None).kind == "proven"
    assert choose_reference(SMALL, [proof, run(6)], None).kind == "pooled"


def test_the_reference_is_proven_by_contents_else_given_else_pooled(report, tmp_path):
    shops = tmp_path / "shops"
    shops.mkdir()
    shutil.copy(BUNDLED["kacem_4x5"], shops / "renamed.fjs")
    (shops / "kacem_8x8.fjs").write_text("1 1\n1 1 1 5\n")
    (shops / "mine.fjs").write_text("1 1\n1 1 1 6\n")
    given = tmp_path / "fronts.csv"
    given.write_text("instance,makespan,total_workload,max_workload\nmine,5.5,6,6\n")
    files = f"instance.path={shops}", f"reference={given}"
    folder = report(tmp_path / "store", *files, "stop.stall=3", "figures=false")
    rows = {row["instance"]: row for row in records(folder / "summary.csv")}
    kinds = {name: row["reference"] for name, row in rows.items()}
    assert kinds == {"renamed": "proven", "kacem_8x8": "pooled", "mine": "given"}
    assert float(rows["mine"]["hypervolume_ratio"]) == pytest.approx(0.6 / 1.1)


def test_the_true_front_of_a_staffed_shop_raises_no_doubt():
    for seed in range(25):
        shop = staffed_shop(seed, jobs=2) | {"objectives": OBJECTIVES[:3]}
        front = [list(point) for point in plain_shop.brute_force(shop)]
        assert checked_front("shop", Instance(**shop), front) == (front, [])


def test_an_unlimited_machine_counts_in_no_workload_of_a_given_front():
    shop = Instance([[{0: 4}, {0: 3, 1: 9}]], unlimited=[1])
    assert checked_front("shop", shop, [[7, 7, 7], [13, 4, 4]]).doubts == []
    assert "a whole front's is 4" in checked_front("shop", shop, [[7, 7, 7]]).doubts[0]
    assert checked_front("shop", shop, [[13, 13, 9]]).points == []
