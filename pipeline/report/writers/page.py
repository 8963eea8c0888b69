"""index.html, which needs no other file."""

import re
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import jinja2

from dipso_core.words import listed, plural
from pipeline.analysis.budget import budget_in_words
from pipeline.analysis.study import Case, Study
from pipeline.report.findings import partial_warning
from pipeline.report.picture import Picture
from pipeline.report.tables.table import ReportTable
from pipeline.store.run_file import Run
from pipeline.versions import version_of

OPEN_ROWS = 30  # A longer table starts folded.
MAX_ROWS = 300  # A longer table is cut.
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
# Pictures of all instances go under "Scores", unless the first word of their name is listed here.
PICTURE_SECTIONS = {"grid": "Grid search", "critical": "Statistics"}
ANALYSED_WITH = ("dipso", "moocore", "scipy", "matplotlib")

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
    tables: Mapping[str, ReportTable],
    pictures: Sequence[Picture],
) -> str:
    runs = [run for cell in study.cells for run in cell.runs]
    return _TEMPLATES.get_template("index.html.jinja").render(
        sweep=study.sweep,
        extent=_extent(study, runs),
        partial=partial_warning(study),
        warnings=warnings,
        budget=budget_in_words(study),
        comparisons=[table for name, table in tables.items() if name.startswith("comparison_")],
        findings=findings,
        sections=list(_sections(tables, pictures)),
        cases=list(_cases_with_pictures(study, pictures)),
        instances=len(study.cases),
        data=[table for table in tables.values() if not table.tabulars],
        versions=_versions(runs),
        sources=_sources(study),
        analysed_with={name: version_of(name) for name in ANALYSED_WITH},
        open_rows=OPEN_ROWS,
        max_rows=MAX_ROWS,
    )


def linked_files(page: str) -> set[str]:
    """Return the paths of the files that were written with a page.

    Users' names cannot pass for links, as their quotation marks are escaped.
    """
    return set(re.findall(r'href="((?:figures/)?\w+\.(?:csv|md|tex|pdf|png))"', page))


def _sources(study: Study) -> list[tuple[str, str, str]]:
    """List each of the user's algorithms with the hash of its source, and the methods it ran as."""
    methods: dict[tuple[str, str], list[str]] = {}
    for method, run in study.methods.items():
        if source := run.versions.get("source"):
            methods.setdefault((run.algorithm, source), []).append(method)
    return [(*key, listed(names, len(names))) for key, names in methods.items()]


def _extent(study: Study, runs: Sequence[Run]) -> str:
    methods = plural(len(study.methods), "method")
    instances = plural(len(study.cases), "instance")
    seconds = sum(run.seconds for run in runs)
    return (
        f"{plural(len(runs), 'run')} of {methods} on {instances}, "
        f"{seconds:,.1f} s of search in all."
    )


def _sections(
    tables: Mapping[str, ReportTable], pictures: Sequence[Picture]
) -> Iterator[tuple[str, list[ReportTable], list[Picture]]]:
    """Yield the title, tables and pictures of each section that has a table to show."""
    of_all_instances = [picture for picture in pictures if picture.instance is None]
    for title, names in SECTIONS.items():
        shown = [tables[name] for name in names if name in tables and tables[name].tabulars]
        drawn = [picture for picture in of_all_instances if _section_of(picture) == title]
        if shown:
            yield title, shown, drawn


def _section_of(picture: Picture) -> str:
    kind = picture.name.partition("_")[0]
    return PICTURE_SECTIONS.get(kind, "Scores")


def _cases_with_pictures(
    study: Study, pictures: Sequence[Picture]
) -> Iterator[tuple[Case, list[Picture]]]:
    for case in study.cases:
        if own := [picture for picture in pictures if picture.instance == case.label]:
            yield case, own


def _versions(runs: Sequence[Run]) -> dict[str, list[str]]:
    """List the versions of each library and algorithm that the runs were made with."""
    versions: dict[str, list[str]] = {}
    for run in runs:
        for name, version in run.versions.items():
            if name == "source":
                continue
            label = f"{run.algorithm} algorithm" if name == "algorithm" else name
            known = versions.setdefault(label, [])
            if version not in known:
                known.append(version)
    return versions
