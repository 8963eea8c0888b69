"""How large a shop may be, and the error and the warning about one that is wrong."""

MAX_OPERATIONS = 65_000  # a gene holds its job in 16 bits
MAX_MACHINES = 2_000
MAX_RESOURCES = 2_000
MAX_NEEDS = 3  # of one option
MAX_OPTIONS = 5_000_000
MAX_CHANGEOVERS = 5_000_000
MAX_CLOSURES = 1_000_000
MAX_TICKS = 2**53  # up to here a float64 holds every whole number


class InstanceError(ValueError):
    """An instance cannot be read or built. The message gives the place and the cause."""


class InstanceWarning(UserWarning):
    """Something that was given is left out, or may not mean what it seems to.

    `read` issues one for whatever it leaves out, such as a column, a sheet or a row of totals, and
    for a doubtful guess. `Model.build` does for a family that has no effect, and `replan` where the
    old plan no longer fits the shop. To refuse such input, turn the warning into an error:

        warnings.simplefilter("error", InstanceWarning)
    """


def check_size(
    *,
    operations: int = 0,
    machines: int = 0,
    resources: int = 0,
    options: int = 0,
    jobs: int = 0,
    changeovers: int = 0,
    closures: int = 0,
) -> None:
    for count, limit, what in (
        (jobs, MAX_OPERATIONS, "jobs"),
        (operations, MAX_OPERATIONS, "operations"),
        (machines, MAX_MACHINES, "machines"),
        (resources, MAX_RESOURCES, "workers and tools"),
        (options, MAX_OPTIONS, "processing times"),
        (changeovers, MAX_CHANGEOVERS, "changeover times"),
        (closures, MAX_CLOSURES, "closed periods"),
    ):
        if count > limit:
            raise InstanceError(f"{count:,} {what} are past the size limit of {limit:,}")
