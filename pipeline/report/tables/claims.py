"""The paper's claims beside the measurements, under each reading."""

from collections.abc import Iterator
from typing import Any

from pipeline.analysis import paper
from pipeline.analysis.claims import Judgement, judge
from pipeline.analysis.study import Study

from .table import Table

_RULES = (
    "Brackets give a 95% interval: Clopper and Pearson's for a share of runs, and that of a permutation test within "
    "instances for a difference. A figure holds if it lies in the interval or is exceeded, and an advantage if the "
    "interval lies above zero. Smaller: the effect is there, but is less than claimed. Not shown: the interval "
    "includes no effect."
)


def claims(study: Study) -> Iterator[Table]:
    if not (judged := list(judge(study))):
        return
    readings = [
        reading for reading in paper.READINGS if any(reading in found.findings for found in judged)
    ]
    notes = [_RULES, *one_reading_only(readings)]
    used = {algorithm for found in judged for algorithm in found.claim.algorithms}
    changed = [
        setting
        for run in study.methods.values()
        if run.algorithm in used
        for setting in paper.departures(run)
    ]
    if changed:
        notes.append(f"Not the paper's settings: {', '.join(dict.fromkeys(changed))}.")
    rows = [
        [
            found.claim.text,
            found.claim.figure,
            *(_measured(found, reading) for reading in readings),
            found.verdict,
        ]
        for found in judged
    ]
    header = [
        "Claim",
        "Published",
        *(f"{reading.title()} reading" for reading in readings),
        "Verdict",
    ]
    yield Table.plain(
        "claims", "The paper's claims", header, rows, notes, [_record(j, readings) for j in judged]
    )


def one_reading_only(readings: list[str]) -> Iterator[str]:
    if len(readings) == 1:
        yield (
            f"These runs follow the {readings[0]} reading of the paper only, and a claim may hold under the other. "
            f"For both: {paper.BOTH_READINGS}"
        )


def _measured(judgement: Judgement, reading: str) -> str:
    return judgement.findings[reading].measured if reading in judgement.findings else "not run"


def _record(judgement: Judgement, readings: list[str]) -> dict[str, Any]:
    record = {
        "claim": judgement.claim.text,
        "measured": "; ".join(finding.measured for finding in judgement.findings.values()),
        "verdict": judgement.verdict,
        "outcome": judgement.outcome,
        "published": judgement.claim.figure,
    }
    for reading in readings:
        finding = judgement.findings.get(reading)
        record |= {
            reading: _measured(judgement, reading),
            f"{reading}_outcome": finding.outcome if finding else "",
        }
    return record
