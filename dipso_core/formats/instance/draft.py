"""What a reader has found, before it becomes an Instance."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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

    def finish(self, source: Source, objectives: Iterable[str] | None = None) -> Instance:
        placeholder = source.options.placeholder
        for job, steps in self.jobs.items():
            for step in steps:
                for machine in [machine for machine, time in step.times.items() if time == placeholder]:
                    del step.times[machine]
                if not step.times:
                    place = f"line {step.line}: " if step.line else ""
                    raise source.error(None, f"{place}operation {step.name} of {job} has no machine")
        terms: dict[str, Any] = (
            self.terms | {"cost": self._costs()} | ({} if objectives is None else {"objectives": objectives})
        )
        try:
            return Instance(
                [[step.times for step in steps] for steps in self.jobs.values()],
                name=source.path.stem.encode(errors="replace").decode(),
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
        return [[{k: (step.costs or {}).get(k, 0) for k in step.times} for step in job] for job in self.jobs.values()]


def check_size_at(source: Source, line: int | None, **counts: Any) -> None:
    try:
        check_size(**counts)
    except InstanceError as error:
        raise source.error(None, f"line {line}: {error}" if line else str(error)) from None
