"""A project from a table: the columns of its ids and of its resources, where their titles do not tell."""

import re

import numpy as np

from instances.errors import text_of
from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import listed_machines, number_machines
from instances.formats.building.task_links import LinkTable, are_all_found
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import Kind, bare, filled, kind_of
from instances.formats.tables.doubts import settled
from instances.formats.tables.table import Table, outline_of
from instances.formats.tables.titles import ID_ENDINGS, RESOURCE_NAMES
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.labels import key, label, note_lookalikes, plain_name
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count
from instances.model.problems import Problem

_DEMAND = r"""["']?([^\W\d][^:=,;|"']*+)["']? ?[:=] ?(\d++)"""


def project_of(table: Table, options: ReadOptions, note: Note, links: LinkTable | None) -> Problem:
    table = _with_ids(_with_resource_names(table, options), options, links)
    table = settled(table, options, note, _resource_columns(table, options.capacity))
    draft = table.draft(options, note)
    resources = _resources(table, draft)
    return build(draft, resources, outline=outline_of(table, draft), links=links)


def _with_resource_names(table: Table, options: ReadOptions) -> Table:
    """Only its cells tell whether a column such as "Resources" names them, or gives the demands on one.

    Beside a number of machines, or a column of demands, the names are no more than labels.
    """
    header = table.header
    is_settled = "resources" in options.column or options.machines or "demand" in header.fields
    for at in () if is_settled else header.others():
        if key(header.titles[at]) in RESOURCE_NAMES and kind_of(table.filled(at)) is Kind.TEXT:
            return table.with_field("resources", at)
    return table


def _with_ids(table: Table, options: ReadOptions, links: LinkTable | None) -> Table:
    """Links that cannot go by a project's ids or names go by another column that tells the tasks apart."""
    header, demands = table.header, _resource_columns(table, options.capacity)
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


def _resource_columns(table: Table, capacity: object) -> list[int]:
    """The positions of the columns that are given a capacity, in a row of the table or by the caller."""
    names = set(map(key, capacity)) if isinstance(capacity, dict) else set()
    return [
        at
        for at in table.header.others()
        if table.header.titles[at] and (at in table.capacities or key(table.header.titles[at]) in names)
    ]


def _resources(table: Table, draft: Draft) -> list[Resource]:
    """The `demand` column, every other column that is given a capacity, each machine and each named one."""
    header, given = table.header, draft.options.capacity
    spellings = {key(name): name for name in given} if isinstance(given, dict) else {}

    def resource(position: int, usual_demand: int = 0) -> Resource:
        title, cell = header.titles[position], table.capacities.get(position)
        capacity = None if cell is None else int(read_counts(cell, draft.notation)[0])
        return Resource(title, capacity, table.column(position), usual_demand)

    resources = []
    if "demand" in header.fields:
        resources = _by_name(draft.columns["demand"]) or [resource(header.fields["demand"], usual_demand=1)]
    resources += map(resource, _resource_columns(table, given))
    resources += _machines(draft.columns["machine"], draft.note) if "machine" in draft.columns else []
    if "resources" in draft.columns:
        resources += _by_name(draft.columns["resources"]) or _named(draft.columns["resources"])
    if len({key(each.name) for each in resources}) == len(resources):
        resources = [each._replace(name=spellings.get(key(each.name), each.name)) for each in resources]
    return resources or _implied(draft)


def _by_name(column: Column) -> list[Resource]:
    """From cells such as "R1: 3, R2: 1". None of them, if the cells are of another form."""
    texts = ["" if is_blank(cell) else text_of(cell).strip("{} ") for cell in column.cells]
    if not any(texts) or not all(re.fullmatch(f"(?:{_DEMAND}[,;|]? *)*+", text) for text in texts):
        return []
    pairs = [re.findall(_DEMAND, text) for text in texts]
    demands = [{name.strip(): amount for name, amount in each} for each in pairs]
    for row in (row for row in range(len(column)) if len(demands[row]) < len(pairs[row])):
        raise column.error(row, "names a resource twice")
    names = list(dict.fromkeys(name for each in demands for name in each))
    check_demand_count(len(column), len(names))
    return [
        Resource(name, None, Column([each.get(name) for each in demands], column.place)) for name in names
    ]


def _machines(column: Column, note: Note) -> list[Resource]:
    """Each machine is a resource of capacity 1. A task may need none."""
    rows = [row for row, cell in enumerate(column.cells) if not is_blank(cell)]
    lists = listed_machines(column)
    for row in (row for row in rows if is_many(column.cells[row]) or column.cells[row] in lists):
        raise column.error(row, "is not one machine: a choice of machines in a project is not supported")
    machine, labels = number_machines(column.take(rows))
    check_demand_count(len(column), len(labels))
    note_lookalikes("machines", labels, note)
    demand = np.zeros((len(labels), len(column)), dtype=np.int64)
    demand[machine, rows] = 1
    return [Resource(str(name), 1, Column(demand[at], column.place)) for at, name in enumerate(labels)]


def _named(column: Column) -> list[Resource]:
    """Each name, in any letter case, is a resource of capacity 1. If shared, it counts in percent."""
    percent: dict[str, tuple[str, dict[int, int]]] = {}
    for row, shares in enumerate(column.parse(_shares)):
        for name, share in shares:
            percent.setdefault(plain_name(name), (name, {}))[1][row] = share
    check_demand_count(len(column), len(percent))
    resources = []
    for name, shares_by_row in percent.values():
        demand = np.zeros(len(column), np.int64)
        demand[list(shares_by_row)] = list(shares_by_row.values())
        parts = 100 if (demand % 100).any() else 1
        resources.append(
            Resource(name, 1, Column(demand * parts // 100, column.place), parts=parts, is_listed=True)
        )
    return resources


def _shares(cell: object) -> list[tuple[str, int]]:
    """From "Fitter, Welder[50%]" to each name and its percentage. "Sand[3 t]" is material, no resource."""
    text = ";".join(map(label, cell)) if isinstance(cell, list | tuple) else label(cell)
    items = re.split(r"[,;|\n](?![^\[]*\])", text)
    shares = []
    for item in filled([item.strip() for item in items]):
        match = re.fullmatch(r"(?!\d+ )([^\[\]]+?) ?(?:\[(\d{1,9}) ?%\]|(\[[\d.,]+ [^\W\d].*\]))?", item)
        if not match:
            raise CellError("must list resources as in Fitter, Welder[50%], Crew[200%]")
        shares += [] if match[3] else [(match[1], int(match[2] or 100))]
    return shares


def _implied(draft: Draft) -> list[Resource]:
    """With no demands, each task takes one of the machines that the caller gives."""
    if isinstance(draft.options.machines or draft.options.capacity, int):
        return [Resource("R1", None, Column(np.ones(len(draft), dtype=np.int64), str))]
    draft.note(
        "the project has no resource, so only precedences hold tasks back;"
        f" make a column one with a row named 'capacity', or with {flag('capacity', 'TITLE=C')}"
    )
    return []
