"""python -m pipeline: makes the runs that the store lacks, and then the report."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from time import monotonic
from typing import TypeVar

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from dipso_core.words import plural
from pipeline.analysis.given import checked_front
from pipeline.compose.composition import ComposedSweep
from pipeline.compose.spec import RunSpec
from pipeline.redaction import without_secrets
from pipeline.run.cluster import address_of, connected
from pipeline.run.warming import compile_kernels
from pipeline.store.store import Store

from .console import INCOMPLETE, OK, log

T = TypeVar("T")
_PROGRESS_LINE_SECONDS = 10


def list_runs(composed: ComposedSweep) -> int:
    """Print which runs are stored and which are to run, and return the exit code."""
    stored = Store(composed.config.store).runs(composed.specs)
    for entry in composed.sweep.entries:
        state = "stored" if entry.run_id in stored else "to run"
        print(f"{state}  {entry.run_id}  {entry}")
    print(_tally(len(composed.specs), len(stored)))
    _warn_before_running(composed)
    return OK


def run_sweep(composed: ComposedSweep) -> int:
    """Make the missing runs and the report, and return the exit code."""
    store = Store(composed.config.store)
    sweep = composed.sweep
    runs = store.runs(composed.specs, set_aside=True)
    # This comes first, so that a store that cannot be written stops the sweep before it starts.
    store.add_sweep(sweep)
    for code in composed.codes:
        store.add_code(code)
    log.info("%s: %s", sweep.name, _tally(len(composed.specs), len(runs)))

    missing = [spec for spec in composed.specs.values() if spec.id not in runs]
    if missing:
        _warn_before_running(composed)
        failures = _run_and_store(missing, composed, store)
        if failures:
            sweep = replace(sweep, failures=failures)
            store.add_sweep(sweep)
        runs |= store.runs(spec.id for spec in missing)

    # The report is slow to import, which is best left until Ray has stopped.
    from pipeline.report.publish import publish

    is_complete = publish(store, sweep, runs, composed.config.figures)
    return OK if is_complete else INCOMPLETE


def _warn_before_running(composed: ComposedSweep) -> None:
    """Give the warnings that the report will repeat, while there is time to think again."""
    sweep = composed.sweep
    problems = {entry.instance: composed.specs[entry.run_id].problem for entry in sweep.entries}
    warnings = list(sweep.notes)
    for label, points in sweep.reference.items():
        warnings += checked_front(label, problems[label].instance, points).doubts
    for warning in warnings:
        log.warning("warning: %s", warning)


def _tally(total: int, stored: int) -> str:
    noun = "run" if total == 1 else "runs"
    return f"{total} {noun}, {stored} stored, {total - stored} to run"


def _run_and_store(specs: list[RunSpec], composed: ComposedSweep, store: Store) -> dict[str, str]:
    """Return why runs failed, by run id."""
    ray_config = composed.config.ray
    if address_of(ray_config):
        at_once = ray_config.num_cpus
    else:
        at_once = None  # a private Ray is itself started with that many CPUs
        # Compile here and not in the workers, so that the user sees why nothing runs yet.
        for spec in specs:
            compile_kernels(spec)

    failures = {}
    earlier_logs = store.logged_runs()
    with connected(ray_config, composed.codes):
        # These import Ray, which must wait until its settings are made.
        from pipeline.run.execute import Execution
        from pipeline.run.notices import Notices

        notices = Notices({entry.run_id: entry for entry in composed.sweep.entries})
        outcomes = Execution(specs, notices, at_once, ray_config.cancel_after)
        for outcome in _with_progress(outcomes, len(specs)):
            run_id = outcome.spec.id
            if outcome.log or run_id in earlier_logs:
                store.set_log(run_id, outcome.log)
            if outcome.file is None:
                failures[run_id] = without_secrets(outcome.cause)
            else:
                store.add_run(run_id, outcome.file)

    logged = store.logged_runs() & {spec.id for spec in specs}
    if logged:
        place = store.where("logs/RUN_ID.txt")
        log.info("What %s printed is in %s.", plural(len(logged), "run"), place)
    return failures


def _with_progress(items: Iterable[T], total: int) -> Iterator[T]:
    """Show progress as a bar on a terminal, or else as a line every few seconds."""
    console = Console(stderr=True)
    progress = Progress(
        "runs",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        "gone,",
        TimeRemainingColumn(),
        "left",
        console=console,
        refresh_per_second=2,
        speed_estimate_period=120,
    )
    with progress:
        task = progress.add_task("", total=total)
        began = last_line = monotonic()
        for done, item in enumerate(items, 1):
            yield item
            progress.advance(task)
            now = monotonic()
            if not console.is_terminal and now > last_line + _PROGRESS_LINE_SECONDS:
                last_line = now
                seconds_left = (now - began) * (total / done - 1)
                log.info("runs %d/%d, %s left", done, total, timedelta(seconds=round(seconds_left)))
