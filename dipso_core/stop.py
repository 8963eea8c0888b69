"""When a run ends."""

from dataclasses import astuple, dataclass

from .checks import check_positive, check_whole

PAPER_ITERATIONS = 1400


@dataclass(frozen=True)
class Stop:
    """The first limit reached ends a run. With none given, it ends after the paper's 1400 iterations."""

    iterations: int | None = None  # after the starting population
    evaluations: int | None = None  # candidates, the starting population included
    seconds: float | None = None
    stall: int | None = None  # iterations without a new point on the front

    def __post_init__(self) -> None:
        if all(limit is None for limit in astuple(self)):
            object.__setattr__(self, "iterations", PAPER_ITERATIONS)
        for name, low in (("iterations", 0), ("evaluations", 1), ("stall", 1)):
            if getattr(self, name) is not None:
                check_whole(name, getattr(self, name), low)
        if self.seconds is not None:
            check_positive("seconds", self.seconds)
