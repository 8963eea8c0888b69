"""One override, in Hydra's grammar, and the values that it names."""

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


def parse(argument: str, texts: Mapping[str, bool] = TEXT_KEYS) -> Override:
    parser = OverridesParser.create(GlobalHydra.instance().config_loader())
    key, equals, value = argument.partition("=")
    spellings = [argument]
    if equals and (name := key.lstrip("+")) in texts:
        # The later ones are for accents, brackets and "=", around which Hydra's grammar wants quotes.
        values = [with_words_quoted(with_backslashes_kept(value), texts[name]), quoted(value)]
        if name == "instance.path" and re.fullmatch(r"\[.*,.*\]", value):
            values.insert(
                1, f"[{','.join(quoted(path.strip()) for path in value[1:-1].split(','))}]"
            )
        spellings = [f"{key}={value}" for value in values]
    for spelling in spellings:
        try:
            return parser.parse_overrides([spelling])[0]
        except HydraException as error:
            cause = str(error).splitlines()[0]
    raise UserError(f"{argument!r} is not a key=value override: {cause}")


def values_of(override: Override) -> list[Any]:
    if not override.is_sweep_override():
        return [override.value()]
    if override.is_interval_sweep():
        raise UserError(f"{override.input_line}: list the values, or use range()")
    if isinstance(sweep := override.value(), RangeSweep):
        _count_in_decimals(sweep)
    values = [
        Override._convert_value(value) for value in islice(override.sweep_iterator(), MAX_RUNS + 1)
    ]
    if not values:
        raise UserError(f"{override.input_line} names no values")
    return values


def _count_in_decimals(sweep: RangeSweep) -> None:
    """In binary, range(0.1,0.4,0.1) would give 0.30000000000000004, and then 0.4 too."""
    for name in ("start", "stop", "step"):
        if isinstance(value := getattr(sweep, name), float):
            setattr(sweep, name, Decimal(f"{round(value, 15):.15g}"))
