"""Which shops a search can take."""

from collections.abc import Collection
from dataclasses import dataclass

from .objectives import OBJECTIVES, PAPER_OBJECTIVES
from .shorthand import TERMS


@dataclass(frozen=True)
class Support:
    """The terms and objectives that an algorithm takes into account.

    As the class attribute `supports` of an algorithm, it makes `solve` refuse any other shop, with
    the names of what is missing. `Support()` is the paper's problem and nothing more.

    Attributes:
        terms: Keywords of `Instance`, such as "release" and "due".
        objectives: The objectives that it can minimise.
    """

    terms: Collection[str] = ()
    objectives: Collection[str] = PAPER_OBJECTIVES

    def __post_init__(self) -> None:
        _check_names("terms", self.terms, TERMS)
        _check_names("objectives", self.objectives, OBJECTIVES)


def _check_names(what: str, names: Collection[str], known: Collection[str]) -> None:
    if isinstance(names, str) or not set(names) <= set(known):
        raise ValueError(f"{what} must be a list of some of {', '.join(known)}, not {names!r}")


# These lists are spelt out, so that no search supports a new term or objective before it says so.

# An operation waits only for its job and its machine, so these terms leave the timing as it is.
PLAIN_SHOPS = Support(
    terms=("due", "weight", "family", "set_up_for", "pausing", "cost", "previous")
)
REAL_SHOPS = Support(
    terms=(*PLAIN_SHOPS.terms, "release", "wait", "changeover", "closed", "load"),
    objectives=(*PAPER_OBJECTIVES, "tardiness", "flow_time", "changeover", "cost", "moved"),
)
# Shops in which an operation may wait for people, tools or parts as well.
STAFFED_SHOPS = Support(
    terms=(*REAL_SHOPS.terms, "needs", "resource_closed", "after", "not_before", "unlimited"),
    objectives=(*REAL_SHOPS.objectives, "late_jobs"),
)
