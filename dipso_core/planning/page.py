"""plan.html, which needs no other file and no network."""

import gzip
import json
from base64 import b64encode
from collections.abc import Sequence
from datetime import datetime
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from dipso_core.model.clock import SECONDS
from dipso_core.model.schedule import Schedule
from dipso_core.words import in_words

from .handout import Handout
from .overview import Overview

FILES = Path(__file__).with_suffix("")
SCRIPTS = ("words", "gantt", "front", "tables", "main")


def to_html(handout: Handout, schedules: Sequence[Schedule]) -> str:
    views = list(map(handout.overview, schedules))
    plotly = Path(
        str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))
    )  # importing it is slow
    template = jinja2.Template((FILES / "plan.html.jinja").read_text("utf-8"), autoescape=True)
    return template.render(
        handout=handout,
        shop=_shop(handout, max(view.makespan for view in views)),
        schedules=[_packed(_schedule(handout, view)) for view in views],
        style=(FILES / "plan.css").read_text("utf-8"),
        library=plotly.read_text("utf-8"),
        script="\n".join((FILES / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
    )


def _shop(handout: Handout, last_end: float) -> dict[str, Any]:
    shop, reading, changes = handout.shop, handout.reading, handout.changes
    return {
        "noun": handout.noun,
        "startMs": shop.start and (shop.start - datetime(1970, 1, 1)).total_seconds() * 1000,
        "unit": reading.unit,
        "unitSeconds": SECONDS.get(reading.unit or ""),
        "jobs": shop.job_names,
        "products": reading.products
        and [[name, quantity and float(quantity)] for name, quantity in reading.products],
        "due": [None if due is None else float(due) for due in shop.due],
        "machines": shop.machine_names,
        "closed": [
            [_numbers(period) for period in closed if period[0] < 1.2 * last_end]
            for closed in shop.closed
        ],
        "operations": shop.operation_names,
        "jobOf": shop.job_of,
        "objectives": list(map(in_words, shop.objectives)),
        "front": handout.front.tolist(),
        "notes": handout.notes,
        "picked": handout.picked,
        "now": changes and changes.replanning.now and float(changes.replanning.now),
        "old": changes and {"machine": _numbers(changes.machine), "start": _numbers(changes.start)},
    }


def _schedule(handout: Handout, view: Overview) -> dict[str, Any]:
    after = view.changeover.nonzero()[0]
    columns = vars(view.schedule) | {
        "time": view.time,
        "afterChangeover": after,
        "changeover": view.changeover[after],
        "changeoverStart": view.changeover_start[after],
        "completion": view.completion,
        "lateBy": view.late_by,
        "work": view.work,
        "changeovers": view.changeovers,
        "utilisation": view.utilisation,
    }
    return {name: _numbers(values) for name, values in columns.items()} | {
        "bottleneck": view.bottleneck,
        "sentences": handout.sentences(view),
    }


def _numbers(values: Any) -> list[float]:
    numbers = np.array(values, float)
    return (numbers if (numbers % 1).any() else numbers.astype(np.int64)).tolist()


def _packed(value: Any) -> str:
    """The page unpacks a schedule when it is chosen."""
    return b64encode(
        gzip.compress(json.dumps(value, separators=(",", ":")).encode(), 3, mtime=0)
    ).decode()
