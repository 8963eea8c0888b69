"""Named numbers that a kernel can change. A NamedTuple's own numbers cannot be."""

from functools import cache
from typing import Any, dataclass_transform

import numpy as np


@dataclass_transform(kw_only_default=True)
class Struct:
    """Declared like a dataclass of ints and floats. An instance is a NumPy record, which kernels get by reference."""

    def __new__(cls, **values: Any) -> Any:
        row = tuple(values[name] if name in values else getattr(cls, name) for name in cls.__annotations__)
        return np.array([row], _dtype(*cls.__annotations__.items()))[0]


@cache
def _dtype(*fields: tuple[str, type]) -> np.dtype[Any]:
    numbers = [(name, np.float64 if kind is float else np.int64) for name, kind in fields]
    return np.dtype((np.record, np.dtype(numbers, align=True)))
