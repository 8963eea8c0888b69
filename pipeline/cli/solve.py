"""dipso solve: from a file to schedules, without Ray or Hydra."""

import tempfile
from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from joblib import cpu_count

from dipso_core import Exact, Instance, Memetic, Result, Stop, Support, solve
from dipso_core.internal import (
    INPUTS,
    Algorithm,
    Delivery,
    Handout,
    Reading,
    check_supported,
    check_whole,
    csv_files,
    plan_files,
    result_files,
)
from dipso_core.notable import notable
from dipso_core.words import plural
from pipeline.compose.catalog import build_algorithm, bundled_settings, choices, own_settings
from pipeline.compose.code import is_ours
from pipeline.compose.results import checked
from pipeline.errors import UserError
from pipeline.report.tables.table import ReportTable
from pipeline.report.writers.terminal import print_table

from .console import INTERRUPTED, OK, log, warnings_last
from .handing_out import check_old_plan, say_where, warn_of_typed_progress
from .inputs import packed_inputs
from .reading import against_moves, read_shop, replanning_of
from .units import printed
from .watcher import Watcher

SECONDS, EXACT_SECONDS = 10, 60  # where no limit is given
PRINTED_ROWS = 30
PRINTED_ROWS_OF_MOVES = 6  # as the choice among these is put into words
CHARTED_OPERATIONS = 4000  # in all charts together


def run(arguments: Namespace) -> int:
    algorithm = _algorithm(arguments.algorithm)
    stop = _stop(arguments, EXACT_SECONDS if isinstance(algorithm, Exact) else SECONDS)
    algorithm = with_workers(algorithm, arguments, stop)
    check_flags(arguments)
    with warnings_last():
        if arguments.plan:
            check_old_plan(arguments)
        reading = read_shop(arguments.file, arguments)
        check_progress(reading, arguments)
        usual: tuple[str, ...] = ()
        if _seeks_few_moves(reading, arguments, algorithm):
            usual = reading.instance.objectives
            reading = against_moves(reading)
        shop = reading.instance
        check_supported(shop, algorithm)
        replanning = replanning_of(reading, arguments)
        if replanning:
            reading.notes.extend(replanning.notes)
        inputs = packed_inputs(arguments, shop.objectives)
        out = arguments.out or Path(f"{shop.name}-schedules")
        check_writable(out)
        say_how_read(reading, shop.name)

    # While the watcher holds Ctrl-C back, the schedules are put on disk.
    with Watcher(arguments.algorithm, shop, stop) as watcher:
        check = partial(_checked, algorithm)
        if replanning:
            result: Result = replanning.solve(algorithm, arguments.seed, stop, watcher, check)
        else:
            result = check(solve(shop, algorithm, arguments.seed, stop, watcher), shop)
        handout = _picked(Handout.of(result, usual=usual), arguments.pick)
        delivery = Delivery(out)
        delivery.write({INPUTS: inputs, **csv_files(handout, result.schedules)})
    try:
        delivery.write(plan_files(handout, result.schedules))
    finally:
        delivery.put_in_place(result_files(out))
    workers = getattr(algorithm, "workers", 1)
    print_table(_front_table(handout, result, arguments.algorithm, workers, watcher.interrupted))
    try:
        _draw(delivery.place, handout, result, arguments.charts)
        warn_past_shifts(reading, result)
        _conclude(delivery.place, handout, result)
    finally:  # These come last, where they are seen, but also after Ctrl-C.
        warn_of_typed_progress(delivery, shop)
        say_where(delivery, arguments, handout.picked + 1)
    return INTERRUPTED if watcher.interrupted else OK


def check_flags(arguments: Namespace) -> None:
    if arguments.freeze is not None and None in (arguments.plan, arguments.now):
        raise UserError("--freeze needs --from and --now, as it keeps the old plan's next work")


def check_progress(reading: Reading, arguments: Namespace) -> None:
    if arguments.now is not None and arguments.plan is None and reading.progress is None:
        raise UserError(
            "--now needs to know what has happened. Give the plan that has been followed with "
            f"--from, or add a sheet 'progress' to {arguments.file}"
        )


def _seeks_few_moves(reading: Reading, arguments: Namespace, algorithm: Algorithm) -> bool:
    if reading.names_objectives or None in (arguments.plan, arguments.now):
        return False
    supports = getattr(algorithm, "supports", None)
    return isinstance(supports, Support) and "moved" in supports.objectives


def _algorithm(name: str) -> Algorithm:
    bundled = choices("algorithm")
    if name in bundled:
        return build_algorithm(bundled_settings(name))
    if settings := own_settings(name):
        return build_algorithm({"_target_": settings["_target_"]})
    raise UserError(
        f"--algorithm must be one of {', '.join(bundled)}, or MODULE.CLASS, not {name!r}"
    )


def _stop(arguments: Namespace, default_seconds: float) -> Stop:
    limits = {name: vars(arguments)[name] for name in ("iterations", "evaluations", "seconds")}
    if all(limit is None for limit in limits.values()):
        limits["seconds"] = default_seconds
    try:
        check_whole("seed", arguments.seed, 0)
        if arguments.pick is not None:
            check_whole("pick", arguments.pick, 1)
        return Stop(**limits)
    except ValueError as error:
        raise UserError(f"--{error}") from None


def with_workers(algorithm: Algorithm, arguments: Namespace, stop: Stop) -> Algorithm:
    """All cores are taken only under a time limit, so that other runs repeat on any machine."""
    workers = arguments.workers
    has_only_time_limit = stop == Stop(seconds=stop.seconds)
    if workers is None and isinstance(algorithm, Memetic) and has_only_time_limit:
        workers = cpu_count()
    if workers is None:
        return algorithm
    if not hasattr(algorithm, "workers"):
        if workers == 1:
            return algorithm
        raise UserError(
            f"--workers: {arguments.algorithm} has one thread; memetic and exact take more"
        )
    try:
        return replace(cast(Any, algorithm), workers=workers)
    except ValueError as error:
        raise UserError(f"--{error}") from None


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UserError(
            f"cannot write to the folder {folder}: {error.strerror}. Choose another with --out."
        ) from None


def say_how_read(reading: Reading, name: str) -> None:
    shop = reading.instance
    tools = sum(resource.is_tool for resource in shop.values.resources)
    counts = {
        "job": len(shop.jobs),
        "machine": shop.machines,
        "worker": shop.resources - tools,
        "tool": tools,
        "operation": len(shop.operations),
    }
    sizes = [plural(count, noun) for noun, count in counts.items() if count]
    log.info("%s: %s", name, "\n  ".join([", ".join(sizes), *reading.notes]))


def _checked(algorithm: Algorithm, result: Result, shop: Instance) -> Result:
    if is_ours(type(algorithm)):
        return result
    return checked(result, shop, may_prove=isinstance(algorithm, Exact))


def _picked(handout: Handout, number: int | None) -> Handout:
    if number is None:
        return handout
    if number > len(handout.front):
        message = "warning: the front has no schedule %d, so schedule %d is picked"
        log.warning(message, number, handout.picked + 1)
        return handout
    return replace(handout, picked=number - 1)


def _front_table(
    handout: Handout, result: Result, algorithm: str, workers: int, interrupted: bool
) -> ReportTable:
    objectives = handout.shop.objectives
    limit = PRINTED_ROWS_OF_MOVES if "moved" in objectives else PRINTED_ROWS
    noted = [row for row, note in enumerate(handout.notes) if note]
    shown = sorted({*noted, *notable(result.front, objectives, limit, first=handout.picked)})
    columns = [
        printed(handout.shop, name, [values[row] for row in shown])
        for name, values in handout.scores.items()
    ]
    rows = [
        [str(row + 1), *(column.cells[at] for column in columns), handout.notes[row]]
        for at, row in enumerate(shown)
    ]
    notes = []
    if handout.unit != "hours" and any(column.unit for column in columns):
        notes.append(f"front.csv has these times in {handout.unit}.")
    if len(rows) < len(result.front):
        notes.append(f"{len(rows)} are shown; front.csv lists them all.")
    if proof := _proof_in_words(result, algorithm):
        notes.append(proof)
    if interrupted:
        notes.append("Interrupted: these are the best found so far.")
    found = plural(len(result.front), "schedule")
    title = f"{found} on the front, by {algorithm} in {result.seconds:.1f} s"
    if workers != 1:
        title += f" on {workers} threads"
    header = ["schedule", *(column.heading for column in columns), ""]
    return ReportTable.plain("front", title, header, rows, notes)


def _proof_in_words(result: Result, algorithm: str) -> str | None:
    if result.proven and algorithm == "memetic" and result.evaluations:
        return "The makespan meets a lower bound, so it is optimal, and the search ended there."
    if result.proven:
        return "The front is proven complete."
    if algorithm == "exact":
        return "The front is not proven complete: these are the best schedules that were found."
    return None


def _draw(out: Path, handout: Handout, result: Result, limit: int | None) -> None:
    from .charts import write_charts  # slow to import, so not before the input is known to be good

    if limit is None:
        limit = max(2, min(50, CHARTED_OPERATIONS // len(handout.shop.operations)))
    charted = notable(result.front, handout.shop.objectives, limit, first=handout.picked)
    write_charts(out, handout, result, charted)
    written = f"{plural(len(result.front), 'schedule')} and {plural(len(charted), 'Gantt chart')}"
    hint = "" if len(charted) == len(result.front) else " (--charts all draws every one)"
    print(f"Wrote {written} to {out}{hint}.")


def warn_past_shifts(reading: Reading, result: Result) -> None:
    last_end = max(schedule.end.max() for schedule in result.schedules)
    if reading.shifts_end is not None and last_end > reading.shifts_end:
        log.warning(
            "warning: shifts are laid out until %s, and a plan runs past that. Set a later start.",
            reading.instance.shown(reading.shifts_end),
        )


def _conclude(out: Path, handout: Handout, result: Result) -> None:
    row = handout.picked
    sentences = handout.sentences(handout.overview(result.schedules[row]), row, in_hours=True)
    print(f"\nSchedule {row + 1}{handout.note_in_brackets(row)}:", *sentences, sep="\n  ")
    moves = ", and changes.csv its changes" if handout.changes else ""
    print(
        f"Open {out / 'plan.html'} to look at any schedule. "
        f"plan.xlsx has this one's work lists{moves}."
    )
