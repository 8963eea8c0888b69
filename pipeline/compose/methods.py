"""The methods that a config names: the main algorithm or named methods, and the baselines."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

from pipeline.errors import UserError

from .catalog import algorithm_class
from .code import is_ours
from .schema import Config

Settings = dict[str, Any]
Usual = Callable[
    [str], Settings
]  # from an algorithm's name to the settings of its file, or its dataclass's defaults


class Choice(NamedTuple):
    algorithm: str
    settings: Settings
    key: str  # of the config, under which its parameters are set
    label: str = ""  # of a named method
    inherited: tuple[str, ...] = ()  # the parameters that it takes from the main algorithm


def chosen_methods(config: Config, main: str, usual: Usual, typed: Collection[str]) -> list[Choice]:
    """`typed` has the keys that the command line sets."""
    baselines = [
        Choice(
            name,
            usual(name) | _settings_for(name, config.baseline_settings),
            f"baseline_settings.{name}",
        )
        for name in config.baselines
    ]
    if config.methods:
        if (
            main != "dipso"
            or config.algorithm != usual(main)
            or any(_is_under(key, "algorithm") for key in typed)
        ):
            raise UserError(
                "methods takes the place of algorithm, so that would be ignored. Set a method's parameter as "
                "++methods.NAME.KEY=VALUE, or add a method as ++methods.NAME.algorithm=ALGORITHM"
            )
        return [
            *(_named(label, given, usual) for label, given in config.methods.items()),
            *baselines,
        ]
    first = Choice(main, config.algorithm, "algorithm")
    changed = {
        key: config.algorithm[key]
        for key in _shared(first)
        if config.algorithm[key] != usual(main).get(key)
    }
    return [first, *(_following(baseline, changed, config, typed) for baseline in baselines)]


def _named(label: str, given: Any, usual: Usual) -> Choice:
    if not label.strip():
        raise UserError("methods: a method needs a name")
    if not isinstance(given, dict) or not isinstance(given.get("algorithm"), str):
        raise UserError(
            f"methods.{label} must name its algorithm, as in {label}: {{algorithm: nsga2, population: 50}}"
        )
    parameters = dict(given)
    algorithm = parameters.pop("algorithm")
    return Choice(algorithm, usual(algorithm) | parameters, f"methods.{label}", label)


def _shared(main: Choice) -> list[str]:
    """A user's mutation rate is tuned for that algorithm, and need not even be of the same mutation."""
    keys = (
        ("population", "mutation_rate")
        if is_ours(algorithm_class(main.settings))
        else ("population",)
    )
    return [key for key in keys if key in main.settings]


def _following(
    baseline: Choice, changed: Settings, config: Config, typed: Collection[str]
) -> Choice:
    """A baseline's own setting stands, unless it is a preset's and the command line changes the main algorithm's."""

    def is_typed(key: str) -> bool:
        return any(_is_under(key, other) for other in typed)

    def follows(key: str) -> bool:
        if key not in _settings_for(baseline.algorithm, config.baseline_settings):
            return key in baseline.settings
        return is_typed(f"algorithm.{key}") and not is_typed(f"{baseline.key}.{key}")

    taken = {key: value for key, value in changed.items() if follows(key)}
    return baseline._replace(settings=baseline.settings | taken, inherited=tuple(taken))


def _is_under(key: str, parent: str) -> bool:
    return f"{key}.".startswith(f"{parent}.")


def _settings_for(baseline: str, settings: Mapping[str, Any]) -> Settings:
    """MODULE.CLASS is one key in a file, and two levels of keys on the command line."""
    found: Settings = {}
    for name, inner in settings.items():
        if name == baseline and isinstance(inner, dict):
            found = inner | found
        elif _is_under(baseline, name) and isinstance(inner, dict):
            found |= _settings_for(baseline.removeprefix(f"{name}."), inner)
    return found


def _unclaimed(
    settings: Mapping[str, Any], baselines: Collection[str], prefix: str = ""
) -> Iterator[str]:
    """The dotted keys of baseline_settings that belong to none of these baselines."""
    for name, inner in settings.items():
        key = f"{prefix}{name}"
        if not isinstance(inner, dict):
            yield key
        elif key not in baselines:
            yield from _unclaimed(inner, baselines, f"{key}.")


def check_baseline_settings(configs: list[Config], typed: Collection[str]) -> None:
    """A preset's settings may go unused, where the command line chooses other baselines than the preset's."""
    baselines = dict.fromkeys(name for config in configs for name in config.baselines)
    for config in configs:
        for key in (
            f"baseline_settings.{key}" for key in _unclaimed(config.baseline_settings, baselines)
        ):
            if "baselines" not in typed or any(_is_under(key, other) for other in typed):
                raise UserError(
                    f"{key} belongs to no baseline; the sweep has {', '.join(baselines) or 'none'}"
                )
