"""python -m pipeline: run what the store lacks, then report."""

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
from pipeline.compose.planning import Plan
from pipeline.compose.spec import RunSpec
from pipeline.redaction import without_secrets
from pipeline.run.cluster import address_of, connected
from pipeline.run.warming import compile_kernels
from pipeline.store.store import Store

from .console import INCOMPLETE, OK, log

T = TypeVar("T")


def list_runs(plan: Plan) -> int:
    stored = Store(plan.config.store).runs(plan.specs)
    for entry in plan.sweep.entries:
        print(f"{'stored' if entry.run_id in stored else 'to run'}  {entry.run_id}  {entry}")
    print(_tally(len(plan.specs), len(stored)))
    _warn_ahead(plan)
    return OK


def run_sweep(plan: Plan) -> int:
    store, sweep = Store(plan.config.store), plan.sweep
    runs = store.runs(plan.specs, set_aside=True)
    store.add_sweep(
        sweep
    )  # first, so that a store that cannot be written stops the sweep before it starts
    for code in plan.codes:
        store.add_code(code)
    log.info("%s: %s", sweep.name, _tally(len(plan.specs), len(runs)))
    if missing := [spec for spec in plan.specs.values() if spec.id not in runs]:
        _warn_ahead(plan)
        if failures := _run(missing, plan, store):
            store.add_sweep(sweep := replace(sweep, failures=failures))
        runs |= store.runs(spec.id for spec in missing)

    from pipeline.report.publish import (
        publish,  # slow to import, and best kept until Ray has stopped
    )

    return OK if publish(store, sweep, runs, plan.config.figures) else INCOMPLETE


def _warn_ahead(plan: Plan) -> None:
    """While there is time to think again. The report repeats these."""
    problems = {entry.instance: plan.specs[entry.run_id].problem for entry in plan.sweep.entries}
    doubts = [
        doubt
        for label, points in plan.sweep.reference.items()
        for doubt in checked_front(label, problems[label].instance, points).doubts
    ]
    for warning in [*plan.sweep.notes, *doubts]:
        log.warning("warning: %s", warning)


def _tally(total: int, stored: int) -> str:
    return f"{total} run{'' if total == 1 else 's'}, {stored} stored, {total - stored} to run"


def _run(specs: list[RunSpec], plan: Plan, store: Store) -> dict[str, str]:
    """Return the causes of the runs that failed, by id."""
    ray_config, failures = plan.config.ray, {}
    at_once = ray_config.num_cpus if address_of(ray_config) else None
    if not address_of(ray_config):
        for spec in specs:
            compile_kernels(spec)  # here, where the user sees why nothing runs yet
    earlier_logs = store.logged_runs()
    with connected(ray_config, plan.codes):
        from pipeline.run.execute import Execution
        from pipeline.run.notices import Notices

        notices = Notices({entry.run_id: entry for entry in plan.sweep.entries})
        outcomes = Execution(specs, notices, at_once, ray_config.cancel_after)
        for spec, file, cause, printed in _with_progress(outcomes, len(specs)):
            if printed or spec.id in earlier_logs:
                store.set_log(spec.id, printed)
            if file is None:
                failures[spec.id] = without_secrets(cause)
            else:
                store.add_run(spec.id, file)
    if logged := store.logged_runs() & {spec.id for spec in specs}:
        log.info(
            "What %s printed is in %s.", plural(len(logged), "run"), store.where("logs/RUN_ID.txt")
        )
    return failures


def _with_progress(items: Iterable[T], total: int) -> Iterator[T]:
    """A bar on a terminal; in a log, a line every ten seconds."""
    console = Console(stderr=True)
    columns = (
        "runs",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        "gone,",
        TimeRemainingColumn(),
        "left",
    )
    with Progress(
        *columns, console=console, refresh_per_second=2, speed_estimate_period=120
    ) as progress:
        task, began = progress.add_task("", total=total), monotonic()
        logged = began
        for done, item in enumerate(items, 1):
            yield item
            progress.advance(task)
            if not console.is_terminal and (now := monotonic()) > logged + 10:
                logged = now
                log.info(
                    "runs %d/%d, %s left",
                    done,
                    total,
                    timedelta(seconds=round((now - began) * (total / done - 1))),
                )
