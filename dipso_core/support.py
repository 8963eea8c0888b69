"""What the pipeline may use of the library besides its public names. Unlike those, these may change with a release."""

from .checks import check_whole
from .formats.front import Fronts, Published, read_fronts, read_published
from .formats.instance import Reading, reading_of
from .formats.instance.tables.sheets import is_planners_folder
from .formats.options import ReadOptions
from .formats.schedule import read_schedule, schedule_csv
from .formats.schedule.rows import moment_in
from .formats.spreadsheet.writing import to_csv
from .kernels.compiler.jit import JitDisabledError
from .model.clock import SECONDS
from .model.objectives import scores
from .model.schedule import exact_entries, schedule_of
from .model.terms import OBJECTIVES, PAPER_OBJECTIVES
from .model.times import format_number
from .planning.replanning import Replanning
from .result import SAMPLE, History, best_balanced, discovery_type
from .solve import ADDED_LATER, Algorithm

__all__ = [
    "ADDED_LATER",
    "OBJECTIVES",
    "PAPER_OBJECTIVES",
    "SAMPLE",
    "SECONDS",
    "Algorithm",
    "Fronts",
    "History",
    "JitDisabledError",
    "Published",
    "ReadOptions",
    "Reading",
    "Replanning",
    "best_balanced",
    "check_whole",
    "discovery_type",
    "exact_entries",
    "format_number",
    "is_planners_folder",
    "moment_in",
    "read_fronts",
    "read_published",
    "read_schedule",
    "reading_of",
    "schedule_csv",
    "schedule_of",
    "scores",
    "to_csv",
]
