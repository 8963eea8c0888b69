"""What Carvalho and Fernandes' paper prints, and which of a study's runs answer it."""

import csv
import re
from functools import cache

import numpy as np

from dipso_core import DIPSO, Stop, read
from pipeline.store.run_file import Run

from .reference import DATA, Front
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
BOTH_READINGS = "python -m pipeline +experiment=readings -m 'seed=range(30)'"
SOURCES = {
    "PSO+TS": "Zhang et al. (2009)",
    "PSO+SA": "Xia and Wu (2005)",
    "MOGA": "Wang et al. (2010)",
    "MOEA-GLS": "Ho and Tay (2007)",
    "HTS": "Li, Pan and Liang (2010)",
    "MOEA": "Chiang and Lin (2013)",
}


def size(instance: str) -> str:
    return instance.removeprefix("kacem_").replace("x", "×")


@cache
def printed(table: int, instance: str) -> dict[str, Front]:
    """By method."""
    rows = csv.DictReader((DATA / "published_tables.csv").read_text().splitlines())
    return {
        row["method"]: np.array(
            sorted([float(value) for value in point.split("/")] for point in row["points"].split())
        )
        for row in rows
        if (int(row["table"]), row["instance"]) == (table, instance)
    }


@cache
def _names() -> dict[str, str]:
    return {read(name).digest: name for name in INSTANCES}


def paper_cases(study: Study) -> dict[str, Case]:
    """The paper's instances among the study's, known by their contents, in the paper's order.

    None, where DIPSO was scaled down to serve as a baseline: such runs say nothing about the paper.
    """
    runs = study.methods.values()
    if any(run.algorithm not in VARIANTS for run in runs) and not any(
        map(has_papers_parameters, runs)
    ):
        return {}
    found = {
        _names().get(case.instance.digest): case
        for case in reversed(study.cases)
        if case.instance.is_plain
    }
    return {name: found[name] for name in INSTANCES if name in found}


def is_about_the_paper(study: Study) -> bool:
    """Whether it runs one of the paper's variants on one of its instances, other than as a scaled-down baseline."""
    return bool(paper_cases(study)) and bool(readings_in(study))


def reading_of(run: Run) -> str:
    return run.parameters.get("reading", DIPSO.reading)


def readings_in(study: Study) -> list[str]:
    """Of its runs of the paper's variants."""
    found = {reading_of(run) for run in study.methods.values() if run.algorithm in VARIANTS}
    return [reading for reading in READINGS if reading in found]


def varies_settings(study: Study) -> bool:
    """Whether a method has several settings under one reading, as in a grid search. Those with names are no grid."""
    swept = [
        (re.split(r" \w+=", method)[0], reading_of(run)) for method, run in study.methods.items()
    ]
    return len(set(swept)) < len(swept)


def has_papers_parameters(run: Run) -> bool:
    """Under either reading."""
    return run.algorithm in VARIANTS and run.parameters | {"reading": DIPSO.reading} == vars(
        VARIANTS[run.algorithm]
    )


def departures(run: Run) -> list[str]:
    """The settings of a variant's run that are not the paper's."""
    papers = vars(VARIANTS[run.algorithm]) | {
        "iterations": Stop().iterations,
        "reading": reading_of(run),
    }
    return [
        f"{key}={value}"
        for key, value in (run.parameters | run.limits).items()
        if papers.get(key) != value
    ]
