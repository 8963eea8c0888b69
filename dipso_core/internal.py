"""What the pipeline may use of the library besides its public names. These may change."""

from .checks import check_whole
from .formats.front import Fronts, Published, read_fronts, read_published
from .formats.instance import BUNDLED, Reading, reading_of
from .formats.instance.tables.sheets import is_planners_folder
from .formats.options import ReadOptions
from .formats.progress.work_lists import read_typed_progress
from .formats.schedule import read_schedule, schedule_csv
from .formats.source import Source
from .formats.spreadsheet.writing import to_csv
from .kernels.compiler.clock import running_seconds
from .kernels.compiler.jit import JitDisabledError
from .model.clock import SECONDS
from .model.exact_schedule import ExactSchedule
from .model.objectives import OBJECTIVES, PAPER_OBJECTIVES
from .model.schedule import resources_of, schedule_of
from .model.support import PLAIN_SHOPS
from .model.times import Time, format_number
from .model.values import TIME, WEIGHT
from .planning.changes import Changes
from .planning.delivery import Delivery, later_plan, lock_file, newer_folders, staleness
from .planning.example import example_xlsx
from .planning.folder import (
    CHANGES,
    FRONT,
    INPUTS,
    PAGE,
    WORKBOOK,
    changes_file,
    csv_files,
    plan_files,
    result_files,
    schedule_name,
)
from .planning.handout import Handout
from .planning.page import opening_on
from .planning.replanning import Replanning, with_own_past
from .planning.what_if.comparison import Comparison
from .planning.what_if.noise import SEARCHES
from .planning.what_if.variants import Variant, check_comparable, search_all
from .planning.what_if.workbook import COMPARISON, comparison_xlsx
from .planning.workbook import to_xlsx
from .result import SAMPLE, History, best_balanced, delayed, discovery_type, with_points
from .solve import ADDED_LATER, Algorithm, check_supported

__all__ = [
    "ADDED_LATER",
    "BUNDLED",
    "CHANGES",
    "COMPARISON",
    "FRONT",
    "INPUTS",
    "OBJECTIVES",
    "PAGE",
    "PAPER_OBJECTIVES",
    "PLAIN_SHOPS",
    "SAMPLE",
    "SEARCHES",
    "SECONDS",
    "TIME",
    "WEIGHT",
    "WORKBOOK",
    "Algorithm",
    "Changes",
    "Comparison",
    "Delivery",
    "ExactSchedule",
    "Fronts",
    "Handout",
    "History",
    "JitDisabledError",
    "Published",
    "ReadOptions",
    "Reading",
    "Replanning",
    "Source",
    "Time",
    "Variant",
    "best_balanced",
    "changes_file",
    "check_comparable",
    "check_supported",
    "check_whole",
    "comparison_xlsx",
    "csv_files",
    "delayed",
    "discovery_type",
    "example_xlsx",
    "format_number",
    "is_planners_folder",
    "later_plan",
    "lock_file",
    "newer_folders",
    "opening_on",
    "plan_files",
    "read_fronts",
    "read_published",
    "read_schedule",
    "read_typed_progress",
    "reading_of",
    "resources_of",
    "result_files",
    "running_seconds",
    "schedule_csv",
    "schedule_name",
    "schedule_of",
    "search_all",
    "staleness",
    "to_csv",
    "to_xlsx",
    "with_own_past",
    "with_points",
]
