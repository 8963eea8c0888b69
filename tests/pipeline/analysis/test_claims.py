"""Verdicts follow the data."""

from dataclasses import replace

import pytest

from pipeline.analysis import claims
from pipeline.analysis.claim_checks import (
    EXCEEDED,
    FAILS,
    HOLDS,
    NOT_SHOWN,
    TOO_FEW,
    TOO_SHORT,
    Evidence,
)
from pipeline.analysis.study import Study
from pipeline.store.run_file import Moment
from pipeline.store.store import Store


@pytest.fixture(scope="module")
def outcome(fill, tmp_path_factory):
    store = tmp_path_factory.mktemp("store")
    small = "algorithm.population=5", "stop.iterations=260", "seed=range(25)"
    composed = fill(*small, f"store={store}")
    runs = list(Store(str(store)).runs(composed.specs).values())

    def outcome(early, count=100, iterations=260):
        """Judge "78% converge within 250 iterations", if `early` of `count` runs did."""
        changed = {}
        for number, run in enumerate(runs[:count]):
            converged = Moment(250 if number < early else 251, 0, 0)
            changed[run.id] = replace(run, converged=converged, iterations=iterations)
        judgements = claims.judge(Study.of(composed.sweep, changed))
        by_figure = {claim.figure: evidence for claim, evidence in judgements}
        return by_figure["78%"]["drifting"].outcome

    return outcome


def test_a_claimed_share_is_judged_by_the_interval_of_the_measured_one(outcome):
    assert [outcome(early) for early in (60, 75, 95)] == [FAILS, HOLDS, EXCEEDED]


def test_a_claim_that_could_not_fail_gets_no_verdict(outcome):
    assert outcome(8, count=8) == TOO_FEW
    assert outcome(100, iterations=250) == TOO_SHORT


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [
        ([EXCEEDED, HOLDS], "holds under both readings"),
        ([FAILS, HOLDS], "holds under the literal reading"),
        ([NOT_SHOWN, FAILS], "not shown under the drifting reading"),
        ([FAILS, TOO_FEW], "too few runs"),
        ([FAILS, FAILS], "does not hold under either reading"),
        ([FAILS], "not reproduced under the drifting reading"),
    ],
)
def test_a_claim_does_not_hold_only_if_it_fails_under_both_readings(outcomes, verdict):
    by_reading = zip(claims.READINGS, outcomes, strict=False)
    evidence = {reading: Evidence("", outcome) for reading, outcome in by_reading}
    assert claims.Judgement(claims.CLAIMS[0], evidence).verdict == verdict
