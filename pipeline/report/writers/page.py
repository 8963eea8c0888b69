"""index.html, which needs no other file."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2

from dipso_core.words import plural
from pipeline.analysis.budget import budget_in_words
from pipeline.analysis.study import Study
from pipeline.report.figures import Picture
from pipeline.report.findings import partial_warning
from pipeline.report.tables.table import Table
from pipeline.versions import version_of

OPEN_ROWS, MAX_ROWS = 30, 300  # a longer table starts folded; a much longer one is cut
SECTIONS = {
    "Missing runs": ("missing",),
    "Methods": ("parameters", "budget"),
    "Claims and verdicts": ("claims",),
    "Grid search": ("grid",),
    "The paper's tables": tuple(f"table_{number}" for number in range(1, 9)),
    "Scores": ("summary", "quality", "convergence", "fronts"),
    "Best known makespans": ("best_known_families", "best_known"),
    "Statistics": (
        "ranks",
        "ranks_igd_plus",
        "ranks_makespan",
        "tests_quality",
        "tests_igd_plus",
        "tests_makespan",
        "tests_diversity",
        "tests_convergence",
        "coverage",
    ),
}
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["base64"] = lambda data: b64encode(data).decode()


def to_html(
    study: Study,
    warnings: Sequence[str],
    findings: Sequence[str],
    tables: Mapping[str, Table],
    pictures: Sequence[Picture],
) -> str:
    def section_of(picture: Picture) -> str:
        return {"grid": "Grid search", "critical": "Statistics"}.get(
            picture.name.partition("_")[0], "Scores"
        )

    sections = [
        (
            title,
            shown,
            [
                picture
                for picture in pictures
                if picture.instance is None and section_of(picture) == title
            ],
        )
        for title, names in SECTIONS.items()
        if (shown := [tables[name] for name in names if name in tables and tables[name].grids])
    ]
    runs = [run for cell in study.cells for run in cell.runs]
    versions: dict[str, dict[str, None]] = {}
    for run in runs:
        for name, version in run.versions.items():
            if name != "source":
                versions.setdefault(
                    run.algorithm + " algorithm" if name == "algorithm" else name, {}
                )[version] = None
    sizes = (
        plural(len(runs), "run"),
        plural(len(study.methods), "method"),
        plural(len(study.cases), "instance"),
    )
    return _TEMPLATES.get_template("index.html.jinja").render(
        sweep=study.sweep,
        extent="{} of {} on {}".format(*sizes)
        + f", {sum(run.seconds for run in runs):,.1f} s of search in all.",
        partial=partial_warning(study),
        warnings=warnings,
        budget=budget_in_words(study) if study.cases else "",
        comparisons=[table for name, table in tables.items() if name.startswith("comparison_")],
        findings=findings,
        sections=sections,
        cases=[
            (case, own)
            for case in study.cases
            if (own := [p for p in pictures if p.instance == case.label])
        ],
        instances=len(study.cases),
        data=[table for table in tables.values() if not table.grids],
        versions=versions,
        sources=sorted(
            {(run.algorithm, run.versions["source"]) for run in runs if "source" in run.versions}
        ),
        analysed_with={
            name: version_of(name) for name in ("dipso", "moocore", "scipy", "matplotlib")
        },
        open_rows=OPEN_ROWS,
        max_rows=MAX_ROWS,
    )
