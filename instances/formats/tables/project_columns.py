"""A project in a table: the columns of its ids and its resources, where their titles do not tell."""

import numpy as np

from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import listed_machines, number_machines
from instances.formats.building.task_links import LinkTable, are_all_found
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import Kind, bare, kind_of
from instances.formats.tables.table import Table
from instances.formats.tables.titles import ID_ENDINGS, RESOURCE_NAMES
from instances.formats.values.column import Column, is_blank, is_many
from instances.formats.values.labels import key, note_lookalikes
from instances.model.limits import check_demand_count


def with_resource_names(table: Table, options: ReadOptions) -> Table:
    """Only its cells tell whether a column such as "Resources" names them, or gives the demands on one.

    Beside a number of machines, or a column of demands, the names are no more than labels.
    """
    header = table.header
    is_settled = "resources" in options.column or options.machines or "demand" in header.fields
    for at in () if is_settled else header.others():
        if key(header.titles[at]) in RESOURCE_NAMES and kind_of(table.filled(at)) is Kind.TEXT:
            return table.with_field("resources", at)
    return table


def with_ids(table: Table, demands: list[int], options: ReadOptions, links: LinkTable | None) -> Table:
    """Links that cannot go by a project's ids or names go by another column that tells the tasks apart."""
    header = table.header
    own = [header.fields[field] for field in ("id", "wbs", "name") if field in header.fields]
    others = [at for at in header.others() if at == 0 or key(header.titles[at]).endswith(ID_ENDINGS)]
    keys = {at: each for at in own + others if at not in demands and (each := _keys(table.column(at)))}
    has_ids = bool(own) and own[0] in keys
    if "id" in options.column or not keys or (has_ids and keys.keys() <= {*own}):
        return table
    draft = table.draft(options, lambda _: None)
    found = next((at for at in keys if are_all_found(draft, keys[at], links)), None)
    return table if found is None or (has_ids and found in own) else table.with_field("id", found)


def _keys(column: Column) -> list[str]:
    """A column's cells as text, if each row has one of its own. Else none."""
    keys = [bare(cell) for cell in column.cells if not (is_blank(cell) or is_many(cell))]
    return keys if len(set(keys)) == len(column) else []


def machine_resources(column: Column, note: Note) -> list[Resource]:
    """Each machine is a resource of capacity 1. A task may need none."""
    rows = [row for row, cell in enumerate(column.cells) if not is_blank(cell)]
    lists = listed_machines(column)
    for row in (row for row in rows if is_many(column.cells[row]) or column.cells[row] in lists):
        raise column.error(
            row,
            "is not one machine: a choice of machines in a project with an outline is not supported",
        )
    machine, labels = number_machines(column.take(rows))
    check_demand_count(len(column), len(labels))
    note_lookalikes("machines", labels, note)
    demand = np.zeros((len(labels), len(column)), dtype=np.int64)
    demand[machine, rows] = 1
    return [Resource(str(name), 1, Column(demand[at], column.place)) for at, name in enumerate(labels)]


def implied_resources(draft: Draft) -> list[Resource]:
    """With no demands, each task takes one of the machines that the caller gives."""
    if isinstance(draft.options.machines or draft.options.capacity, int):
        return [Resource("R1", None, Column(np.ones(len(draft), dtype=np.int64), str))]
    draft.note(
        "the project has no resource, so only precedences hold tasks back;"
        f" make a column one with a row named 'capacity', or with {flag('capacity', 'TITLE=C')}"
    )
    return []
