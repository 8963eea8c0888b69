"""The few sentences that a report leads with, each computed from the runs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from dipso_core.internal import PAPER_OBJECTIVES
from dipso_core.words import described, listed, percent, plural
from pipeline.analysis import claim_checks, paper
from pipeline.analysis.comparisons import MAX_METHODS_IN_ALL_PAIRS
from pipeline.analysis.standings import HYPERVOLUME, Measure, measures
from pipeline.analysis.study import Case, Study

from .tables.best_known import impossible_results
from .tables.claims import one_reading_only
from .tables.comparisons import TESTED
from .tables.paper_tables import name_in_tables
from .tables.table import Record, ReportTable

MAX_INSTANCES = 6  # that get a sentence each
_REVERSED = {"better": "worse", "worse": "better"}

Outcomes = dict[str, str]  # of tests between two methods, by instance


def partial_warning(study: Study) -> str:
    if not study.missing:
        return ""
    total = plural(len(study.sweep.entries), "run")
    return f"This report is partial: it lacks {len(study.missing):,} of {total}."


def findings(study: Study, tables: Mapping[str, ReportTable]) -> Iterator[str]:
    for result in impossible_results(study):
        yield f"Error: {result}."
    yield from _on_the_paper(study, tables)
    if "grid" in tables:
        yield _best_setting(tables["grid"])
    if len(study.cases) <= MAX_INSTANCES:
        yield from map(_on_one_instance, study.cases)
    else:
        yield from _on_many_instances(study)
    if 1 < len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS:
        yield from _control_against_others(study, tables)
    elif "ranks" in tables and "grid" not in tables:
        yield _by_rank(tables["ranks"])


def _on_the_paper(study: Study, tables: Mapping[str, ReportTable]) -> Iterator[str]:
    readings = paper.readings_in(study)
    if "table_4" in tables and not paper.is_grid_search(study):
        yield from _on_table_4(study, tables["table_4"])
    if "claims" in tables:
        yield from _on_claims(tables["claims"], readings)
    if "claims" in tables or any(table.is_the_papers for table in tables.values()):
        yield from one_reading_only(readings)


def _on_table_4(study: Study, table: ReportTable) -> Iterator[str]:
    by_method: dict[str, set[tuple[str, tuple[float, ...]]]] = {}
    for record in table.records:
        if record["source"] == "measured":
            point = tuple(record[name] for name in PAPER_OBJECTIVES)
            by_method.setdefault(record["method"], set()).add((record["instance"], point))
    methods = {name_in_tables(method, "dipso"): method for method in study.methods_of("dipso")}
    for name, measured in by_method.items():
        printed = {
            (instance, tuple(point))
            for instance, _ in measured
            for point in paper.printed(4, instance)["DIPSO"].tolist()
        }
        whose = _whose(study, methods[name]) if len(by_method) > 1 else "DIPSO's"
        yield (
            f"{whose} pooled runs hold {len(measured & printed)} of the {len(printed)} points "
            "that Table IV prints."
        )


def _whose(study: Study, method: str) -> str:
    reading = paper.reading_of(study.methods[method])
    if method == f"dipso reading={reading}":
        return f"Under the {reading} reading, DIPSO's"
    return f"{method}'s"


def _on_claims(table: ReportTable, readings: list[str]) -> Iterator[str]:
    has_both_readings = all(
        record.get(f"{reading}_outcome") for record in table.records for reading in paper.READINGS
    )
    words = {
        claim_checks.HOLDS: "held",
        claim_checks.SMALLER: "showed a smaller effect than claimed",
        claim_checks.NOT_SHOWN: "could not be shown either way",
        claim_checks.FAILS: "could not be reproduced",
    }
    if has_both_readings:
        words[claim_checks.HOLDS] = "held under at least one reading"
        words[claim_checks.FAILS] = "held under neither"
    counts = Counter(record["outcome"] for record in table.records if record["outcome"] in words)
    if not counts:
        return
    parts = [f"{counts[outcome]} {text}" for outcome, text in words.items() if counts[outcome]]
    under = f", under the {readings[0]} reading" if len(readings) == 1 else ""
    yield f"Of {plural(counts.total(), 'claim')} of the paper{under}: {listed(parts)}."


def _best_setting(table: ReportTable) -> str:
    best, *others = table.records
    ties = [record for record in others if record["rank"] == 1]
    level = f", level with {plural(len(ties), 'other')}" if ties else ""
    text = (
        f"Of {len(table.records)} settings, {best['method']} has the best mean hypervolume ratio, "
        f"{best['mean_hypervolume_ratio']:.3f}{level}."
    )
    papers = next((record for record in table.records if record["papers_choice"]), None)
    if papers:
        ratio = papers["mean_hypervolume_ratio"]
        text += f" The paper's choice has rank {papers['rank']}, with {ratio:.3f}."
    return text


def _by_rank(table: ReportTable) -> str:
    ranked = [f"{record['method']} ({record['mean_rank']:.1f})" for record in table.records]
    return f"By mean rank in hypervolume, the best first: {listed(ranked, 12)}."


def _on_one_instance(case: Case) -> str:
    pool = "all methods' runs" if len(case.cells) > 1 else "all runs"
    points = plural(len(case.front), "point")
    text = f"{case.label}, {pool} pooled: {points}, lowest {_lowest_value(case)}"
    if case.reference.kind == "pooled":
        return f"{text}."
    share = case.reference.share_found(case.front)
    found = "all" if share == 1 else percent(share)
    return (
        f"{text}, {found} of the {case.reference.kind} front. "
        f"Runs that found all of it: {_successes(case)}."
    )


def _lowest_value(case: Case) -> str:
    """Give the lowest value of the first objective, and the methods that found it."""
    lowest = case.front[0, 0]
    value = described(case.instance.objectives[:1], [lowest])
    if len(case.cells) == 1:
        return value
    finders = [method for method, cell in case.cells.items() if cell.front[0, 0] == lowest]
    who = "all" if len(finders) == len(case.cells) else listed(finders, 3)
    return f"{value} (by {who})"


def _successes(case: Case) -> str:
    cells = [cell for cell in case.cells.values() if cell.successes]
    cells.sort(key=lambda cell: cell.successes / len(cell.runs), reverse=True)
    counts = [f"{cell.method} {cell.successes}/{len(cell.runs)}" for cell in cells]
    return listed(counts, 4) if counts else "none"


def _on_many_instances(study: Study) -> Iterator[str]:
    known = [case for case in study.cases if case.reference.kind != "pooled"]
    if not known:
        yield (
            f"None of the {len(study.cases)} instances has a reference front, "
            "so each is scored by all runs, pooled."
        )
        return
    reached = [case for case in known if case.reference.share_found(case.front) == 1]
    pool = "The runs of all methods, pooled," if len(study.methods) > 1 else "The pooled runs"
    yield (
        f"{pool} equal or beat the whole reference front "
        f"on {len(reached)} of {plural(len(known), 'instance')}."
    )
    if len(study.methods) > MAX_METHODS_IN_ALL_PAIRS:
        return
    for method in study.methods:
        cells = [case.cells[method] for case in known if method in case.cells]
        ratios = [cell.reference.hypervolume_ratio(cell.front) for cell in cells]
        if ratios:
            span = f"{min(ratios):.3f} to {max(ratios):.3f}"
            yield f"{method}: the hypervolume ratio of its pooled runs is {span}."


def _control_against_others(study: Study, tables: Mapping[str, ReportTable]) -> Iterator[str]:
    tested = [record for record in tables["comparisons"].records if record["outcome"]]
    if not tested:
        yield "There are too few runs to test for differences between the methods."
        return
    others = [method for method in study.methods if method != study.control]
    for other in others:
        by_subject = {
            measure.words: _outcomes(study, tested, measure, other) for measure in measures(study)
        }
        if len(others) == 1 and paper.is_about_the_paper(study):
            by_subject |= _diversity_and_convergence(tables, study.control)
        parts = [
            f"In {subject}: {_tally(outcomes)}."
            for subject, outcomes in by_subject.items()
            if outcomes
        ]
        if parts:
            yield " ".join([f"{study.control} against {other}.", *parts])


def _outcomes(study: Study, tested: Sequence[Record], measure: Measure, other: str) -> Outcomes:
    """Say how the control fares against another method. The records say it the other way round."""
    outcomes: Outcomes = {}
    for record in tested:
        if record["score"] == measure.name and record["method"] == other:
            outcome: str = record["outcome"]
            outcomes[record["instance"]] = _REVERSED.get(outcome, outcome)
    if measure == HYPERVOLUME:
        for case in study.cases:
            if case.label in outcomes and {study.control, other} <= set(case.without_hypervolume):
                outcomes[case.label] = "both always 0"
    return outcomes


def _diversity_and_convergence(
    tables: Mapping[str, ReportTable], control: str
) -> dict[str, Outcomes]:
    by_subject = {}
    for tested in (TESTED["distinct_share"], TESTED["convergence_evaluations"]):
        if tested.table in tables:
            records = [record for record in tables[tested.table].records if record["a"] == control]
            by_subject[tested.subject] = {record["instance"]: record["a_is"] for record in records}
    return by_subject


def _tally(outcomes: Outcomes) -> str:
    by_outcome: dict[str, list[str]] = {}
    for instance, outcome in outcomes.items():
        by_outcome.setdefault(outcome, []).append(instance)
    phrases = []
    for outcome, instances in by_outcome.items():
        where = listed(instances) if len(instances) <= 2 else plural(len(instances), "instance")
        phrases.append(f"{outcome} on {where}")
    return "; ".join(phrases)
