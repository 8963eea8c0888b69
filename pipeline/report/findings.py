"""The few sentences that a report leads with, each computed from the runs."""

from collections import Counter
from collections.abc import Iterator, Mapping

from dipso_core.support import PAPER_OBJECTIVES
from dipso_core.words import described, listed, percent, plural
from pipeline.analysis import claims, paper
from pipeline.analysis.comparisons import MAX_METHODS_IN_ALL_PAIRS
from pipeline.analysis.standings import HYPERVOLUME, measures
from pipeline.analysis.study import Case, Study

from .tables.best_known import impossible_results
from .tables.claims import one_reading_only
from .tables.comparisons import TESTED
from .tables.table import Table

MAX_INSTANCES = 6
_REVERSED = {"better": "worse", "worse": "better"}


def partial_warning(study: Study) -> str:
    total = len(study.sweep.entries)
    return (
        f"This report is partial: it lacks {len(study.missing):,} of {plural(total, 'run')}."
        if study.missing
        else ""
    )


def findings(study: Study, tables: Mapping[str, Table]) -> Iterator[str]:
    readings = paper.readings_in(study)
    yield from (f"Error: {result}." for result in impossible_results(study))
    if "table_4" in tables and not paper.varies_settings(study):
        yield from _table_4(tables["table_4"])
    if "claims" in tables:
        yield from _claims(tables["claims"], readings)
    if "claims" in tables or any(name.startswith("table_") for name in tables):
        yield from one_reading_only(readings)
    if "grid" in tables:
        yield _grid(tables["grid"])
    if len(study.cases) <= MAX_INSTANCES:
        yield from map(_case, study.cases)
    else:
        yield from _many_cases(study)
    if 1 < len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS:
        yield from _tests(study, tables)
    elif "ranks" in tables and "grid" not in tables:
        ranked = [
            f"{record['method']} ({record['mean_rank']:.1f})" for record in tables["ranks"].records
        ]
        yield f"By mean rank in hypervolume, the best first: {listed(ranked, 12)}."


def _table_4(table: Table) -> Iterator[str]:
    measured = [record for record in table.records if record["source"] == "measured"]
    for method in (methods := dict.fromkeys(record["method"] for record in measured)):
        ours = {
            (r["instance"], *(r[name] for name in PAPER_OBJECTIVES))
            for r in measured
            if r["method"] == method
        }
        instances = {instance for instance, *_ in ours}
        printed = {
            (name, *point)
            for name in instances
            for point in paper.printed(4, name)["DIPSO"].tolist()
        }
        whose = (
            f"Under the {method.rpartition('=')[2]} reading, DIPSO's"
            if len(methods) > 1
            else "DIPSO's"
        )
        yield f"{whose} pooled runs hold {len(ours & printed)} of the {len(printed)} points that Table IV prints."


def _grid(table: Table) -> str:
    records = table.records
    method, ratio = records[0]["method"], records[0]["mean_hypervolume_ratio"]
    ties = sum(record["rank"] == 1 for record in records) - 1
    text = f"Of {len(records)} settings, {method} has the best mean hypervolume ratio, {ratio:.3f}"
    text += f", level with {plural(ties, 'other')}." if ties else "."
    if chosen := next((record for record in records if record["papers_choice"]), None):
        text += f" The paper's choice has rank {chosen['rank']}, with {chosen['mean_hypervolume_ratio']:.3f}."
    return text


def _case(case: Case) -> str:
    lowest = described(case.instance.objectives[:1], case.front[0, :1])
    if len(case.cells) > 1:
        finders = [
            method for method, cell in case.cells.items() if cell.front[0, 0] == case.front[0, 0]
        ]
        lowest += " (by all)" if len(finders) == len(case.cells) else f" (by {listed(finders, 3)})"
    pool = "all methods' runs" if len(case.cells) > 1 else "all runs"
    text = f"{case.label}, {pool} pooled: {plural(len(case.front), 'point')}, lowest {lowest}"
    if case.reference.kind == "pooled":
        return f"{text}."
    share = case.reference.share_found(case.front)
    text += f", {'all' if share == 1 else percent(share)} of the {case.reference.kind} front."
    cells = sorted(
        (cell for cell in case.cells.values() if cell.successes),
        key=lambda cell: -cell.successes / len(cell.runs),
    )
    counts = [f"{cell.method} {cell.successes}/{len(cell.runs)}" for cell in cells]
    return f"{text} Runs that found all of it: {listed(counts, 4) or 'none'}."


def _many_cases(study: Study) -> Iterator[str]:
    known = [case for case in study.cases if case.reference.kind != "pooled"]
    if not known:
        yield f"None of the {len(study.cases)} instances has a reference front, so each is scored by all runs, pooled."
        return
    reached = sum(case.reference.share_found(case.front) == 1 for case in known)
    pool = "The runs of all methods, pooled," if len(study.methods) > 1 else "The pooled runs"
    yield f"{pool} equal or beat the whole reference front on {reached} of {plural(len(known), 'instance')}."
    for method in study.methods if len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS else ():
        if ratios := [
            c.reference.hypervolume_ratio(c.cells[method].front) for c in known if method in c.cells
        ]:
            yield f"{method}: the hypervolume ratio of its pooled runs is {min(ratios):.3f} to {max(ratios):.3f}."


def _tests(study: Study, tables: Mapping[str, Table]) -> Iterator[str]:
    """From the control's side."""
    tested = [record for record in tables["comparisons"].records if record["outcome"]]
    if not tested:
        yield "There are too few runs to test for differences between the methods."
        return
    others = [method for method in study.methods if method != study.control]
    zeros = {case.label: set(case.without_hypervolume) for case in study.cases}
    for other in others:
        by_subject = {}
        for measure in measures(study):
            records = [
                record
                for record in tested
                if (record["score"], record["method"]) == (measure.name, other)
            ]
            outcomes = {
                record["instance"]: _REVERSED.get(record["outcome"], record["outcome"])
                for record in records
            }
            if measure == HYPERVOLUME:
                outcomes |= {
                    label: "both always 0"
                    for label in outcomes
                    if zeros[label] >= {study.control, other}
                }
            by_subject[measure.words] = outcomes
        if len(others) == 1 and paper.is_about_the_paper(study):
            by_subject |= _course_of_the_search(tables, study.control)
        if parts := [
            f"In {subject}: {_tally(outcomes)}."
            for subject, outcomes in by_subject.items()
            if outcomes
        ]:
            yield " ".join([f"{study.control} against {other}.", *parts])


def _course_of_the_search(tables: Mapping[str, Table], control: str) -> dict[str, dict[str, str]]:
    return {
        tested.subject: {
            r["instance"]: r["a_is"] for r in tables[tested.table].records if r["a"] == control
        }
        for tested in (TESTED["distinct_share"], TESTED["convergence_evaluations"])
        if tested.table in tables
    }


def _tally(outcomes: Mapping[str, str]) -> str:
    instances: dict[str, list[str]] = {}
    for instance, outcome in outcomes.items():
        instances.setdefault(outcome, []).append(instance)
    return "; ".join(
        f"{outcome} on {listed(on) if len(on) <= 2 else plural(len(on), 'instance')}"
        for outcome, on in instances.items()
    )


def _claims(table: Table, readings: list[str]) -> Iterator[str]:
    outcomes = Counter(record["outcome"] for record in table.records)
    has_both = all(
        record.get(f"{reading}_outcome") for record in table.records for reading in paper.READINGS
    )
    words = {
        claims.HOLDS: "held under at least one reading" if has_both else "held",
        claims.SMALLER: "showed a smaller effect than claimed",
        claims.NOT_SHOWN: "could not be shown either way",
        claims.FAILS: "held under neither" if has_both else "could not be reproduced",
    }
    if parts := [
        f"{outcomes[outcome]} {text}" for outcome, text in words.items() if outcomes[outcome]
    ]:
        under = f", under the {readings[0]} reading" if len(readings) == 1 else ""
        yield f"Of {plural(sum(map(outcomes.__getitem__, words)), 'claim')} of the paper{under}: {listed(parts)}."
