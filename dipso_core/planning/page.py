"""plan.html, which needs no other file and no network."""

import gzip
import json
import re
from base64 import b64encode
from collections.abc import Sequence
from datetime import datetime
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import numpy as np

from dipso_core.bars import crew_pauses, lanes
from dipso_core.model.clock import SECONDS
from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time
from dipso_core.model.values import TIME
from dipso_core.words import in_words, label_of

from .changes import Changes
from .handout import Handout

FILES = Path(__file__).with_suffix("")
SCRIPTS = ("words", "views", "gantt", "front", "tables", "lists", "main")
EPOCH = datetime(1970, 1, 1)
SHOWN_SPAN = 1.2  # times the latest end. Later closures are left out of the page.
# Users' text cannot match this, since its quotation marks are escaped.
_PICKED = re.compile(rb'^(const shop = .*"picked": )\d+', re.MULTILINE)


def to_html(handout: Handout, schedules: Sequence[Schedule]) -> str:
    import jinja2  # only here, as it is slow to import and most runs write no page

    # Importing plotly is slow, and only its JavaScript is needed.
    plotly = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    template = jinja2.Template((FILES / "plan.html.jinja").read_text("utf-8"), autoescape=True)
    return template.render(
        handout=handout,
        shop=_shop(handout, max(float(schedule.end.max()) for schedule in schedules)),
        schedules=[_packed(_schedule(handout, schedule)) for schedule in schedules],
        style=(FILES / "plan.css").read_text("utf-8"),
        library=plotly.read_text("utf-8"),
        script="\n".join((FILES / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
    )


def opening_on(page: bytes, row: int) -> bytes:
    """The contents of a plan.html, changed so that it opens on this row of the front."""
    return _PICKED.sub(rb"\g<1>%d" % row, page, count=1)


def _shop(handout: Handout, last_end: float) -> dict[str, Any]:
    shop = handout.shop
    parts = handout.parts
    return {
        "noun": handout.noun,
        "startMs": (shop.start - EPOCH).total_seconds() * 1000 if shop.start else None,
        "unit": handout.unit,
        "unitSeconds": SECONDS[handout.unit] if handout.unit else None,
        "jobs": shop.job_names,
        "products": _products(shop) if handout.has_products else None,
        "due": [_float(due) for due in shop.due],
        "outline": parts.outline,
        "orderOf": parts.order_of,
        "depth": parts.depth,
        "goesInto": parts.goes_into,
        "machines": shop.machine_names,
        "closed": [_closures(closed, SHOWN_SPAN * last_end) for closed in shop.closed],
        "unlimited": shop.unlimited,
        "resources": shop.resource_names,
        "isTool": [one.is_tool for one in shop.values.resources],
        "away": [_closures(one.closed, SHOWN_SPAN * last_end) for one in shop.values.resources],
        "operations": shop.operation_names,
        "jobOf": shop.job_of,
        "objectives": list(map(in_words, shop.objectives)),
        "axes": [_axis(objective, handout.unit) for objective in shop.objectives],
        "front": handout.front.tolist(),
        "notes": handout.notes,
        "picked": handout.picked,
        **_old_plan(handout.changes),
    }


def _axis(objective: str, unit: str | None) -> dict[str, Any]:
    is_time = TIME in OBJECTIVES[objective].quantities
    title = f"{label_of(objective)} ({unit})" if unit and is_time else label_of(objective)
    return {"title": title, "isCount": objective == "late_jobs"}


def _products(shop: Instance) -> list[tuple[str, float | None]]:
    return [(job.product or "", _float(job.quantity)) for job in shop.values.jobs]


def _closures(closed: Closures, until: float) -> list[list[float]]:
    return [_numbers(period) for period in closed if period[0] < until]


def _old_plan(changes: Changes | None) -> dict[str, Any]:
    if changes is None:
        return {"now": None, "old": None}
    return {
        "now": _float(changes.replanning.now),
        "old": {
            "machine": _numbers(changes.old_machine),
            "start": _numbers(changes.old_start),
            "crew": changes.old_crews if any(changes.old_crews) else None,
        },
    }


def _schedule(handout: Handout, schedule: Schedule) -> dict[str, Any]:
    view = handout.overview(schedule)
    after_changeover = np.flatnonzero(view.changeover)
    columns: dict[str, Any] = {
        "machine": schedule.machine,
        "start": schedule.start,
        "end": schedule.end,
        "lane": lanes(handout.shop, schedule) if handout.shop.unlimited else [],
        "time": view.time,
        "afterChangeover": after_changeover,
        "changeover": view.changeover[after_changeover],
        "changeoverStart": view.changeover_start[after_changeover],
        "holdOperation": view.holds.row,
        "holdResource": view.holds.resource,
        "holdEnd": view.holds.end,
        "holdWork": view.holds.work,
        "completion": view.completion,
        "lateBy": view.late_by,
        "work": view.work,
        "changeovers": view.changeovers,
        "utilisation": view.utilisation,
    }
    lists = {name: _numbers(values) for name, values in columns.items()}
    return lists | {
        "pauses": crew_pauses(view.exact),
        "bottleneck": view.bottleneck,
        "sentences": handout.sentences(view),
    }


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
