"""From a sweep's combinations to its run specs, and to the record that the store keeps of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, cast

from dipso_core import DIPSO, InstanceError, Stop
from dipso_core.internal import Algorithm, check_supported, check_whole
from dipso_core.words import listed
from pipeline.errors import UserError
from pipeline.redaction import without_secrets

from .catalog import Implementation, build_algorithm
from .code import Code, code_of
from .config_yaml import config_as_yaml
from .instances import instance_labels, load_instances
from .methods import MethodConfig
from .notes import sweep_notes
from .overrides import Combination
from .schema import Config
from .spec import Method, Problem, RunSpec
from .sweep import Entry, Scoring, Sweep, method_labels, settings_in_words
from .text import quoted

_SWEEP_WIDE_KEYS = ("store", "figures", "ray", *Scoring._fields)


@dataclass(frozen=True)
class ComposedSweep:
    """A sweep that is ready to run.

    Attributes:
        sweep: Its record, with the labels of its runs.
        specs: Its runs, by id.
        config: A config from which to read the keys that hold for the whole sweep.
        codes: The source of the user's algorithms in it.
    """

    sweep: Sweep
    specs: dict[str, RunSpec]
    config: Config
    codes: set[Code]


def compose_sweep(combinations: list[Combination], command: str = "") -> ComposedSweep:
    """Build the algorithms, read the instances, and list each distinct run once."""
    config = _sweep_wide_config(combinations)
    cached_code_of = cache(code_of)
    methods = [_build_methods(combination, cached_code_of) for combination in combinations]
    names = _method_names(combinations, methods)
    specs, paths = _run_specs(combinations, methods)

    used = {spec.method.id: spec.method for spec in specs.values()}
    labels = method_labels(
        {method.id: (names[method.id], method.settings) for method in used.values()}
    )
    instances = instance_labels(paths)
    _check_supported(specs.values(), labels, instances)
    _check_control_is_one_method(config.control, names, labels)
    entries = [
        Entry(spec.id, labels[spec.method.id], instances[spec.problem.id], spec.seed)
        for spec in specs.values()
    ]
    implementations = {
        labels[method.id]: Implementation.of(type(method.algorithm)) for method in used.values()
    }
    titles = dict.fromkeys(combination.config.name for combination in combinations)
    sweep = Sweep(
        title="_".join(titles),
        entries=entries,
        command=without_secrets(command),
        config=config_as_yaml(combinations),
        implementations=implementations,
        notes=sweep_notes(combinations, methods, labels),
    )

    scoring = Scoring(config.control, config.reference, config.reference_point, config.published)
    objectives = {instances[problem.id]: problem.objectives for problem in paths}
    codes = {method.code for method in used.values() if method.code}
    return ComposedSweep(sweep.scored(scoring, objectives), specs, config, codes)


def _sweep_wide_config(combinations: list[Combination]) -> Config:
    """Check the keys that hold for a whole sweep, and return a config that has them."""
    config = combinations[0].config
    for key in _SWEEP_WIDE_KEYS:
        if any(getattr(other.config, key) != getattr(config, key) for other in combinations):
            raise UserError(f"{key} holds for a whole sweep, so it takes one value")
    if config.ray.num_cpus is not None:
        with _refusing_bad_values():
            check_whole("ray.num_cpus", config.ray.num_cpus, 1, 4096)
    seconds = config.ray.cancel_after
    if seconds is not None and not 0 < seconds <= 1e9:
        raise UserError(f"ray.cancel_after must be a positive number of seconds, not {seconds}")
    return config


def _build_methods(
    combination: Combination, find_code: Callable[[Any], Code | None]
) -> list[Method]:
    """Build a method for each of `combination.methods`, in their order."""
    with _refusing_bad_values(prefix="stop."):
        stop = Stop(**asdict(combination.config.stop))
    reading = combination.config.reading
    with _refusing_bad_values():
        # This refuses an unknown reading, even if no method is DIPSO.
        DIPSO(reading=cast(Any, reading))
    methods = []
    for method_config in combination.methods:
        algorithm = _build_algorithm(method_config, reading)
        methods.append(Method(method_config.algorithm, algorithm, stop, find_code(type(algorithm))))
    return methods


def _build_algorithm(method: MethodConfig, reading: str) -> Algorithm:
    """The config's `reading` holds for every variant of DIPSO that does not set its own."""
    algorithm = build_algorithm(method.settings, method.key)
    takes_reading = isinstance(algorithm, DIPSO) and "reading" not in method.settings
    if takes_reading and reading != DIPSO.reading:
        return build_algorithm(method.settings | {"reading": reading}, method.key)
    return algorithm


def _method_names(
    combinations: list[Combination], methods: list[list[Method]]
) -> Mapping[str, str]:
    """Return what each method is called, by its id. Two names for one method are an error."""
    names: dict[str, str] = {}
    for combination, built in zip(combinations, methods, strict=True):
        for method_config, method in zip(combination.methods, built, strict=True):
            name = method_config.label or method_config.algorithm
            first_name = names.setdefault(method.id, name)
            if name != first_name:
                raise UserError(
                    f"methods: {first_name} and {name} are one method, as both are {method.name} "
                    f"with the same parameters: {settings_in_words(method.parameters)}"
                )
    return names


def _run_specs(
    combinations: list[Combination], methods: list[list[Method]]
) -> tuple[dict[str, RunSpec], dict[Problem, Path]]:
    """Return the runs by their ids, and the path that each problem was read from."""
    specs: dict[str, RunSpec] = {}
    paths: dict[Problem, Path] = {}
    # Many combinations share their instances, whose files are then read only once.
    loaded: dict[str, dict[Problem, Path]] = {}
    for combination, built in zip(combinations, methods, strict=True):
        key = repr(combination.config.instance)
        if key not in loaded:
            loaded[key] = load_instances(combination.config.instance)
            paths |= loaded[key]
        with _refusing_bad_values():
            for seed in combination.seeds:
                check_whole("seed", seed, 0)
        for seed, method, problem in product(combination.seeds, built, loaded[key]):
            spec = RunSpec(problem, method, seed)
            specs[spec.id] = spec
    return specs, paths


def _check_supported(
    specs: Iterable[RunSpec], methods: Mapping[str, str], instances: Mapping[str, str]
) -> None:
    """Refuse a method on an instance that it does not support. The labels are by id."""
    pairs = {
        (spec.problem.id, spec.method.id): spec
        for spec in specs
        if hasattr(spec.method.algorithm, "supports")
    }
    # In this order, each instance is parsed only once.
    for (problem_id, method_id), spec in sorted(pairs.items()):
        try:
            check_supported(spec.problem.instance, spec.method.algorithm)
        except InstanceError as error:
            raise UserError(
                f"{methods[method_id]} cannot run on {instances[problem_id]}: {error}. "
                "Leave one of the two out of the sweep"
            ) from None


def _check_control_is_one_method(
    control: str | None, names: Mapping[str, str], labels: Mapping[str, str]
) -> None:
    """A swept parameter makes several methods of one name. Names and labels are by method id."""
    variants = [label for method_id, label in labels.items() if names[method_id] == control]
    if len(variants) > 1 and control not in labels.values():
        raise UserError(
            f"the control {control!r} stands for several methods here: {listed(variants)}. "
            f'Choose one, as in "control={quoted(variants[0])}"'
        )


@contextmanager
def _refusing_bad_values(prefix: str = "") -> Iterator[None]:
    """Turn the library's ValueError, which begins with an argument's name, into a `UserError`."""
    try:
        yield
    except ValueError as error:
        raise UserError(f"{prefix}{error}") from None
