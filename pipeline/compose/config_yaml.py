"""A whole sweep's config as one YAML document, for --cfg and for the sweep's record."""

from dataclasses import asdict
from typing import Any

import yaml

from pipeline.redaction import redacted

from .overrides import Combination


def config_as_yaml(combinations: list[Combination]) -> str:
    """Write the config with choice(...) for each key that is swept."""
    configs = []
    for combination in combinations:
        config = asdict(combination.config) | {"seed": _seeds_as_value(combination.seeds)}
        unused_key = "algorithm" if config["methods"] else "methods"
        del config[unused_key]
        configs.append(config)
    merged = _merged(redacted(configs))
    return yaml.safe_dump(merged, sort_keys=False, allow_unicode=True, width=120)


def _merged(values: list[Any]) -> Any:
    """Merge the values that one key has in the combinations."""
    if all(isinstance(value, dict) for value in values):
        keys = dict.fromkeys(key for value in values for key in value)
        return {key: _merged([value[key] for value in values if key in value]) for key in keys}
    distinct = dict.fromkeys(map(str, values))
    return values[0] if len(distinct) == 1 else f"choice({', '.join(distinct)})"


def _seeds_as_value(seeds: list[Any]) -> Any:
    # Under --cfg the seeds have not been checked, so they may be of any type.
    first = seeds[0]
    if len(seeds) > 2 and isinstance(first, int):
        end = first + len(seeds)
        if seeds == list(range(first, end)):
            return f"range({first}, {end})"
    return _merged(seeds)
