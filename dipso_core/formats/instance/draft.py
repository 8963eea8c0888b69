"""What a reader has found, before it becomes an Instance."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median_low
from typing import Any, NamedTuple

from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError, check_size
from dipso_core.model.times import Time


class Step(NamedTuple):
    """An operation, with the line on which it begins."""

    name: str
    line: int | None
    times: dict[int, Time]
    costs: dict[int, Time] | None = None


@dataclass
class Draft:
    machine_names: list[str]
    jobs: dict[str, list[Step]] = field(default_factory=dict)
    terms: dict[str, Any] = field(default_factory=dict)  # further keywords of Instance
    name: str | None = None  # where it is not the file's
    unit: str | None = None
    products: list[tuple[str, Time | None]] | None = None  # and quantities, by job
    shifts_end: Time | None = None  # after which machines with shifts count as open

    def drop_placeholders(self, source: Source) -> None:
        """The times that stand for "cannot run"."""
        for job, steps in self.jobs.items():
            for step in steps:
                for machine in [
                    k for k, time in step.times.items() if time == source.options.placeholder
                ]:
                    del step.times[machine]
                if not step.times:
                    raise source.error_in(
                        step.line, f"operation {step.name} of {job} has no machine"
                    )
        warn_of_placeholder(
            source, [list(step.times.values()) for steps in self.jobs.values() for step in steps]
        )

    def finish(self, source: Source, objectives: Iterable[str] | None = None) -> Instance:
        terms: dict[str, Any] = (
            self.terms
            | {"cost": self._costs()}
            | ({} if objectives is None else {"objectives": objectives})
        )
        name = self.name or (
            source.path.resolve().name if source.path.is_dir() else source.path.stem
        )
        try:
            return Instance(
                [[step.times for step in steps] for steps in self.jobs.values()],
                name=name.encode(errors="replace").decode(),
                job_names=list(self.jobs),
                machine_names=self.machine_names,
                operation_names=[step.name for steps in self.jobs.values() for step in steps],
                **terms,
            )
        except InstanceError as error:
            raise source.error(None, str(error)) from None

    def _costs(self) -> list[list[dict[int, Time]]] | None:
        if not any(step.costs for steps in self.jobs.values() for step in steps):
            return None
        return [
            [{k: (step.costs or {}).get(k, 0) for k in step.times} for step in job]
            for job in self.jobs.values()
        ]


def warn_of_placeholder(source: Source, operations: Sequence[Sequence[Time]]) -> None:
    """Point out a round time that is far beyond the usual, or that comes again and again far beyond all others."""
    if source.options.cannot_run is not None or not operations:
        return
    counts = Counter(time for times in operations for time in times)
    longest, second, *_ = *sorted(counts, reverse=True), 0
    is_outsized = (
        longest >= 999
        and re.fullmatch("9+|10+", str(longest))
        and longest > 20 * median_low(map(min, operations))
    )
    stands_apart = (
        longest >= max(99, 3 * second)
        and re.fullmatch("9+|[1-9]0+", str(longest))
        and counts[longest] > 1
    )
    if is_outsized or (
        stands_apart and any(min(times) < longest == max(times) for times in operations)
    ):
        source.warn(
            None,
            f'{longest} looks like a placeholder for "cannot run". If so, set {option("cannot_run", longest)}',
        )


def check_size_at(source: Source, line: int | None, **counts: Any) -> None:
    try:
        check_size(**counts)
    except InstanceError as error:
        raise source.error_in(line, str(error)) from None
