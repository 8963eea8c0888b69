"""What a referee reads first."""

import shlex
from collections.abc import Iterator, Mapping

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

The runs get the same ids. Under a limit of iterations or evaluations they also give the same schedules; under a limit
of seconds, results depend on the machine. With `store=. --dry-run` in place of `store=again`, a command runs nothing,
and shows that its runs are the stored ones.

| | |
|---|---|
| `conf/` | each method's parameters, the limits and the seeds, and any given fronts and published results |
| `instances/` | the instances, exactly as they were solved |
| `runs/`, `logs/` | a Parquet file for each run, and what it printed |
| `sweeps/` | the labels, and the original command and config |
| `sources/` | the source of the authors' algorithms, of which this folder has a copy to import |
"""


def readme(presets: Mapping[Study, Mapping[str, Preset]]) -> str:
    runs = [run for study in presets for cell in study.cells for run in cell.runs]
    versions = {(name, version) for run in runs for name, version in run.versions.items()}
    return _TEXT.format(
        versions="\n".join(
            f"- {name} {number}"
            for name, number in sorted(versions)
            if name not in ("algorithm", "source")
        ),
        commands="\n".join(
            command for study, own in presets.items() for command in _commands(study, own)
        ),
    )


def _commands(study: Study, presets: Mapping[str, Preset]) -> Iterator[str]:
    for name, preset in presets.items():
        python = next((f"PYTHONPATH=sources/{key} python -P" for key in preset.sources), "python")
        yield f"{python} -m pipeline --config-dir conf +experiment={name} -m store=again"
    if len(presets) > 1:
        words = [f"--sweep={name}" for name in presets]
        words += [f"--method={method}" for method in study.methods]
        words += [f"--{key}={path}" for key, (path, _) in given_files(study)]
        words += [f"--control={study.control}"] if study.sweep.control else []
        words += [f"--reference-point={study.sweep.reference_point}", f"--name={study.sweep.title}"]
        yield f"dipso report again {shlex.join(words)}"
