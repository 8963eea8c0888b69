"""Named numbers that a kernel can change. A NamedTuple's own numbers cannot be."""

from math import ceil
from operator import itemgetter, setitem
from typing import Any, ClassVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

CACHE_LINE = 128  # bytes, at most


@dataclass_transform(kw_only_default=True)
class Struct:
    """A subclass is declared like a dataclass of ints and floats.

    An instance is a NumPy record, which kernels get by reference.
    """

    _dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        cls._dtype = _dtype_of(cls.__annotations__)

    def __new__(cls, **values: Any) -> Any:
        record = apart(cls._dtype)
        fields = cls.__annotations__
        record[0] = tuple(values[name] if name in values else getattr(cls, name) for name in fields)
        return record[0]


def apart(dtype: np.dtype[Any]) -> NDArray[Any]:
    """Make an array of one value that has its cache lines to itself.

    Threads that write to the same line wait for each other. This is a precaution against unlucky
    allocations: with two workers, it made no measurable difference.
    """
    margin = ceil(CACHE_LINE / dtype.itemsize)
    return np.empty(1 + 2 * margin, dtype)[margin:-margin]


def _dtype_of(fields: dict[str, type]) -> np.dtype[Any]:
    # The record gets properties, as np.record takes microseconds to find an attribute.
    record = type("Record", (np.void,), {name: _field(name) for name in fields})
    numbers = [(name, np.float64 if kind is float else np.int64) for name, kind in fields.items()]
    return np.dtype((record, np.dtype(numbers, align=True)))


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: setitem(record, name, value))
