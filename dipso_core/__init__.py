"""Multi-objective flexible job-shop scheduling: makespan, total workload and maximum workload."""

from .algorithms.dipso import DIPSO
from .algorithms.exact import Exact
from .algorithms.memetic import Memetic
from .algorithms.nsga2 import NSGA2
from .formats import InstanceWarning, read
from .instance import Instance, InstanceError
from .result import Progress, Result
from .schedule import Schedule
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
    "Schedule",
    "Stop",
    "read",
    "solve",
]
