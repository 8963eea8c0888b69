"""When a run ends."""

from dataclasses import astuple, dataclass

from .checks import check_positive, check_whole

PAPER_ITERATIONS = 1400


@dataclass(frozen=True)
class Stop:
    """When a run ends. The first limit that is reached ends it.

    With no limit given, a run ends after the paper's 1,400 iterations.

    Attributes:
        iterations: The number of iterations after the starting population.
        evaluations: The number of candidates, the starting population included.
        seconds: The time of the search, without compiling.
        stall: The number of iterations in a row without a new point on the front.
    """

    iterations: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    stall: int | None = None

    def __post_init__(self) -> None:
        if all(limit is None for limit in astuple(self)):
            object.__setattr__(self, "iterations", PAPER_ITERATIONS)
        for name, low in (("iterations", 0), ("evaluations", 1), ("stall", 1)):
            if getattr(self, name) is not None:
                check_whole(name, getattr(self, name), low)
        if self.seconds is not None:
            check_positive("seconds", self.seconds)
