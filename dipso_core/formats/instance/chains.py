"""Jobs from a graph of precedences, where its arcs form chains."""

from collections.abc import Iterable

from dipso_core.formats.source import Source

from .draft import Step


def jobs_of(
    source: Source, steps: dict[int, Step], arcs: Iterable[tuple[int, int]]
) -> dict[str, list[Step]]:
    """In the order of their first operations."""
    after: dict[int, int] = {}
    before: dict[int, int] = {}
    for first, second in arcs:
        if unknown := {first, second} - steps.keys():
            raise source.error(
                None, f"a precedence names operation {min(unknown)}, which is not listed"
            )
        if before.setdefault(second, first) != first:
            cause = (
                f"operations {before[second]} and {first} both come before {second}: an assembly"
            )
            raise source.error(
                None, f"{cause}, which is outside the model. Each job must be one chain"
            )
        if after.setdefault(first, second) != second:
            cause = f"operations {after[first]} and {second} both follow {first}: branches, as for an assembly"
            raise source.error(None, f"{cause}, are outside the model. Each job must be one chain")
    jobs: dict[str, list[Step]] = {}
    for operation in sorted(steps.keys() - before.keys()):
        chain = [operation]
        while chain[-1] in after:
            chain.append(after[chain[-1]])
        jobs[f"J{len(jobs) + 1}"] = [steps[k]._replace(name=str(i)) for i, k in enumerate(chain, 1)]
    if sum(map(len, jobs.values())) < len(steps):
        raise source.error(None, "the precedences form a cycle")
    return jobs
