"""dipso report: rebuild reports from a store alone, or make one of several sweeps."""

import shlex
from argparse import Namespace
from dataclasses import replace

from pipeline.analysis.joining import joined, with_methods
from pipeline.analysis.selection import matching, objectives_of, only, sweeps_of
from pipeline.compose.sweep import Scoring, Sweep
from pipeline.errors import UserError
from pipeline.report.publish import publish
from pipeline.store.store import Store

from .console import INCOMPLETE, OK


def run(arguments: Namespace) -> int:
    store = Store(arguments.store)
    sweeps, names = sweeps_of(store), list(dict.fromkeys(arguments.sweep))
    scoring = Scoring(*(getattr(arguments, key) for key in Scoring._fields))
    if len(names) > 1 or arguments.method or arguments.name:
        return _new_study(store, sweeps, names, scoring, arguments)
    complete = True
    for sweep in matching(sweeps, "".join(names)):
        runs = store.runs(entry.run_id for entry in sweep.entries)
        complete &= publish(
            store, sweep.scored(scoring, objectives_of(sweep, runs)), runs, not arguments.no_figures
        )
    return OK if complete else INCOMPLETE


def _new_study(
    store: Store, sweeps: list[Sweep], names: list[str], scoring: Scoring, arguments: Namespace
) -> int:
    """It is kept like a sweep, so that it can be rebuilt, loaded and archived by its name."""
    parts = list({(sweep := only(sweeps, name)).name: sweep for name in names or [""]}.values())
    runs = store.runs({entry.run_id for part in parts for entry in part.entries})
    study = joined(parts, runs)
    if arguments.method:
        study, new_names = with_methods(study, arguments.method)
        if scoring.control and scoring.control not in study.methods:
            scoring = scoring._replace(control=new_names.get(scoring.control, scoring.control))
    study = replace(
        study.scored(scoring, objectives_of(study, runs)),
        title=arguments.name
        or (study.title if len({part.title for part in parts}) > 1 else f"{study.title}_chosen"),
        command=f"{study.command}\ndipso {shlex.join(arguments.words)}".strip(),
        is_joined=True,
    )
    if any(sweep.name == study.name and not sweep.is_joined for sweep in sweeps):
        raise UserError(
            f"this report would take the place of the sweep {study.name}; give it another --name"
        )
    store.add_sweep(study)
    return OK if publish(store, study, runs, not arguments.no_figures) else INCOMPLETE
