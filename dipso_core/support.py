"""What the pipeline may use of the library besides its public names. Unlike those, these may change with a release."""

from .checks import check_whole
from .formats.front import read_fronts
from .formats.schedule import read_schedule, schedule_csv
from .formats.source import ReadOptions
from .formats.spreadsheet.writing import to_csv
from .kernels.compiler.jit import JitDisabledError
from .model.objectives import OBJECTIVES, objectives
from .model.schedule import exact_entries, on_grid
from .model.times import format_number
from .result import DISCOVERY, SAMPLE, History, best_balanced
from .solve import ADDED_LATER, Algorithm

__all__ = [
    "ADDED_LATER",
    "DISCOVERY",
    "OBJECTIVES",
    "SAMPLE",
    "Algorithm",
    "History",
    "JitDisabledError",
    "ReadOptions",
    "best_balanced",
    "check_whole",
    "exact_entries",
    "format_number",
    "objectives",
    "on_grid",
    "read_fronts",
    "read_schedule",
    "schedule_csv",
    "to_csv",
]
