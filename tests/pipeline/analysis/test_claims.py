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
        return next(
            found["drifting"].outcome
            for claim, found in claims.judge(study)
            if claim.figure == "78%"
        )

    return verdict


def test_a_claimed_share_is_judged_by_the_interval_of_the_measured_one(verdict):
    assert [verdict(early) for early in (60, 75, 95)] == [
        claims.FAILS,
        claims.HOLDS,
        claims.EXCEEDED,
    ]


def test_a_claim_that_could_not_fail_gets_no_verdict(verdict):
    assert (verdict(8, count=8), verdict(100, iterations=250)) == (claims.TOO_FEW, claims.TOO_SHORT)


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [
        ([claims.EXCEEDED, claims.HOLDS], "holds under both readings"),
        ([claims.FAILS, claims.HOLDS], "holds under the literal reading"),
        ([claims.NOT_SHOWN, claims.FAILS], "not shown under the drifting reading"),
        ([claims.FAILS, claims.TOO_FEW], "too few runs"),
        ([claims.FAILS, claims.FAILS], "does not hold under either reading"),
        ([claims.FAILS], "not reproduced under the drifting reading"),
    ],
)
def test_a_claim_does_not_hold_only_if_it_fails_under_both_readings(outcomes, verdict):
    findings = {
        r: claims.Finding("", outcome)
        for r, outcome in zip(claims.READINGS, outcomes, strict=False)
    }
    assert claims.Judgement(claims.CLAIMS[0], findings).verdict == verdict
