"""Shops in spreadsheets: a routing in one of its layouts, alone or with a planner's other sheets."""

from collections.abc import Collection

from dipso_core.formats.instance.draft import Draft
from dipso_core.formats.names import listed, name_key, nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import Sheets, likeliest_table, only_table, sheets_of
from dipso_core.formats.spreadsheet.table import Table, headings_named

from .choices import Layout
from .labels import JOB_ROLES, read_labels
from .long import long_layout
from .matrix import matrix_layout
from .orders import orders_in_routing, read_orders, take_order_columns
from .pairs import side_by_side, two_grids
from .routing import number_column, read_routing
from .settings import Settings, read_settings
from .sheets import COLUMNS, planners_sheets, planners_table, sheets_in_folder
from .shop import ShopBuilder
from .times import Times
from .totals import leave_out_totals
from .unknown import missing_roles, unknown_headings

ROLES = (
    *JOB_ROLES,
    "operation",
    "sequence",
    "machines",
    "machine",
    "time_per_unit",
    "time",
    "setup",
    "wait",
    "family",
)
TERMS = ("release", "due", "weight", "quantity")


def is_header(roles: Collection[str]) -> bool:
    job, operation, machine, time = (
        not set(roles).isdisjoint(kind)
        for kind in (
            JOB_ROLES,
            ("operation", "sequence"),
            ("machine", "machines"),
            ("time", "time_per_unit"),
        )
    )
    return job and (operation or (machine and time))


def read_tables(source: Source, wants_costs: bool) -> Draft:
    sheets = sheets_in_folder(source) if source.path.is_dir() else sheets_of(source)
    planners = planners_sheets(source, sheets) or {}
    tables = {name: table for name in COLUMNS if (table := planners_table(name, planners))}
    orders, settings = tables.get("orders"), read_settings(source, tables.get("settings"))
    wants_costs |= "cost" in (*source.options.named_columns, *(settings.objectives or ()))
    roles = (*ROLES, *(() if orders else TERMS), *["cost"] * wants_costs)
    tables["routing"] = table = _routing_table(
        source, {"routing": planners["routing"]} if planners else sheets, roles
    )
    _check_named_columns(source, list(tables.values()))
    layout = _layout(tables)
    if orders:
        leave_out_totals(orders, orders.having("quantity"))
    leave_out_totals(table, layout.times)
    labels = read_labels(table, layout.machines is None, is_by_product=bool(orders))
    times = _times(source, tables, layout, settings)
    routing = read_routing(table, layout, labels, times)
    jobs = (
        read_orders(orders, routing, times)
        if orders
        else orders_in_routing(table, labels.jobs, routing, times)
    )
    draft = ShopBuilder(source, tables, settings, times, routing, jobs).draft()
    for name in ("orders", "routing", "machines", "closures", "changeovers"):
        if name in tables:
            sheet = (
                f"sheet {table.source.sheet!r}, " if len(sheets) > 1 and table.source.sheet else ""
            )
            tables[name].account(f"{name if planners else sheet + layout.name}")
    source.notes.append(times.description)
    return draft


def _routing_table(source: Source, sheets: Sheets, roles: tuple[str, ...]) -> Table:
    table = only_table(source, sheets, roles, is_header)
    if table is None and (table := two_grids(sheets)):
        return table
    if table is None:
        tables = [
            table
            for grids in sheets.values()
            if (table := likeliest_table(grids, roles)) and table.lines
        ]
        if not tables:
            raise source.error(None, "it holds no table with a header and rows under it")
        table = max(tables, key=lambda table: (len(table.having(*roles)), len(table.lines)))
        if source.options.format in ("flowshop", "parallel") and not table.having(*JOB_ROLES):
            table.columns[0].role = "job"
    if not table.lines:
        raise table.source.error(table.header, "is a header with no rows under it")
    table = side_by_side(table) or table
    if missing_roles(table):
        if not source.path.is_dir() and len(sheets) == 1 and "routing" not in sheets:
            _check_named_columns(source, [table])
        raise unknown_headings(table)
    if len(sheets) > 1 and table.source.sheet:
        source.notes.append(
            f"other sheets, which are left out: {listed(name for name in sheets if name != table.source.sheet)}"
        )
    return table


def _check_named_columns(source: Source, tables: list[Table]) -> None:
    names = list(dict.fromkeys(column.name for table in tables for column in table.columns))
    for role, given in source.options.named_columns.items():
        for heading in headings_named(given, names):
            if name_key(heading) not in map(name_key, names):
                cause = f"columns has {role}={heading}, but the headings are {listed(names, 40)}"
                raise source.error(None, f"{cause}; did you mean {nearest(heading, names)!r}?")


def _layout(tables: dict[str, Table]) -> Layout:
    """With its columns, and those of the jobs' terms, marked as used."""
    table = tables["routing"]
    jobs = tables.get("orders", table)
    if table.having("machine", "machines"):
        known = (
            tables["machines"].having("machine", "machines")[0].cells
            if "machines" in tables
            else ()
        )
        layout = long_layout(table, bool(jobs.having("quantity")), list(known))
    else:
        layout = matrix_layout(table)
    per_unit = [column for column in layout.times if column.role == "time_per_unit"]
    if per_unit and not jobs.having("quantity"):
        hint = table.source.options.columns_hint(time="+".join(column.name for column in per_unit))
        cause = f"has times per unit under {per_unit[0].name!r}, but no column gives a quantity"
        raise table.source.error(table.header, f"{cause}. If each job is one unit, set {hint}")
    return layout


def _times(source: Source, tables: dict[str, Table], layout: Layout, settings: Settings) -> Times:
    table = tables["routing"]
    for column in layout.times:
        table.check(
            column, "machines" if layout.machines else (column.role or "").replace("_", " ")
        )
    lengths = [
        *layout.times,
        *filter(None, (number_column(table, role) for role in ("setup", "wait"))),
    ]
    table.take("family")
    number_column(table, "cost")
    jobs = tables.get("orders", table)
    take_order_columns(
        jobs, any(column.role == "time_per_unit" for column in layout.times), layout.times
    )
    moments = [(jobs, column) for column, what in jobs.used.items() if what in ("release", "due")]
    if closures := tables.get("closures"):
        moments += [
            (closures, closures.use(closures.having(role)[0], role)) for role in ("from", "to")
        ]
    if changeovers := tables.get("changeovers"):
        lengths.append(changeovers.use(changeovers.having("time")[0], "time"))
    machines = tables.get("machines")
    needs_unit = bool(
        machines and any(any(column.cells) for column in machines.having("cost_per_hour", "shifts"))
    )
    return Times(source, settings, lengths, moments, needs_unit)
