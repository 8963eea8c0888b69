"""Configs that make a study's runs again, under the same ids. They spell out what the stored runs say."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from dipso_core.support import OBJECTIVES, to_csv
from pipeline.analysis.study import Study
from pipeline.compose.catalog import choices
from pipeline.compose.spec import digest
from pipeline.errors import UserError

File = tuple[str, bytes]


@dataclass
class Preset:
    """Methods that share their limits, instances and seeds, and whose sources one process can import."""

    limits: dict[str, Any]
    instances: list[str]
    seeds: list[int]
    sources: set[str]  # the digests of those that are not in the archive's own folder
    methods: list[str] = field(default_factory=list)


def presets_of(study: Study, apart: set[str]) -> dict[str, Preset]:
    """By name. Most studies need one. `apart` has the sources that clash with others."""
    presets: dict[str, Preset] = {}
    for method, run in study.methods.items():
        by_seeds: dict[tuple[int, ...], list[str]] = {}
        for case in (case for case in study.cases if method in case.cells):
            by_seeds.setdefault(tuple(run.seed for run in case.cells[method].runs), []).append(
                case.label
            )
        for seeds, instances in by_seeds.items():
            preset = Preset(
                run.limits, instances, list(seeds), apart & {run.versions.get("source", "")}
            )
            presets.setdefault(repr(preset), preset).methods.append(method)
    if len(presets) == 1:
        return {name_of(study): presets.popitem()[1]}
    return {
        f"{name_of(study)}_part_{number}": preset
        for number, preset in enumerate(presets.values(), 1)
    }


def name_of(study: Study) -> str:
    """Of its files. The hash keeps it from another sweep of that title, and from a bundled preset."""
    return study.sweep.name.replace("-", "_")


def config_files(
    study: Study, presets: Mapping[str, Preset], paths: Mapping[str, str]
) -> Iterator[File]:
    """`paths` has each instance's file."""
    given = dict(given_files(study))
    yield from given.values()
    for method, run in study.methods.items():
        target = _target(study, method)
        if target != run.algorithm:
            yield f"conf/algorithm/{run.algorithm}.yaml", _as_yaml({"_target_": target})
    for name, preset in presets.items():
        config: dict[str, Any] = {
            "name": study.sweep.title if len(presets) == 1 else name,
            "methods": {
                m: {"algorithm": study.methods[m].algorithm, **study.methods[m].parameters}
                for m in preset.methods
            },
            "instance": {"path": [paths[label] for label in preset.instances]},
            "stop": preset.limits,
        }
        if len(presets) == 1:
            config |= {
                "control": study.sweep.control,
                "reference_point": study.sweep.reference_point,
            }
            config |= {key: path for key, (path, _) in given.items()}
        config["hydra"] = {"sweeper": {"params": {"seed": _seeds(preset.seeds)}}}
        yield f"conf/experiment/{name}.yaml", b"# @package _global_\n" + _as_yaml(config)


def given_files(study: Study) -> Iterator[tuple[str, File]]:
    """The user's fronts and published results, by their config keys."""
    sweep, objectives = study.sweep, {case.label: case.instance.objectives for case in study.cases}
    reference = [
        {"instance": label, **dict(zip(names, point, strict=True))}
        for label, names in objectives.items()
        for point in sweep.reference.get(label, [])
    ]
    published = [
        {"method": method, "instance": case.label, **row}
        for case in study.cases
        for method, rows in case.published.items()
        for row in rows
    ]
    published.sort(key=lambda row: list(sweep.published).index(str(row["method"])))
    for key, rows in (("reference", reference), ("published", published)):
        if rows:
            header = [
                name
                for name in ("method", "instance", *OBJECTIVES)
                if any(name in row for row in rows)
            ]
            yield (
                key,
                (
                    f"conf/{name_of(study)}_{key}.csv",
                    to_csv(header, [list(map(row.get, header)) for row in rows]),
                ),
            )


def instance_path(label: str, text: str, taken: Mapping[str, bytes]) -> str:
    """Its label, as far as that is safe. Another instance of that name goes into a folder of its own."""
    path = "/".join(
        re.sub(r"[^\w-]", "_", part, flags=re.ASCII)[:80] or "_" for part in label.split("/")
    )
    clashes = any(
        name.lower() == f"instances/{path}.json".lower() and taken[name] != text.encode()
        for name in taken
    )
    return f"instances/{digest(text, 8)}/{path}.json" if clashes else f"instances/{path}.json"


def _target(study: Study, method: str) -> str:
    name = study.methods[method].algorithm
    if target := study.implementation(method).target:
        return target
    if "source" in study.methods[method].versions and name not in choices("algorithm"):
        return name  # which the user gave as MODULE or MODULE.CLASS
    raise UserError(
        f"the record of {study.sweep.name} does not name the class of {method}. Give that sweep's command again, "
        "which runs nothing and completes the record"
    )


def _seeds(seeds: list[int]) -> str:
    is_range = seeds == list(range(seeds[0], seeds[0] + len(seeds)))
    return f"range({seeds[0]},{seeds[-1] + 1})" if is_range else ",".join(map(str, seeds))


def _as_yaml(config: Mapping[str, Any]) -> bytes:
    return yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True).encode(
        errors="replace"
    )


class _Dumper(yaml.SafeDumper):
    """Hydra would take the text 1e3 for a number."""


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?[\d._]+[eE][-+]?\d+$"), list("-+0123456789.")
)
