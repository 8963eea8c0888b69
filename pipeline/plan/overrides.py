"""From Hydra overrides to typed configs, one for each combination that a sweep names.

Composing costs a tenth of a second, so only choices of a config group are composed. Swept values are set on the
result, and seeds are kept as a list.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, product
from math import prod
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pipeline.errors import UserError

from .catalog import CONF, choices
from .schema import Config

MAX_RUNS = 5_000_000
_GROUPS = ("experiment", "instance", "algorithm")
_FREE_TEXT = ("store", "instance.path", "instance.sheet", "reference", "ray.address")


@dataclass(frozen=True)
class Variant:
    """One combination of a sweep, for all of its seeds."""

    config: Config
    algorithms: dict[str, dict[str, Any]]  # the settings of the main algorithm, then of each baseline
    seeds: list[int]


def expand(arguments: Sequence[str], multirun: bool = True, config_dir: Path | None = None) -> list[Variant]:
    ConfigStore.instance().store("schema", Config)
    with initialize_config_dir(str(CONF), version_base="1.3"), _plain_errors():
        composer = _Composer(config_dir)
        given = [_parse(argument) for argument in arguments]
        for override in given:
            if override.is_sweep_override() and not multirun:
                raise UserError(f"{override.input_line} names several values; add -m to run them all")
        groups = [o for o in given if o.key_or_group in _GROUPS]
        return [
            variant
            for chosen in product(*map(_spellings, groups))
            for variant in composer.variants(list(chosen), [o for o in given if o.key_or_group not in _GROUPS])
        ]


class _Composer:
    def __init__(self, config_dir: Path | None) -> None:
        if config_dir and not config_dir.is_dir():
            raise UserError(f"--config-dir: {config_dir} is not a folder")
        self._search = [f"hydra.searchpath=[{_quoted(f'file://{config_dir.resolve()}')}]"] if config_dir else []
        self._defaults: dict[str, dict[str, Any]] = {}

    def variants(self, groups: list[str], values: list[Override]) -> Iterator[Variant]:
        fixed = [str(o.input_line) for o in values if not o.is_sweep_override()]
        composed = compose("config", self._search + groups + fixed, return_hydra_config=True)
        name, preset = composed.hydra.runtime.choices.algorithm, composed.hydra.sweeper.params or {}
        base = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
        overrides = {o.key_or_group: o for o in [*(_parse(f"{key}={text}") for key, text in preset.items()), *values]}
        axes = {key: _values(o) for key, o in overrides.items() if str(o.input_line) not in fixed}
        if prod(map(len, axes.values())) > MAX_RUNS:
            raise UserError(f"the sweep over {', '.join(axes)} is past the limit of {MAX_RUNS:,} runs")
        seeds = axes.pop("seed", None)
        for combination in product(*axes.values()):
            for key, value in zip(axes, combination, strict=True):
                OmegaConf.update(base, key, value, merge=False)
            config = _typed(base)
            yield Variant(config, self._algorithms(name, config), seeds or [config.seed])

    def _algorithms(self, name: str, config: Config) -> dict[str, dict[str, Any]]:
        """Baselines follow the main algorithm wherever its population or mutation rate was changed."""
        algorithms = {name: config.algorithm}
        for baseline in config.baselines:
            settings = dict(self._default(baseline))
            for key in {"population", "mutation_rate"} & settings.keys():
                if config.algorithm.get(key) != self._default(name).get(key):
                    settings[key] = config.algorithm[key]
            algorithms.setdefault(baseline, settings)
        return algorithms

    def _default(self, name: str) -> dict[str, Any]:
        if name not in self._defaults:
            self._defaults[name] = _typed(compose("config", [*self._search, f"algorithm={name}"])).algorithm
        return self._defaults[name]


def _typed(config: DictConfig) -> Config:
    """Checked against the schema once more, as "+key=value" gets past Hydra's own check."""
    merged = OmegaConf.merge(OmegaConf.structured(Config), OmegaConf.to_container(config, resolve=True))
    return cast(Config, OmegaConf.to_object(merged))


def _quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def _parse(argument: str) -> Override:
    parser = OverridesParser.create(GlobalHydra.instance().config_loader())
    try:
        return parser.parse_overrides([argument])[0]
    except HydraException as error:
        key, equals, value = argument.partition("=")
        if key in _FREE_TEXT and equals:  # Hydra's grammar wants quotes around accents, brackets and "="
            return parser.parse_overrides([f"{key}={_quoted(value)}"])[0]
        raise UserError(f"{argument!r} is not a key=value override: {str(error).splitlines()[0]}") from None


def _values(override: Override) -> list[Any]:
    if not override.is_sweep_override():
        return [override.value()]
    if override.is_interval_sweep():
        raise UserError(f"{override.input_line}: list the values, or use range()")
    values = [Override._convert_value(value) for value in islice(override.sweep_iterator(), MAX_RUNS + 1)]
    if not values:
        raise UserError(f"{override.input_line} names no values")
    return values


def _spellings(override: Override) -> list[str]:
    key = "+experiment" if override.key_or_group == "experiment" else override.get_key_element()
    return [f"{key}={value}" for value in _values(override)]


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except MissingConfigException as error:
        group, _, name = str(error.missing_cfg_file).rpartition("/")
        raise UserError(f"there is no {group} named {name!r}; choose from {', '.join(choices(group))}") from None
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        cause = error.__cause__ or error
        if unknown := re.match(r"Key '.*' (is )?not in", str(cause)):
            key = str(getattr(cause, "full_key", None) or unknown[0])
            raise UserError(f"{key} is not a config key here{_suggestion(key)}") from None
        key = getattr(cause, "full_key", None) or (str(error).splitlines()[0] if cause is not error else "")
        raise UserError(f"{key}: {str(cause).splitlines()[0]}".removeprefix(": ")) from None


def _suggestion(key: str) -> str:
    config = OmegaConf.to_container(compose("config"))
    assert isinstance(config, dict)
    keys = [f"{a!s}.{b}" for a, inner in config.items() if isinstance(inner, dict) for b in inner] + list(
        map(str, config)
    )
    close = get_close_matches(key, keys, 1)
    return f"; did you mean {close[0]}?" if close and key not in keys else "; --cfg shows the keys"
