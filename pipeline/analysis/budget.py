"""What each method was allowed, and what it spent."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from dipso_core.words import listed, plural
from pipeline.store.run_file import Run

from .study import Cell, Study

# A run looks at the clock only now and then, so it may pass its limit by this much.
OVERRUN_SHARE = 0.1
OVERRUN_SECONDS = 0.2
# This share of a limit counts as reaching it, as a team of workers may leave a little unspent.
REACHED_SHARE = 0.99
# A run that spent less than this share of each limit has clearly not used its budget.
UNSPENT_SHARE = 0.8
# A run is ended by itself when it has a proof, or stops before any limit.
ITSELF = "itself"
MAX_NAMED_BUDGETS = 5


class Spending(NamedTuple):
    """What one method spent. The amounts are medians over its runs on all instances."""

    method: str
    runs: int
    iterations: float
    evaluations: float
    seconds: float
    ended_by: str  # the limit that ended most runs


def spendings(study: Study) -> list[Spending]:
    return [_spending(method, study.runs_of(method)) for method in study.methods]


def _spending(method: str, runs: Sequence[Run]) -> Spending:
    endings = Counter(ended_by(run) for run in runs)
    return Spending(
        method=method,
        runs=len(runs),
        iterations=median(run.iterations for run in runs),
        evaluations=median(run.evaluations for run in runs),
        seconds=median(run.seconds for run in runs),
        ended_by=max(endings, key=lambda limit: endings[limit]),
    )


def ended_by(run: Run) -> str:
    """Name the limit that ended the run, or return ITSELF."""
    if run.proven:
        return ITSELF
    return _limit_reached(run, REACHED_SHARE) or ITSELF


def ended_early(run: Run) -> bool:
    """Tell whether a run stopped well before any of its limits, though it has no proof."""
    return not run.proven and not _limit_reached(run, UNSPENT_SHARE)


def _limit_reached(run: Run, share: float) -> str | None:
    """Name the first limit of which the run spent at least this share."""
    spent = {
        "evaluations": run.evaluations,
        "iterations": run.iterations,
        "seconds": run.seconds,
        "stall": run.iterations - run.history.discoveries["iteration"].max(initial=0),
    }
    for name, amount in spent.items():
        if name in run.limits and amount >= share * run.limits[name]:
            return name
    return None


def overran(run: Run) -> bool:
    most_seconds = run.limits.get("seconds", math.inf) * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS
    most_evaluations = run.limits.get("evaluations", math.inf) * (1 + OVERRUN_SHARE)
    return run.seconds > most_seconds or run.evaluations > most_evaluations


def limits_in_words(limits: Mapping[str, Any]) -> str:
    return " or ".join(_limit_in_words(name, limit) for name, limit in limits.items())


def _limit_in_words(name: str, limit: Any) -> str:
    if name == "seconds":
        return "1 second" if limit == 1 else f"{limit:,g} seconds"
    if name == "stall":
        return f"{plural(limit, 'iteration')} without a new point"
    return plural(limit, name.removesuffix("s"))


def methods_by_limits(study: Study) -> dict[str, list[str]]:
    methods: dict[str, list[str]] = {}
    for method, run in study.methods.items():
        methods.setdefault(limits_in_words(run.limits), []).append(method)
    return methods


def runs_in_words(cells: Sequence[Cell]) -> str:
    """Say how many runs each cell has, as in "30 runs" or "28 to 30 runs"."""
    fewest = min(len(cell.runs) for cell in cells)
    most = max(len(cell.runs) for cell in cells)
    return plural(most, "run") if fewest == most else f"{fewest} to {most} runs"


def budget_in_words(study: Study) -> str:
    """State the runs and their budget for a caption. A study without runs has nothing to state."""
    if not study.cases:
        return ""
    runs = f"Each method has {runs_in_words(study.cells)} per instance"
    groups = methods_by_limits(study)
    if len(groups) == 1:
        (limits,) = groups
        whichever = ", whichever comes first" if " or " in limits else ""
        return f"{runs}, with a budget of {limits} per run{whichever}."
    budgets = [f"{limits} for {listed(methods, 3)}" for limits, methods in groups.items()]
    if len(budgets) > MAX_NAMED_BUDGETS:
        budgets = [*budgets[:MAX_NAMED_BUDGETS], "and others"]
    return f"{runs}. The budgets differ: {'; '.join(budgets)}."
