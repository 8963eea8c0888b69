"""Which runs belong together, and what to call them. The store keeps one of these for each command."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from dipso_core.support import Fronts, Published, read_fronts, read_published
from pipeline.errors import UserError
from pipeline.redaction import redacted

from .catalog import Implementation
from .spec import digest

REFERENCE_POINTS = ("front", "all_runs")


class Entry(NamedTuple):
    run_id: str
    method: str  # labels, each unique in its sweep
    instance: str
    seed: int

    def __str__(self) -> str:
        return f"{self.method} on {self.instance}, seed {self.seed}"


class Scoring(NamedTuple):
    """What a sweep's config or `dipso report` may choose without changing a run. None keeps what the sweep has."""

    control: str | None = None
    reference: str | None = None  # a file's path
    reference_point: str | None = None
    published: str | None = None  # a file's path


@dataclass(frozen=True)
class Sweep:
    title: str
    entries: list[Entry]
    command: str = ""
    config: str = ""
    reference: Fronts = field(default_factory=dict)  # the user's
    failures: dict[str, str] = field(default_factory=dict)  # causes, by run id
    implementations: dict[str, Implementation] = field(default_factory=dict)  # by method
    notes: list[str] = field(
        default_factory=list
    )  # warnings from before the runs, which the report repeats
    control: str | None = None
    reference_point: str = "front"
    published: Published = field(default_factory=dict)
    is_joined: bool = False  # from other sweeps, by `dipso report`

    @property
    def stem(self) -> str:
        return stem_of(self.title)

    @property
    def name(self) -> str:
        """The same runs give the same name, and other runs never do."""
        return f"{self.stem}-{digest(sorted(entry.run_id for entry in self.entries), 8)}"

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(entry.method for entry in self.entries))

    def scored(self, scoring: Scoring, objectives: Mapping[str, Sequence[str]]) -> "Sweep":
        """With those choices, and the contents of their files. `objectives` are each instance's."""
        if scoring.control not in (None, *self.methods):
            raise UserError(
                f"the control {scoring.control!r} is none of the methods: {', '.join(self.methods)}"
            )
        if scoring.reference_point not in (None, *REFERENCE_POINTS):
            raise UserError(
                f"reference_point must be {' or '.join(REFERENCE_POINTS)}, not {scoring.reference_point!r}"
            )
        sweep = replace(
            self,
            control=scoring.control or self.control,
            reference_point=scoring.reference_point or self.reference_point,
        )
        if scoring.reference and objectives:
            fronts, notes = read_fronts(Path(scoring.reference), objectives)
            sweep = replace(sweep, reference=fronts, notes=[*sweep.notes, *notes])
        if scoring.published and objectives:
            results, notes = read_published(Path(scoring.published), objectives)
            sweep = replace(sweep, published=results, notes=[*sweep.notes, *notes])
        return sweep

    def to_json(self) -> str:
        return json.dumps(redacted(vars(self)))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Sweep":
        fields = redacted(json.loads(text))  # a record may be from a release that hid less
        fields["entries"] = [Entry(*entry) for entry in fields["entries"]]
        implementations = fields.get("implementations", {})
        fields["implementations"] = {
            method: Implementation(*found) for method, found in implementations.items()
        }
        return cls(**fields)


def stem_of(title: str) -> str:
    """Safe on every file system."""
    return "".join(c if c.isalnum() and c.isascii() else "_" for c in title)[:40]


def settings_in_words(settings: Mapping[str, Any]) -> str:
    """As they would be typed."""
    typed = {
        key: value if isinstance(value, str) else json.dumps(value, default=str)
        for key, value in settings.items()
    }
    return ", ".join(f"{key}={value}" for key, value in typed.items()) or "none"


def method_labels(methods: Mapping[str, tuple[str, dict[str, Any]]]) -> dict[str, str]:
    """Label each (algorithm, settings) by its name and by the settings that vary among that algorithm's."""
    values: dict[str, dict[str, set[Any]]] = {}
    for name, settings in methods.values():
        for key in settings:
            values.setdefault(name, {}).setdefault(key, set())
    for name, settings in methods.values():
        for key, seen in values.get(name, {}).items():
            seen.add(str(settings.get(key)))
    labels = {
        key: " ".join(
            [
                name,
                *(
                    f"{k}={settings.get(k)}"
                    for k, seen in values.get(name, {}).items()
                    if len(seen) > 1
                ),
            ]
        )
        for key, (name, settings) in methods.items()
    }
    return told_apart(redacted(labels))


def told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """Add the start of its key to each label that occurs twice."""
    counts = Counter(labels.values())
    return {
        key: label if counts[label] == 1 else f"{label} ({key[:6]})"
        for key, label in labels.items()
    }
