"""plan.html, which needs no other file and no network."""

import gzip
import json
from base64 import b64encode
from collections.abc import Sequence
from datetime import datetime
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import numpy as np

from dipso_core.model.clock import SECONDS
from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time
from dipso_core.words import in_words

from .changes import Changes
from .handout import Handout
from .overview import Overview

FILES = Path(__file__).with_suffix("")
SCRIPTS = ("words", "gantt", "front", "tables", "main")
EPOCH = datetime(1970, 1, 1)
SHOWN_SPAN = 1.2  # times the latest end. Later closures are left out of the page.


def to_html(handout: Handout, schedules: Sequence[Schedule]) -> str:
    import jinja2  # only here, as it is slow to import and most runs write no page

    views = [Overview(handout.shop, schedule) for schedule in schedules]
    # Importing plotly is slow, and only its JavaScript is needed.
    plotly = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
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
    shop = handout.shop
    return {
        "noun": handout.noun,
        "startMs": (shop.start - EPOCH).total_seconds() * 1000 if shop.start else None,
        "unit": handout.unit,
        "unitSeconds": SECONDS[handout.unit] if handout.unit else None,
        "jobs": shop.job_names,
        "products": _products(shop) if handout.has_products else None,
        "due": [_float(due) for due in shop.due],
        "machines": shop.machine_names,
        "closed": [_closures(closed, SHOWN_SPAN * last_end) for closed in shop.closed],
        "operations": shop.operation_names,
        "jobOf": shop.job_of,
        "objectives": list(map(in_words, shop.objectives)),
        "front": handout.front.tolist(),
        "notes": handout.notes,
        "picked": handout.picked,
        **_old_plan(handout.changes),
    }


def _products(shop: Instance) -> list[tuple[str, float | None]]:
    return [(job.product or "", _float(job.quantity)) for job in shop.values.jobs]


def _closures(closed: Closures, until: float) -> list[list[float]]:
    return [_numbers(period) for period in closed if period[0] < until]


def _old_plan(changes: Changes | None) -> dict[str, Any]:
    if changes is None:
        return {"now": None, "old": None}
    return {
        "now": _float(changes.replanning.now),
        "old": {"machine": _numbers(changes.old_machine), "start": _numbers(changes.old_start)},
    }


def _schedule(handout: Handout, view: Overview) -> dict[str, Any]:
    after_changeover = np.flatnonzero(view.changeover)
    columns = vars(view.schedule) | {
        "time": view.time,
        "afterChangeover": after_changeover,
        "changeover": view.changeover[after_changeover],
        "changeoverStart": view.changeover_start[after_changeover],
        "completion": view.completion,
        "lateBy": view.late_by,
        "work": view.work,
        "changeovers": view.changeovers,
        "utilisation": view.utilisation,
    }
    lists = {name: _numbers(values) for name, values in columns.items()}
    return lists | {"bottleneck": view.bottleneck, "sentences": handout.sentences(view)}


def _float(number: Time | None) -> float | None:
    return None if number is None else float(number)


def _numbers(values: Any) -> list[float]:
    """Whole numbers are written without a point, which keeps the page small."""
    numbers = np.array(values, float)
    are_whole = (numbers % 1 == 0).all()
    return (numbers.astype(np.int64) if are_whole else numbers).tolist()


def _packed(value: Any) -> str:
    """The page unpacks a schedule when it is chosen."""
    text = json.dumps(value, separators=(",", ":"))
    return b64encode(gzip.compress(text.encode(), compresslevel=3, mtime=0)).decode()
