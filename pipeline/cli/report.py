"""dipso report: rebuilds reports from a store alone, or makes one report of several sweeps."""

import shlex
from argparse import Namespace
from dataclasses import replace

from pipeline.analysis.joining import joined, with_methods
from pipeline.analysis.selection import matching, objectives_of, only, sweeps_of
from pipeline.compose.sweep import Scoring, Sweep
from pipeline.errors import UserError
from pipeline.report.publish import publish
from pipeline.store.store import Store

from .console import INCOMPLETE, OK, log


def run(arguments: Namespace) -> int:
    store = Store(arguments.store)
    names = list(dict.fromkeys(arguments.sweep)) or [""]  # every sweep's name begins with ""
    if len(names) > 1 or arguments.method or arguments.name:
        is_complete = _report_as_new_study(store, names, arguments)
    else:
        is_complete = _rebuild_reports(store, names[0], arguments)
    return OK if is_complete else INCOMPLETE


def _rebuild_reports(store: Store, name: str, arguments: Namespace) -> bool:
    """Report on each sweep whose name begins so, and return whether all have all their runs."""
    are_complete = []
    for sweep in matching(sweeps_of(store), name):
        runs = store.runs(entry.run_id for entry in sweep.entries)
        scored = sweep.scored(_scoring(arguments), objectives_of(sweep, runs))
        are_complete.append(publish(store, scored, runs, not arguments.no_figures))
        if scored != sweep:
            log.info(
                "These options apply to this build only, and not to dipso archive or load_runs. "
                "To keep them, add --name NEW."
            )
    return all(are_complete)


def _report_as_new_study(store: Store, names: list[str], arguments: Namespace) -> bool:
    """Report on the named sweeps as one study, and return whether that has all its runs.

    The study is kept like a sweep, so that it can be rebuilt, loaded and archived by its name.
    """
    sweeps = sweeps_of(store)
    named = [only(sweeps, name) for name in names]
    parts = list({sweep.name: sweep for sweep in named}.values())
    runs = store.runs({entry.run_id for part in parts for entry in part.entries})

    scoring = _scoring(arguments)
    study = joined(parts, runs, scoring)
    if arguments.method:
        study, new_names = with_methods(study, arguments.method)
        # --control may give a method's old name.
        if scoring.control and scoring.control not in study.methods:
            scoring = scoring._replace(control=new_names.get(scoring.control, scoring.control))
    study = replace(
        study.scored(scoring, objectives_of(study, runs)),
        title=arguments.name or _default_title(study, parts),
        command=f"{study.command}\ndipso {shlex.join(arguments.words)}".strip(),
        is_joined=True,
    )

    if any(sweep.name == study.name and not sweep.is_joined for sweep in sweeps):
        raise UserError(
            f"this report would take the place of the sweep {study.name}; give it another --name"
        )
    store.add_sweep(study)
    return publish(store, study, runs, not arguments.no_figures)


def _scoring(arguments: Namespace) -> Scoring:
    return Scoring(
        control=arguments.control,
        reference=arguments.reference,
        reference_point=arguments.reference_point,
        published=arguments.published,
    )


def _default_title(study: Sweep, parts: list[Sweep]) -> str:
    titles_differ = len({part.title for part in parts}) > 1
    return study.title if titles_differ else f"{study.title}_chosen"
