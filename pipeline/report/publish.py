"""Write a sweep's report to the store, and print its main tables."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from dipso_core.internal import to_csv
from dipso_core.words import plural
from pipeline.analysis import paper
from pipeline.analysis.budget import budget_in_words
from pipeline.analysis.comparisons import MAX_METHODS_IN_ALL_PAIRS
from pipeline.analysis.study import Study
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.run_file import Run
from pipeline.store.store import Store

from .fairness import warnings_about
from .findings import findings, partial_warning
from .picture import Picture
from .tables import best_known, claims, comparisons, fronts, methods, scores, standings
from .tables.paper_tables import NUMERALS, paper_tables
from .tables.table import ReportTable
from .writers import latex
from .writers.markdown import to_markdown
from .writers.page import linked_files, to_html
from .writers.terminal import print_table

log = logging.getLogger("dipso")
MAX_CAUSES = 20
MAX_PRINTED_ROWS = 30  # of a comparison
MAX_PRINTED_TABULARS = 4  # of the pooled fronts


class Report(NamedTuple):
    tables: dict[str, ReportTable]  # by name
    findings: list[str]
    warnings: list[str]
    files: dict[str, bytes]  # by their paths in the report's folder


def build_report(store: Store, study: Study, with_figures: bool) -> Report:
    """Make a report without writing or printing it."""
    tables = {table.name: table for table in _tables(study)}
    found = list(findings(study, tables))
    warnings = list(warnings_about(study))
    drawn: list[Picture] = []
    if with_figures and study.cases:
        from .figures import pictures  # only here, as matplotlib is slow to import

        drawn = pictures(study, store)
    files = dict(_files(study, list(tables.values()), drawn))
    files["index.html"] = _encoded(to_html(study, warnings, found, tables, drawn))
    return Report(tables, found, warnings, files)


def last_built(store: Store, sweep: Sweep) -> set[str]:
    """Return the paths of the tables and figures that the last build left in a report's folder.

    They are those that its page links to, so a file that the user put there is never among them.
    """
    folder = f"reports/{sweep.name}"
    present = {name.removeprefix(f"{folder}/") for name in store.files(folder, "")}
    if "index.html" not in present:
        return set()
    return present & linked_files(store.read(f"{folder}/index.html").decode(errors="replace"))


def publish(store: Store, sweep: Sweep, runs: Mapping[str, Run], with_figures: bool = True) -> bool:
    """Write and print a report. Return whether it has all the sweep's runs, and none in error."""
    study = Study.of(sweep, runs)
    report = build_report(store, study, with_figures)
    for stale in last_built(store, sweep) - report.files.keys():
        store.remove(f"reports/{sweep.name}/{stale}")
    store.write_report(sweep.name, report.files)

    for table in _tables_to_print(study, report.tables):
        print_table(table)
    page = store.where(f"reports/{sweep.name}/index.html")
    print("", *report.findings, f"Report: {page}", sep="\n", flush=True)
    for warning in report.warnings:
        log.warning("warning: %s", warning)
    errors = list(_errors(study))
    for error in errors:
        log.error("%s", error)
    return not errors


def _errors(study: Study) -> Iterator[str]:
    if study.missing:
        heading = f"{partial_warning(study)} The sweep's command runs what is missing."
        yield "\n  ".join([heading, *_causes(study)])
    for result in best_known.impossible_results(study):
        yield f"{result}. Check the store with dipso verify."


def _causes(study: Study) -> Iterator[str]:
    """Name each cause of failure once. The report itself lists every missing run."""
    by_cause: dict[str, list[Entry]] = {}
    for entry in study.missing:
        if cause := study.sweep.failures.get(entry.run_id):
            by_cause.setdefault(cause, []).append(entry)
    for cause, (first, *others) in list(by_cause.items())[:MAX_CAUSES]:
        more = f" (and {len(others):,} more)" if others else ""
        yield f"{first}: {cause}{more}"
    if len(by_cause) > MAX_CAUSES:
        yield f"and {plural(len(by_cause) - MAX_CAUSES, 'other cause')}"


def _tables(study: Study) -> Iterator[ReportTable]:
    if study.missing:
        yield scores.missing_runs(study)
    if not study.cases:
        return
    yield from paper_tables(study)
    yield from standings.comparisons(study)
    yield methods.parameters(study)
    yield methods.budget(study)
    yield scores.summary(study)
    yield scores.quality(study)
    yield scores.convergence(study)
    yield scores.each_run(study)
    yield fronts.pooled_fronts(study)
    yield from claims.claims(study)
    yield from comparisons.grid_search(study)
    yield from best_known.best_known(study)
    yield from comparisons.ranks(study)
    yield from comparisons.other_ranks(study)
    yield from comparisons.tests(study)
    yield from comparisons.coverage(study)


def _tables_to_print(study: Study, tables: Mapping[str, ReportTable]) -> Iterator[ReportTable]:
    for name in _main_tables(study, tables):
        if name not in tables or not tables[name].tabulars:
            continue
        is_too_long = name == "fronts" and len(tables[name].tabulars) > MAX_PRINTED_TABULARS
        if not is_too_long:
            yield tables[name]


def _main_tables(study: Study, tables: Mapping[str, ReportTable]) -> list[str]:
    """Name the paper's tables, or else those that say most about the methods."""
    if "grid" in tables:
        return ["grid"]
    of_paper = [name for name, table in tables.items() if table.is_the_papers]
    if of_paper and len(paper.readings_in(study)) > 1:
        return ["table_1", "table_2", "table_3", "table_4", "claims"]
    if len(of_paper) == len(NUMERALS):
        return of_paper
    if len(study.methods) == 1:
        return [*of_paper, "summary"] if of_paper else ["fronts", "summary", "best_known_families"]
    is_large = len(study.methods) > MAX_METHODS_IN_ALL_PAIRS or len(study.cases) > MAX_PRINTED_ROWS
    if is_large and "ranks" in tables:
        return ["parameters", "budget", "ranks", "ranks_igd_plus", "best_known_families"]
    by_instance = [name for name in tables if name.startswith("comparison_")]
    return [*of_paper, "parameters", "budget", *by_instance]


def _files(
    study: Study, tables: Sequence[ReportTable], drawn: Sequence[Picture]
) -> Iterator[tuple[str, bytes]]:
    budget = budget_in_words(study)
    for table in tables:
        header = list(table.records[0])
        rows = [list(record.values()) for record in table.records]
        yield f"{table.name}.csv", to_csv(header, rows)
        if table.tabulars:
            yield f"{table.name}.md", _encoded(to_markdown(table, budget))
            yield f"{table.name}.tex", _encoded(latex.to_latex(table, study.sweep.stem, budget))
    yield "tables.tex", _encoded(latex.document([table.name for table in tables if table.tabulars]))
    for picture in drawn:
        yield f"figures/{picture.name}.png", picture.png
        yield f"figures/{picture.name}.pdf", picture.pdf


def _encoded(text: str) -> bytes:
    """A label that comes from a file's name need not be valid Unicode."""
    return text.encode(errors="replace")
