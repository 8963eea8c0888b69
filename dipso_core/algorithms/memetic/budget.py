"""How far a run has come, which annealing must know to cool in time."""

from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from dipso_core.kernels.pareto.run_record import Counts
from dipso_core.stop import Stop


@dataclass
class Budget:
    stop: Stop
    counts: Counts
    moves_an_iteration: int
    operations: int
    began: float = field(default_factory=perf_counter)

    def progress(self) -> float:
        """The share of the run that has passed, as far as its limits tell."""
        stop, counts = self.stop, self.counts
        iterations = max(0, counts.iteration - 1 + counts.step / self.moves_an_iteration)
        seconds = perf_counter() - self.began
        used = (
            (counts.evaluations, stop.evaluations),
            (iterations, stop.iterations),
            (seconds, stop.seconds),
        )
        return min(1.0, max((amount / limit for amount, limit in used if limit), default=0.0))

    def expected_moves(self) -> float:
        """In the whole run; for a time limit, on a usual processor."""
        stop, a_second = self.stop, min(2e6, 5e8 / self.operations)
        limits = (
            (stop.evaluations, 1),
            (stop.iterations, self.moves_an_iteration),
            (stop.seconds, a_second),
        )
        return min((limit * moves for limit, moves in limits if limit is not None), default=np.inf)
