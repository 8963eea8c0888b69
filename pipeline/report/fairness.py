"""Warnings of what may make a comparison unfair, or its scores empty."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median

import numpy as np

from dipso_core.words import listed, plural
from pipeline.analysis.budget import (
    ITSELF,
    Spending,
    ended_by,
    limits_in_words,
    methods_by_limits,
    overran,
    spendings,
)
from pipeline.analysis.given import impossible_values
from pipeline.analysis.study import Cell, Study
from pipeline.store.run_file import Run

HANDFUL = 10  # fewer iterations than this
UNEQUAL = 1.5  # times the evaluations
MAX_COMPARED_METHODS = 50  # pair by pair, for equal runs


def warnings_about(study: Study) -> Iterator[str]:
    yield from study.sweep.notes
    if not study.cases:
        return
    spent = spendings(study)
    yield from _few_iterations(study)
    yield from _unequal_budgets(study, spent)
    yield from _unlike_evaluations(study, spent)
    yield from _overruns(study)
    yield from _twins(study)
    yield from _no_hypervolume(study)
    yield from (doubt for case in study.cases for doubt in case.doubts)
    yield from _impossible_publications(study)


def _few_iterations(study: Study) -> Iterator[str]:
    fewest: dict[str, float] = {}
    for cell in study.cells:
        cut_short = [run.iterations for run in cell.runs if ended_by(run) != ITSELF]
        if cut_short and median(cut_short) < HANDFUL:
            fewest[cell.method] = min(median(cut_short), fewest.get(cell.method, HANDFUL))
    if fewest:
        counts = [f"{method} made {count:g}" for method, count in fewest.items()]
        yield (
            f"Only a handful of iterations: {listed(counts)}. So few say little of a method. "
            "Give it a smaller population, or raise the budget."
        )


def _unequal_budgets(study: Study, spent: Sequence[Spending]) -> Iterator[str]:
    if len(groups := methods_by_limits(study)) > 1:
        yield f"The budgets differ: {_groups_in_words(groups, 'for')}."
        return
    limited = [spending for spending in spent if spending.ended_by != ITSELF]
    by_limit: dict[str, list[str]] = {}
    for spending in limited:
        limit = {spending.ended_by: study.methods[spending.method].limits[spending.ended_by]}
        by_limit.setdefault(limits_in_words(limit), []).append(spending.method)
    if len(by_limit) > 1:
        yield f"The budgets differ, as different limits ended the runs: {_groups_in_words(by_limit, 'for')}."
    elif limited and limited[0].ended_by == "seconds":
        yield from _unequal_cores(study)
    elif limited and limited[0].ended_by != "evaluations":
        least, *_, most = sorted([*limited, limited[0]], key=lambda spending: spending.evaluations)
        if most.evaluations > UNEQUAL * least.evaluations:
            yield (
                f"The budgets differ, as an iteration is not the same work: {most.method} made "
                f"{most.evaluations:,.0f} evaluations, and {least.method} {least.evaluations:,.0f}. "
                "Compare under stop.evaluations or stop.seconds."
            )


def _unequal_cores(study: Study) -> Iterator[str]:
    by_threads: dict[str, list[str]] = {}
    for method, run in study.methods.items():
        workers = run.parameters.get("workers")
        by_threads.setdefault(
            plural(workers if isinstance(workers, int) else 1, "thread"), []
        ).append(method)
    if len(by_threads) > 1:
        yield f"The budgets differ, though the time is equal: {_groups_in_words(by_threads, 'for')}."


def _unlike_evaluations(study: Study, spent: Sequence[Spending]) -> Iterator[str]:
    """At equal time they do no harm, and the table of budgets notes them."""
    kinds = study.methods_by_evaluation()
    if len(kinds) > 1 and any(spending.ended_by not in ("seconds", ITSELF) for spending in spent):
        yield (
            f"Evaluations are of unlike kinds: one is {_groups_in_words(kinds, 'in')}. "
            "Equal counts are not equal work, so compare these under stop.seconds too."
        )


def _overruns(study: Study) -> Iterator[str]:
    for method in study.methods:
        if late := [run for run in study.runs_of(method) if overran(run)]:
            worst = max(late, key=lambda run: run.seconds)
            spent = f"{worst.seconds:.1f} s and {plural(worst.evaluations, 'evaluation')}"
            yield (
                f"{method} overran its limit of {limits_in_words(worst.limits)} in {plural(len(late), 'run')}, the "
                f"worst with {spent}. runs.csv marks them. To repeat one, delete its file, such as "
                f"runs/{worst.id}.parquet, and give the sweep's command again."
            )


def _twins(study: Study) -> Iterator[str]:
    """A parameter that the code never reads gives an ablation of nothing."""
    methods = study.methods if len(study.methods) <= MAX_COMPARED_METHODS else {}
    pairs = []
    for first, second in combinations(methods, 2):
        shared = [
            (c.cells[first], c.cells[second])
            for c in study.cases
            if {first, second} <= c.cells.keys()
        ]
        if (
            shared
            and methods[first].limits == methods[second].limits
            and all(_are_twins(*pair) for pair in shared)
        ):
            pairs.append(f"{first} and {second}")
    if pairs:
        more = f", as did {plural(len(pairs) - 1, 'other pair')}" if pairs[1:] else ""
        yield (
            f"{pairs[0]} found the same points at the same evaluations in every run{more}. "
            "Check that what sets them apart has any effect."
        )


def _are_twins(first: Cell, second: Cell) -> bool:
    others = {run.seed: run for run in second.runs}
    pairs = [(run, others[run.seed]) for run in first.runs if run.seed in others]
    has_searched = any(run.history.discoveries["iteration"].any() for run in first.runs)
    return (
        bool(pairs) and has_searched and all(np.array_equal(_trail(a), _trail(b)) for a, b in pairs)
    )


def _trail(run: Run) -> np.ndarray:
    return np.column_stack([run.history.discoveries["evaluations"], run.history.points])


def _no_hypervolume(study: Study) -> Iterator[str]:
    places = [
        f"{case.label} ({listed(zeros, 4)})"
        for case in study.cases
        if (zeros := case.without_hypervolume)
    ]
    if places:
        yield (
            f"The hypervolume is 0 in every run on {listed(places, 4)}, as those fronts lie beyond the reference "
            "point. Tests and ranks cannot tell such methods apart. Go by IGD+ and the makespan, or take in all runs "
            "with reference_point=all_runs, which in dipso report is --reference-point all_runs."
        )


def _impossible_publications(study: Study) -> Iterator[str]:
    for case in study.cases:
        for method, rows in case.published.items():
            if faults := impossible_values(case.instance, rows):
                yield f"Check the published result of {method} on {case.label}: {'; '.join(faults.values())}."


def _groups_in_words(groups: dict[str, list[str]], preposition: str) -> str:
    return "; ".join(
        f"{what} {preposition} {listed(methods, 6)}" for what, methods in groups.items()
    )
