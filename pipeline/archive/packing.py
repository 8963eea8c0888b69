"""The files of an archive. Its folder is a store, with what it takes to run the study again beside it."""

from collections.abc import Iterator, Mapping, Sequence

from pipeline.analysis.study import Study
from pipeline.errors import UserError
from pipeline.store.store import MARKER, Store

from .presets import File, config_files, instance_path, presets_of
from .readme import readme

Sources = Mapping[str, Mapping[str, bytes]]  # by digest and path


def archived_files(store: Store, studies: Sequence[Study]) -> Iterator[File]:
    sources = _sources(store, studies)
    files, apart = _importable(sources)
    presets = {}
    for study in studies:
        paths = {}
        for case in study.cases:
            text = next(iter(case.cells.values())).runs[0].problem.text
            paths[case.label] = instance_path(case.label, text, files)
            files[paths[case.label]] = text.encode()
        presets[study] = presets_of(study, apart)
        for name, contents in config_files(study, presets[study], paths):
            if files.setdefault(name, contents) != contents:
                raise UserError(
                    f"{name} would have to name two classes; archive their sweeps apart"
                )
    yield "README.md", readme(presets).encode(errors="replace")
    yield from files.items()
    yield from (
        (f"sources/{key}/{path}", text)
        for key, source in sources.items()
        for path, text in source.items()
    )
    yield from _stored_files(store, studies)


def _sources(store: Store, studies: Sequence[Study]) -> Sources:
    runs = [run for study in studies for run in study.methods.values() if "source" in run.versions]
    sources = {}
    for run in runs:
        folder = f"sources/{run.versions['source']}"
        if not (names := store.files(folder, ".py")):
            raise UserError(
                f"{store.where(folder)} is missing, which has the source of {run.algorithm}"
            )
        sources[run.versions["source"]] = {
            name.removeprefix(f"{folder}/"): store.read(name) for name in names
        }
    return sources


def _importable(sources: Sources) -> tuple[dict[str, bytes], set[str]]:
    """The files that go where Python finds them, and the sources that cannot, as they are other versions of those."""
    files: dict[str, bytes] = {}
    apart = set()
    for key, source in sources.items():
        if all(files.get(path, text) == text for path, text in source.items()):
            files |= source
        else:
            apart.add(key)
    return files, apart


def _stored_files(store: Store, studies: Sequence[Study]) -> Iterator[File]:
    ids = dict.fromkeys(run.id for study in studies for cell in study.cells for run in cell.runs)
    run_files, logged = store.run_files(), store.logged_runs()
    yield "store.json", MARKER
    names = [f"logs/{run_id}.txt" for run_id in ids if run_id in logged]
    for study in studies:
        yield f"sweeps/{study.sweep.name}.json", study.sweep.to_json().encode()
        names += store.files(f"reports/{study.sweep.name}", "")
    yield from ((name, store.read(name)) for name in names)
    yield from ((f"runs/{run_id}.parquet", store.read(run_files[run_id])) for run_id in ids)
