"""Picks one instance from a file that holds several, as the OR-Library's and Taillard's do."""

import re

from dipso_core.formats.names import name_key, quoted_list
from dipso_core.formats.options import either_option_hint
from dipso_core.formats.source import Source

from .body import Line

_TITLE = re.compile(r"(?i)instance\s+(?P<name>\S+)|(?:nb|number) of jobs\b.*")


def one_instance(source: Source, lines: list[Line]) -> tuple[str | None, list[Line]]:
    """Return the name and the lines of the instance that is asked for, or else all the lines.

    Instances that have no names are numbered from 1.
    """
    titles = _titles(lines)
    names = [name or str(number) for number, name in enumerate(titles.values(), 1)]
    wanted = source.options.instance
    if wanted is None:
        if len(names) > 1:
            hint = either_option_hint("instance", *names[:2])
            cause = f"it holds the instances {quoted_list(names, 100)}. Choose one, as in {hint}"
            raise source.error(None, cause)
        return None, lines

    keys = [name_key(name) for name in names]
    if name_key(str(wanted)) not in keys:
        others = f", only {quoted_list(names, 100)}" if names else " in it"
        raise source.error(None, f"there is no instance {wanted!r}{others}")
    chosen = keys.index(name_key(str(wanted)))
    bounds = [*titles, len(lines)]
    start, end = bounds[chosen : chosen + 2]
    return titles[start] or f"{source.path.stem}_{chosen + 1}", lines[start:end]


def _titles(lines: list[Line]) -> dict[int, str | None]:
    """Return each instance's name by its first line's index. If any have names, only they count."""
    titles = {}
    for index, line in enumerate(lines):
        if match := _TITLE.fullmatch(line.text):
            titles[index] = match["name"]
    return {index: name for index, name in titles.items() if name} or titles
