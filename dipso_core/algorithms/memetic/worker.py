"""What the memetic searches have in common: each can run alone, or as one worker of a team."""

from abc import ABC
from collections.abc import Hashable
from typing import NamedTuple

from dipso_core.algorithms.loop import JittedSearch
from dipso_core.kernels.shop import ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.stop import Stop

from .pool import Pool


class Task(NamedTuple):
    """What one worker is to do."""

    instance: Instance
    shop: ShopArrays  # the instance's, which a team shares
    seed: int
    stop: Stop
    start: Schedule | None
    worker: int = 0  # its number in the team
    workers: int = 1

    @classmethod
    def of(cls, instance: Instance, seed: int, stop: Stop, start: Schedule | None = None) -> "Task":
        return cls(instance, ShopArrays.of(instance), seed, stop, start)


class Worker(JittedSearch, ABC):
    thins_front = False

    def __init__(self, task: Task) -> None:
        super().__init__(task.instance, task.seed, task.start, task.shop)
        self.task = task
        self.pools: dict[Hashable, Pool] = {}  # a team merges those that have the same key


def tabu_step_work(shop: ShopArrays) -> int:
    """Return roughly how many genes could be decoded in the time of one step of tabu search."""
    operations, machines = shop.times.shape
    return 5 * operations + machines + 2 * len(shop.option_machine)
