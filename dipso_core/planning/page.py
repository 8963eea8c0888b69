"""plan.html, which needs no other file and no network."""

import gzip
import json
import re
from base64 import b64encode
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

from dipso_core.model.schedule import Schedule

from .handout import Handout
from .page_data import schedule_data, shop_data, summary_data

FILES = Path(__file__).with_suffix("")
STYLES = ("plan", "chart", "print")
# Each may use, as it loads, what the earlier ones define.
SCRIPTS = (
    *("words", "elements", "periods", "shop"),
    *("views", "scale", "frame", "ruler", "chart"),
    *("gantt", "details", "pointer", "keyboard", "printing"),
    *("tables", "orders", "reasons", "loads", "lists"),
    *("objectives", "front", "main"),
)
# Users' text cannot match this, since its quotation marks are escaped.
_PICKED = re.compile(rb'^(const shop = .*"picked": )\d+', re.MULTILINE)


def to_html(handout: Handout, schedules: Sequence[Schedule]) -> str:
    import jinja2  # only here, as it is slow to import and most runs write no page

    packed = []
    summaries = []
    for row, schedule in enumerate(schedules):
        view = handout.overview(schedule)
        data = schedule_data(handout, view, row)
        packed.append(_packed(json.dumps(data, separators=(",", ":"))))
        summaries.append(summary_data(view))
    last_end = max(float(schedule.end.max()) for schedule in schedules)
    template = jinja2.Template(_text("plan.html.jinja"), autoescape=True)
    return template.render(
        handout=handout,
        shop=shop_data(handout, last_end) | {"summaries": summaries, "picked": handout.picked},
        schedules=packed,
        style="\n".join(_text(f"{name}.css") for name in STYLES),
        script="\n".join(_text(f"{name}.js") for name in SCRIPTS),
        plotly=_packed(_plotly()) if len(schedules) > 1 else "",  # it draws only the front
    )


def opening_on(page: bytes, row: int) -> bytes:
    """The contents of a plan.html, changed so that it opens on this row of the front."""
    return _PICKED.sub(rb"\g<1>%d" % row, page, count=1)


def _text(name: str) -> str:
    return (FILES / name).read_text("utf-8")


def _plotly() -> str:
    """Importing plotly is slow, and only its JavaScript is needed."""
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(path)).read_text("utf-8")


def _packed(text: str) -> str:
    """The page unpacks it when it is needed."""
    return b64encode(gzip.compress(text.encode(), compresslevel=3, mtime=0)).decode()
