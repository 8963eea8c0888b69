"""Which runs belong together, and what to call them. The store keeps one of these for each command."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pipeline.redaction import redacted

from .spec import digest


class Entry(NamedTuple):
    run_id: str
    method: str  # labels, each unique in its sweep
    instance: str
    seed: int

    def __str__(self) -> str:
        return f"{self.method} on {self.instance}, seed {self.seed}"


@dataclass(frozen=True)
class Sweep:
    title: str
    entries: list[Entry]
    command: str = ""
    config: str = ""
    reference: dict[str, list[list[float]]] = field(default_factory=dict)  # the user's fronts, by instance label
    failures: dict[str, str] = field(default_factory=dict)  # causes, by run id

    @property
    def name(self) -> str:
        """The same runs give the same name, and other runs never do."""
        stem = "".join(c if c.isalnum() and c.isascii() else "_" for c in self.title)[:40]
        return f"{stem}-{digest(sorted(entry.run_id for entry in self.entries), 8)}"

    def to_json(self) -> str:
        return json.dumps(redacted(vars(self)))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Sweep":
        fields = redacted(json.loads(text))  # a record may be from a release that hid less
        return cls(**fields | {"entries": [Entry(*entry) for entry in fields["entries"]]})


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
        key: " ".join([name, *(f"{k}={settings.get(k)}" for k, seen in values.get(name, {}).items() if len(seen) > 1)])
        for key, (name, settings) in methods.items()
    }
    return told_apart(redacted(labels))


def told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """Add the start of its key to each label that occurs twice."""
    counts = Counter(labels.values())
    return {key: label if counts[label] == 1 else f"{label} ({key[:6]})" for key, label in labels.items()}
