"""Which jobs are orders, and which only make parts for them."""

from dipso_core.model.instance import Instance
from dipso_core.model.parts import goes_into


class Parts:
    """A part has no weight and no due date, and another job comes after its last operation.

    Attributes:
        goes_into: By job, the jobs that need it as a part. An order has none.
        orders: The jobs that are no parts.
        outline: All jobs, each followed by its parts. One that several need is under the first.
        order_of: By job, the order under which it stands in the outline.
        depth: By job, how far under that order it stands.
    """

    def __init__(self, shop: Instance) -> None:
        self._names = shop.job_names
        self.goes_into = goes_into(shop)
        self.orders = [job for job, wholes in enumerate(self.goes_into) if not wholes]
        parts_of: list[list[int]] = [[] for _ in shop.jobs]
        for part, wholes in enumerate(self.goes_into):
            if wholes:
                parts_of[wholes[0]].append(part)

        self.outline: list[int] = []
        self.order_of = list(range(len(shop.jobs)))
        self.depth = [0] * len(shop.jobs)
        waiting = self.orders[::-1]
        while waiting:
            job = waiting.pop()
            self.outline.append(job)
            for part in reversed(parts_of[job]):
                self.order_of[part] = self.order_of[job]
                self.depth[part] = self.depth[job] + 1
                waiting.append(part)

    def __bool__(self) -> bool:
        return any(self.goes_into)

    def part_of(self, job: int) -> str | None:
        """The names of the jobs that it goes into."""
        return ", ".join(self._names[whole] for whole in self.goes_into[job]) or None
