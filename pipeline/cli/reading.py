"""The shop that a command's arguments name."""

from argparse import Namespace

from dipso_core.support import Reading, ReadOptions, reading_of


def options_of(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**ReadOptions.among(arguments))


def read_shop(file: str, arguments: Namespace) -> Reading:
    """With objectives for a planner, if it has due dates and none are named."""
    reading = reading_of(file, options_of(arguments), arguments.objectives)
    terms = reading.instance.terms
    if reading.names_objectives or "due" not in terms:
        return reading
    names = [
        "tardiness",
        "makespan",
        *[name for name in ("changeover", "cost") if name in terms][:1],
    ]
    note = f"objectives: {', '.join(names)}, as there are due dates; --objectives names others"
    return reading._replace(
        instance=reading.instance.with_objectives(*names), notes=[*reading.notes, note]
    )
