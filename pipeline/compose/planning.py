"""From configs to the list of runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import yaml

from dipso_core import DIPSO, Stop
from dipso_core.support import Algorithm, check_whole
from pipeline.errors import UserError
from pipeline.redaction import redacted, without_secrets

from .catalog import Implementation, build_algorithm
from .code import Code, code_of
from .instances import instance_labels, load_instances
from .methods import Choice
from .overrides import Variant
from .schema import Config
from .spec import Method, Problem, RunSpec
from .surprises import surprises
from .sweep import Entry, Scoring, Sweep, method_labels, settings_in_words

T = TypeVar("T")


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    specs: dict[str, RunSpec]  # by id
    config: Config  # for the keys that hold for a whole sweep
    codes: set[Code]  # of users' algorithms


def make_plan(variants: list[Variant], command: str) -> Plan:
    config = _common_config(variants)
    source_of = cache(code_of)
    chosen = [list(_methods(variant, source_of)) for variant in variants]
    names = _names([pair for pairs in chosen for pair in pairs])
    loaded: dict[str, dict[Problem, Path]] = {}
    specs: dict[str, RunSpec] = {}
    for variant, pairs in zip(variants, chosen, strict=True):
        if (key := repr(variant.config.instance)) not in loaded:
            loaded[key] = load_instances(variant.config.instance)
        for seed in variant.seeds:
            _checked("", check_whole, "seed", seed, 0)
            runs = (
                RunSpec(problem, method, seed) for _, method in pairs for problem in loaded[key]
            )
            specs |= {spec.id: spec for spec in runs}
    problems = {problem: path for found in loaded.values() for problem, path in found.items()}
    instances = instance_labels(problems)
    used = {spec.method.id: spec.method for spec in specs.values()}
    labels = method_labels(
        {key: (names[key], method.parameters | method.limits) for key, method in used.items()}
    )
    sweep = Sweep(
        "_".join(dict.fromkeys(variant.config.name for variant in variants)),
        [
            Entry(spec.id, labels[spec.method.id], instances[spec.problem.id], spec.seed)
            for spec in specs.values()
        ],
        without_secrets(command),
        describe(variants),
        implementations={
            labels[key]: Implementation.of(type(method.algorithm)) for key, method in used.items()
        },
        notes=list(dict.fromkeys(surprises(variants, chosen, labels))),
    )
    scoring = Scoring(config.control, config.reference, config.reference_point, config.published)
    sweep = sweep.scored(
        scoring, {instances[problem.id]: problem.objectives for problem in problems}
    )
    return Plan(sweep, specs, config, {method.code for method in used.values() if method.code})


def _common_config(variants: list[Variant]) -> Config:
    config = variants[0].config
    for key in ("store", "figures", "ray", *Scoring._fields):
        if any(getattr(variant.config, key) != getattr(config, key) for variant in variants):
            raise UserError(f"{key} holds for a whole sweep, so it takes one value")
    if config.ray.num_cpus is not None:
        _checked("", check_whole, "ray.num_cpus", config.ray.num_cpus, 1, 4096)
    if config.ray.cancel_after is not None and not 0 < config.ray.cancel_after <= 1e9:
        raise UserError(
            f"ray.cancel_after must be a positive number of seconds, not {config.ray.cancel_after}"
        )
    return config


def _methods(
    variant: Variant, source_of: Callable[[Any], Code | None]
) -> Iterator[tuple[Choice, Method]]:
    stop = _checked("stop.", Stop, **asdict(variant.config.stop))
    for choice in variant.methods:
        algorithm = _algorithm(choice, variant.config)
        yield choice, Method(choice.algorithm, algorithm, stop, source_of(type(algorithm)))


def _algorithm(choice: Choice, config: Config) -> Algorithm:
    """The key `reading` holds for every variant of DIPSO that does not set its own."""
    _checked("", DIPSO, reading=config.reading)
    algorithm = build_algorithm(choice.settings, choice.key)
    if (
        isinstance(algorithm, DIPSO)
        and "reading" not in choice.settings
        and config.reading != DIPSO.reading
    ):
        return build_algorithm(choice.settings | {"reading": config.reading}, choice.key)
    return algorithm


def _names(chosen: list[tuple[Choice, Method]]) -> Mapping[str, str]:
    """What each method is called, by its id."""
    names: dict[str, str] = {}
    for choice, method in chosen:
        name = choice.label or choice.algorithm
        if names.setdefault(method.id, name) != name:
            raise UserError(
                f"methods: {names[method.id]} and {name} are one method, as both are {method.name} "
                f"with the same parameters: {settings_in_words(method.parameters)}"
            )
    return names


def describe(variants: list[Variant]) -> str:
    """The config as YAML, with choice(...) for a key that is swept."""
    configs = [asdict(variant.config) | {"seed": _seeds(variant.seeds)} for variant in variants]
    for config in configs:
        del config["algorithm" if config["methods"] else "methods"]
    return yaml.safe_dump(
        _merged(redacted(configs)), sort_keys=False, allow_unicode=True, width=120
    )


def _merged(values: list[Any]) -> Any:
    if all(isinstance(value, dict) for value in values):
        keys = dict.fromkeys(key for value in values for key in value)
        return {key: _merged([value[key] for value in values if key in value]) for key in keys}
    distinct = dict.fromkeys(map(str, values))
    return values[0] if len(distinct) == 1 else f"choice({', '.join(distinct)})"


def _seeds(seeds: list[Any]) -> Any:
    is_range = (
        len(seeds) > 2
        and isinstance(seeds[0], int)
        and seeds == list(range(seeds[0], seeds[0] + len(seeds)))
    )
    return f"range({seeds[0]}, {seeds[-1] + 1})" if is_range else _merged(seeds)


def _checked(prefix: str, build: Callable[..., T], *args: Any, **kwargs: Any) -> T:
    try:
        return build(*args, **kwargs)
    except ValueError as error:
        raise UserError(f"{prefix}{error}") from None
