"""Multi-objective flexible job-shop scheduling.

These names, `planning`, `plots` and `pymoo` are the public interface. Nothing here imports the
pipeline, Ray, Hydra or pyarrow.
"""

from .algorithms.dipso import DIPSO
from .algorithms.exact import Exact
from .algorithms.memetic import Memetic
from .algorithms.nsga2 import NSGA2
from .algorithms.rules import Rules
from .algorithms.search import Search
from .formats.instance import read
from .model.builder import Model
from .model.instance import Instance
from .model.limits import InstanceError, InstanceWarning
from .model.needs import Need
from .model.rules import verify
from .model.schedule import Schedule
from .model.support import Support
from .planning.replanning import replan
from .result import InvalidResult, Progress, Result
from .solve import solve
from .stop import Stop

__all__ = [
    "DIPSO",
    "NSGA2",
    "Exact",
    "Instance",
    "InstanceError",
    "InstanceWarning",
    "InvalidResult",
    "Memetic",
    "Model",
    "Need",
    "Progress",
    "Result",
    "Rules",
    "Schedule",
    "Search",
    "Stop",
    "Support",
    "read",
    "replan",
    "solve",
    "verify",
]
