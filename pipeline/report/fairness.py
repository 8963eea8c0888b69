"""Warnings of what may make a comparison unfair, or its scores empty."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import attrgetter
from statistics import median

import numpy as np
from numpy.typing import NDArray

from dipso_core.words import listed, plural
from pipeline.analysis.budget import (
    ITSELF,
    Spending,
    ended_by,
    ended_early,
    limits_in_words,
    methods_by_limits,
    overran,
    spendings,
)
from pipeline.analysis.given import impossible_values
from pipeline.analysis.study import Cell, Study
from pipeline.store.run_file import Run

MIN_ITERATIONS = 10
MAX_EVALUATIONS_RATIO = 1.5  # between two methods whose budgets count as equal
MAX_COMPARED_METHODS = 50  # pair by pair, to find those with identical runs


def warnings_about(study: Study) -> Iterator[str]:
    yield from study.sweep.notes
    if not study.cases:
        return
    spent = spendings(study)
    yield from _mixed_versions(study)
    yield from _few_iterations(study)
    yield from _unspent_budgets(study)
    yield from _unequal_budgets(study, spent)
    yield from _unlike_evaluations(study, spent)
    yield from _overruns(study)
    yield from _identical_methods(study)
    yield from _no_hypervolume(study)
    for case in study.cases:
        yield from case.doubts
    yield from _impossible_publications(study)


def _mixed_versions(study: Study) -> Iterator[str]:
    by_class: dict[str, dict[str, list[str]]] = {}
    for method, run in study.methods.items():
        source = run.versions.get("source")
        version = f"sources/{source}" if source else f"version {run.versions['algorithm']}"
        name = study.implementation(method).target or run.algorithm
        by_class.setdefault(name, {}).setdefault(version, []).append(method)
    for name, by_version in by_class.items():
        if len(by_version) > 1:
            yield (
                f"The code of {name} differs between methods: "
                f"{_groups_in_words(by_version, 'for')}. Their scores may differ for that reason, "
                "whatever their parameters. To compare them on one version, repeat the older sweep."
            )


def _unspent_budgets(study: Study) -> Iterator[str]:
    for method in study.methods:
        runs = study.runs_of(method)
        early = [run for run in runs if ended_early(run)]
        is_bundled = study.implementation(method).target.startswith("dipso_core.")
        is_harmless = is_bundled and len(study.methods) == 1
        if not early or is_harmless:
            continue
        evaluations = plural(round(median(run.evaluations for run in early)), "evaluation")
        seconds = median(run.seconds for run in early)
        if is_bundled:
            advice = "It had nothing left to try, so a larger budget would not help it."
        else:
            advice = "Unless it is meant to, check that it goes on for as long as go_on allows."
        yield (
            f"{method} stopped well short of its limit of {limits_in_words(early[0].limits)} "
            f"in {len(early):,} of {plural(len(runs), 'run')}, without a proof, "
            f"after a median of {evaluations} and {seconds:.2f} s. {advice}"
        )


def _few_iterations(study: Study) -> Iterator[str]:
    too_few: dict[str, list[float]] = {}
    for cell in study.cells:
        iterations = [run.iterations for run in cell.runs if ended_by(run) != ITSELF]
        if iterations and median(iterations) < MIN_ITERATIONS:
            too_few.setdefault(cell.method, []).append(median(iterations))
    if too_few:
        counts = [f"{method} made {min(medians):g}" for method, medians in too_few.items()]
        yield (
            f"Only a handful of iterations: {listed(counts)}. So few say little of a method. "
            "Give it a smaller population, or raise the budget."
        )


def _unequal_budgets(study: Study, spent: Sequence[Spending]) -> Iterator[str]:
    by_limits = methods_by_limits(study)
    if len(by_limits) > 1:
        yield f"The budgets differ: {_groups_in_words(by_limits, 'for')}."
        return
    limited = [spending for spending in spent if spending.ended_by != ITSELF]
    if not limited:
        return
    by_ending = _methods_by_ending(study, limited)
    if len(by_ending) > 1:
        groups = _groups_in_words(by_ending, "for")
        yield f"The budgets differ, as different limits ended the runs: {groups}."
    elif limited[0].ended_by == "seconds":
        yield from _unequal_threads(study)
    elif limited[0].ended_by != "evaluations":
        yield from _unequal_iterations(limited)


def _methods_by_ending(study: Study, limited: Sequence[Spending]) -> dict[str, list[str]]:
    """Group the methods by the limit that ended most of their runs."""
    methods: dict[str, list[str]] = {}
    for spending in limited:
        limit = study.methods[spending.method].limits[spending.ended_by]
        ending = limits_in_words({spending.ended_by: limit})
        methods.setdefault(ending, []).append(spending.method)
    return methods


def _unequal_threads(study: Study) -> Iterator[str]:
    by_threads: dict[str, list[str]] = {}
    for method, run in study.methods.items():
        workers = run.parameters.get("workers")
        threads = workers if isinstance(workers, int) else 1
        by_threads.setdefault(plural(threads, "thread"), []).append(method)
    if len(by_threads) > 1:
        groups = _groups_in_words(by_threads, "for")
        yield f"The budgets differ, though the time is equal: {groups}."


def _unequal_iterations(spent: Sequence[Spending]) -> Iterator[str]:
    ordered = sorted(spent, key=attrgetter("evaluations"))
    least = ordered[0]
    # The study's first method is the one to name, if none made more.
    most = max(spent[0], ordered[-1], key=attrgetter("evaluations"))
    if most.evaluations > MAX_EVALUATIONS_RATIO * least.evaluations:
        yield (
            "The budgets differ, as an iteration is not the same work: "
            f"{most.method} made {most.evaluations:,.0f} evaluations, "
            f"and {least.method} {least.evaluations:,.0f}. "
            "Compare under stop.evaluations or stop.seconds."
        )


def _unlike_evaluations(study: Study, spent: Sequence[Spending]) -> Iterator[str]:
    """Under a time limit they do no harm, and only the table of budgets notes them."""
    kinds = study.methods_by_evaluation()
    is_ended_by_a_count = any(spending.ended_by not in ("seconds", ITSELF) for spending in spent)
    if len(kinds) > 1 and is_ended_by_a_count:
        yield (
            f"Evaluations are of unlike kinds: one is {_groups_in_words(kinds, 'in')}. "
            "Equal counts are not equal work, so compare these under stop.seconds too."
        )


def _overruns(study: Study) -> Iterator[str]:
    for method in study.methods:
        late = [run for run in study.runs_of(method) if overran(run)]
        if not late:
            continue
        worst = max(late, key=lambda run: run.seconds)
        spent = f"{worst.seconds:.1f} s and {plural(worst.evaluations, 'evaluation')}"
        yield (
            f"{method} overran its limit of {limits_in_words(worst.limits)} "
            f"in {plural(len(late), 'run')}, the worst with {spent}. runs.csv marks them. "
            "Work before the Search is made counts too. If the machine was busy, "
            f"delete a run's file, such as runs/{worst.id}.parquet, and give the command again."
        )


def _identical_methods(study: Study) -> Iterator[str]:
    """Two methods are identical if they differ only in a parameter that the code never reads."""
    if len(study.methods) > MAX_COMPARED_METHODS:
        return
    pairs = [pair for pair in combinations(study.methods, 2) if _are_identical(study, *pair)]
    if not pairs:
        return
    (first, second), *others = pairs
    more = f", as did {plural(len(others), 'other pair')}" if others else ""
    yield (
        f"{first} and {second} found the same points at the same evaluations in every run{more}. "
        "Check that what sets them apart has any effect."
    )


def _are_identical(study: Study, first: str, second: str) -> bool:
    shared = [case for case in study.cases if first in case.cells and second in case.cells]
    if not shared or study.methods[first].limits != study.methods[second].limits:
        return False
    return all(_have_identical_runs(case.cells[first], case.cells[second]) for case in shared)


def _have_identical_runs(first: Cell, second: Cell) -> bool:
    by_seed = {run.seed: run for run in second.runs}
    pairs = [(run, by_seed[run.seed]) for run in first.runs if run.seed in by_seed]
    has_searched = any(run.history.discoveries["iteration"].any() for run in first.runs)
    if not pairs or not has_searched:
        return False
    return all(np.array_equal(_dated_points(a), _dated_points(b)) for a, b in pairs)


def _dated_points(run: Run) -> NDArray[np.float64]:
    return np.column_stack([run.history.discoveries["evaluations"], run.history.points])


def _no_hypervolume(study: Study) -> Iterator[str]:
    places = []
    for case in study.cases:
        if methods := case.without_hypervolume:
            places.append(f"{case.label} ({listed(methods, 4)})")
    if places:
        yield (
            f"The hypervolume is 0 in every run on {listed(places, 4)}, as those fronts lie beyond "
            "the reference point. Tests and ranks cannot tell such methods apart. Go by IGD+ and "
            "the makespan, or take in all runs with reference_point=all_runs, which in "
            "dipso report is --reference-point all_runs."
        )


def _impossible_publications(study: Study) -> Iterator[str]:
    for case in study.cases:
        for method, rows in case.published.items():
            if faults := impossible_values(case.instance, rows):
                why = "; ".join(faults.values())
                yield f"Check the published result of {method} on {case.label}: {why}."


def _groups_in_words(groups: dict[str, list[str]], preposition: str) -> str:
    phrases = [f"{what} {preposition} {listed(methods, 6)}" for what, methods in groups.items()]
    return "; ".join(phrases)
