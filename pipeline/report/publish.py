"""Write a sweep's report to the store, and print its main tables."""

import logging
from collections.abc import Iterator, Mapping, Sequence

from dipso_core.support import to_csv
from dipso_core.words import plural
from pipeline.analysis import paper
from pipeline.analysis.budget import budget_in_words
from pipeline.analysis.comparisons import MAX_METHODS_IN_ALL_PAIRS
from pipeline.analysis.study import Study
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.run_file import Run
from pipeline.store.store import Store

from .fairness import warnings_about
from .figures import Picture, pictures
from .findings import findings, partial_warning
from .tables import best_known, claims, comparisons, fronts, methods, scores, standings
from .tables.table import Table
from .writers import latex
from .writers.markdown import to_markdown
from .writers.page import to_html
from .writers.terminal import print_table

log = logging.getLogger("dipso")
MAX_CAUSES = 20
MAX_PRINTED_ROWS = 30  # of a comparison


def publish(store: Store, sweep: Sweep, runs: Mapping[str, Run], with_figures: bool = True) -> bool:
    """Return whether the report covers every run of the sweep, and finds none in error."""
    study = Study.of(sweep, runs)
    tables = {table.name: table for table in _tables(study)}
    found, warnings = list(findings(study, tables)), list(warnings_about(study))
    drawn = pictures(study, store) if with_figures and study.cases else []
    files = dict(_files(study, list(tables.values()), drawn))
    files["index.html"] = to_html(study, warnings, found, tables, drawn).encode(errors="replace")
    store.write_report(sweep.name, files)

    for table in _printed(study, tables):
        print_table(table)
    print(
        "",
        *found,
        f"Report: {store.where(f'reports/{sweep.name}/index.html')}",
        sep="\n",
        flush=True,
    )
    for warning in warnings:
        log.warning("warning: %s", warning)
    if study.missing:
        log.error(
            "%s",
            "\n  ".join(
                [
                    f"{partial_warning(study)} The sweep's command runs what is missing.",
                    *_causes(study),
                ]
            ),
        )
    for result in (impossible := best_known.impossible_results(study)):
        log.error("%s. Check the store with dipso verify.", result)
    return not study.missing and not impossible


def _causes(study: Study) -> Iterator[str]:
    """Each once. The report lists every run."""
    entries: dict[str, list[Entry]] = {}
    for entry in study.missing:
        if cause := study.sweep.failures.get(entry.run_id):
            entries.setdefault(cause, []).append(entry)
    for cause, (first, *others) in list(entries.items())[:MAX_CAUSES]:
        yield f"{first}: {cause}" + (f" (and {len(others):,} more)" if others else "")
    if len(entries) > MAX_CAUSES:
        yield f"and {plural(len(entries) - MAX_CAUSES, 'other cause')}"


def _tables(study: Study) -> Iterator[Table]:
    if study.missing:
        yield scores.missing_runs(study)
    if study.cases:
        yield from fronts.paper_tables(study)
        yield from standings.comparisons(study)
        for make in (
            methods.parameters,
            methods.budget,
            scores.summary,
            scores.quality,
            scores.convergence,
            scores.each_run,
        ):
            yield make(study)
        yield fronts.pooled_fronts(study)
        for make_some in (
            claims.claims,
            comparisons.grid,
            best_known.best_known,
            comparisons.ranks,
            comparisons.other_ranks,
            comparisons.tests,
            comparisons.coverage,
        ):
            yield from make_some(study)


def _printed(study: Study, tables: Mapping[str, Table]) -> list[Table]:
    """The paper's tables, or else those that say most about the methods."""
    papers = [name for name, table in tables.items() if table.is_the_papers]
    is_small = (
        len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS and len(study.cases) <= MAX_PRINTED_ROWS
    )
    if "grid" in tables:
        names = ["grid"]
    elif papers and len(paper.readings_in(study)) > 1:
        names = ["table_1", "table_2", "table_3", "table_4", "claims"]
    elif len(papers) == 8:
        names = papers
    elif len(study.methods) == 1:
        names = [*papers, "summary"] if papers else ["fronts", "summary", "best_known_families"]
    elif is_small or "ranks" not in tables:
        names = [
            *papers,
            "parameters",
            "budget",
            *(name for name in tables if name.startswith("comparison_")),
        ]
    else:
        names = ["parameters", "budget", "ranks", "ranks_igd_plus", "best_known_families"]
    shown = [tables[name] for name in names if name in tables and tables[name].grids]
    return [table for table in shown if table.name != "fronts" or len(table.grids) <= 4]


def _files(
    study: Study, tables: Sequence[Table], drawn: Sequence[Picture]
) -> Iterator[tuple[str, bytes]]:
    budget = budget_in_words(study) if study.cases else ""
    for table in tables:
        yield (
            f"{table.name}.csv",
            to_csv(list(table.records[0]), [list(record.values()) for record in table.records]),
        )
        if table.grids:
            yield f"{table.name}.md", to_markdown(table, budget).encode(errors="replace")
            yield (
                f"{table.name}.tex",
                latex.to_latex(table, study.sweep.stem, budget).encode(errors="replace"),
            )
    yield "tables.tex", latex.document([table.name for table in tables if table.grids]).encode()
    for picture in drawn:
        yield f"figures/{picture.name}.png", picture.png
        yield f"figures/{picture.name}.pdf", picture.pdf
