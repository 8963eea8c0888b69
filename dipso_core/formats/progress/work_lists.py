"""Reads what was typed under started, finished and quantity done in a plan's work lists."""

from dipso_core.formats.source import Source
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

from .rows import Progress


def read_typed_progress(source: Source, instance: Instance, now: Time | None) -> Progress | None:
    """Return what the lists of an old plan say of this shop, or None if nothing was typed."""
    return None
