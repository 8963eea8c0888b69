"""From Hydra overrides to typed configs, one for each combination that a sweep names.

Hydra takes a tenth of a second to compose a config, so it is asked only once for each choice of
config groups. Swept values are set on the result. Seeds are kept as a list, unless another key
refers to the seed.
"""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, fields
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf

from pipeline.errors import UserError

from .catalog import GROUPS, algorithm_class, target_of
from .config_dir import add_own_algorithm, merged_configs
from .config_errors import as_user_errors, missing_group_and_name
from .grammar import MAX_RUNS, parse, values_of
from .methods import MethodConfig, check_baseline_settings, method_configs
from .schema import Config
from .text import quoted, text_keys

_DEFAULT_ALGORITHMS_PARAMETERS = {"population", "mutation_rate", "p_dx"}
_SEED_INTERPOLATION = re.compile(r"\$\{[^}]*\bseed\b")

Axes = dict[str, list[Any]]  # the values of each swept key


@dataclass(frozen=True)
class Combination:
    """One combination of a sweep's values, for all of its seeds.

    Attributes:
        config: The config with those values set.
        methods: The methods that the config names.
        seeds: The seeds to run each method with.
        swept: The values that set it apart from the other combinations, by key.
        typed_keys: The keys on the command line, in their order and with any repeats.
    """

    config: Config
    methods: list[MethodConfig]
    seeds: list[int]
    swept: dict[str, Any]
    typed_keys: list[str]


def expand(
    arguments: Sequence[str], multirun: bool = True, config_dir: Path | None = None
) -> list[Combination]:
    """List the combinations that a command line's KEY=VALUE arguments name."""
    ConfigStore.instance().store("schema", Config)
    arguments = _with_target_as_choice(arguments)
    with (
        merged_configs(config_dir) as merged,
        initialize_config_dir(str(merged), version_base="1.3"),
        as_user_errors(merged),
    ):
        overrides = [parse(argument) for argument in arguments]
        for argument, override in zip(arguments, overrides, strict=True):
            if override.is_sweep_override() and not multirun:
                raise UserError(f"{argument} names several values; add -m to run them all")
        typed_keys = [override.key_or_group for override in overrides]
        group_overrides = [override for override in overrides if _is_group(override)]
        value_overrides = [override for override in overrides if not _is_group(override)]

        composer = _Composer(merged, config_dir, typed_keys)
        combinations: list[Combination] = []
        for groups in composer.group_choices(group_overrides, value_overrides):
            combinations += composer.combinations(groups, value_overrides)
    check_baseline_settings([combination.config for combination in combinations], typed_keys)
    return combinations


def _with_target_as_choice(arguments: Sequence[str]) -> list[str]:
    """Rewrite algorithm._target_=CLASS as algorithm=CLASS where that is the only way to run it.

    A class that lacks the default algorithm's parameters cannot take its place in that config.
    """

    def rewritten(argument: str) -> str:
        key, _, target = argument.partition("=")
        if key != "algorithm._target_" or not re.fullmatch(r"[\w.]+", target):
            return argument
        parameters = {field.name for field in fields(algorithm_class(target))}
        return argument if parameters >= _DEFAULT_ALGORITHMS_PARAMETERS else f"algorithm={target}"

    if any(argument.startswith("algorithm=") for argument in arguments):
        return list(arguments)
    return [rewritten(argument) for argument in arguments]


class _Composer:
    """Composes the configs of one command line, and asks Hydra for none of them twice."""

    def __init__(self, merged: Path, config_dir: Path | None, typed_keys: list[str]) -> None:
        self._merged = merged
        self._typed_keys = typed_keys
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        # The defaults list of a user's file may name files outside the usual groups.
        self._search_path = []
        if config_dir:
            uri = quoted(f"file://{config_dir.resolve()}")
            self._search_path = [f"hydra.searchpath=[{uri}]"]

    def group_choices(self, groups: list[Override], values: list[Override]) -> Iterator[list[str]]:
        """Yield each choice of the given groups, with each of those that its preset sweeps."""
        open_groups = set(GROUPS) - {override.key_or_group for override in groups}
        for given in product(*map(_single_choices, groups)):
            try:
                # Unless the preset sweeps a group, `combinations` needs this very config.
                composed = self._compose(*given, *_fixed(values))
            except HydraException:
                # A value may fit only the groups that the preset chooses.
                composed = self._compose(*given)
            preset = _preset_overrides(composed)
            swept = [override for override in preset if override.key_or_group in open_groups]
            for from_preset in product(*map(_single_choices, swept)):
                yield [*given, *from_preset]

    def combinations(self, groups: list[str], overrides: list[Override]) -> Iterator[Combination]:
        """Yield each combination of the swept values, under one choice of config groups."""
        fixed = _fixed(overrides)
        composed = self._compose(*groups, *fixed)
        main_name = composed.hydra.runtime.choices.get("algorithm")
        if main_name is None:
            raise UserError("config.yaml names no algorithm in its defaults")
        base = _without_hydra(composed)
        axes = _axes([*_preset_overrides(composed), *overrides], fixed, base)
        seeds = None if self._refers_to_seed(base, axes) else axes.pop("seed", None)
        defaults_of = partial(self._defaults_of, base=base)

        for values in product(*axes.values()):
            swept = dict(zip(axes, values, strict=True))
            for key, value in swept.items():
                OmegaConf.update(base, key, value, merge=False)
            config = _typed_config(base)
            methods = method_configs(config, main_name, defaults_of, self._typed_keys)
            yield Combination(config, methods, seeds or [config.seed], swept, self._typed_keys)

    def _refers_to_seed(self, base: DictConfig, axes: Axes) -> bool:
        """Whether the config, a swept value or an algorithm's file interpolates the seed."""
        algorithms = {name for names in axes.get("baselines", [base.baselines]) for name in names}
        for method in base.methods.values():
            if isinstance(method, DictConfig) and isinstance(method.get("algorithm"), str):
                algorithms.add(method.algorithm)
        algorithm_files = [self._algorithm_file(name) for name in algorithms]
        swept_values = [values for key, values in axes.items() if key != "seed"]
        return bool(_SEED_INTERPOLATION.search(str([base, *algorithm_files, *swept_values])))

    def _defaults_of(self, algorithm: str, base: DictConfig) -> dict[str, Any]:
        """Return the settings in an algorithm's file, which may refer to the keys of `base`."""
        config = copy(base)
        config.algorithm = OmegaConf.to_container(self._algorithm_file(algorithm))
        return cast(dict[str, Any], OmegaConf.to_container(config.algorithm, resolve=True))

    def _algorithm_file(self, name: str) -> DictConfig:
        return self._compose(f"algorithm={quoted(name)}").algorithm

    def _compose(self, *overrides: str) -> DictConfig:
        """Ask Hydra for a config. If a user's algorithm has no file, write one and ask again."""
        while overrides not in self._composed:
            try:
                self._composed[overrides] = compose(
                    "config", [*self._search_path, *overrides], return_hydra_config=True
                )
            except MissingConfigException as error:
                group, name = missing_group_and_name(error)
                if group != "algorithm" or not add_own_algorithm(self._merged, name):
                    raise
        return self._composed[overrides]


def _axes(overrides: list[Override], fixed: list[str], base: DictConfig) -> Axes:
    """Return the values to set on `base`, by key. The `fixed` overrides are already in it."""
    last_by_key = {each.key_or_group: each for each in overrides if not _is_group(each)}
    axes = {
        key: values_of(override)
        for key, override in last_by_key.items()
        if str(override.input_line) not in fixed
    }
    # Only now is it known which of the algorithm's parameters are text, so they are parsed again.
    text_parameters = text_keys(algorithm_class(target_of(base.algorithm)), "algorithm.")
    for key in text_parameters:
        if key in last_by_key and not last_by_key[key].is_delete():
            axes[key] = values_of(parse(str(last_by_key[key].input_line), text_parameters))
    if prod(map(len, axes.values())) > MAX_RUNS:
        raise UserError(f"the sweep over {', '.join(axes)} is past the limit of {MAX_RUNS:,} runs")
    return axes


def _fixed(overrides: list[Override]) -> list[str]:
    """Return the overrides that give one value, as Hydra takes them."""
    return [str(each.input_line) for each in overrides if not each.is_sweep_override()]


def _is_group(override: Override) -> bool:
    return override.key_or_group in GROUPS


def _single_choices(override: Override) -> list[str]:
    """Split a config group's override into one for each file that it names."""
    key = "+experiment" if override.key_or_group == "experiment" else override.get_key_element()
    return [f"{key}={quoted(str(value))}" for value in values_of(override)]


def _preset_overrides(composed: DictConfig) -> list[Override]:
    """Return the overrides that a preset sweeps, under hydra.sweeper.params."""
    params = OmegaConf.to_container(composed.hydra.sweeper.params or OmegaConf.create())
    return [parse(f"{key}={text}") for key, text in cast(dict[str, Any], params).items()]


def _without_hydra(composed: DictConfig) -> DictConfig:
    return OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])


def _typed_config(config: DictConfig) -> Config:
    """Check a config against the schema once more, as "+key=value" gets past Hydra's own check."""
    resolved = OmegaConf.to_container(config, resolve=True)
    checked = OmegaConf.merge(OmegaConf.structured(Config), resolved)
    return cast(Config, OmegaConf.to_object(checked))
