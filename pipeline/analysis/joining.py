"""One study made of several sweeps, or of some of their methods."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dipso_core.words import listed
from pipeline.compose.spec import digest
from pipeline.compose.sweep import Entry, Scoring, Sweep
from pipeline.errors import UserError
from pipeline.store.run_file import Run

from .selection import Runs, method_id

NewLabels = dict[str, str]  # by the old label


def joined(sweeps: Sequence[Sweep], runs: Runs, scoring: Scoring) -> Sweep:
    """Join sweeps into one.

    A method or an instance that several sweeps have counts once, under its first name. Two that
    differ but share a name are told apart by their sweeps' names. Where the sweeps are scored in
    conflicting ways, `scoring` must have a choice, which the caller applies afterwards.
    """
    methods = _common_labels(sweeps, runs, "method", method_id)
    instances = _common_labels(sweeps, runs, "instance", _instance_id)
    parts = [_relabelled(*part) for part in zip(sweeps, methods, instances, strict=True)]
    if conflicts := list(_conflicts(parts, scoring)):
        raise UserError("\n  ".join(["the sweeps disagree, so choose for the report:", *conflicts]))
    notes = [note for part in parts for note in part.notes]
    notes += _notes_on_labels(sweeps, methods, "method")
    notes += _notes_on_labels(sweeps, instances, "instance")
    return Sweep(
        title="_".join(dict.fromkeys(sweep.title for sweep in sweeps)),
        entries=_distinct_entries(parts),
        command="\n".join(sweep.command for sweep in sweeps if sweep.command),
        config="---\n".join(sweep.config for sweep in sweeps),
        reference=_first_wins(part.reference for part in parts),
        failures=_first_wins(part.failures for part in parts),
        implementations=_first_wins(part.implementations for part in parts),
        notes=list(dict.fromkeys(notes)),
        control=next((part.control for part in parts if part.control), None),
        reference_point=sweeps[0].reference_point,
        published={
            method: _first_wins(part.published.get(method, {}) for part in parts)
            for method in _first_wins(part.published for part in parts)
        },
    )


def with_methods(sweep: Sweep, chosen: Sequence[str]) -> tuple[Sweep, NewLabels]:
    """Keep only the chosen methods, in that order, and return their new names too.

    Each choice is written as NAME or as NAME=NEW NAME.
    """
    names = dict(_old_and_new_name(text, sweep.methods) for text in chosen)
    if len(set(names.values())) < len(chosen):
        raise UserError(
            f"--method: each method and each new name may come once, unlike in {', '.join(chosen)}"
        )
    entries = [entry for method in names for entry in sweep.entries if entry.method == method]
    instances = {entry.instance: entry.instance for entry in entries}
    return _relabelled(replace(sweep, entries=entries), names, instances), names


def _conflicts(sweeps: Sequence[Sweep], scoring: Scoring) -> Iterator[str]:
    """Name each option without which the order of the sweeps would decide a score or a test."""
    points = {sweep.name: sweep.reference_point for sweep in sweeps}
    if not scoring.reference_point and len(set(points.values())) > 1:
        yield f"--reference-point: {_by_sweep(points)}"
    controls = {sweep.name: sweep.control for sweep in sweeps if sweep.control}
    if not scoring.control and len(set(controls.values())) > 1:
        yield f"--control: {_by_sweep(controls)}"
    fronts = _disputed([sweep.reference for sweep in sweeps])
    if not scoring.reference and fronts:
        yield f"--reference: they were given different fronts for {listed(fronts)}"
    results = _disputed([_published_results(sweep) for sweep in sweeps])
    if not scoring.published and results:
        yield f"--published: they were given different results of {listed(results)}"


def _by_sweep(values: Mapping[str, str]) -> str:
    return listed([f"{sweep} has {value}" for sweep, value in values.items()])


def _published_results(sweep: Sweep) -> dict[str, list[Any]]:
    return {
        f"{method} on {instance}": [sorted(point.items()) for point in points]
        for method, results in sweep.published.items()
        for instance, points in results.items()
    }


def _disputed(given: Sequence[Mapping[str, list[Any]]]) -> list[str]:
    """Return the keys that have other points in one mapping than in another."""
    return [
        key
        for key, first in _first_wins(given).items()
        if any(sorted(points[key]) != sorted(first) for points in given if key in points)
    ]


def _old_and_new_name(text: str, methods: list[str]) -> tuple[str, str]:
    if text in methods:
        return text, text
    # A label may have an equals sign of its own, as in "dipso p_dx=0.2", so the longest wins.
    for method in sorted(methods, key=len, reverse=True):
        new = text.removeprefix(f"{method}=").strip()
        if text.startswith(f"{method}=") and new:
            return method, new
    raise UserError("\n  ".join([f"--method: {text!r} names none of these methods:", *methods]))


def _instance_id(run: Run) -> str:
    return digest([run.problem.instance.digest, run.problem.objectives])


def _common_labels(
    sweeps: Sequence[Sweep], runs: Runs, kind: str, id_of: Callable[[Run], str]
) -> list[NewLabels]:
    """Map each sweep's labels to the study's. `kind` is "method" or "instance"."""
    ids_by_sweep = [_ids_by_label(sweep, runs, kind, id_of) for sweep in sweeps]
    first_uses: dict[str, tuple[str, Sweep]] = {}
    for sweep, ids in zip(sweeps, ids_by_sweep, strict=True):
        for label, key in ids.items():
            first_uses.setdefault(key, (label, sweep))

    label_counts = Counter(label for label, _ in first_uses.values())
    title_counts = Counter(sweep.title for sweep in sweeps)
    common = {}
    for key, (label, sweep) in first_uses.items():
        origin = sweep.title if title_counts[sweep.title] == 1 else sweep.name
        common[key] = label if label_counts[label] == 1 else f"{label} ({origin})"
    return [{label: common[key] for label, key in ids.items()} for ids in ids_by_sweep]


def _ids_by_label(
    sweep: Sweep, runs: Runs, kind: str, id_of: Callable[[Run], str]
) -> dict[str, str]:
    """Find what each label stands for. A label with no stored run stands for itself."""
    stored = [entry for entry in sweep.entries if entry.run_id in runs]
    examples = {getattr(entry, kind): runs[entry.run_id] for entry in stored}
    labels = dict.fromkeys(getattr(entry, kind) for entry in sweep.entries)
    ids = {label: id_of(examples[label]) if label in examples else label for label in labels}
    # Two files of one sweep stay two, even with equal contents.
    counts = Counter(ids.values())
    return {label: key if counts[key] == 1 else f"{key} {label}" for label, key in ids.items()}


def _notes_on_labels(sweeps: Sequence[Sweep], labels: list[NewLabels], kind: str) -> Iterator[str]:
    for sweep, new_labels in zip(sweeps, labels, strict=True):
        origins = f"({sweep.title})", f"({sweep.name})"
        for old, new in new_labels.items():
            if new.startswith(f"{old} (") and new.endswith(origins):
                yield (
                    f"The {kind} {old} is not the same in all the sweeps, "
                    "so each is named by its sweep."
                )
            elif old != new:
                yield (
                    f"The {kind} {old} of {sweep.title} is the same as {new}, "
                    "and goes by that name."
                )


def _relabelled(sweep: Sweep, methods: NewLabels, instances: NewLabels) -> Sweep:
    entries = [
        entry._replace(method=methods[entry.method], instance=instances[entry.instance])
        for entry in sweep.entries
    ]
    published = {
        method: _with_new_keys(results, instances) for method, results in sweep.published.items()
    }
    return replace(
        sweep,
        entries=entries,
        reference=_with_new_keys(sweep.reference, instances),
        implementations=_with_new_keys(sweep.implementations, methods),
        control=methods.get(sweep.control or ""),
        published=published,
    )


def _with_new_keys(values: Mapping[str, Any], labels: NewLabels) -> dict[str, Any]:
    return {labels[old]: value for old, value in values.items() if old in labels}


def _distinct_entries(sweeps: Sequence[Sweep]) -> list[Entry]:
    entries: dict[tuple[str, str, int], Entry] = {}
    for sweep in sweeps:
        for entry in sweep.entries:
            entries.setdefault((entry.method, entry.instance, entry.seed), entry)
    return list(entries.values())


def _first_wins(mappings: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for mapping in mappings:
        for key, value in mapping.items():
            merged.setdefault(key, value)
    return merged
