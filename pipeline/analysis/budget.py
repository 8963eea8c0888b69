"""What each method was allowed, and what it spent."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from dipso_core.words import listed, plural
from pipeline.store.run_file import Run

from .study import Study

OVERRUN_SHARE, OVERRUN_SECONDS = (
    0.1,
    0.2,
)  # that a run may pass its limit by, as it looks at the clock now and then
NEARLY = 0.99  # of a limit: a team of workers may leave a little unspent
ITSELF = "itself"  # ends a run that has a proof, or nothing left to try


class Spending(NamedTuple):
    """Of one method. The numbers are medians over its runs on all instances."""

    method: str
    runs: int
    iterations: float
    evaluations: float
    seconds: float
    ended_by: str  # the limit that ended most runs


def spendings(study: Study) -> list[Spending]:
    return [_spending(method, study.runs_of(method)) for method in study.methods]


def _spending(method: str, runs: Sequence[Run]) -> Spending:
    return Spending(
        method,
        len(runs),
        median(run.iterations for run in runs),
        median(run.evaluations for run in runs),
        median(run.seconds for run in runs),
        Counter(map(ended_by, runs)).most_common(1)[0][0],
    )


def ended_by(run: Run) -> str:
    if run.proven:
        return ITSELF
    for name in ("evaluations", "iterations", "seconds"):
        if name in run.limits and getattr(run, name) >= NEARLY * run.limits[name]:
            return name
    return "stall" if "stall" in run.limits else ITSELF


def overran(run: Run) -> bool:
    seconds, evaluations = (
        run.limits.get(name, float("inf")) for name in ("seconds", "evaluations")
    )
    is_late = run.seconds > seconds * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS
    return is_late or run.evaluations > evaluations * (1 + OVERRUN_SHARE)


def limits_in_words(limits: Mapping[str, Any]) -> str:
    def one(name: str, limit: Any) -> str:
        if name == "seconds":
            return "1 second" if limit == 1 else f"{limit:,g} seconds"
        return (
            f"{plural(limit, 'iteration')} without a new point"
            if name == "stall"
            else plural(limit, name[:-1])
        )

    return " or ".join(one(name, limit) for name, limit in limits.items())


def methods_by_limits(study: Study) -> dict[str, list[str]]:
    methods: dict[str, list[str]] = {}
    for method, run in study.methods.items():
        methods.setdefault(limits_in_words(run.limits), []).append(method)
    return methods


def budget_in_words(study: Study) -> str:
    """A sentence for captions."""
    counts = [len(cell.runs) for cell in study.cells]
    runs = (
        plural(counts[0], "run")
        if len(set(counts)) == 1
        else f"{min(counts)} to {max(counts)} runs"
    )
    if len(groups := methods_by_limits(study)) > 1:
        budgets = [f"{limits} for {listed(methods, 3)}" for limits, methods in groups.items()]
        others = "; and others" if budgets[5:] else ""
        return f"Each method has {runs} per instance. The budgets differ: {'; '.join(budgets[:5])}{others}."
    (limits,) = groups
    first = ", whichever comes first" if " or " in limits else ""
    return f"Each method has {runs} per instance, with a budget of {limits} per run{first}."
