"""What a sweep will do that its command does not say. Each is a sentence for the terminal and the report."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from dipso_core.words import listed

from .methods import Choice
from .overrides import Variant
from .spec import Method
from .sweep import settings_in_words

Chosen = list[tuple[Choice, Method]]  # of one variant


def surprises(
    variants: list[Variant], chosen: list[Chosen], labels: Mapping[str, str]
) -> Iterator[str]:
    for variant, methods in zip(variants, chosen, strict=True):
        yield from _kept_limits(variant)
        yield from _inherited(methods)
        yield from _listed_twice(methods, labels)
    yield from _repeated_keys(variants[0])
    yield from _equal_combinations(variants, chosen)


def _kept_limits(variant: Variant) -> Iterator[str]:
    limits = {
        f"stop.{name}": limit
        for name, limit in asdict(variant.config.stop).items()
        if limit is not None
    }
    if typed := [key for key in limits if key in variant.typed]:
        for key in (key for key in limits if key not in typed):
            yield (
                f"The preset's {key}={limits[key]} still holds beside {listed(typed)}, and the first limit that is "
                f"reached ends a run. To drop it, add {key}=null."
            )


def _inherited(methods: Chosen) -> Iterator[str]:
    main = methods[0][0].algorithm
    for key in dict.fromkeys(key for choice, _ in methods for key in choice.inherited):
        heirs = [choice.algorithm for choice, _ in methods if key in choice.inherited]
        yield (
            f"The {key} that is set for {main} also holds for {listed(heirs)}. "
            f"To give a baseline its own, add ++baseline_settings.{heirs[-1]}.{key}=VALUE."
        )


def _listed_twice(methods: Chosen, labels: Mapping[str, str]) -> Iterator[str]:
    seen = set()
    for _, method in methods:
        if method.id in seen:
            yield f"{labels[method.id]} is named twice with the same parameters, so it runs as one method."
        seen.add(method.id)


def _repeated_keys(variant: Variant) -> Iterator[str]:
    for key in dict.fromkeys(variant.typed):
        if variant.typed.count(key) > 1:
            yield f"{key} is given more than once, and only the last value holds."


def _equal_combinations(variants: list[Variant], chosen: list[Chosen]) -> Iterator[str]:
    """The first pair only, as one idle key makes many."""
    seen: dict[str, Variant] = {}
    for variant, methods in zip(variants, chosen, strict=True):
        runs = repr([[method.id for _, method in methods], variant.config.instance, variant.seeds])
        if (twin := seen.setdefault(runs, variant)) is not variant:
            keys = [
                key
                for key in variant.swept
                if repr(variant.swept[key]) != repr(twin.swept.get(key))
            ]
            first, second = (
                {key: v.swept.get(key) for key in keys or variant.swept} for v in (twin, variant)
            )
            pair = (
                f"{settings_in_words(first)} and {settings_in_words(second)}"
                if first
                else "Two combinations"
            )
            yield f"{pair} give the same runs, so they count as one."
            return
