"""Makes jobs of a graph of precedences whose arcs form chains."""

from collections.abc import Iterable

from dipso_core.formats.source import Source

from .draft import Step

_REMEDY = "Each job must be one chain"


def jobs_of(
    source: Source, steps: dict[int, Step], arcs: Iterable[tuple[int, int]]
) -> list[list[Step]]:
    """Return the chains, in the order of their first operations' numbers."""
    successor = _successors(source, steps, arcs)
    jobs = []
    for first in sorted(steps.keys() - successor.values()):
        chain = [first]
        while chain[-1] in successor:
            chain.append(successor[chain[-1]])
        jobs.append([steps[number] for number in chain])
    if sum(map(len, jobs)) < len(steps):
        raise source.error(None, "the precedences form a cycle")
    return jobs


def _successors(
    source: Source, steps: dict[int, Step], arcs: Iterable[tuple[int, int]]
) -> dict[int, int]:
    successor: dict[int, int] = {}
    predecessor: dict[int, int] = {}
    for first, second in arcs:
        if unknown := [number for number in (first, second) if number not in steps]:
            cause = f"a precedence names operation {min(unknown)}, which is not listed"
            raise source.error(None, cause)
        if predecessor.setdefault(second, first) != first:
            raise source.error(
                None,
                f"operations {predecessor[second]} and {first} both come before {second}: "
                f"an assembly, which is outside the model. {_REMEDY}",
            )
        if successor.setdefault(first, second) != second:
            raise source.error(
                None,
                f"operations {successor[first]} and {second} both follow {first}: "
                f"branches, as for an assembly, are outside the model. {_REMEDY}",
            )
    return successor
