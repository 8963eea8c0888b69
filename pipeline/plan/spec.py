"""Everything that decides a run's result."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

from dipso_core import Instance, Stop
from dipso_core.support import Algorithm


def digest(value: Any, length: int = 16) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


@dataclass(frozen=True)
class Method:
    """An algorithm with its parameters and its stop rule."""

    name: str
    algorithm: Algorithm
    stop: Stop

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return dict(vars(self.algorithm))

    @cached_property
    def limits(self) -> dict[str, Any]:
        return {name: limit for name, limit in asdict(self.stop).items() if limit is not None}

    @cached_property
    def id(self) -> str:
        kind = type(self.algorithm)
        return digest([self.name, kind.__name__, kind.version, self.parameters, self.limits])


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


_parse = lru_cache(maxsize=4)(Instance.from_json)


@dataclass(frozen=True)
class RunSpec:
    problem: Problem
    method: Method
    seed: int

    @cached_property
    def id(self) -> str:
        return digest([self.problem.id, self.method.id, self.seed], 20)
