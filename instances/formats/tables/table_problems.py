"""From a table's columns to the problem that they describe."""

from instances.errors import InputError, quoted
from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.own_calendars import MOST_CALENDARS
from instances.formats.building.task_links import LinkTable
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import holds_names
from instances.formats.tables.doubts import settled
from instances.formats.tables.plant_columns import with_plant_cells, with_plant_fields
from instances.formats.tables.plant_sheets import PlantSheets
from instances.formats.tables.project_columns import (
    implied_resources,
    machine_resources,
    with_ids,
    with_resource_names,
)
from instances.formats.tables.resource_columns import ResourceColumns, read_resources, resource_columns
from instances.formats.tables.shop_columns import as_shop, review_shop, with_shop_cells
from instances.formats.tables.table import Table, outline_of
from instances.model.problems import Problem


def build_table(
    table: Table,
    options: ReadOptions,
    note: Note,
    links: LinkTable | None = None,
    sheets: PlantSheets | None = None,
) -> Problem:
    """Precedences make a project, unless its rows are those of a shop. Else machines make a shop, and else
    the jobs share the resources that the caller gives. `links` and `sheets` stand beside the table."""
    sheets, header = sheets or PlantSheets([], options, note), table.header
    is_unnamed = "name" not in {*header.fields, *options.column} and 0 in header.others()
    if is_unnamed and holds_names(header.titles[0], table.sample(0)):
        table = table.with_field("name", 0)
    if header.is_project:
        table = with_resource_names(table, options)
        table = with_ids(table, resource_columns(table, options, []).of_amounts, options, links)
        table = as_shop(table, options, note, sheets.has_centres) or table

    is_overridden = options.sizing or (table.header.is_project and options.machines)
    demands = resource_columns(table, options, [] if is_overridden else sheets.resource_names())
    table = with_plant_fields(table._replace(demands=demands.positions), options, sheets.has_calendars)
    table = settled(table, options, note, demands.positions)
    draft = with_plant_cells(table, table.draft(options, note))
    if table.header.is_shop:
        return _shop(table, with_shop_cells(draft), demands, links, sheets)
    if table.header.is_project:
        return _project(table, draft, demands, links, sheets)
    return _jobs(table, draft, demands, sheets)


def _shop(
    table: Table, draft: Draft, demands: ResourceColumns, links: LinkTable | None, sheets: PlantSheets
) -> Problem:
    draft, resources = sheets.added_to_shop(draft, _resources_with_capacity(table, draft, demands))
    for name in () if resources else draft.options.named_capacities:
        raise InputError(
            f"no column is titled {quoted(name)}, and none such as Operator or Tool names it;"
            f" choose one that does with {flag('column', 'resources=TITLE')}"
        )
    shop = build(draft, resources or None, links, is_shop=True)
    review_shop(shop, draft)
    return shop


def _project(
    table: Table, draft: Draft, demands: ResourceColumns, links: LinkTable | None, sheets: PlantSheets
) -> Problem:
    """Beside both a number of machines and named resources, each task takes one of the machines."""
    machines = machine_resources(draft.columns["machine"], draft.note) if "machine" in draft.columns else []
    resources = read_resources(table, draft, demands, machines) or implied_resources(draft)
    draft, resources = sheets.added_to(draft, resources, ())
    outline, options = outline_of(table, draft), draft.options
    is_shop = bool(options.machines and options.named_capacities) and not (machines or outline)
    return build(draft, resources, links, outline=outline, is_shop=is_shop and "active" not in draft.columns)


def _jobs(table: Table, draft: Draft, demands: ResourceColumns, sheets: PlantSheets) -> Problem:
    """With named resources, jobs take a machine only if the caller or a sheet gives some."""
    options, is_pool = draft.options, isinstance(draft.options.capacity, int)
    resources = [] if is_pool else _resources_with_capacity(table, draft, demands)
    takes_machines = not (is_pool or options.sizing or ("demand" in draft.columns and not resources))
    labels = sheets.machine_labels() if takes_machines else None
    numbers = range(1, min(options.machines or 1, MOST_CALENDARS) + 1) if takes_machines else ()
    draft, resources = sheets.added_to(draft, resources, labels or numbers)
    is_shop = bool(labels or (resources and options.machines))
    if resources and not is_shop:
        draft.note(
            f"only resources hold the jobs back; if each takes a machine too, give {flag('machines', 'M')}"
        )
    return build(draft, resources or None, is_shop=is_shop, machine_labels=labels)


def _resources_with_capacity(table: Table, draft: Draft, demands: ResourceColumns) -> list[Resource]:
    """Outside a project, a column of `demand` alone makes no named resource."""
    is_limited = draft.options.capacity is not None and (table.header.is_shop or demands.known)
    if is_limited or demands.positions or demands.are_in_fields or "resources" in draft.columns:
        return read_resources(table, draft, demands)
    return []
