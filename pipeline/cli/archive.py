"""dipso archive: packs a study as one zip file."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from dipso_core.words import listed, plural
from pipeline.analysis.selection import only, sweeps_of
from pipeline.analysis.study import Study
from pipeline.archive.packing import archived_files
from pipeline.compose.sweep import Sweep
from pipeline.errors import UserError
from pipeline.report.publish import build_report, last_built
from pipeline.store.store import Store

from .console import INCOMPLETE, OK, log


def run(arguments: Namespace) -> int:
    store = Store(arguments.store)
    sweeps = _chosen_sweeps(store, arguments.sweep)
    out = arguments.out or _default_path(sweeps)
    if out.suffix.lower() != ".zip":
        raise UserError(f"--out must name a .zip file, not {out}")
    if out.exists():
        raise UserError(f"{out} exists. Remove it, or name another file with --out")

    runs = store.runs({entry.run_id for sweep in sweeps for entry in sweep.entries})
    studies = [Study.of(sweep, runs) for sweep in sweeps]
    packed = [study for study in studies if study.cases]
    if not packed:
        names = listed([sweep.name for sweep in sweeps])
        raise UserError(f"{store.location} holds no run of {names}")
    _write_zip(out, chain(archived_files(store, packed), _reports(store, packed)))

    names = listed([study.sweep.name for study in packed])
    print(
        f"{out} holds {names}: {plural(len(runs), 'run')}. "
        "Its README.md has the commands to check and repeat them."
    )
    partial = [study for study in studies if study.missing]
    for study in partial:
        lacking = f"{len(study.missing):,} of the {len(study.sweep.entries):,} runs"
        log.error("the archive lacks %s of %s, as the store does", lacking, study.sweep.name)
    return INCOMPLETE if partial else OK


def _reports(store: Store, studies: list[Study]) -> Iterator[tuple[str, bytes]]:
    """Build each report anew, as the one in the store may owe something to options of one build."""
    for study in studies:
        folder = f"reports/{study.sweep.name}"
        earlier = last_built(store, study.sweep)
        with_figures = any(path.startswith("figures/") for path in earlier)
        files = build_report(store, study, with_figures).files
        tables = sorted(path for path in earlier if path.endswith(".csv"))
        changed = [path for path in tables if store.read(f"{folder}/{path}") != files.get(path)]
        if changed:
            log.warning(
                "warning: the archive's report differs from the one last built in %s, in %s. "
                "An archive has the sweep's own control, reference and published results. To pack "
                "others, add --name NEW to your dipso report command, and archive --sweep NEW.",
                store.where(folder),
                listed(changed, 3),
            )
        for path, contents in files.items():
            yield f"{folder}/{path}", contents


def _chosen_sweeps(store: Store, names: list[str]) -> list[Sweep]:
    """Return each named sweep once, or all the store's if none is named."""
    sweeps = sweeps_of(store)
    if names:
        sweeps = [only(sweeps, name) for name in names]
    return list({sweep.name: sweep for sweep in sweeps}.values())


def _default_path(sweeps: list[Sweep]) -> Path:
    stem = sweeps[0].name if len(sweeps) == 1 else "study"
    return Path(f"{stem}.zip")


def _write_zip(path: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Write the file whole or not at all."""
    draft = path.with_name(f".{path.name}.part")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            for name, contents in files:
                archive.writestr(name, contents)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
