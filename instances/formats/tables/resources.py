"""The resources of a project, from a table's columns."""

import re

import numpy as np

from instances.errors import text_of
from instances.formats.building.draft import Draft
from instances.formats.building.machines import listed_machines, number_machines
from instances.formats.building.projects import Resource
from instances.formats.notes import Note
from instances.formats.options import flag
from instances.formats.tables.contents import filled
from instances.formats.tables.table import Table
from instances.formats.tables.titles import key
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.labels import label, note_lookalikes, plain_name
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count

_DEMAND = r"""["']?([^\W\d][^:=,;|"']*+)["']? ?[:=] ?(\d++)"""


def resource_columns(table: Table, capacity: object) -> list[int]:
    """The positions of the columns that are given a capacity, in a row of the table or by the caller."""
    names = set(map(key, capacity)) if isinstance(capacity, dict) else set()
    return [
        at
        for at in table.header.others()
        if table.header.titles[at] and (at in table.capacities or key(table.header.titles[at]) in names)
    ]


def resources_of(table: Table, draft: Draft) -> list[Resource]:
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
    resources += map(resource, resource_columns(table, given))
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
