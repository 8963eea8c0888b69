"""Notes on what a sweep will do that its command does not say, for the terminal and the report."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import chain

from dipso_core import DIPSO
from dipso_core.words import listed

from .methods import MethodConfig
from .overrides import Combination
from .spec import Method
from .sweep import settings_in_words


def sweep_notes(
    combinations: list[Combination], methods: list[list[Method]], labels: Mapping[str, str]
) -> list[str]:
    """Return each note once. `methods` has each combination's, and `labels` is by method id."""
    notes: list[str] = []
    for combination, built in zip(combinations, methods, strict=True):
        notes += _limits_kept_from_preset(combination)
        notes += _replaced_instances(combination)
        notes += _inherited_parameters(combination.methods)
        notes += _repeated_methods(built, labels)
    notes += _unused_reading(combinations, methods)
    notes += _repeated_keys(combinations[0].typed_keys)
    notes += _equal_combinations(combinations, methods)
    return list(dict.fromkeys(notes))


def _limits_kept_from_preset(combination: Combination) -> Iterator[str]:
    stop = asdict(combination.config.stop)
    limits = {f"stop.{name}": limit for name, limit in stop.items() if limit is not None}
    typed = [key for key in limits if key in combination.typed_keys]
    if not typed:
        return
    for key, limit in limits.items():
        if key not in typed:
            yield (
                f"The preset's {key}={limit} still holds beside {listed(typed)}, "
                f"and the first limit that is reached ends a run. To drop it, add {key}=null."
            )


def _replaced_instances(combination: Combination) -> Iterator[str]:
    """Note the chosen instances that a path replaces. Replacing the default ones is no surprise."""
    instance = combination.config.instance
    are_chosen = any(key in combination.typed_keys for key in ("instance", "instance.names"))
    if not are_chosen or instance.path is None:
        return
    paths = instance.path if isinstance(instance.path, list) else [instance.path]
    left_out = [name for name in instance.names if name not in paths]
    if left_out:
        both = ",".join(map(str, [*paths, *left_out]))
        yield (
            f"The sweep leaves out {listed(left_out)}, as instance.path replaces other instances. "
            f"To run them all, write 'instance.path=[{both}]'."
        )


def _unused_reading(combinations: list[Combination], methods: list[list[Method]]) -> Iterator[str]:
    """Note a reading that no method has. If it is swept, `_equal_combinations` says so."""
    reading = combinations[0].config.reading
    if reading == DIPSO.reading or "reading" in combinations[0].swept:
        return
    if not any(method.parameters.get("reading") == reading for method in chain(*methods)):
        yield (
            f"reading={reading} has no effect here. It holds only for dipso's own variants of "
            "DIPSO, unless they set a reading themselves."
        )


def _inherited_parameters(methods: list[MethodConfig]) -> Iterator[str]:
    main = methods[0].algorithm
    for name in dict.fromkeys(name for method in methods for name in method.inherited):
        baselines = [method.algorithm for method in methods if name in method.inherited]
        yield (
            f"The {name} that is set for {main} also holds for {listed(baselines)}. "
            f"To give a baseline its own, add ++baseline_settings.{baselines[-1]}.{name}=VALUE."
        )


def _repeated_methods(methods: list[Method], labels: Mapping[str, str]) -> Iterator[str]:
    seen = set()
    for method in methods:
        if method.id in seen:
            label = labels[method.id]
            yield f"{label} is named twice with the same parameters, so it runs as one method."
        seen.add(method.id)


def _repeated_keys(typed_keys: list[str]) -> Iterator[str]:
    for key, count in Counter(typed_keys).items():
        if count > 1:
            yield f"{key} is given more than once, and only the last value holds."


def _equal_combinations(
    combinations: list[Combination], methods: list[list[Method]]
) -> Iterator[str]:
    """Name only the first such pair, as one swept key without effect makes many."""
    seen: dict[str, Combination] = {}
    for combination, built in zip(combinations, methods, strict=True):
        method_ids = [method.id for method in built]
        runs = repr([method_ids, combination.config.instance, combination.seeds])
        if runs in seen:
            pair = _pair_in_words(seen[runs], combination)
            yield f"{pair} give the same runs, so they count as one."
            return
        seen[runs] = combination


def _pair_in_words(first: Combination, second: Combination) -> str:
    """Name two combinations by the values in which they differ, or else by all that are swept."""
    if not second.swept:
        return "Two combinations"
    # As text, 0 and 0.0 differ.
    differing = [
        key for key, value in second.swept.items() if repr(value) != repr(first.swept.get(key))
    ]
    keys = differing or list(second.swept)
    first_values = settings_in_words({key: first.swept.get(key) for key in keys})
    second_values = settings_in_words({key: second.swept[key] for key in keys})
    return f"{first_values} and {second_values}"
