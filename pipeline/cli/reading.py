"""The shop that a command's arguments name."""

from argparse import Namespace

from dipso_core.internal import Reading, ReadOptions, Replanning, reading_of


def options_of(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**ReadOptions.among(arguments))


def read_shop(file: str, arguments: Namespace) -> Reading:
    """A shop with due dates gets a planner's objectives, unless others are named."""
    now = vars(arguments).get("now")
    reading = reading_of(file, options_of(arguments), arguments.objectives, now)
    shop = reading.instance
    if reading.names_objectives or "due" not in shop.terms:
        return reading
    names = ["tardiness", "makespan"]
    if "changeover" in shop.terms:
        names.append("changeover")
    elif "cost" in shop.terms:
        names.append("cost")
    return with_objectives(reading, names, "there are due dates")


def against_moves(reading: Reading) -> Reading:
    """The first of the usual objectives, which is tardiness or makespan, against `moved`."""
    names = [reading.instance.objectives[0], "moved"]
    return with_objectives(reading, names, "there is an old plan")


def replanning_of(reading: Reading, arguments: Namespace) -> Replanning | None:
    """What --from, --now and --freeze make of the shop, or None for a first plan."""
    if arguments.plan is None and arguments.now is None:
        return None
    options = options_of(arguments)
    freeze = vars(arguments).get("freeze")
    return Replanning(reading.instance, arguments.plan, arguments.now, options, freeze)


def with_objectives(reading: Reading, names: list[str], reason: str) -> Reading:
    notes = [note for note in reading.notes if not note.startswith("objectives: ")]
    notes.append(f"objectives: {', '.join(names)}, as {reason}; --objectives names others")
    return reading._replace(instance=reading.instance.with_objectives(*names), notes=notes)
