"""Verdicts follow the data."""

from dataclasses import replace

import pytest

from pipeline.analysis import claims
from pipeline.analysis.study import Study
from pipeline.store.run_file import Moment
from pipeline.store.store import Store


@pytest.fixture(scope="module")
def verdict(fill, tmp_path_factory):
    store = tmp_path_factory.mktemp("store")
    plan = fill("algorithm.population=5", "stop.iterations=260", "seed=range(25)", f"store={store}")
    runs = list(Store(str(store)).runs(plan.specs).values())

    def verdict(early, count=100, iterations=260):
        """On "78% converge within 250 iterations", if that many runs did."""
        changed = [
            replace(run, converged=Moment(250 + (i >= early), 0, 0), iterations=iterations)
            for i, run in enumerate(runs)
        ]
        study = Study.of(plan.sweep, {run.id: run for run in changed[:count]})
        return next(verdict for claim, _, verdict in claims.judge(study) if claim.text.startswith("78%"))

    return verdict


def test_a_claimed_share_is_judged_by_the_interval_of_the_measured_one(verdict):
    assert [verdict(early) for early in (60, 75, 95)] == [claims.FAILS, claims.HOLDS, claims.EXCEEDED]


def test_a_claim_that_could_not_fail_gets_no_verdict(verdict):
    assert (verdict(8, count=8), verdict(100, iterations=250)) == (claims.TOO_FEW, claims.TOO_SHORT)
