"""dipso verify: check schedule files against an instance, or every schedule in a store."""

import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dipso_core import Instance, Schedule, verify
from dipso_core.internal import (
    ExactSchedule,
    format_number,
    read_schedule,
    with_own_past,
)
from dipso_core.words import described, plural
from pipeline.errors import UserError

from .console import INCOMPLETE, OK
from .reading import options_of, read_shop, replanning_of

SHOWN = 20


def run(arguments: Namespace) -> int:
    if not arguments.schedules:
        return _verify_store(arguments.source)
    if arguments.plan and arguments.now is None:
        arguments.now = _planned_at(arguments)
    reading = read_shop(arguments.source, arguments)
    replanning = replanning_of(reading, arguments) if arguments.plan else None
    instance = replanning.whole if replanning else reading.instance
    are_valid = [_verify_path(path, instance, arguments) for path in arguments.schedules]
    return OK if all(are_valid) else INCOMPLETE


def _planned_at(arguments: Namespace) -> str:
    """The --now with which the schedules were planned, as they themselves say."""
    options = options_of(arguments)
    with warnings.catch_warnings(action="ignore"):  # All of these are read again.
        shop = read_shop(arguments.source, arguments).instance
        files = [_files(path)[0] for path in arguments.schedules]
        pasts = [with_own_past(shop, file, None, options).past for file in files]
    nows = {past.now if past else None for past in pasts}
    now = nows.pop()
    if nows or now is None:
        cause = "were planned at different times" if nows else "do not say when they were planned"
        raise UserError(f"--from needs --now here, as the schedules {cause}")
    return str(shop.clock.date(now) if shop.clock else now)


def _verify_path(path: Path, shop: Instance, arguments: Namespace) -> bool:
    options = options_of(arguments)
    all_valid = True
    seen: list[Sequence[tuple[Any, ...]]] = []
    for file in _files(path):
        instance = shop if shop.past else with_own_past(shop, file, arguments.now, options)
        entries, faults = read_schedule(file, instance, options)
        timing = sorted(entry._replace(place="") for entry in entries)
        # A folder's workbook repeats one of its schedules, unless it was edited.
        is_repeat = file.suffix == ".xlsx" and timing in seen
        seen.append(timing)
        if faults:
            all_valid = False
            _print_faults(str(file), faults)
        elif not is_repeat:
            point = ExactSchedule.of_entries(instance, entries).point()
            verdict = "valid"
            if instance.past and arguments.now is None:
                verdict = f"valid from {instance.shown(instance.past.now)} on"
            print(f"{file}: {verdict}; {described(instance.objectives, point)}")
    return all_valid


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [*sorted(path.glob("schedule*.csv")), *path.glob("plan.xlsx")]
    if not files:
        raise UserError(f"{path} holds no schedule*.csv")
    return files


def _verify_store(location: str) -> int:
    from pipeline.store.run_file import DamagedError, decode, schedules, stated_scores
    from pipeline.store.store import Store

    if Path(location).is_file():
        raise UserError(
            "name an instance and a schedule, as in: dipso verify shop.fjs schedule.csv"
        )
    store = Store(location)
    files = store.files("runs", ".parquet")
    if not files:
        raise UserError(
            f"{store.location} holds no runs; give a store, or an instance and a schedule"
        )
    checked = 0
    wrong = 0
    for name in files:
        faults = []
        try:
            table = store.table(name)
            stored = decode(table)
        except DamagedError as error:
            faults.append(f"damaged: {error}")
        else:
            checked += len(stored.front)
            rows = zip(stated_scores(table), schedules(table), strict=True)
            for number, (stated, schedule) in enumerate(rows, 1):
                for fault in _stored_faults(stored.problem.instance, stated, schedule):
                    faults.append(f"row {number}: {fault}")
        if faults:
            wrong += 1
            _print_faults(store.where(name), faults)
    verdict = f"{plural(wrong, 'run')} with faults" if wrong else "all valid"
    print(f"{plural(checked, 'schedule')} in {plural(len(files), 'run')}: {verdict}")
    return INCOMPLETE if wrong else OK


def _stored_faults(instance: Instance, stated: dict[str, float], schedule: Schedule) -> list[str]:
    faults = verify(instance, schedule)
    if any(fault.startswith("unknown") for fault in faults):
        return faults
    actual = ExactSchedule.of(instance, schedule).scores()
    wrong = [name for name, value in stated.items() if float(actual[name]) != value]
    if wrong:
        # Rounding could hide the difference.
        has = described(wrong, map(actual.get, wrong), format_number)
        claimed = described(wrong, map(stated.get, wrong), format_number)
        faults.append(f"objectives: the schedule has {has}, not {claimed}")
    return faults


def _print_faults(place: str, faults: list[str]) -> None:
    print(f"{place}: invalid", *faults[:SHOWN], sep="\n  ")
    if len(faults) > SHOWN:
        print(f"  and {len(faults) - SHOWN} more")
