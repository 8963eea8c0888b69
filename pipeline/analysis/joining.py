"""One study made of several sweeps, or of some of their methods."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pipeline.compose.spec import digest
from pipeline.compose.sweep import Entry, Sweep
from pipeline.errors import UserError
from pipeline.store.run_file import Run

from .selection import Runs, method_of


def joined(sweeps: Sequence[Sweep], runs: Runs) -> Sweep:
    """A method or an instance that several have is one, under its first name. Two of one name are told apart."""
    methods = _common_labels(
        sweeps, [_identities(sweep, runs, "method", method_of) for sweep in sweeps]
    )
    instances = _common_labels(
        sweeps, [_identities(sweep, runs, "instance", _instance_of) for sweep in sweeps]
    )
    parts = [_relabelled(*part) for part in zip(sweeps, methods, instances, strict=True)]
    entries: dict[tuple[str, str, int], Entry] = {}
    for entry in (entry for part in parts for entry in part.entries):
        entries.setdefault((entry.method, entry.instance, entry.seed), entry)
    notes = [note for part in parts for note in part.notes]
    notes += _renamings(sweeps, methods, "method") + _renamings(sweeps, instances, "instance")
    return Sweep(
        "_".join(dict.fromkeys(sweep.title for sweep in sweeps)),
        list(entries.values()),
        "\n".join(filter(None, (sweep.command for sweep in sweeps))),
        "---\n".join(sweep.config for sweep in sweeps),
        reference=_first_wins(part.reference for part in parts),
        failures=_first_wins(part.failures for part in parts),
        implementations=_first_wins(part.implementations for part in parts),
        notes=list(dict.fromkeys(notes)),
        control=next(filter(None, (part.control for part in parts)), None),
        reference_point=sweeps[0].reference_point,
        published={
            method: _first_wins(part.published.get(method, {}) for part in parts)
            for method in _first_wins(part.published for part in parts)
        },
    )


def with_methods(sweep: Sweep, chosen: Sequence[str]) -> tuple[Sweep, dict[str, str]]:
    """Only these, in this order. Each is NAME or NAME=NEW NAME; the new names are returned too, by the old."""
    names = dict(_renaming(text, sweep.methods) for text in chosen)
    if len(set(names.values())) < len(chosen):
        raise UserError(
            f"--method: each method and each new name may come once, unlike in {', '.join(chosen)}"
        )
    entries = [entry for method in names for entry in sweep.entries if entry.method == method]
    instances = {entry.instance: entry.instance for entry in entries}
    return _relabelled(replace(sweep, entries=entries), names, instances), names


def _renaming(text: str, methods: list[str]) -> tuple[str, str]:
    """A label may have an equals sign of its own, as in "dipso p_dx=0.2"."""
    if text in methods:
        return text, text
    for method in sorted(methods, key=len, reverse=True):
        if text.startswith(f"{method}=") and (new := text.removeprefix(f"{method}=").strip()):
            return method, new
    raise UserError("\n  ".join([f"--method: {text!r} names none of these methods:", *methods]))


def _instance_of(run: Run) -> str:
    return digest([run.problem.instance.digest, run.problem.objectives])


def _identities(
    sweep: Sweep, runs: Runs, kind: str, identity: Callable[[Run], str]
) -> dict[str, str]:
    """For each label of a method or an instance, what it stands for. One with no stored run stands for itself."""
    examples = {
        getattr(entry, kind): runs[entry.run_id] for entry in sweep.entries if entry.run_id in runs
    }
    labels = dict.fromkeys(getattr(entry, kind) for entry in sweep.entries)
    found = {label: identity(examples[label]) if label in examples else label for label in labels}
    counts = Counter(found.values())  # two files of one sweep stay two, even with equal contents
    return {label: key if counts[key] == 1 else f"{key} {label}" for label, key in found.items()}


def _common_labels(
    sweeps: Sequence[Sweep], identities: list[dict[str, str]]
) -> list[dict[str, str]]:
    """For each sweep, from its own labels to the study's."""
    first: dict[str, tuple[str, Sweep]] = {}
    for sweep, by_label in zip(sweeps, identities, strict=True):
        for label, identity in by_label.items():
            first.setdefault(identity, (label, sweep))
    counts, titles = (
        Counter(label for label, _ in first.values()),
        Counter(sweep.title for sweep in sweeps),
    )
    common = {
        identity: label
        if counts[label] == 1
        else f"{label} ({sweep.title if titles[sweep.title] == 1 else sweep.name})"
        for identity, (label, sweep) in first.items()
    }
    return [
        {label: common[identity] for label, identity in by_label.items()} for by_label in identities
    ]


def _renamings(sweeps: Sequence[Sweep], labels: list[dict[str, str]], kind: str) -> list[str]:
    notes = []
    for sweep, common in zip(sweeps, labels, strict=True):
        for old, new in common.items():
            if new.startswith(f"{old} (") and new.endswith((f"({sweep.title})", f"({sweep.name})")):
                notes.append(
                    f"The {kind} {old} is not the same in all the sweeps, so each is named by its sweep."
                )
            elif old != new:
                notes.append(
                    f"The {kind} {old} of {sweep.title} is the same as {new}, and goes by that name."
                )
    return notes


def _relabelled(sweep: Sweep, methods: Mapping[str, str], instances: Mapping[str, str]) -> Sweep:
    def renamed(values: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
        return {names[label]: value for label, value in values.items() if label in names}

    return replace(
        sweep,
        entries=[
            e._replace(method=methods[e.method], instance=instances[e.instance])
            for e in sweep.entries
        ],
        reference=renamed(sweep.reference, instances),
        implementations=renamed(sweep.implementations, methods),
        control=methods.get(sweep.control or ""),
        published={
            method: renamed(results, instances) for method, results in sweep.published.items()
        },
    )


def _first_wins(mappings: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for mapping in mappings:
        merged |= {key: value for key, value in mapping.items() if key not in merged}
    return merged
