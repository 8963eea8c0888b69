"""dipso verify: check schedule files against an instance, or every schedule in a store."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from dipso_core import Instance, read
from dipso_core.formats.source import ReadOptions
from dipso_core.times import show

from ..errors import UserError
from ..report.table import plural
from ..schedules.csv_file import readings
from ..schedules.rules import Booking, objectives, on_grid, violations
from .console import INCOMPLETE, OK

SHOWN = 20


def run(arguments: Namespace) -> int:
    if not arguments.schedules:
        return _verify_store(arguments.source)
    instance = read(arguments.source, **ReadOptions.among(arguments))
    options = ReadOptions(decimal=arguments.decimal)
    valid = [_verify_file(file, instance, options) for path in arguments.schedules for file in _files(path)]
    return OK if all(valid) else INCOMPLETE


def _files(path: Path) -> list[Path]:
    if not (files := sorted(path.glob("schedule*.csv")) if path.is_dir() else [path]):
        raise UserError(f"{path} holds no schedule*.csv")
    return files


def _verify_file(path: Path, instance: Instance, options: ReadOptions) -> bool:
    checked = [
        (unknown + list(violations(instance, booked)), booked) for booked, unknown in readings(path, instance, options)
    ]
    faults, bookings = min(checked, key=lambda reading: len(reading[0]))
    if faults:
        _print_faults(str(path), faults)
    else:
        m, tw, w = map(show, objectives(instance, bookings))
        print(f"{path}: valid; makespan {m}, total workload {tw}, max workload {w}")
    return not faults


def _verify_store(location: str) -> int:
    from ..runfile import DamagedError, decode, schedules
    from ..store import Store

    if Path(location).is_file():
        raise UserError("name an instance and a schedule, as in: dipso verify shop.fjs schedule.csv")
    store = Store(location)
    if not (files := store.files("runs", ".parquet")):
        raise UserError(f"{store.location} holds no runs; give a store, or an instance and a schedule")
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
                for row, (point, s) in enumerate(zip(stored.front.tolist(), schedules(table), strict=True), 1)
                for fault in _stored_faults(
                    stored.problem.instance, point, s.machine.tolist(), s.start.tolist(), s.end.tolist()
                )
            ]
        if faults:
            wrong += 1
            _print_faults(store.where(name), faults)
    verdict = f"{plural(wrong, 'run')} with faults" if wrong else "all valid"
    print(f"{plural(checked, 'schedule')} in {plural(len(files), 'run')}: {verdict}")
    return INCOMPLETE if wrong else OK


def _stored_faults(
    instance: Instance, point: list[float], machines: list[int], starts: list[float], ends: list[float]
) -> Iterator[str]:
    sizes = {len(machines), len(starts), len(ends), len(instance.operations)}
    if len(sizes) > 1 or not set(machines) <= set(range(instance.machines)):
        yield "unknown: it does not have the instance's operations and machines"
        return
    rows = enumerate(zip(machines, starts, ends, strict=True))
    bookings = [
        Booking(i, machine, on_grid(start, instance), on_grid(end, instance)) for i, (machine, start, end) in rows
    ]
    yield from violations(instance, bookings)
    if (actual := objectives(instance, bookings)) != tuple(on_grid(value, instance) for value in point):
        yield f"objectives: the schedule has {', '.join(map(show, actual))}, not {', '.join(map(show, point))}"


def _print_faults(place: str, faults: list[str]) -> None:
    print(f"{place}: invalid", *faults[:SHOWN], sep="\n  ")
    if len(faults) > SHOWN:
        print(f"  and {len(faults) - SHOWN} more")
