"""What the pipeline may use of the library besides its public names. These may change."""

from .checks import check_whole
from .formats.front import Fronts, Published, read_fronts, read_published
from .formats.instance import Reading, reading_of
from .formats.instance.tables.sheets import is_planners_folder
from .formats.options import ReadOptions
from .formats.schedule import read_schedule, schedule_csv
from .formats.schedule.rows import moment_in
from .formats.spreadsheet.writing import to_csv
from .kernels.compiler.clock import running_seconds
from .kernels.compiler.jit import JitDisabledError
from .model.exact_schedule import ExactSchedule
from .model.objectives import OBJECTIVES, PAPER_OBJECTIVES
from .model.schedule import resources_of, schedule_of
from .model.support import PLAIN_SHOPS
from .model.times import Time, format_number
from .planning.example import example_xlsx
from .planning.folder import (
    csv_files,
    plan_files,
    result_files,
    schedule_name,
    set_aside,
    write_files,
)
from .planning.handout import Handout
from .planning.page import opening_on
from .planning.replanning import Replanning
from .planning.workbook import to_xlsx
from .result import SAMPLE, History, best_balanced, delayed, discovery_type, with_points
from .solve import ADDED_LATER, Algorithm, check_supported

__all__ = [
    "ADDED_LATER",
    "OBJECTIVES",
    "PAPER_OBJECTIVES",
    "PLAIN_SHOPS",
    "SAMPLE",
    "Algorithm",
    "ExactSchedule",
    "Fronts",
    "Handout",
    "History",
    "JitDisabledError",
    "Published",
    "ReadOptions",
    "Reading",
    "Replanning",
    "Time",
    "best_balanced",
    "check_supported",
    "check_whole",
    "csv_files",
    "delayed",
    "discovery_type",
    "example_xlsx",
    "format_number",
    "is_planners_folder",
    "moment_in",
    "opening_on",
    "plan_files",
    "read_fronts",
    "read_published",
    "read_schedule",
    "reading_of",
    "resources_of",
    "result_files",
    "running_seconds",
    "schedule_csv",
    "schedule_name",
    "schedule_of",
    "set_aside",
    "to_csv",
    "to_xlsx",
    "with_points",
    "write_files",
]
