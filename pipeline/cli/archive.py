"""dipso archive: a study as one zip file."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from dipso_core.words import listed, plural
from pipeline.analysis.selection import only, sweeps_of
from pipeline.analysis.study import Study
from pipeline.archive.packing import archived_files
from pipeline.errors import UserError
from pipeline.store.store import Store

from .console import INCOMPLETE, OK, log


def run(arguments: Namespace) -> int:
    store = Store(arguments.store)
    sweeps = sweeps_of(store)
    chosen = {
        sweep.name: sweep for sweep in [only(sweeps, name) for name in arguments.sweep] or sweeps
    }
    out = arguments.out or Path(f"{next(iter(chosen)) if len(chosen) == 1 else 'study'}.zip")
    if out.suffix.lower() != ".zip":
        raise UserError(f"--out must name a .zip file, not {out}")
    if out.exists():
        raise UserError(f"{out} exists. Remove it, or name another file with --out")
    runs = store.runs({entry.run_id for sweep in chosen.values() for entry in sweep.entries})
    studies = [Study.of(sweep, runs) for sweep in chosen.values()]
    if not (packed := [study for study in studies if study.cases]):
        raise UserError(f"{store.location} holds no run of {listed(list(chosen))}")
    _write(out, archived_files(store, packed))
    names = listed([study.sweep.name for study in packed])
    print(
        f"{out} holds {names}: {plural(len(runs), 'run')}. Its README.md has the commands to check and repeat them."
    )
    for study in (partial := [study for study in studies if study.missing]):
        lacking = f"{len(study.missing):,} of the {len(study.sweep.entries):,} runs"
        log.error("the archive lacks %s of %s, as the store does", lacking, study.sweep.name)
    return INCOMPLETE if partial else OK


def _write(path: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Whole or not at all."""
    draft = path.with_name(f".{path.name}.part")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            for name, contents in files:
                archive.writestr(name, contents)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
