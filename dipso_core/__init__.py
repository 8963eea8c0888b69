"""Multi-objective flexible job-shop scheduling: makespan, workloads, tardiness, flow time, changeovers and cost.

These names, `plots` and `pymoo` are the public interface. Nothing here imports the pipeline, Ray, Hydra or pyarrow.
"""

from .algorithms.dipso import DIPSO
from .algorithms.exact import Exact
from .algorithms.memetic import Memetic
from .algorithms.nsga2 import NSGA2
from .algorithms.rules import Rules
from .algorithms.search import Search
from .formats.instance import read
from .formats.source import InstanceWarning
from .model.instance import Instance
from .model.limits import InstanceError
from .model.rules import verify
from .model.schedule import Schedule
from .planning.replanning import replan
from .result import Progress, Result
from .solve import solve
from .stop import Stop

__all__ = [
    "DIPSO",
    "NSGA2",
    "Exact",
    "Instance",
    "InstanceError",
    "InstanceWarning",
    "Memetic",
    "Progress",
    "Result",
    "Rules",
    "Schedule",
    "Search",
    "Stop",
    "read",
    "replan",
    "solve",
    "verify",
]
