"""Reads a shop from a spreadsheet: a routing, alone or with a planner's other sheets.

The work is done in stages, and each has its modules:

1. Find the tables. `sheets` knows a planner's sheets and their columns. `routing_table` finds the
   routing, `pairs` rewrites one that has a row for each job, and `unknown` says what is missing.
2. Find where the routing has its times: its `layout` is a `long` table or a `matrix`.
3. Drop the rows of `totals`, and give each other row its job and operation (`labels`).
4. Claim the columns of numbers and dates (`columns`), and settle the unit and the start (`times`).
5. Read the rows of `routing` and of `orders`. Those may come `after` others, and have `components`.
6. Read the `machines` and the `staff`, which is the `workers` and the tools. With the `demands` of
   the routing's rows, they give the `ways` to run each operation.
7. Put the `shop` together. Its `steps` have the ways that `pins` and the `meetings` of `shifts`
   allow. Its `calendars` hold shifts, `closures` and overtime as far as the `horizon`.
8. Add what does not change the shop: its `texts`, and the `progress` with the `subjects` of its
   rows. Warn of `idle_periods`. Both of those ask for the `presence` of machines and workers.
9. Report how each column was used, and warn of the others.

A new column needs phrases in headings.csv and a role in `sheets` or `routing_table`. To let users
name it, add the role in `formats/options.py` too. If it holds numbers, list it in
`spreadsheet/table.py`, and if durations or dates, claim it in `columns`. A new sheet needs an entry
in `sheets`, and a module that reads it for `shop`.
"""

from dipso_core.formats.instance.draft import Draft
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import sheets_of
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES, TEXT_ROLES
from dipso_core.formats.spreadsheet.table import joined_names

from .after import with_predecessors
from .columns import claim_columns
from .components import Bill
from .demands import STAFF_ROLES
from .labels import RowLabels, read_labels
from .layout import Layout
from .long import long_layout
from .machines import find_group_columns
from .matrix import matrix_layout
from .orders import Order, orders_in_routing, read_orders
from .routing import Routes, read_routes
from .routing_table import ORDER_ROLES, ROUTING_ROLES, check_named_columns, find_routing_table
from .settings import Settings, read_settings
from .sheets import SHEETS, Tables, order_table, planners_sheets, planners_tables, sheets_in_folder
from .shop import ShopBuilder
from .texts import Texts
from .times import TimeReader
from .totals import leave_out_last_total, leave_out_totals


def read_tables(source: Source, wants_costs: bool, now: object = None) -> Draft:
    """Read a file or a folder. A column of costs is read only if something asks for costs."""
    sheets = sheets_in_folder(source) if source.path.is_dir() else sheets_of(source)
    known_sheets = planners_sheets(source, sheets)
    tables = planners_tables(known_sheets)
    orders = tables.get("orders")
    settings = read_settings(source, tables.get("settings"))

    candidates = {"routing": known_sheets["routing"]} if known_sheets else sheets
    roles = _routing_roles(source, tables, settings, wants_costs)
    routing = find_routing_table(source, candidates, roles)
    tables["routing"] = routing
    check_named_columns(source, list(tables.values()))
    if "machines" in tables:
        find_group_columns(tables["machines"])
    layout = _layout(tables)

    if orders:
        leave_out_totals(orders, orders.having("quantity"))
    for name in ("components", "machines", "workers"):
        if name in tables and (name != "machines" or tables[name].has("count")):
            leave_out_last_total(tables[name])
    leave_out_totals(routing, layout.time_columns)
    labels = read_labels(routing, is_long=not layout.is_matrix, is_by_product=orders is not None)
    times = TimeReader(source, settings, claim_columns(tables, layout), now)

    routes = read_routes(routing, layout, labels, times)
    jobs = _jobs(tables, labels, routes, times)
    draft = ShopBuilder(source, tables, settings, times, routes, jobs).draft(
        Texts(tables, labels, routes)
    )

    if known_sheets:
        _report_sheets(tables)
    elif len(sheets) > 1 and routing.source.sheet:
        routing.report(f"sheet {routing.source.sheet!r}, {layout.name}")
    else:
        routing.report(layout.name)
    source.notes.append(times.description)
    return draft


def _routing_roles(
    source: Source, tables: Tables, settings: Settings, wants_costs: bool
) -> list[str]:
    roles = list(ROUTING_ROLES)
    if "orders" not in tables:
        roles += ORDER_ROLES
    is_objective = wants_costs or "cost" in (settings.objectives or ())
    if is_objective or "cost" in source.options.named_columns:
        roles.append("cost")
    # Unless the user names them, these are looked for among the columns that the times leave.
    spare_roles = (*STAFF_ROLES, "after", *TEXT_ROLES)
    return roles + [role for role in spare_roles if role in source.options.named_columns]


def _jobs(tables: Tables, labels: RowLabels, routes: Routes, times: TimeReader) -> list[Order]:
    """Return the orders, each followed by its parts."""
    bill = Bill(tables["components"], routes) if "components" in tables else None
    if table := tables.get("orders"):
        orders = read_orders(table, routes, times)
        orders = with_predecessors(table, table.cells("order", "job"), orders)
    else:
        orders = orders_in_routing(tables["routing"], labels.jobs, routes, times)
        orders = bill.top_level(orders) if bill else orders
        orders = with_predecessors(tables["routing"], labels.jobs, orders)
    return bill.exploded(orders) if bill else orders


def _layout(tables: Tables) -> Layout:
    routing = tables["routing"]
    has_quantity = order_table(tables).has("quantity")
    if routing.has(*MACHINE_ROLES):
        known_machines: list[str] = []
        if machines := tables.get("machines"):
            known_machines += [*machines.cells(*MACHINE_ROLES), *machines.cells("work_centre")]
        layout = long_layout(routing, has_quantity, known_machines)
    else:
        layout = matrix_layout(routing)

    per_unit = layout.per_unit_columns
    if per_unit and not has_quantity:
        hint = routing.source.options.columns_hint(time=joined_names(per_unit))
        raise routing.source.error(
            routing.header_line,
            f"has times per unit under {per_unit[0].name!r}, but no column gives a quantity. "
            f"If each job is one unit, set {hint}",
        )
    return layout


def _report_sheets(tables: Tables) -> None:
    for name in SHEETS:
        if name in tables and name != "settings":
            tables[name].report(name)
