"""Parses one override in Hydra's grammar, and lists the values that it names."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, RangeSweep
from hydra.errors import HydraException

from pipeline.errors import UserError

from .text import TEXT_KEYS, quoted, with_backslashes_kept, with_words_quoted

MAX_RUNS = 5_000_000


def parse(argument: str, text_keys: Mapping[str, bool] = TEXT_KEYS) -> Override:
    """Parse KEY=VALUE. The values of `text_keys` stay text, even if they look like numbers."""
    parser = OverridesParser.create(GlobalHydra.instance().config_loader())
    for spelling in _spellings(argument, text_keys):
        try:
            return parser.parse_overrides([spelling])[0]
        except HydraException as error:
            cause = str(error).splitlines()[0]
    raise UserError(f"{argument!r} is not a key=value override: {cause}")


def _spellings(argument: str, text_keys: Mapping[str, bool]) -> list[str]:
    """Return the ways of quoting an argument that Hydra is given in turn."""
    key, equals, value = argument.partition("=")
    name = key.lstrip("+")
    if not equals or name not in text_keys:
        return [argument]
    values = [with_words_quoted(with_backslashes_kept(value), may_be_null=text_keys[name])]
    # Hydra's grammar refuses accents, brackets and "=" outside quotes, so quote more if it must.
    if name == "instance.path" and re.fullmatch(r"\[.*,.*\]", value):
        paths = [quoted(path.strip()) for path in value[1:-1].split(",")]
        values.append(f"[{','.join(paths)}]")
    values.append(quoted(value))
    return [f"{key}={value}" for value in values]


def values_of(override: Override) -> list[Any]:
    """List an override's values. A sweep that is too long is cut just beyond `MAX_RUNS`."""
    if not override.is_sweep_override():
        return [override.value()]
    if override.is_interval_sweep():
        raise UserError(f"{override.input_line}: list the values, or use range()")
    sweep = override.value()
    if isinstance(sweep, RangeSweep):
        _count_in_decimals(sweep)
    parsed = islice(override.sweep_iterator(), MAX_RUNS + 1)
    # A range has only numbers, which need no converting, and it may have millions.
    values = list(parsed if isinstance(sweep, RangeSweep) else map(Override._convert_value, parsed))
    if not values:
        raise UserError(f"{override.input_line} names no values")
    return values


def _count_in_decimals(sweep: RangeSweep) -> None:
    """In binary, range(0.1,0.4,0.1) would give 0.30000000000000004, and then 0.4 too."""
    for name in ("start", "stop", "step"):
        value = getattr(sweep, name)
        if isinstance(value, float):
            setattr(sweep, name, Decimal(f"{round(value, 15):.15g}"))
