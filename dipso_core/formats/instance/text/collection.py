"""Files that hold several instances, as the OR-Library's and Taillard's do."""

import re

from dipso_core.formats.names import listed, name_key
from dipso_core.formats.options import option
from dipso_core.formats.source import Source

from .words import Line

_BEGINS = re.compile(r"(?i)instance\s+(\S+)|(?:nb|number) of jobs\b.*")


def one_instance(source: Source, lines: list[Line]) -> tuple[str | None, list[Line]]:
    """The name and the lines of the one that is asked for. Those that have no names are numbered from 1."""
    starts = [
        (at, found[1]) for at, line in enumerate(lines) if (found := _BEGINS.fullmatch(line.text))
    ]
    starts = [start for start in starts if start[1]] or starts
    names = [name or str(number) for number, (_, name) in enumerate(starts, 1)]
    if (wanted := source.options.instance) is None:
        if len(starts) > 1:
            choices = " or ".join(option("instance", name) for name in names[:2])
            raise source.error(
                None, f"it holds the instances {listed(names, 100)}. Choose one, as in {choices}"
            )
        return None, lines
    if name_key(str(wanted)) not in (keys := list(map(name_key, names))):
        raise source.error(
            None,
            f"there is no instance {wanted!r}{f', only {listed(names, 100)}' if names else ' in it'}",
        )
    chosen = keys.index(name_key(str(wanted)))
    (begin, name), (end, _) = [*starts, (len(lines), "")][chosen : chosen + 2]
    return name or f"{source.path.stem}_{chosen + 1}", lines[begin:end]
