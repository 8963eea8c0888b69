"""How far a run has come, which a search must know to cool or to converge in time."""

from dataclasses import dataclass, field
from time import perf_counter

import numpy as np

from dipso_core.kernels.pareto.run_record import Counts
from dipso_core.stop import Stop


@dataclass
class Budget:
    stop: Stop
    counts: Counts
    moves_per_iteration: int
    operations: int
    began: float = field(default_factory=perf_counter)

    def start_clock(self) -> None:
        self.began = perf_counter()

    def progress(self) -> float:
        """Return the share of the run that has passed, as far as its limits tell."""
        stop = self.stop
        counts = self.counts
        share = 0.0
        if stop.evaluations:
            share = counts.evaluations / stop.evaluations
        if stop.iterations:
            iterations = counts.iteration - 1 + counts.step / self.moves_per_iteration
            share = max(share, iterations / stop.iterations)
        if stop.seconds:
            share = max(share, (perf_counter() - self.began) / stop.seconds)
        return min(1.0, share)

    def expected_moves(self, speed: float) -> float:
        """Return the moves of the whole annealing run. See `AnnealingTuning` for the speed."""
        stop = self.stop
        moves = np.inf
        if stop.evaluations is not None:
            moves = stop.evaluations
        if stop.iterations is not None:
            moves = min(moves, stop.iterations * self.moves_per_iteration)
        if stop.seconds is not None:
            moves_per_second = min(2e6, speed / self.operations)
            moves = min(moves, stop.seconds * moves_per_second)
        return moves
