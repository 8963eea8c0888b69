"""The methods that a config names: the main algorithm or the named methods, and the baselines."""

from collections.abc import Callable, Collection, Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from pipeline.errors import UserError

from .catalog import algorithm_class, target_of
from .code import is_ours
from .schema import Config

Settings = dict[str, Any]
# From an algorithm's name to the settings in its file, or else to its dataclass's defaults.
DefaultsOf = Callable[[str], Settings]


class MethodConfig(NamedTuple):
    """What the config says of one method, before its algorithm is built.

    Attributes:
        algorithm: The name of the algorithm's config file, or MODULE.CLASS.
        settings: The algorithm's `_target_` and parameters.
        key: The config key under which the parameters are set.
        label: The method's name under `methods`, if it has one.
        inherited: The parameters that a baseline takes from the main algorithm.
    """

    algorithm: str
    settings: Settings
    key: str
    label: str = ""
    inherited: tuple[str, ...] = ()


def method_configs(
    config: Config, main_name: str, defaults_of: DefaultsOf, typed_keys: Collection[str]
) -> list[MethodConfig]:
    """List a config's methods, the baselines last. `typed_keys` are those on the command line."""
    baselines = [_baseline(name, config, defaults_of) for name in config.baselines]
    if config.methods:
        _check_algorithm_is_unset(config, main_name, defaults_of, typed_keys)
        named = [_named(label, config.methods, defaults_of) for label in config.methods]
        return [*named, *baselines]
    main = MethodConfig(main_name, config.algorithm, "algorithm")
    if not baselines:
        return [main]
    defaults = defaults_of(main_name)
    changed = {
        name: main.settings[name]
        for name in _inheritable_parameters(main)
        if main.settings[name] != defaults.get(name)
    }
    return [main, *(_inheriting(baseline, changed, config, typed_keys) for baseline in baselines)]


def _baseline(name: str, config: Config, defaults_of: DefaultsOf) -> MethodConfig:
    settings = defaults_of(name) | _settings_for(name, config.baseline_settings)
    return MethodConfig(name, settings, f"baseline_settings.{name}")


def _check_algorithm_is_unset(
    config: Config, main_name: str, defaults_of: DefaultsOf, typed_keys: Collection[str]
) -> None:
    is_default = main_name == "dipso" and config.algorithm == defaults_of(main_name)
    is_typed = any(_is_under(key, "algorithm") for key in typed_keys)
    if is_typed or not is_default:
        raise UserError(
            "methods takes the place of algorithm, so that would be ignored. "
            "Set a method's parameter as ++methods.NAME.KEY=VALUE, "
            "or add a method as ++methods.NAME.algorithm=ALGORITHM"
        )


def _named(label: str, methods: Mapping[str, Any], defaults_of: DefaultsOf) -> MethodConfig:
    if not label.strip():
        raise UserError("methods: a method needs a name")
    given = methods[label]
    if not _names_algorithm(given):
        raise UserError(_without_algorithm_message(label, methods))
    parameters = dict(given)
    algorithm = parameters.pop("algorithm")
    return MethodConfig(algorithm, defaults_of(algorithm) | parameters, f"methods.{label}", label)


def _names_algorithm(given: Any) -> bool:
    return isinstance(given, dict) and isinstance(given.get("algorithm"), str)


def _without_algorithm_message(label: str, methods: Mapping[str, Any]) -> str:
    """A misspelt name on the command line makes a new method, which has no algorithm."""
    fault = f"methods.{label} must name its algorithm"
    known = {name.casefold(): name for name, given in methods.items() if _names_algorithm(given)}
    if close := get_close_matches(label.casefold(), known, n=1):
        return f"{fault}; did you mean methods.{known[close[0]]}?"
    message = f"{fault}, as in {label}: {{algorithm: nsga2, population: 50}}"
    if known:
        message += f". The other methods are {', '.join(known.values())}"
    return message


def _inheritable_parameters(main: MethodConfig) -> list[str]:
    names = ["population"]
    # A user's mutation rate is tuned for that algorithm, and may even be of another mutation.
    if is_ours(algorithm_class(target_of(main.settings))):
        names.append("mutation_rate")
    return [name for name in names if name in main.settings]


def _inheriting(
    baseline: MethodConfig, changed: Settings, config: Config, typed_keys: Collection[str]
) -> MethodConfig:
    """Give a baseline the parameters that were changed for the main algorithm.

    A baseline's own setting stands, unless it comes from a preset and the main algorithm's was
    changed on the command line.
    """
    own_settings = _settings_for(baseline.algorithm, config.baseline_settings)

    def inherits(name: str) -> bool:
        if name not in own_settings:
            return name in baseline.settings
        main_is_typed = _is_typed(f"algorithm.{name}", typed_keys)
        own_is_typed = _is_typed(f"{baseline.key}.{name}", typed_keys)
        return main_is_typed and not own_is_typed

    inherited = {name: value for name, value in changed.items() if inherits(name)}
    return baseline._replace(settings=baseline.settings | inherited, inherited=tuple(inherited))


def _is_typed(key: str, typed_keys: Collection[str]) -> bool:
    """Whether the command line sets this key, or one that contains it."""
    return any(_is_under(key, typed) for typed in typed_keys)


def _is_under(key: str, parent: str) -> bool:
    """Whether a dotted key is `parent`, or lies inside it."""
    return f"{key}.".startswith(f"{parent}.")


def _settings_for(baseline: str, baseline_settings: Mapping[str, Any]) -> Settings:
    """Collect one baseline's settings.

    MODULE.CLASS is one key in a file, but two levels of keys on the command line, which win.
    """
    found: Settings = {}
    for name, inner in baseline_settings.items():
        if not isinstance(inner, dict):
            continue
        if name == baseline:
            found = inner | found
        elif _is_under(baseline, name):
            found |= _settings_for(baseline.removeprefix(f"{name}."), inner)
    return found


def check_baseline_settings(configs: list[Config], typed_keys: Collection[str]) -> None:
    """Refuse a setting that belongs to none of a sweep's baselines.

    A preset's settings may go unused where the command line chooses other baselines.
    """
    baselines = dict.fromkeys(name for config in configs for name in config.baselines)
    for config in configs:
        for unused in _unused_keys(config.baseline_settings, baselines):
            key = f"baseline_settings.{unused}"
            may_go_unused = "baselines" in typed_keys and not _is_typed(key, typed_keys)
            if not may_go_unused:
                names = ", ".join(baselines) or "none"
                raise UserError(f"{key} belongs to no baseline; the sweep has {names}")


def _unused_keys(
    settings: Mapping[str, Any], baselines: Collection[str], prefix: str = ""
) -> Iterator[str]:
    """Yield the dotted keys of baseline_settings that belong to none of these baselines."""
    for name, inner in settings.items():
        key = f"{prefix}{name}"
        if not isinstance(inner, dict):
            yield key
        elif key not in baselines:
            yield from _unused_keys(inner, baselines, f"{key}.")
