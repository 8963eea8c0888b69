"""Sweeps, in stages: plan, run, store, analysis, report. docs/architecture.md shows the way of the data.

Its one public name is `load_runs`. Of the library it may import `dipso_core`, `dipso_core.plots` and
`dipso_core.support`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .notebook import load_runs

__all__ = ["load_runs"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command lines and Ray's workers start without the analysis."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(".notebook", __name__).load_runs
