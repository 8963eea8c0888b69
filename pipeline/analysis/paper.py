"""What Carvalho and Fernandes' paper prints, and which of a study's runs answer it."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np

from dipso_core import DIPSO, Stop, read
from pipeline.store.run_file import Run

from .bundled import bundled_rows
from .reference import Front
from .study import Case, Study

INSTANCES = ("kacem_4x5", "kacem_8x8", "kacem_10x7", "kacem_10x10")
VARIANTS = {
    "ipox": DIPSO(p_dx=0.0, gbest="one"),
    "dx": DIPSO(p_dx=1.0, gbest="one"),
    "ipox_dx": DIPSO(gbest="one"),
    "ipox_set": DIPSO(p_dx=0.0),
    "dipso": DIPSO(),
}
READINGS = ("drifting", "literal")
BOTH_READINGS_COMMAND = "python -m pipeline +experiment=readings -m 'seed=range(30)'"
SOURCES = {
    "PSO+TS": "Zhang et al. (2009)",
    "PSO+SA": "Xia and Wu (2005)",
    "MOGA": "Wang et al. (2010)",
    "MOEA-GLS": "Ho and Tay (2007)",
    "HTS": "Li, Pan and Liang (2010)",
    "MOEA": "Chiang and Lin (2013)",
}


def short_name(instance: str) -> str:
    """Name an instance as the paper does: kacem_4x5 is 4×5."""
    return instance.removeprefix("kacem_").replace("x", "×")


@cache
def printed(table: int, instance: str) -> dict[str, Front]:
    """Return each method's front, as one of the paper's tables prints it."""
    return {
        row["method"]: _parse_front(row["points"])
        for row in bundled_rows("published_tables.csv")
        if int(row["table"]) == table and row["instance"] == instance
    }


def _parse_front(text: str) -> Front:
    """Parse points that are written as in "11/32/10 12/32/8"."""
    points = [[float(value) for value in point.split("/")] for point in text.split()]
    return np.array(sorted(points))


@cache
def _names_by_digest() -> dict[str, str]:
    return {read(name).digest: name for name in INSTANCES}


def paper_cases(study: Study) -> dict[str, Case]:
    """Find the paper's instances in a study by their contents, and give them the paper's order.

    There are none if DIPSO was scaled down to serve as a baseline, as such runs say nothing about
    the paper.
    """
    runs = study.methods.values()
    has_other_algorithms = any(run.algorithm not in VARIANTS for run in runs)
    if has_other_algorithms and not any(has_papers_parameters(run) for run in runs):
        return {}
    names = _names_by_digest()
    found: dict[str, Case] = {}
    for case in study.cases:
        if case.instance.is_plain and case.instance.digest in names:
            found.setdefault(names[case.instance.digest], case)
    return {name: found[name] for name in INSTANCES if name in found}


def is_about_the_paper(study: Study) -> bool:
    """Tell whether a study runs one of the paper's variants on one of its `paper_cases`."""
    return bool(paper_cases(study)) and bool(readings_in(study))


def reading_of(run: Run) -> str:
    return run.parameters.get("reading", DIPSO.reading)


def readings_in(study: Study) -> list[str]:
    """List the readings that the study's runs of the paper's variants follow."""
    found = {reading_of(run) for run in study.methods.values() if run.algorithm in VARIANTS}
    return [reading for reading in READINGS if reading in found]


def is_grid_search(study: Study) -> bool:
    """Tell whether an algorithm has several settings under one reading.

    Such methods are labelled as in "dipso p_dx=0.2". Those that the user named are no grid.
    """
    without_settings = {
        (re.split(r" \w+=", method)[0], reading_of(run)) for method, run in study.methods.items()
    }
    return len(without_settings) < len(study.methods)


def has_papers_parameters(run: Run) -> bool:
    """Tell whether the run is of one of the paper's variants, unchanged but for the reading."""
    if run.algorithm not in VARIANTS:
        return False
    return (run.parameters | {"reading": DIPSO.reading}) == vars(VARIANTS[run.algorithm])


def departures(runs: Iterable[Run]) -> list[str]:
    """List the settings in which runs of the paper's variants depart from it, each once."""
    found = []
    for run in runs:
        papers = {
            **vars(VARIANTS[run.algorithm]),
            "iterations": Stop().iterations,
            "reading": reading_of(run),
        }
        settings = run.parameters | run.limits
        found += [f"{key}={value}" for key, value in settings.items() if papers.get(key) != value]
    return list(dict.fromkeys(found))
