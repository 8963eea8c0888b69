"""A run spec: everything that decides a run's result, and the id that is hashed from it.

Stored runs are found by their ids. If what is hashed here changes, they are all computed again.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
from functools import cached_property, lru_cache
from inspect import ismemberdescriptor
from typing import Any, NamedTuple, cast

from dipso_core import Instance, Stop
from dipso_core.internal import ADDED_LATER, Algorithm

from .catalog import without_support
from .code import Code

# A reader of Parquet takes a folder's columns from its first file. So a run's id has this prefix
# once for each store format that could not hold it, and sorts before the files that lack columns.
_SORTS_FIRST = "00000000"
_NEW_IN_FORMAT_3 = {"needs", "resource_closed", "after", "not_before", "unlimited", "late_jobs"}
_NEW_IN_FORMAT_4 = {"previous", "moved"}

_parse_instance = lru_cache(maxsize=4)(Instance.from_json)


def digest(value: Any, length: int = 16) -> str:
    """Hash a value that can be written as JSON."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


@dataclass(frozen=True)
class Method:
    """An algorithm with its parameters and its stop rule."""

    name: str
    algorithm: Algorithm
    stop: Stop
    code: Code | None = None  # only a user's algorithm has it

    @property
    def version(self) -> Any:
        return getattr(self.algorithm, "version", 1)

    @cached_property
    def parameters(self) -> dict[str, Any]:
        parameters = dict(getattr(self.algorithm, "__dict__", {}))
        # A dataclass with slots=True keeps its fields outside __dict__.
        for field in fields(cast(Any, self.algorithm)):
            is_slot = ismemberdescriptor(getattr(type(self.algorithm), field.name, None))
            if is_slot and field.init:
                parameters[field.name] = getattr(self.algorithm, field.name)
        return without_support(parameters)

    @cached_property
    def limits(self) -> dict[str, Any]:
        return {name: limit for name, limit in asdict(self.stop).items() if limit is not None}

    @property
    def settings(self) -> dict[str, Any]:
        return self.parameters | self.limits

    @property
    def cpus(self) -> int:
        """How many CPUs one run reserves."""
        workers = self.parameters.get("workers")
        return max(1, workers) if isinstance(workers, int) else 1

    @cached_property
    def id(self) -> str:
        return self.id_at(self.version)

    def id_at(self, version: int) -> str:
        """Return the id under a version of the algorithm, which may depend on the shop."""
        class_name = type(self.algorithm).__name__
        hashed = [self.name, class_name, version, self._parameters_in_id, self.limits]
        if self.code:
            hashed.append(self.code.digest)
        return digest(hashed)

    @cached_property
    def _parameters_in_id(self) -> dict[str, Any]:
        """A parameter that a later release added counts only where it differs from its default."""
        later_defaults = {
            field.name: field.default
            for field in fields(cast(Any, self.algorithm))
            if field.metadata == ADDED_LATER
        }
        return {
            name: value
            for name, value in self.parameters.items()
            if name not in later_defaults or value != later_defaults[name]
        }


class ShopKind(NamedTuple):
    """The traits of a shop that decide which kernels it needs, and the form of its runs' ids."""

    objectives: tuple[str, ...]
    terms: frozenset[str]
    first_format: int  # of the store, that could hold its runs

    @classmethod
    def of(cls, instance: Instance) -> "ShopKind":
        terms = frozenset(instance.terms)
        names = {*terms, *instance.objectives}
        if names & _NEW_IN_FORMAT_4:
            first_format = 4
        elif names & _NEW_IN_FORMAT_3 or instance.resources:
            first_format = 3
        else:
            first_format = 1 if instance.is_plain else 2
        return cls(instance.objectives, terms, first_format)


@dataclass(frozen=True)
class Problem:
    """An instance as its JSON text, the form in which it is hashed, stored and sent to workers."""

    text: str

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        problem = cls(instance.to_json())
        # Filling the cached properties here saves parsing the text again.
        vars(problem).update(kind=ShopKind.of(instance), name=instance.name)
        return problem

    @cached_property
    def id(self) -> str:
        return digest(self.text)

    @property
    def instance(self) -> Instance:
        return _parse_instance(self.text)

    @cached_property
    def name(self) -> str:
        return self.instance.name

    @cached_property
    def kind(self) -> ShopKind:
        return ShopKind.of(self.instance)

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.kind.objectives

    def version_of(self, algorithm_type: Any) -> Any:
        """Return the version on this shop of an algorithm that has `version_on`."""
        if algorithm_type not in self._versions:
            self._versions[algorithm_type] = algorithm_type.version_on(self.instance)
        return self._versions[algorithm_type]

    @cached_property
    def _versions(self) -> dict[type, Any]:
        return {}


@dataclass(frozen=True)
class RunSpec:
    """One method on one problem with one seed."""

    problem: Problem
    method: Method
    seed: int

    @property
    def version(self) -> int:
        """The version of the algorithm on this run's shop."""
        algorithm_type = type(self.method.algorithm)
        if hasattr(algorithm_type, "version_on"):
            return self.problem.version_of(algorithm_type)
        return self.method.version

    @cached_property
    def id(self) -> str:
        hashed = digest([self.problem.id, self.method.id_at(self.version), self.seed], 20)
        return _SORTS_FIRST * (self.problem.kind.first_format - 1) + hashed
