"""A clock that stands still while numba compiles, so that compiling costs a run no time."""

from time import perf_counter

from numba.core import event

# The lock is also held while a function is loaded from its cache.
_compiling = event.TimingListener()
event.register("numba:compiler_lock", _compiling)


def running_seconds() -> float:
    """Return the seconds since an arbitrary moment, like `perf_counter`."""
    return perf_counter() - (_compiling.duration if _compiling.done else 0.0)
