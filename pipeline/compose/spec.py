"""Everything that decides a run's result."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, cast

from dipso_core import Instance, Stop
from dipso_core.support import ADDED_LATER, Algorithm

from .code import Code


def digest(value: Any, length: int = 16) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


@dataclass(frozen=True)
class Method:
    """An algorithm with its parameters and its stop rule."""

    name: str
    algorithm: Algorithm
    stop: Stop
    code: Code | None = None  # of a user's algorithm

    @property
    def version(self) -> Any:
        return getattr(self.algorithm, "version", 1)

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return dict(vars(self.algorithm))

    @cached_property
    def limits(self) -> dict[str, Any]:
        return {name: limit for name, limit in asdict(self.stop).items() if limit is not None}

    @cached_property
    def id(self) -> str:
        return self.id_at(self.version)

    @property
    def cpus(self) -> int:
        workers = self.parameters.get("workers")
        return max(1, workers) if isinstance(workers, int) else 1

    def id_at(self, version: int) -> str:
        source = [self.code.digest] if self.code else []
        return digest(
            [
                self.name,
                type(self.algorithm).__name__,
                version,
                self._parameters_in_id,
                self.limits,
                *source,
            ]
        )

    @cached_property
    def _parameters_in_id(self) -> dict[str, Any]:
        later = {
            f.name: f.default
            for f in fields(cast(Any, self.algorithm))
            if f.metadata == ADDED_LATER
        }
        return {
            key: value
            for key, value in self.parameters.items()
            if key not in later or value != later[key]
        }


class Kind(NamedTuple):
    """What decides a shop's kernels and the form of its runs' ids."""

    objectives: tuple[str, ...]
    has_plain_timing: bool
    is_plain: bool

    @classmethod
    def of(cls, instance: Instance) -> "Kind":
        return cls(instance.objectives, instance.has_plain_timing, instance.is_plain)


@dataclass(frozen=True)
class Problem:
    """An instance as the text that the store keeps, which also travels to workers as it is."""

    text: str

    @cached_property
    def id(self) -> str:
        return digest(self.text)

    @property
    def instance(self) -> Instance:
        return _parse(self.text)

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        problem = cls(instance.to_json())
        vars(problem).update(
            kind=Kind.of(instance), name=instance.name
        )  # which saves parsing the text again
        return problem

    @cached_property
    def name(self) -> str:
        return self.instance.name

    @cached_property
    def kind(self) -> Kind:
        return Kind.of(self.instance)

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.kind.objectives

    def version_of(self, algorithm: Any) -> Any:
        """That of an algorithm's class, which may depend on the shop."""
        if algorithm not in self._versions:
            self._versions[algorithm] = algorithm.version_on(self.instance)
        return self._versions[algorithm]

    @cached_property
    def _versions(self) -> dict[type, Any]:
        return {}


_parse = lru_cache(maxsize=4)(Instance.from_json)


@dataclass(frozen=True)
class RunSpec:
    problem: Problem
    method: Method
    seed: int

    @property
    def version(self) -> int:
        kind = type(self.method.algorithm)
        return self.problem.version_of(kind) if hasattr(kind, "version_on") else self.method.version

    @cached_property
    def id(self) -> str:
        """Readers take a folder's columns from its first file, so a run that format 1 could not hold sorts first."""
        hashed = digest([self.problem.id, self.method.id_at(self.version), self.seed], 20)
        return hashed if self.problem.kind.is_plain else f"00000000{hashed}"
