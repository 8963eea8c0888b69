"""Which schedule of a front is handed out, and how to say why."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.values import TIME, WEIGHT
from dipso_core.notable import pointed_out
from dipso_core.result import Result
from dipso_core.words import in_words, plural, rounded

from .replanning import ReplanResult

# A move is a trifle if it saves less than this share of an average operation,
SHARE_OF_OPERATION = 0.1
# unless it saves this share of all there is to save, as when an order is only just late.
SHARE_OF_ALL = 0.2
# So few moves are never too many, if each takes its share of the gain.
FEW = 10
FEW_SHARE = 1 / 3  # of the operations that the old plan had still to do


def standing_out(result: Result) -> dict[str, int]:
    """Rows by the words for what sets them apart. The first is the one to hand out."""
    replanning = result.replanning if isinstance(result, ReplanResult) else None
    shop = result.instance
    assert shop is not None
    rows = {}
    if MovesAgainstGain.applies_to(shop):
        trade = MovesAgainstGain(shop, result.front)
        if replanning and replanning.has_nothing_changed:
            rows["nothing has changed"] = trade.calmest
        is_calmest = trade.knee == trade.calmest
        rows["fewest moves" if is_calmest else "most of the gain with few moves"] = trade.knee
    if replanning and replanning.old_point:
        old_point = np.array(replanning.old_point, float)
        rows["no worse than the old plan"] = _no_worse(result, old_point)
    for note, row in pointed_out(result.front, shop.objectives).items():
        rows.setdefault(note, row)
    return rows


def _no_worse(result: Result, old_point: NDArray[np.float64]) -> int:
    """The best in the first objective. If that gains nothing, it is the one that moves least."""
    rows = np.flatnonzero((result.front <= old_point).all(axis=1))
    if len(rows) > 1 and result.front[rows[0], 0] == old_point[0]:
        return int(rows[result.scores["moved"][rows].argmin()])
    return int(rows[0]) if len(rows) else 0


class MovesAgainstGain:
    """What the rows of a front gain in its first other objective, over that which moves least.

    Attributes:
        calmest: The row that moves least.
        best: The row that gains most.
        knee: The row that takes most of the gain with few moves.
    """

    def __init__(self, shop: Instance, front: NDArray[Any]) -> None:
        self._shop = shop
        self._objective = next(name for name in shop.objectives if name != "moved")
        self._moves = front[:, shop.objectives.index("moved")].astype(int)
        self._values = front[:, shop.objectives.index(self._objective)].astype(float)
        self.calmest = int(np.lexsort((self._values, self._moves))[0])
        self.best = int(np.lexsort((self._moves, self._values))[0])
        self._gain = self._values[self.calmest] - self._values
        self.knee = self._knee()

    @staticmethod
    def applies_to(shop: Instance) -> bool:
        return "moved" in shop.objectives and len(shop.objectives) > 1

    def sentence(self, row: int) -> str:
        """As in "moving 6 operations saves 31 h of lateness; 40 would save 36 h"."""
        moves = self._moves
        fewest = moves[self.calmest]
        if self._gain[row] > 0:
            forced = f", where {fewest:,} would do," if fewest else ""
            words = f"moving {plural(moves[row], 'operation')}{forced} saves {self._saving(row)}"
            if self._gain[self.best] > self._gain[row]:
                words += f"; {moves[self.best]:,} would save {self._amount(self.best)}"
            return words

        words = f"moving {plural(moves[row], 'operation')}" if moves[row] else "nothing moves"
        if fewest and moves[row] == fewest:
            words += ", as no plan was found that moves fewer"
        if self._gain[self.best] > 0:
            more = plural(moves[self.best], "operation")
            return f"{words}; moving {more} would save {self._saving(self.best)}"
        if self._values[row] == 0:
            return f"{words}; there is no {self._noun.removeprefix('weighted ')} to save"
        return f"{words}; no plan was found that saves any {self._noun}"

    def _knee(self) -> int:
        moves = self._moves - self._moves[self.calmest]
        # Beyond this row, further moves gain only trifles.
        last = int(np.lexsort((moves, self._trifle() * moves - self._gain))[0])
        gain = self._gain[last]
        if gain <= 0:
            return self.calmest
        # The knee lies farthest above the straight line from the calmest row to that one.
        planned = sum(step.previous is not None for step in self._shop.values.operations)
        above_line = self._gain / gain - moves / max(moves[last], FEW, FEW_SHARE * planned)
        is_candidate = (self._gain > self._gain.max() / 2) & (moves <= moves[last])
        is_candidate[last] = True
        return int(np.lexsort((moves, -above_line, ~is_candidate))[0])

    def _trifle(self) -> float:
        """The gain for which one move is not worth the upset."""
        shop = self._shop
        total = self._values[self.calmest]
        quantities = OBJECTIVES[self._objective].quantities
        if TIME not in quantities:
            return float(SHARE_OF_OPERATION * total / len(shop.operations))
        times = [min(time for _, time in pairs) for pairs in shop.operations]
        operation = float(sum(times)) / len(times)
        if WEIGHT in quantities:
            operation *= min((float(weight) for weight in shop.weight if weight), default=1)
        return float(min(SHARE_OF_OPERATION * operation, SHARE_OF_ALL * total))

    @property
    def _noun(self) -> str:
        shop = self._shop
        noun = "lateness" if self._objective == "tardiness" else in_words(self._objective)
        objective = OBJECTIVES[self._objective]
        counted = [job for job in shop.values.jobs if job.due is not None or not objective.needs]
        has_weights = WEIGHT in objective.quantities and any(job.weight != 1 for job in counted)
        return f"weighted {noun}" if has_weights else noun

    def _saving(self, row: int) -> str:
        if self._objective == "late_jobs":
            return f"{self._amount(row)} of the {self._noun}"
        return f"{self._amount(row)} of {self._noun}"

    def _amount(self, row: int) -> str:
        """Times are in hours, not days, which could be taken for working days."""
        gain = self._gain[row]
        unit = self._shop.values.unit
        if unit is None or TIME not in OBJECTIVES[self._objective].quantities:
            return rounded(gain)
        minutes = gain * SECONDS[unit] / 60
        if minutes < 60:
            return f"{minutes:.2g} min"
        return f"{round(minutes / 60, 1):,} h".replace(".0 ", " ")
