"""A sweep's record: which runs belong together, and what to call them.

The store keeps one record for each command.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from dipso_core.internal import Fronts, Published, read_fronts, read_published
from pipeline.errors import UserError
from pipeline.redaction import redacted

from .catalog import Implementation
from .spec import digest

REFERENCE_POINTS = ("front", "all_runs")


class Entry(NamedTuple):
    """One run of a sweep. Its method and instance are labels, each unique within the sweep."""

    run_id: str
    method: str
    instance: str
    seed: int

    def __str__(self) -> str:
        return f"{self.method} on {self.instance}, seed {self.seed}"


class Scoring(NamedTuple):
    """What a config or `dipso report` may choose without changing any run.

    A field that is None keeps what the sweep already has.
    """

    control: str | None = None
    reference: str | None = None  # a file's path
    reference_point: str | None = None
    published: str | None = None  # a file's path


@dataclass(frozen=True)
class Sweep:
    """The record of a sweep. Its fields are the keys of its JSON file in the store.

    Attributes:
        title: The name that the user gave it.
        entries: Its runs.
        command: The command line that made it.
        config: Its config, as YAML.
        reference: The fronts that the user gave to score against.
        failures: Why runs failed, by run id.
        implementations: The class of each method, by the method's label.
        notes: Warnings from before the runs, which the report repeats.
        control: The method that the others are tested against, if not the first.
        reference_point: What the reference point of hypervolumes lies just beyond.
        published: The results that the user gave to show beside the measured ones.
        is_joined: Whether `dipso report` made it from other sweeps.
    """

    title: str
    entries: list[Entry]
    command: str = ""
    config: str = ""
    reference: Fronts = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    implementations: dict[str, Implementation] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    control: str | None = None
    reference_point: str = "front"
    published: Published = field(default_factory=dict)
    is_joined: bool = False

    @property
    def stem(self) -> str:
        """The title, in a form that is safe on every file system."""
        return re.sub(r"[^A-Za-z0-9]", "_", self.title)[:40]

    @property
    def name(self) -> str:
        """The stem and a hash of the runs, so that sweeps of other runs never share a name."""
        run_ids = sorted(entry.run_id for entry in self.entries)
        return f"{self.stem}-{digest(run_ids, 8)}"

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(entry.method for entry in self.entries))

    def scored(self, scoring: Scoring, objectives: Mapping[str, Sequence[str]]) -> "Sweep":
        """Return a copy with those choices, and with the contents of the files that they name.

        `objectives` has those of each instance, by its label.
        """
        self._check(scoring)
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

    def _check(self, scoring: Scoring) -> None:
        if scoring.control not in (None, *self.methods):
            methods = ", ".join(self.methods)
            raise UserError(f"the control {scoring.control!r} is none of the methods: {methods}")
        if scoring.reference_point not in (None, *REFERENCE_POINTS):
            allowed = " or ".join(REFERENCE_POINTS)
            raise UserError(f"reference_point must be {allowed}, not {scoring.reference_point!r}")

    def to_json(self) -> str:
        return json.dumps(redacted(vars(self)))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Sweep":
        # The record may come from a release that hid fewer secrets.
        fields = redacted(json.loads(text))
        fields["entries"] = [Entry(*entry) for entry in fields["entries"]]
        implementations = fields.get("implementations", {})
        fields["implementations"] = {
            method: Implementation(*values) for method, values in implementations.items()
        }
        return cls(**fields)


def settings_in_words(settings: Mapping[str, Any]) -> str:
    """Write settings as they would be typed, as in "population=50, gbest=set"."""
    words = []
    for key, value in settings.items():
        text = value if isinstance(value, str) else json.dumps(value, default=str)
        words.append(f"{key}={text}")
    return ", ".join(words) or "none"


def method_labels(methods: Mapping[str, tuple[str, dict[str, Any]]]) -> dict[str, str]:
    """Return a unique label for each method, given its name and settings by its id.

    A label is the name, followed by the settings that vary among the methods of that name.
    """
    settings_by_name = defaultdict(list)
    for name, settings in methods.values():
        settings_by_name[name].append(settings)
    varying = {name: _varying_keys(group) for name, group in settings_by_name.items()}
    labels = {}
    for method_id, (name, settings) in methods.items():
        differences = [f"{key}={settings.get(key)}" for key in varying[name]]
        labels[method_id] = " ".join([name, *differences])
    return told_apart(redacted(labels))


def _varying_keys(group: list[dict[str, Any]]) -> list[str]:
    keys = dict.fromkeys(key for settings in group for key in settings)
    return [key for key in keys if len({str(settings.get(key)) for settings in group}) > 1]


def told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """Make labels unique: to each that occurs twice, add the start of the id that is its key."""
    counts = Counter(labels.values())
    return {
        key: label if counts[label] == 1 else f"{label} ({key[:6]})"
        for key, label in labels.items()
    }
