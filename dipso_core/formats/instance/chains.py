"""Makes jobs of a graph of precedences: chains that cover it, and `after` for the other arcs."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import Any

from dipso_core.formats.names import quoted_list
from dipso_core.formats.source import Source

from .draft import Step, numbered_jobs

# What each operation follows directly, by the numbers that the file gives them.
_Predecessors = dict[int, set[int]]


def jobs_of(
    source: Source, steps: dict[int, Step], arcs: Iterable[tuple[int, int]]
) -> tuple[dict[str, list[Step]], dict[str, Any]]:
    """Return the jobs by name, and the terms of the shop.

    Where the graph branches, its jobs are not the only possible ones. The operations are then named
    by the file's numbers, so that a schedule can be traced back to it.
    """
    predecessors = _predecessors(source, steps, arcs)
    chains = _chains(predecessors, _in_order(source, predecessors))
    after = _other_arcs(chains, predecessors)
    if not any(map(any, after)):
        return numbered_jobs([steps[number] for number in chain] for chain in chains), {}

    source.notes.append("the graph branches, so each job is a chain in it, and may follow others")
    jobs = {
        f"J{job}": [steps[number]._replace(name=str(number)) for number in chain]
        for job, chain in enumerate(chains, 1)
    }
    return jobs, {"after": after}


def _predecessors(
    source: Source, steps: dict[int, Step], arcs: Iterable[tuple[int, int]]
) -> _Predecessors:
    predecessors: _Predecessors = {number: set() for number in steps}
    for first, second in arcs:
        if unknown := [number for number in (first, second) if number not in steps]:
            cause = f"a precedence names operation {min(unknown)}, which is not listed"
            raise source.error(None, cause)
        predecessors[second].add(first)
    return predecessors


def _in_order(source: Source, predecessors: _Predecessors) -> list[int]:
    """Sort the operations by their depth in the graph, and then by number."""
    sorter = TopologicalSorter(predecessors)
    try:
        sorter.prepare()
    except CycleError as error:
        circle = quoted_list(error.args[1][:-1], 12)
        raise source.error(None, f"the precedences form a cycle, through {circle}") from None
    order = []
    while ready := sorter.get_ready():
        order += sorted(ready)
        sorter.done(*ready)
    return order


def _chains(predecessors: _Predecessors, order: list[int]) -> list[list[int]]:
    """Let each operation continue the longest chain that ends in one of its predecessors.

    The chains are returned in the order of their first operations' numbers.
    """
    by_end: dict[int, list[int]] = {}
    for number in order:
        ends = sorted(end for end in predecessors[number] if end in by_end)
        chain = by_end.pop(max(ends, key=lambda end: len(by_end[end]))) if ends else []
        chain.append(number)
        by_end[number] = chain
    return sorted(by_end.values())


def _other_arcs(
    chains: list[list[int]], predecessors: _Predecessors
) -> list[list[list[tuple[int, int]]]]:
    """For each operation of each chain, the job and step of what it follows in other chains."""
    places = {
        number: (job, step) for job, chain in enumerate(chains) for step, number in enumerate(chain)
    }

    def outside(job: int, number: int) -> list[tuple[int, int]]:
        return sorted(places[other] for other in predecessors[number] if places[other][0] != job)

    return [[outside(job, number) for number in chain] for job, chain in enumerate(chains)]
