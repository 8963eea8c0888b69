"""From Hydra overrides to typed configs, one for each combination that a sweep names.

Composing costs a tenth of a second, so only choices of a config group are composed. Swept values are set on the
result, and seeds are kept as a list unless another key refers to them.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, fields
from difflib import get_close_matches
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pipeline.errors import UserError

from .catalog import GROUPS, algorithm_class, choices
from .config_dir import add_own_algorithm, merged_configs
from .grammar import MAX_RUNS, parse, values_of
from .methods import Choice, check_baseline_settings, chosen_methods
from .schema import Config
from .text import quoted, text_keys

_DEFAULTS = {"population", "mutation_rate", "p_dx"}


@dataclass(frozen=True)
class Variant:
    """One combination of a sweep, for all of its seeds."""

    config: Config
    methods: list[Choice]
    seeds: list[int]
    swept: dict[str, Any]  # the values that set it apart from the other combinations, by key
    typed: list[str]  # the keys of the command line


def expand(
    arguments: Sequence[str], multirun: bool = True, config_dir: Path | None = None
) -> list[Variant]:
    ConfigStore.instance().store("schema", Config)
    arguments = _with_target_as_choice(arguments)
    with (
        merged_configs(config_dir) as conf,
        initialize_config_dir(str(conf), version_base="1.3"),
        _plain_errors(conf),
    ):
        given = [parse(argument) for argument in arguments]
        for argument, override in zip(arguments, given, strict=True):
            if override.is_sweep_override() and not multirun:
                raise UserError(f"{argument} names several values; add -m to run them all")
        typed = [override.key_or_group for override in given]
        composer, values = (
            _Composer(conf, config_dir, typed),
            [o for o in given if o.key_or_group not in GROUPS],
        )
        groups = composer.group_choices([o for o in given if o.key_or_group in GROUPS])
        variants = [variant for chosen in groups for variant in composer.variants(chosen, values)]
    check_baseline_settings([variant.config for variant in variants], typed)
    return variants


def _with_target_as_choice(arguments: Sequence[str]) -> list[str]:
    """A class that lacks the default algorithm's parameters cannot take its place, so it is chosen by its own name."""

    def rewritten(argument: str) -> str:
        key, _, target = argument.partition("=")
        if key != "algorithm._target_" or not re.fullmatch(r"[\w.]+", target):
            return argument
        return (
            argument
            if {field.name for field in fields(algorithm_class({"_target_": target}))} >= _DEFAULTS
            else f"algorithm={target}"
        )

    has_choice = any(argument.startswith("algorithm=") for argument in arguments)
    return list(arguments if has_choice else map(rewritten, arguments))


class _Composer:
    def __init__(self, merged: Path, config_dir: Path | None, typed: list[str]) -> None:
        self._merged, self._typed = merged, typed
        # For files outside the usual groups, which the user's own may name in their defaults.
        self._search = (
            [f"hydra.searchpath=[{quoted(f'file://{config_dir.resolve()}')}]"] if config_dir else []
        )
        self._composed: dict[tuple[str, ...], DictConfig] = {}

    def group_choices(self, given: list[Override]) -> Iterator[list[str]]:
        """Each combination of the groups that are given, and of those that its preset sweeps besides."""
        open_groups = set(GROUPS) - {override.key_or_group for override in given}
        for chosen in product(*map(_spellings, given)):
            swept = [
                o for o in _preset_sweep(self._compose(*chosen)) if o.key_or_group in open_groups
            ]
            yield from ([*chosen, *more] for more in product(*map(_spellings, swept)))

    def variants(self, groups: list[str], values: list[Override]) -> Iterator[Variant]:
        fixed = [str(o.input_line) for o in values if not o.is_sweep_override()]
        composed = self._compose(*groups, *fixed)
        name, base = composed.hydra.runtime.choices.get("algorithm"), _without_hydra(composed)
        if name is None:
            raise UserError("config.yaml names no algorithm in its defaults")
        overrides = {
            o.key_or_group: o
            for o in [*_preset_sweep(composed), *values]
            if o.key_or_group not in GROUPS
        }
        axes = {key: values_of(o) for key, o in overrides.items() if str(o.input_line) not in fixed}
        for key, may_be_null in text_keys(algorithm_class(base.algorithm), "algorithm.").items():
            if key in overrides and not overrides[key].is_delete():
                axes[key] = values_of(parse(str(overrides[key].input_line), {key: may_be_null}))
        if prod(map(len, axes.values())) > MAX_RUNS:
            raise UserError(
                f"the sweep over {', '.join(axes)} is past the limit of {MAX_RUNS:,} runs"
            )
        seeds = None if self._interpolates_seed(base, axes) else axes.pop("seed", None)
        for combination in product(*axes.values()):
            for key, value in (swept := dict(zip(axes, combination, strict=True))).items():
                OmegaConf.update(base, key, value, merge=False)
            config = _checked(base)
            methods = chosen_methods(config, name, partial(self._settings, base=base), self._typed)
            yield Variant(config, methods, seeds or [config.seed], swept, self._typed)

    def _interpolates_seed(self, base: DictConfig, axes: dict[str, list[Any]]) -> bool:
        others = {name for names in axes.get("baselines", [base.baselines]) for name in names}
        named = [method for method in base.methods.values() if isinstance(method, DictConfig)]
        others |= {method.algorithm for method in named if isinstance(method.get("algorithm"), str)}
        parts = [base, *(self._compose(f"algorithm={quoted(name)}").algorithm for name in others)]
        return bool(
            re.search(
                r"\$\{[^}]*\bseed\b",
                str([*parts, *(v for key, v in axes.items() if key != "seed")]),
            )
        )

    def _settings(self, name: str, base: DictConfig) -> dict[str, Any]:
        """Those of an algorithm's file, which may refer to the run's other keys."""
        config = copy(base)
        config.algorithm = OmegaConf.to_container(
            self._compose(f"algorithm={quoted(name)}").algorithm
        )
        return cast(dict[str, Any], OmegaConf.to_container(config.algorithm, resolve=True))

    def _compose(self, *overrides: str) -> DictConfig:
        while overrides not in self._composed:
            try:
                self._composed[overrides] = compose(
                    "config", [*self._search, *overrides], return_hydra_config=True
                )
            except MissingConfigException as error:
                group, _, name = str(error.missing_cfg_file).rpartition("/")
                if group != "algorithm" or not add_own_algorithm(self._merged, name):
                    raise
        return self._composed[overrides]


def _without_hydra(composed: DictConfig) -> DictConfig:
    return OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])


def _preset_sweep(composed: DictConfig) -> list[Override]:
    params = OmegaConf.to_container(composed.hydra.sweeper.params or OmegaConf.create())
    return [parse(f"{key!s}={text}") for key, text in cast(dict[str, Any], params).items()]


def _checked(config: DictConfig) -> Config:
    """Checked against the schema once more, as "+key=value" gets past Hydra's own check."""
    merged = OmegaConf.merge(
        OmegaConf.structured(Config), OmegaConf.to_container(config, resolve=True)
    )
    return cast(Config, OmegaConf.to_object(merged))


def _spellings(override: Override) -> list[str]:
    key = "+experiment" if override.key_or_group == "experiment" else override.get_key_element()
    return [f"{key}={quoted(str(value))}" for value in values_of(override)]


@contextmanager
def _plain_errors(conf: Path) -> Iterator[None]:
    try:
        yield
    except MissingConfigException as error:
        group, _, name = str(error.missing_cfg_file).rpartition("/")
        if (unread := Path("conf", group, f"{name}.yaml")).is_file():
            raise UserError(
                f"there is no {group} named {name!r}; to read {unread}, add --config-dir conf"
            ) from None
        known = ", ".join(choices(group, conf)) + (
            ", or name your own as MODULE.CLASS" if group == "algorithm" else ""
        )
        raise UserError(f"there is no {group} named {name!r}; choose from {known}") from None
    except yaml.YAMLError as error:
        raise UserError(" ".join(str(error).split())) from None
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        raise UserError(_fault(error)) from None


def _fault(error: BaseException) -> str:
    if in_file := re.match(r"In '(.*)': \w+ raised while composing", str(error)):
        return f"{in_file[1]}.yaml: {_fault(cast(BaseException, error.__context__))}"
    cause = error.__cause__ or error
    if unknown := re.match(r"Key '.*' (is )?not in", str(cause)):
        key = str(getattr(cause, "full_key", None) or unknown[0])
        return f"{key} is not a config key here{_suggestion(key)}"
    key = getattr(cause, "full_key", None) or (
        str(error).splitlines()[0] if cause is not error else ""
    )
    return f"{key}: {str(cause).splitlines()[0]}".removeprefix(": ")


def _suggestion(key: str) -> str:
    if key == "experiment":
        return "; a preset's file must begin with the line: # @package _global_"
    if key.startswith(("methods.", "baseline_settings.")):
        return f"; to add it, write ++{key}…"
    config = OmegaConf.to_container(compose("config"))
    assert isinstance(config, dict)
    keys = [
        f"{a!s}.{b}" for a, inner in config.items() if isinstance(inner, dict) for b in inner
    ] + list(map(str, config))
    close = get_close_matches(key, keys, 1)
    return f"; did you mean {close[0]}?" if close and key not in keys else "; --cfg shows the keys"
