"""Configs that make a study's runs again, under the same ids.

They spell out every parameter and limit as the stored runs state it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from dipso_core.internal import OBJECTIVES, to_csv
from pipeline.analysis.study import Study
from pipeline.compose.catalog import choices
from pipeline.compose.dumper import ConfigDumper
from pipeline.compose.spec import digest
from pipeline.errors import UserError

File = tuple[str, bytes]  # its path in the archive, and its contents


@dataclass
class Preset:
    """Methods that one command can run, as they share their limits, instances and seeds.

    Attributes:
        limits: The limits of each run.
        instances: The labels of the instances.
        seeds: The seeds.
        source: The digest of the methods' source, if it is not in the archive's top folder.
        methods: The labels of the methods.
    """

    limits: dict[str, Any]
    instances: list[str]
    seeds: list[int]
    source: str | None
    methods: list[str] = field(default_factory=list)


def presets_of(study: Study, clashing_sources: set[str]) -> dict[str, Preset]:
    """Return the presets that make a study's runs, by name. Most studies need only one."""
    presets: dict[str, Preset] = {}
    for method, run in study.methods.items():
        source = run.versions.get("source")
        separate_source = source if source in clashing_sources else None
        for seeds, instances in _instances_by_seeds(study, method).items():
            # It has no methods yet, so its repr is the same for all methods that can share it.
            preset = Preset(run.limits, instances, list(seeds), separate_source)
            shared = presets.setdefault(repr(preset), preset)
            shared.methods.append(method)
    stem = _file_stem(study)
    if len(presets) == 1:
        return {stem: next(iter(presets.values()))}
    return {f"{stem}_part_{number}": preset for number, preset in enumerate(presets.values(), 1)}


def _instances_by_seeds(study: Study, method: str) -> dict[tuple[int, ...], list[str]]:
    """Group the labels of a method's instances by the seeds that it was run with."""
    instances = defaultdict(list)
    for case in study.cases:
        if method in case.cells:
            seeds = tuple(run.seed for run in case.cells[method].runs)
            instances[seeds].append(case.label)
    return instances


def _file_stem(study: Study) -> str:
    """The name's hash keeps the files from those of another sweep, and from bundled presets."""
    return study.sweep.name.replace("-", "_")


def config_files(
    study: Study, presets: Mapping[str, Preset], instance_paths: Mapping[str, str]
) -> Iterator[File]:
    """Yield the files of the archive's conf/. `instance_paths` is by the instances' labels."""
    given = given_files(study)
    yield from given.values()
    for method, run in study.methods.items():
        target = _target(study, method)
        if target != run.algorithm:
            yield f"conf/algorithm/{run.algorithm}.yaml", _as_yaml({"_target_": target})

    # Several presets are scored together afterwards, by a command in the README.
    is_whole_study = len(presets) == 1
    for name, preset in presets.items():
        config: dict[str, Any] = {
            "name": study.sweep.title if is_whole_study else name,
            "methods": {method: _method_settings(study, method) for method in preset.methods},
            "instance": {"path": [instance_paths[label] for label in preset.instances]},
            "stop": preset.limits,
        }
        if is_whole_study:
            config["control"] = study.sweep.control
            config["reference_point"] = study.sweep.reference_point
            config |= {key: path for key, (path, _) in given.items()}
        config["hydra"] = {"sweeper": {"params": {"seed": _seeds_as_override(preset.seeds)}}}
        yield f"conf/experiment/{name}.yaml", b"# @package _global_\n" + _as_yaml(config)


def _method_settings(study: Study, method: str) -> dict[str, Any]:
    run = study.methods[method]
    return {"algorithm": run.algorithm, **run.parameters}


def given_files(study: Study) -> dict[str, File]:
    """Return the fronts and published results that the user gave, as CSV files by config key."""
    tables = {"reference": _reference_rows(study), "published": _published_rows(study)}
    return {
        key: (f"conf/{_file_stem(study)}_{key}.csv", _as_csv(rows))
        for key, rows in tables.items()
        if rows
    }


def _reference_rows(study: Study) -> list[dict[str, Any]]:
    return [
        {"instance": case.label, **dict(zip(case.instance.objectives, point, strict=True))}
        for case in study.cases
        for point in study.sweep.reference.get(case.label, [])
    ]


def _published_rows(study: Study) -> list[dict[str, Any]]:
    return [
        {"method": method, "instance": case.label, **scores}
        for method in study.sweep.published
        for case in study.cases
        for scores in case.published.get(method, [])
    ]


def _as_csv(rows: list[dict[str, Any]]) -> bytes:
    present = {name for row in rows for name in row}
    header = [name for name in ("method", "instance", *OBJECTIVES) if name in present]
    return to_csv(header, [[row.get(name) for name in header] for row in rows])


def instance_path(label: str, text: str, taken: Mapping[str, bytes]) -> str:
    """Return a path for an instance that is as close to its label as is safe.

    If `taken` has another instance under that path, in any case, it gets a folder of its own.
    """
    parts = [re.sub(r"[^\w-]", "_", part, flags=re.ASCII)[:80] or "_" for part in label.split("/")]
    name = "/".join(parts) + ".json"
    path = f"instances/{name}"
    namesakes = [contents for other, contents in taken.items() if other.lower() == path.lower()]
    if any(contents != text.encode() for contents in namesakes):
        return f"instances/{digest(text, 8)}/{name}"
    return path


def _target(study: Study, method: str) -> str:
    """Return the MODULE.CLASS of a method's algorithm."""
    if target := study.implementation(method).target:
        return target
    run = study.methods[method]
    is_named_by_module = "source" in run.versions and run.algorithm not in choices("algorithm")
    if is_named_by_module:
        return run.algorithm
    raise UserError(
        f"the record of {study.sweep.name} does not name the class of {method}. "
        "Give that sweep's command again, which runs nothing and completes the record"
    )


def _seeds_as_override(seeds: list[int]) -> str:
    end = seeds[0] + len(seeds)
    if seeds == list(range(seeds[0], end)):
        return f"range({seeds[0]},{end})"
    return ",".join(map(str, seeds))


def _as_yaml(config: Mapping[str, Any]) -> bytes:
    text = yaml.dump(config, Dumper=ConfigDumper, sort_keys=False, allow_unicode=True)
    return text.encode(errors="replace")
