"""The files of an archive: a store, and beside it all that it takes to run the study again."""

from collections.abc import Iterator, Mapping, Sequence

from pipeline.analysis.study import Study
from pipeline.errors import UserError
from pipeline.store.store import MARKER, MARKER_FILE, Store

from .presets import File, config_files, instance_path, presets_of
from .readme import readme

Sources = Mapping[str, Mapping[str, bytes]]  # the contents of files, by digest and then by path


def archived_files(store: Store, studies: Sequence[Study]) -> Iterator[File]:
    """Yield all of an archive but its reports."""
    sources = _sources(store, studies)
    files, clashing_sources = _importable_files(sources)
    presets = {}
    for study in studies:
        instance_paths = _add_instances(files, study)
        presets[study] = presets_of(study, clashing_sources)
        for name, contents in config_files(study, presets[study], instance_paths):
            if name in files and files[name] != contents:
                raise UserError(
                    f"{name} would have to name two classes; archive their sweeps apart"
                )
            files[name] = contents

    yield "README.md", readme(presets).encode(errors="replace")
    yield from files.items()
    for digest, source in sources.items():
        for path, text in source.items():
            yield f"sources/{digest}/{path}", text
    yield from _stored_files(store, studies)


def _sources(store: Store, studies: Sequence[Study]) -> Sources:
    """Read the source of the user's algorithms from the store."""
    runs = [run for study in studies for run in study.methods.values() if "source" in run.versions]
    sources = {}
    for run in runs:
        digest = run.versions["source"]
        folder = f"sources/{digest}"
        names = store.files(folder, ".py")
        if not names:
            raise UserError(
                f"{store.where(folder)} is missing, which has the source of {run.algorithm}"
            )
        sources[digest] = {name.removeprefix(f"{folder}/"): store.read(name) for name in names}
    return sources


def _importable_files(sources: Sources) -> tuple[dict[str, bytes], set[str]]:
    """Return the files for the archive's top folder, where Python finds them.

    Also return the digests of the sources that cannot go there, as they have other versions of
    those files.
    """
    files: dict[str, bytes] = {}
    clashing = set()
    for digest, source in sources.items():
        if any(path in files and files[path] != text for path, text in source.items()):
            clashing.add(digest)
        else:
            files |= source
    return files, clashing


def _add_instances(files: dict[str, bytes], study: Study) -> dict[str, str]:
    """Add a study's instances to the files, and return their paths by label."""
    paths = {}
    for case in study.cases:
        first_cell = next(iter(case.cells.values()))
        text = first_cell.runs[0].problem.text
        path = instance_path(case.label, text, files)
        files[path] = text.encode()
        paths[case.label] = path
    return paths


def _stored_files(store: Store, studies: Sequence[Study]) -> Iterator[File]:
    """Yield the part of the store that belongs to the studies."""
    runs = [run for study in studies for cell in study.cells for run in cell.runs]
    run_ids = dict.fromkeys(run.id for run in runs)
    run_files = store.run_files()
    logged = store.logged_runs()
    logs = [f"logs/{run_id}.txt" for run_id in run_ids if run_id in logged]

    yield MARKER_FILE, MARKER
    for study in studies:
        yield f"sweeps/{study.sweep.name}.json", study.sweep.to_json().encode()
    for name in logs:
        yield name, store.read(name)
    for run_id in run_ids:
        yield f"runs/{run_id}.parquet", store.read(run_files[run_id])
