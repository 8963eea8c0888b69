"""The shop that a command's arguments name."""

from argparse import Namespace

from dipso_core.internal import Reading, ReadOptions, reading_of


def options_of(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**ReadOptions.among(arguments))


def read_shop(file: str, arguments: Namespace) -> Reading:
    """A shop with due dates gets a planner's objectives, unless others are named."""
    reading = reading_of(file, options_of(arguments), arguments.objectives)
    shop = reading.instance
    if reading.names_objectives or "due" not in shop.terms:
        return reading
    names = ["tardiness", "makespan"]
    if "changeover" in shop.terms:
        names.append("changeover")
    elif "cost" in shop.terms:
        names.append("cost")
    note = f"objectives: {', '.join(names)}, as there are due dates; --objectives names others"
    return reading._replace(instance=shop.with_objectives(*names), notes=[*reading.notes, note])
