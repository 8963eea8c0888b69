"""A store's sweeps, by their names."""

from collections.abc import Mapping, Sequence

from dipso_core.words import listed, plural
from pipeline.compose.spec import digest
from pipeline.compose.sweep import Entry, Sweep, method_labels, told_apart
from pipeline.errors import UserError
from pipeline.store.run_file import Run
from pipeline.store.store import Store

Runs = Mapping[str, Run]  # by id


def sweeps_of(store: Store) -> list[Sweep]:
    return store.sweeps() or [_all_runs(store)]


def matching(sweeps: Sequence[Sweep], name: str) -> list[Sweep]:
    """Those whose names begin so."""
    if not (
        found := [sweep for sweep in sweeps if sweep.name.startswith(name) or sweep.title == name]
    ):
        raise UserError(
            f"no sweep is named {name}; the store has {', '.join(sweep.name for sweep in sweeps)}"
        )
    return found


def only(sweeps: Sequence[Sweep], name: str | None) -> Sweep:
    """The one with that name, with or without its hash, or else the one whose name begins so."""
    found = matching(sweeps, name or "")
    found = [sweep for sweep in found if name in (sweep.name, sweep.stem, sweep.title)] or found
    if len(found) > 1:
        choices = (
            f"{s.name}: {plural(len(s.entries), 'run')} of {listed(s.methods, 4)}" for s in found
        )
        problem = f"{name} may be any of" if name else "the store has"
        raise UserError(
            "\n  ".join([f"{problem} {len(found)} sweeps. Name one of them in full:", *choices])
        )
    return found[0]


def objectives_of(sweep: Sweep, runs: Runs) -> dict[str, tuple[str, ...]]:
    """By instance."""
    return {
        entry.instance: runs[entry.run_id].problem.objectives
        for entry in sweep.entries
        if entry.run_id in runs
    }


def method_of(run: Run) -> str:
    """Equal for the runs of one method, whatever a sweep calls it."""
    return digest(
        [
            run.algorithm,
            run.parameters,
            run.limits,
            run.versions["algorithm"],
            run.versions.get("source"),
        ]
    )


def _all_runs(store: Store) -> Sweep:
    """For a store that holds run files and nothing else."""
    if not (runs := list(store.runs().values())):
        raise UserError(f"{store.location} holds no runs")
    runs.sort(key=lambda run: (run.problem.instance.name, run.algorithm, method_of(run), run.seed))
    methods = method_labels(
        {method_of(run): (run.algorithm, run.parameters | run.limits) for run in runs}
    )
    instances = told_apart(
        {problem.id: problem.instance.name for problem in {run.problem for run in runs}}
    )
    return Sweep(
        "all",
        [
            Entry(run.id, methods[method_of(run)], instances[run.problem.id], run.seed)
            for run in runs
        ],
    )
