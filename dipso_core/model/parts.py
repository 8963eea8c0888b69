"""Which jobs only make parts for others."""

from .instance import Instance


def goes_into(shop: Instance) -> list[list[int]]:
    """By job, the jobs that need it as a part. An order has none."""
    wholes: list[set[int]] = [set() for _ in shop.jobs]
    for operation in shop.values.operations:
        for job, step in operation.after:
            is_last = step == len(shop.jobs[job]) - 1
            if is_last and shop.weight[job] == 0 and shop.due[job] is None:
                wholes[job].add(operation.job)
    return list(map(sorted, wholes))
