"""The README of an archive, which tells a referee how to check the study and run it again."""

import shlex
from collections.abc import Iterable, Iterator, Mapping

from pipeline.analysis.study import Study

from .presets import Preset, given_files

_TEXT = """# A study made with dipso

Install dipso, and give these commands in this folder. The runs were made with:

{versions}

Check every stored schedule against its instance, and rebuild the tables and figures in `reports/`:

```
dipso verify .
dipso report .
```

Run everything again, into the folder `again`:

```
{commands}
```

The runs get the same ids. Under a limit of iterations or evaluations they also give the same \
schedules; under a limit
of seconds, results depend on the machine. With `store=. --dry-run` in place of \
`store=again`, a command runs nothing,
and shows that its runs are the stored ones.

| | |
|---|---|
| `conf/` | each method's parameters, the limits and the seeds, and any given fronts and \
published results |
| `instances/` | the instances, exactly as they were solved |
| `runs/`, `logs/` | a Parquet file for each run, and what it printed |
| `sweeps/` | the labels, and the original command and config |
| `sources/` | the source of the authors' algorithms, of which this folder has a copy to import |
"""


def readme(presets: Mapping[Study, Mapping[str, Preset]]) -> str:
    """Write the README, given each study's presets by name."""
    commands = [command for study in presets for command in _commands(study, presets[study])]
    return _TEXT.format(versions=_version_list(presets), commands="\n".join(commands))


def _version_list(studies: Iterable[Study]) -> str:
    runs = [run for study in studies for cell in study.cells for run in cell.runs]
    versions = {(name, version) for run in runs for name, version in run.versions.items()}
    return "\n".join(
        f"- {name} {version}"
        for name, version in sorted(versions)
        if name not in ("algorithm", "source")
    )


def _commands(study: Study, presets: Mapping[str, Preset]) -> Iterator[str]:
    for name, preset in presets.items():
        # -P keeps Python from importing the other version of the source, in the top folder.
        python = f"PYTHONPATH=sources/{preset.source} python -P" if preset.source else "python"
        yield f"{python} -m pipeline --config-dir conf +experiment={name} -m store=again"
    if len(presets) > 1:
        yield _joining_command(study, presets)


def _joining_command(study: Study, preset_names: Iterable[str]) -> str:
    """Return the command that makes one report of the presets' sweeps."""
    flags = [f"--sweep={name}" for name in preset_names]
    flags += [f"--method={method}" for method in study.methods]
    flags += [f"--{key}={path}" for key, (path, _) in given_files(study).items()]
    if study.sweep.control:
        flags.append(f"--control={study.control}")
    flags.append(f"--reference-point={study.sweep.reference_point}")
    flags.append(f"--name={study.sweep.title}")
    return f"dipso report again {shlex.join(flags)}"
