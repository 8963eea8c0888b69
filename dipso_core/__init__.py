"""Multi-objective flexible job-shop scheduling: makespan, total workload and maximum workload."""

from .algorithms.dipso import DIPSO
from .formats import InstanceWarning, read
from .instance import Instance, InstanceError
from .result import Progress, Result
from .schedule import Schedule
from .solve import solve
from .stop import Stop

__all__ = [
    "DIPSO",
    "Instance",
    "InstanceError",
    "InstanceWarning",
    "Progress",
    "Result",
    "Schedule",
    "Stop",
    "read",
    "solve",
]
