"""Finding a store's sweeps by their names."""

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
    """Find the sweeps that have this title, or whose names begin with it."""
    found = [sweep for sweep in sweeps if sweep.name.startswith(name) or sweep.title == name]
    if not found:
        names = ", ".join(sweep.name for sweep in sweeps)
        raise UserError(f"no sweep is named {name}; the store has {names}")
    return found


def only(sweeps: Sequence[Sweep], name: str | None) -> Sweep:
    """Find the one sweep of this name, with or without its hash, or else the one that begins so."""
    candidates = matching(sweeps, name or "")
    exact = [sweep for sweep in candidates if name in (sweep.name, sweep.stem, sweep.title)]
    found = exact or candidates
    if len(found) == 1:
        return found[0]
    subject = f"{name} may be any of" if name else "the store has"
    lines = [f"{subject} {len(found)} sweeps. Name one of them in full:"]
    for sweep in found:
        runs = plural(len(sweep.entries), "run")
        lines.append(f"{sweep.name}: {runs} of {listed(sweep.methods, 4)}")
    raise UserError("\n  ".join(lines))


def objectives_of(sweep: Sweep, runs: Runs) -> dict[str, tuple[str, ...]]:
    """Return the objectives of each instance that has a stored run."""
    return {
        entry.instance: runs[entry.run_id].problem.objectives
        for entry in sweep.entries
        if entry.run_id in runs
    }


def method_id(run: Run) -> str:
    """Return a hash that all runs of one method share, whatever a sweep calls the method."""
    version = run.versions["algorithm"]
    source = run.versions.get("source")
    return digest([run.algorithm, run.parameters, run.limits, version, source])


def _all_runs(store: Store) -> Sweep:
    """Make up a sweep for a store that holds run files and nothing else."""
    runs = list(store.runs().values())
    if not runs:
        raise UserError(f"{store.location} holds no runs")
    runs.sort(key=lambda run: (run.problem.instance.name, run.algorithm, method_id(run), run.seed))
    settings = {method_id(run): (run.algorithm, run.parameters | run.limits) for run in runs}
    methods = method_labels(settings)
    problems = {run.problem for run in runs}
    instances = told_apart({problem.id: problem.instance.name for problem in problems})
    entries = [
        Entry(run.id, methods[method_id(run)], instances[run.problem.id], run.seed) for run in runs
    ]
    return Sweep("all", entries)
