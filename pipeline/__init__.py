"""Runs sweeps, in the stages compose, run, store, analysis and report.

Its one public name is `load_runs`. docs/architecture.md shows how data passes through the stages,
and .importlinter says which parts of the library they may import.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .notebook import load_runs

__all__ = ["load_runs"]


def __getattr__(name: str) -> Any:
    """Import `load_runs` on first use, so that commands and workers start without the analysis."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(".notebook", __name__).load_runs
