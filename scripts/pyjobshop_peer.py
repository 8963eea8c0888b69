"""Model a shop in PyJobShop, and solve it with CP-SAT at PyJobShop's settings."""

from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback
from pyjobshop import Machine, Model, Task
from pyjobshop.solvers.ortools.CPModel import CPModel

from dipso_core import Instance, Schedule, verify

WEIGHTS = {"makespan": "weight_makespan", "tardiness": "weight_total_tardiness"}
# The terms that the model has, and those that bear on neither of its objectives.
TERMS = {
    *("release", "due", "weight", "wait", "family", "changeover", "set_up_for", "closed"),
    *("pausing", "cost", "load"),
}
NEVER_DUE = 2**40


class Improvement(NamedTuple):
    """When the solver found a better schedule, and that schedule's objective."""

    seconds: float
    value: float


def check_comparable(shop: Instance) -> None:
    """Raise a ValueError if PyJobShop's model would not be the same problem."""
    if others := sorted(shop.terms.keys() - TERMS):
        raise ValueError(f"{shop.name}: this model for PyJobShop has no {' or '.join(others)}")
    if len(shop.objectives) > 1 or shop.objectives[0] not in WEIGHTS:
        raise ValueError(f"{shop.name}: the objective must be one of {', '.join(WEIGHTS)}")
    if shop.scales[shop.objectives[0]] != 1:
        raise ValueError(f"{shop.name}: PyJobShop needs whole times and weights")
    has_first_set_up = any(family is not None for family in shop.set_up_for)
    if any(shop.changeover) and (any(shop.closed) or has_first_set_up):
        raise ValueError(
            f"{shop.name}: PyJobShop's changeovers know neither closures nor a first set-up"
        )


def improvements(shop: Instance, seconds: float, workers: int, seed: int) -> list[Improvement]:
    """Solve the shop, and list each better schedule. The clock starts once the model is built."""
    built = CPModel(_model(shop).data())
    solver = CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    trace = _Trace()
    solver.solve(built.model, trace)
    if not trace.found:
        return []
    if faults := verify(shop, _last_schedule(shop, built, solver)):
        raise ValueError(f"{shop.name}: PyJobShop's model differs from the shop. {faults[0]}")
    return trace.found


def _model(shop: Instance) -> Model:
    model = Model()
    machines = []
    for closures in shop.closed:
        breaks = [(int(since), int(until)) for since, until in closures]
        machines.append(model.add_machine(breaks))
    jobs = [
        model.add_job(int(weight), int(release), due_date=NEVER_DUE if due is None else int(due))
        for weight, release, due in zip(shop.weight, shop.release, shop.due, strict=True)
    ]
    may_pause = shop.pausing and any(shop.closed)
    tasks = [model.add_task(jobs[job], allow_breaks=may_pause) for job in shop.job_of]
    for task, options in zip(tasks, shop.operations, strict=True):
        for machine, time in options:
            model.add_mode(task, machines[machine], int(time))
    for before, after in pairwise(range(len(tasks))):
        if shop.job_of[before] == shop.job_of[after]:
            model.add_end_before_start(tasks[before], tasks[after], int(shop.wait_after[before]))
    _add_changeovers(model, shop, machines, tasks)
    model.set_objective(**{WEIGHTS[shop.objectives[0]]: 1})
    return model


def _add_changeovers(
    model: Model, shop: Instance, machines: list[Machine], tasks: list[Task]
) -> None:
    for machine, matrix in enumerate(shop.changeover):
        if not matrix:
            continue
        eligible = [i for i, options in enumerate(shop.operations) if machine in dict(options)]
        for before, after in permutations(eligible, 2):
            if time := shop.changeover_time(machine, before, after):
                model.add_setup_time(machines[machine], tasks[before], tasks[after], int(time))


class _Trace(CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Improvement] = []

    def on_solution_callback(self) -> None:
        self.found.append(Improvement(self.wall_time, self.objective_value))


def _last_schedule(shop: Instance, built: CPModel, solver: CpSolver) -> Schedule:
    machine_of_mode = [machine for options in shop.operations for machine, _ in options]
    modes = zip(machine_of_mode, built.variables.mode_vars, strict=True)
    machines = [machine for machine, is_chosen in modes if solver.value(is_chosen)]
    starts = [solver.value(task.start) for task in built.variables.task_vars]
    ends = [solver.value(task.end) for task in built.variables.task_vars]
    return Schedule(np.array(machines), np.array(starts), np.array(ends))
