"""A clock that stands still while numba compiles, so that a user's own jitted functions cost a run no time."""

from time import perf_counter

from numba.core import event

_compiling = event.TimingListener()
event.register(
    "numba:compiler_lock", _compiling
)  # which is also held while a function is loaded from its cache


def running_seconds() -> float:
    """Since an arbitrary moment, like `perf_counter`."""
    return perf_counter() - (_compiling.duration if _compiling.done else 0.0)
