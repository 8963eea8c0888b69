"""dipso verify: check schedule files against an instance, or every schedule in a store."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from dipso_core import Instance, Schedule, verify
from dipso_core.support import exact_entries, moment_in, read_schedule, scores
from dipso_core.words import described, plural
from pipeline.errors import UserError

from .console import INCOMPLETE, OK
from .reading import options_of, read_shop

SHOWN = 20


def run(arguments: Namespace) -> int:
    if not arguments.schedules:
        return _verify_store(arguments.source)
    instance, options = read_shop(arguments.source, arguments).instance, options_of(arguments)
    now = (
        None
        if arguments.now is None
        else moment_in(instance, arguments.now, "--now", options.dates)
    )
    all_valid = True
    for path in arguments.schedules:
        checked: list[list[tuple[Any, ...]]] = []
        for file in _files(path):
            entries, faults = read_schedule(file, instance, options, now)
            checked.append(sorted(entry[:4] for entry in entries))
            if faults:
                _print_faults(str(file), faults)
            elif (
                file.suffix != ".xlsx" or checked[-1] not in checked[:-1]
            ):  # a folder's workbook, if it was edited
                achieved = scores(instance, entries)
                print(
                    f"{file}: valid; {described(instance.objectives, map(achieved.get, instance.objectives))}"
                )
            all_valid &= not faults
    return OK if all_valid else INCOMPLETE


def _files(path: Path) -> list[Path]:
    if not (
        files := [*sorted(path.glob("schedule*.csv")), *path.glob("plan.xlsx")]
        if path.is_dir()
        else [path]
    ):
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
    if not (files := store.files("runs", ".parquet")):
        raise UserError(
            f"{store.location} holds no runs; give a store, or an instance and a schedule"
        )
    checked = wrong = 0
    for name in files:
        try:
            stored = decode(table := store.table(name))
        except DamagedError as error:
            faults = [f"damaged: {error}"]
        else:
            checked += len(stored.front)
            faults = [
                f"row {row}: {fault}"
                for row, (stated, schedule) in enumerate(
                    zip(stated_scores(table), schedules(table), strict=True), 1
                )
                for fault in _stored_faults(stored.problem.instance, stated, schedule)
            ]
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
    actual = scores(instance, exact_entries(instance, schedule))
    if not (wrong := [name for name, value in stated.items() if float(actual[name]) != value]):
        return faults
    has, claimed = (described(wrong, map(values.get, wrong)) for values in (actual, stated))
    return [*faults, f"objectives: the schedule has {has}, not {claimed}"]


def _print_faults(place: str, faults: list[str]) -> None:
    print(f"{place}: invalid", *faults[:SHOWN], sep="\n  ")
    if len(faults) > SHOWN:
        print(f"  and {len(faults) - SHOWN} more")
