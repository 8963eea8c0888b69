"""dipso solve: from a file to schedules, without Ray or Hydra."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
from joblib import cpu_count

from dipso_core import Exact, Memetic, Result, Stop, solve
from dipso_core.notable import notable, pointed_out
from dipso_core.planning.changes import Changes
from dipso_core.planning.handout import Handout
from dipso_core.support import Algorithm, Reading, Replanning, check_whole, format_number
from dipso_core.words import in_words, plural
from pipeline.compose.catalog import build_algorithm, bundled_settings, choices, own_settings
from pipeline.compose.code import is_ours
from pipeline.compose.results import checked
from pipeline.errors import UserError
from pipeline.report.tables.table import Table
from pipeline.report.writers.terminal import print_table

from . import schedule_folder as folder
from .console import INTERRUPTED, OK, log, warnings_last
from .reading import options_of, read_shop
from .watcher import Watcher

PRINTED_ROWS = 30
CHARTED_OPERATIONS = 4000  # in all charts together


def run(arguments: Namespace) -> int:
    algorithm = _algorithm(arguments.algorithm)
    stop = _stop(arguments, 60 if isinstance(algorithm, Exact) else 10)
    algorithm = _with_workers(algorithm, arguments, stop)
    if arguments.now is not None and arguments.plan is None:
        raise UserError("--now needs --from, with the plan that has been followed so far")
    with warnings_last():
        reading = read_shop(arguments.file, arguments)
        shop = reading.instance
        replanning = arguments.plan and Replanning(
            shop, arguments.plan, arguments.now, options_of(arguments)
        )
        out = arguments.out or Path(f"{shop.name}-schedules")
        folder.check_writable(out)
        _say_how_read(reading)

    with Watcher(arguments.algorithm, shop, stop) as watcher:
        result = (replanning.solve if replanning else partial(solve, shop))(
            algorithm, arguments.seed, stop, watcher
        )
        if not is_ours(type(algorithm)) and not replanning:
            result = checked(result, shop, isinstance(algorithm, Exact))
        handout = _handout(reading, result, replanning, arguments.pick)
        if aside := folder.set_earlier_aside(out):
            log.info("Earlier results are now in %s.", aside)
        folder.write_tables(out, handout, result)
    workers = getattr(algorithm, "workers", 1)
    print_table(_front_table(handout, result, arguments.algorithm, workers, watcher.interrupted))
    folder.write_plan(out, handout, result)
    _draw(out, handout, result, arguments.charts)
    _conclude(out, handout, result)
    return INTERRUPTED if watcher.interrupted else OK


def _algorithm(name: str) -> Algorithm:
    if name in choices("algorithm"):
        return build_algorithm(bundled_settings(name))
    if settings := own_settings(name):
        return build_algorithm({"_target_": settings["_target_"]})
    raise UserError(
        f"--algorithm must be one of {', '.join(choices('algorithm'))}, or MODULE.CLASS, not {name!r}"
    )


def _with_workers(algorithm: Algorithm, arguments: Namespace, stop: Stop) -> Algorithm:
    """A run that can be repeated does not depend on the machine's cores."""
    workers = arguments.workers
    if workers is None and isinstance(algorithm, Memetic) and stop == Stop(seconds=stop.seconds):
        workers = cpu_count()
    if workers is None or (workers == 1 and not hasattr(algorithm, "workers")):
        return algorithm
    if not hasattr(algorithm, "workers"):
        raise UserError(
            f"--workers: {arguments.algorithm} has one thread; memetic and exact take more"
        )
    try:
        return replace(cast(Any, algorithm), workers=workers)
    except ValueError as error:
        raise UserError(f"--{error}") from None


def _handout(
    reading: Reading, result: Result, replanning: Replanning | None, number: int | None
) -> Handout:
    pointed = pointed_out(result.front, reading.instance.objectives)
    if replanning and replanning.old_point:
        is_no_worse = (result.front <= np.array(replanning.old_point, float)).all(axis=1)
        pointed = {"no worse than the old plan": int(is_no_worse.argmax())} | pointed
    notes = [
        ", ".join(text for text, at in pointed.items() if at == row)
        for row in range(len(result.front))
    ]
    picked = next(iter(pointed.values()))
    if number is not None and number > len(notes):
        log.warning(
            "warning: the front has no schedule %d, so schedule %d is picked", number, picked + 1
        )
    elif number is not None:
        picked = number - 1
    return Handout(
        reading, result.front, notes, picked, Changes(replanning) if replanning else None
    )


def _draw(out: Path, handout: Handout, result: Result, limit: int | None) -> None:
    from .charts import write_charts  # slow to import, so not before the input is known to be good

    if limit is None:
        limit = max(2, min(50, CHARTED_OPERATIONS // len(handout.shop.operations)))
    charted = notable(result.front, handout.shop.objectives, limit)
    write_charts(out, handout, result, charted)
    hint = "" if len(charted) == len(result.front) else " (--charts all draws every one)"
    print(
        f"Wrote {plural(len(result.front), 'schedule')} and {plural(len(charted), 'Gantt chart')} to {out}{hint}."
    )


def _conclude(out: Path, handout: Handout, result: Result) -> None:
    row, shifts_end = handout.picked, handout.reading.shifts_end
    if shifts_end is not None and any(
        schedule.end.max() > shifts_end for schedule in result.schedules
    ):
        last = handout.shop.shown(shifts_end)
        log.warning(
            "warning: shifts are laid out until %s, and a plan runs past that. Set a later start.",
            last,
        )
    title = f"\nSchedule {row + 1}{f' ({handout.notes[row]})' if handout.notes[row] else ''}:"
    print(title, *handout.sentences(handout.overview(result.schedules[row])), sep="\n  ")
    moves = ", and changes.csv what moved" if handout.changes else ""
    print(
        f"Open {out / 'plan.html'} to look at any schedule. plan.xlsx has this one's work lists{moves}."
    )


def _say_how_read(reading: Reading) -> None:
    shop = reading.instance
    sizes = (len(shop.jobs), "job"), (shop.machines, "machine"), (len(shop.operations), "operation")
    log.info(
        "%s: %s",
        shop.name,
        "\n  ".join([", ".join(plural(*size) for size in sizes), *reading.notes]),
    )


def _stop(arguments: Namespace, default_seconds: float) -> Stop:
    limits = {
        name: limit
        for name in ("iterations", "evaluations", "seconds")
        if (limit := vars(arguments)[name]) is not None
    }
    try:
        check_whole("seed", arguments.seed, 0)
        check_whole("pick", 1 if arguments.pick is None else arguments.pick, 1)
        return Stop(**limits) if limits else Stop(seconds=default_seconds)
    except ValueError as error:
        raise UserError(f"--{error}") from None


def _front_table(
    handout: Handout, result: Result, algorithm: str, workers: int, interrupted: bool
) -> Table:
    rows = [
        [str(row + 1), *map(format_number, result.front[row]), handout.notes[row]]
        for row in sorted(
            {handout.picked, *notable(result.front, handout.shop.objectives, PRINTED_ROWS)}
        )
    ]
    notes = (
        [f"{len(rows)} are shown; front.csv lists them all."]
        if len(rows) < len(result.front)
        else []
    )
    if result.proven and algorithm == "memetic" and result.evaluations:
        notes.append(
            "The makespan meets a lower bound, so it is optimal, and the search ended there."
        )
    elif result.proven:
        notes.append("The front is proven complete.")
    elif algorithm == "exact":
        notes.append(
            "The front is not proven complete: these are the best schedules that were found."
        )
    if interrupted:
        notes.append("Interrupted: these are the best found so far.")
    threads = f" on {workers} threads" if workers != 1 else ""
    title = f"{plural(len(result.front), 'schedule')} on the front, by {algorithm} in {result.seconds:.1f} s{threads}"
    return Table.plain(
        "front", title, ["schedule", *map(in_words, result.history.objectives), ""], rows, notes
    )
