"""A shop as PyJobShop models it, solved by CP-SAT at PyJobShop's settings."""

from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback
from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

from dipso_core import Instance, Schedule, verify

WEIGHTS = {"makespan": "weight_makespan", "tardiness": "weight_total_tardiness"}
NEVER_DUE = 2**40


def check_comparable(shop: Instance) -> None:
    if len(shop.objectives) > 1 or shop.objectives[0] not in WEIGHTS:
        raise ValueError(f"{shop.name}: the objective must be one of {', '.join(WEIGHTS)}")
    if shop.scales[shop.objectives[0]] != 1:
        raise ValueError(f"{shop.name}: PyJobShop needs whole times and weights")
    if any(shop.changeover) and (
        any(shop.closed) or any(family is not None for family in shop.set_up_for)
    ):
        raise ValueError(
            f"{shop.name}: PyJobShop's changeovers know neither closures nor a first set-up"
        )


def model_of(shop: Instance) -> Model:
    model = Model()
    machines = [
        model.add_machine([(int(since), int(until)) for since, until in closed])
        for closed in shop.closed
    ]
    jobs = [
        model.add_job(int(weight), int(release), due_date=NEVER_DUE if due is None else int(due))
        for weight, release, due in zip(shop.weight, shop.release, shop.due, strict=True)
    ]
    tasks = [
        model.add_task(jobs[job], allow_breaks=shop.pausing and any(shop.closed))
        for job in shop.job_of
    ]
    can_run: list[list[int]] = [[] for _ in machines]
    for operation, options in enumerate(shop.operations):
        for machine, time in options:
            model.add_mode(tasks[operation], machines[machine], int(time))
            can_run[machine].append(operation)
    for before, after in pairwise(range(len(tasks))):
        if shop.job_of[before] == shop.job_of[after]:
            model.add_end_before_start(tasks[before], tasks[after], int(shop.wait_after[before]))
    for machine, operations in enumerate(can_run):
        for before, after in permutations(operations if shop.changeover[machine] else [], 2):
            if time := shop.changeover_time(machine, before, after):
                model.add_setup_time(machines[machine], tasks[before], tasks[after], int(time))
    model.set_objective(**{WEIGHTS[shop.objectives[0]]: 1})
    return model


class _Trace(CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.found.append((self.wall_time, self.objective_value))


def improvements(
    shop: Instance, seconds: float, workers: int, seed: int
) -> list[tuple[float, float]]:
    """The second and the value of each better schedule. The clock starts when the model is built."""
    built, solver, trace = CPModel(model_of(shop).data()), CpSolver(), _Trace()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    solver.parameters.random_seed = seed
    solver.solve(built.model, trace)
    if trace.found and (faults := verify(shop, _schedule(shop, built, solver))):
        raise ValueError(f"{shop.name}: PyJobShop's model differs from the shop. {faults[0]}")
    return trace.found


def _schedule(shop: Instance, built: CPModel, solver: CpSolver) -> Schedule:
    options, tasks = (
        [machine for options in shop.operations for machine, _ in options],
        built.variables.task_vars,
    )
    machine = [
        k for k, mode in zip(options, built.variables.mode_vars, strict=True) if solver.value(mode)
    ]
    start, end = np.array([(solver.value(task.start), solver.value(task.end)) for task in tasks]).T
    return Schedule(np.array(machine), start, end)
