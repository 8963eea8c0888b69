"""dipso compare: variants of a shop, side by side."""

import warnings
from argparse import Namespace
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from dipso_core import InstanceError, InstanceWarning, Memetic, Stop
from dipso_core.internal import (
    COMPARISON,
    SEARCHES,
    Comparison,
    Delivery,
    Reading,
    Variant,
    check_comparable,
    check_supported,
    check_whole,
    comparison_xlsx,
    search_all,
)
from dipso_core.words import plural
from pipeline.errors import UserError
from pipeline.report.tables.table import ReportTable
from pipeline.report.writers.terminal import print_table

from .console import OK, log, warnings_last
from .handing_out import check_old_plan
from .reading import read_shop, replanning_of, with_objectives
from .solve import (
    SECONDS,
    check_flags,
    check_progress,
    check_writable,
    say_how_read,
    warn_past_shifts,
    with_workers,
)

PRINTED_ORDERS = 20


def run(arguments: Namespace) -> int:
    stop = _stop(arguments)
    algorithm = with_workers(Memetic(), arguments, stop)
    check_flags(arguments)
    with warnings_last():
        if arguments.plan:
            check_old_plan(arguments)
        readings, variants = _read(arguments)
        for variant in variants:
            check_supported(variant.shop, algorithm)
        check_comparable(variants)
        out = arguments.out or Path(f"{variants[0].shop.name}-comparison")
        check_writable(out)
        for variant, reading in zip(variants, readings, strict=True):
            say_how_read(reading, variant.name)

    results = search_all(variants, algorithm, arguments.seed, stop, _say_round)
    comparison = Comparison(variants, results)
    _print(comparison)
    for reading, found in zip(readings, results, strict=True):
        warn_past_shifts(reading, found[0])
    _write(out, comparison)
    return OK


def _stop(arguments: Namespace) -> Stop:
    """The limits of one search."""
    try:
        check_whole("seed", arguments.seed, 0)
        if arguments.seconds is None and arguments.iterations is None:
            return Stop(seconds=SECONDS / SEARCHES)
        whole = Stop(seconds=arguments.seconds, iterations=arguments.iterations)
    except ValueError as error:
        raise UserError(f"--{error}") from None
    return Stop(seconds=whole.seconds and whole.seconds / SEARCHES, iterations=whole.iterations)


def _read(arguments: Namespace) -> tuple[list[Reading], list[Variant]]:
    """All variants get the objectives of the first."""
    files = [arguments.file, *arguments.others]
    readings: list[Reading] = []
    variants = []
    for file, name in zip(files, _names(files), strict=True):
        with _naming(name, file):
            reading = read_shop(file, arguments)
            if readings:
                reading = _with_objectives_of(readings[0], reading)
            elif not reading.names_objectives and "due" in reading.instance.terms:
                # A third objective would take effort from lateness, and so add to the noise.
                reading = with_objectives(reading, ["tardiness", "makespan"], "there are due dates")
            check_progress(reading, arguments)
            replanning = replanning_of(reading, arguments)
            variants.append(Variant(name, reading.instance, replanning))
            if replanning:
                reading.notes.extend(replanning.notes)
            readings.append(reading)
    return readings, variants


def _with_objectives_of(first: Reading, reading: Reading) -> Reading:
    """Of its notes, only those are kept that the first variant does not have."""
    objectives = first.instance.objectives
    said = (*first.notes, *(note for note in reading.notes if note.startswith("objectives: ")))
    notes = [note for note in reading.notes if note not in said]
    if reading.names_objectives and reading.instance.objectives != objectives:
        notes.append(f"objectives: {', '.join(objectives)}, as for the first variant")
    return reading._replace(instance=reading.instance.with_objectives(*objectives), notes=notes)


def _names(files: Sequence[str]) -> list[str]:
    """As little of each path as tells them apart. A file that is given again gets a number."""
    paths = [Path(file).expanduser().resolve() for file in files]
    names = [_shortest_name(path, set(paths) - {path}) for path in paths]
    repeats = [names[:at].count(name) for at, name in enumerate(names)]
    return [f"{name} ({n + 1})" if n else name for name, n in zip(names, repeats, strict=True)]


def _shortest_name(path: Path, others: Collection[Path]) -> str:
    if all(other.stem != path.stem for other in others):
        return path.stem if path.is_file() else path.name
    depth = 1
    while any(other.parts[-depth:] == path.parts[-depth:] for other in others):
        depth += 1
    return str(Path(*path.parts[-depth:]))


@contextmanager
def _naming(name: str, file: str) -> Iterator[None]:
    """Make errors and warnings say which variant they are about."""

    def named(message: object) -> str:
        return str(message) if file in str(message) else f"{name}: {message}"

    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            warnings.simplefilter("always", InstanceWarning)
            yield
    except (InstanceError, UserError) as error:
        raise UserError(named(error)) from None
    finally:
        for warning in held:
            warnings.warn(named(warning.message), warning.category, stacklevel=1)


def _say_round(number: int) -> None:
    log.info("Search %d of %d, for each variant", number, SEARCHES)


def _print(comparison: Comparison) -> None:
    noun = comparison.noun
    if notable := list(filter(comparison.is_notable, comparison.orders)):
        shown = notable[:PRINTED_ORDERS]
        rows = [[name, comparison.due(name), *comparison.order_cells(name)] for name in shown]
        title = f"The completion of {noun}s that are late, or differ"
        more = len(notable) - len(shown)
        notes = [f"{COMPARISON} has {plural(more, f'more such {noun}')}."] if more else []
        header = [noun, "due", *comparison.names]
        print_table(ReportTable.plain("orders", title, header, rows, notes))
    rows = [[total.label, *comparison.total_cells(total)] for total in comparison.totals]
    header = ["", *comparison.names]
    print_table(ReportTable.plain("totals", "In all", header, rows, [comparison.legend]))
    for name, sentences in comparison.findings.items():
        print(f"\n{name}, against {comparison.names[0]}:", *sentences, sep="\n  ")


def _write(out: Path, comparison: Comparison) -> None:
    delivery = Delivery(out)
    delivery.write({COMPARISON: comparison_xlsx(comparison)})
    delivery.put_in_place()
    if delivery.obstacle:
        log.warning("warning: %s, so it is left as it is.", delivery.obstacle)
    print(f"\n{delivery.place / COMPARISON} has every {comparison.noun}, and why any is late.")
