"""The paper's claims beside the measurements, under each reading."""

from collections.abc import Iterable, Iterator

from pipeline.analysis import paper
from pipeline.analysis.claim_checks import Evidence
from pipeline.analysis.claims import Judgement, judge
from pipeline.analysis.study import Study
from pipeline.store.run_file import Run

from .table import Record, ReportTable

_RULES = (
    "Brackets give a 95% interval: Clopper and Pearson's for a share of runs, and that of a "
    "permutation test within instances for a difference. A figure holds if it lies in the interval "
    "or is exceeded, and an advantage if the interval lies above zero. Smaller: the effect is "
    "there, but is less than claimed. Not shown: the interval includes no effect."
)
_NOT_RUN = Evidence(measured="not run", outcome="")


def claims(study: Study) -> Iterator[ReportTable]:
    judgements = list(judge(study))
    if not judgements:
        return
    judged_under = {reading for judgement in judgements for reading in judgement.evidence}
    readings = [reading for reading in paper.READINGS if reading in judged_under]
    algorithms = {name for judgement in judgements for name in judgement.claim.algorithms}
    runs = [run for run in study.methods.values() if run.algorithm in algorithms]

    headings = [f"{reading.title()} reading" for reading in readings]
    header = ["Claim", "Published", *headings, "Verdict"]
    records = [_record(judgement, readings) for judgement in judgements]
    shown = ["claim", "published", *readings, "verdict"]
    rows = [[record[key] for key in shown] for record in records]
    notes = [_RULES, *one_reading_only(readings), *departures_note(runs)]
    yield ReportTable.plain("claims", "The paper's claims", header, rows, notes, records)


def one_reading_only(readings: list[str]) -> Iterator[str]:
    if len(readings) == 1:
        yield (
            f"These runs follow the {readings[0]} reading of the paper only, "
            f"and a claim may hold under the other. For both: {paper.BOTH_READINGS_COMMAND}"
        )


def departures_note(runs: Iterable[Run]) -> Iterator[str]:
    if departures := paper.departures(runs):
        yield f"Not the paper's settings: {', '.join(departures)}."


def _record(judgement: Judgement, readings: list[str]) -> Record:
    record = {
        "claim": judgement.claim.text,
        "measured": "; ".join(evidence.measured for evidence in judgement.evidence.values()),
        "verdict": judgement.verdict,
        "outcome": judgement.outcome,
        "published": judgement.claim.figure,
    }
    for reading in readings:
        evidence = judgement.evidence.get(reading, _NOT_RUN)
        record[reading] = evidence.measured
        record[f"{reading}_outcome"] = evidence.outcome
    return record
