"""The types of conf/config.yaml. An algorithm's parameters are typed by its own dataclass."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class InstanceConfig:
    names: list[str] = field(default_factory=list)
    path: Any = None  # a file, folder or glob, or a list of them, in place of the names

    # The rest are options of dipso_core.read.
    format: str | None = None
    first_machine: int | None = None
    cannot_run: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Any = None  # as text, or as a mapping
    unit: str | None = None
    start: str | None = None
    dates: str | None = None
    instance: str | None = None
    objectives: list[str] | None = None  # in place of the file's


@dataclass
class StopConfig:
    iterations: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    stall: int | None = None


@dataclass
class RayConfig:
    address: str | None = None
    num_cpus: int | None = None
    cancel_after: float | None = None


@dataclass
class Config:
    name: str = "sweep"
    algorithm: dict[str, Any] = field(default_factory=dict)
    baselines: list[str] = field(default_factory=list)
    baseline_settings: dict[str, Any] = field(default_factory=dict)
    methods: dict[str, Any] = field(default_factory=dict)
    control: str | None = None
    reading: str = "drifting"
    instance: InstanceConfig = field(default_factory=InstanceConfig)
    seed: int = 0
    stop: StopConfig = field(default_factory=StopConfig)
    store: str = "outputs"
    reference: str | None = None
    reference_point: str = "front"
    published: str | None = None
    figures: bool = True
    ray: RayConfig = field(default_factory=RayConfig)
