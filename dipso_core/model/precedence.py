"""Which operations must end before which others start."""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate

from .limits import InstanceError
from .values import Operation

SHOWN_OF_A_CIRCLE = 12


class Precedence:
    """The arcs within jobs, and those of `after`. Operations are numbered job by job.

    Attributes:
        predecessors: By operation, all that it follows directly.
        successors: By operation, all that follow it directly.
        order: All operations, each after its predecessors.
    """

    def __init__(self, operations: Sequence[Operation], name: Callable[[int], str]) -> None:
        lengths = [0] * (operations[-1].job + 1)
        for step in operations:
            lengths[step.job] += 1
        firsts = list(accumulate(lengths, initial=0))

        self.predecessors: list[tuple[int, ...]] = []
        for number, operation in enumerate(operations):
            before = set() if number == firsts[operation.job] else {number - 1}
            for job, place in operation.after:
                if job >= len(lengths) or place >= lengths[job]:
                    raise InstanceError(
                        f"{name(number)} comes after [{job}, {place}], but there is no such job "
                        "and step, counting from 0"
                    )
                before.add(firsts[job] + place)
            self.predecessors.append(tuple(sorted(before)))

        self.successors: list[list[int]] = [[] for _ in operations]
        for number, predecessors in enumerate(self.predecessors):
            for predecessor in predecessors:
                self.successors[predecessor].append(number)

        try:
            self.order = list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        except CycleError as error:
            raise InstanceError(_circle(list(map(name, error.args[1])))) from None


def _circle(names: list[str]) -> str:
    if len(names) > SHOWN_OF_A_CIRCLE:
        more = len(names) - SHOWN_OF_A_CIRCLE
        names = [*names[: SHOWN_OF_A_CIRCLE - 1], f"{more} more", names[-1]]
    return "operations wait for each other in a circle: " + ", then ".join(names)
