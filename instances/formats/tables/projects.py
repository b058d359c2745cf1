"""A table with precedences as a project: its resources, and its summary rows."""

import re

import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.building.outline import Outline
from instances.formats.building.projects import Resource
from instances.formats.building.shops import number_machines
from instances.formats.options import flag
from instances.formats.tables.table import Table
from instances.formats.tables.titles import key
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.labels import label, plain_name
from instances.formats.values.quantities import read_counts
from instances.formats.values.units import unit_seconds
from instances.model.limits import check_demand_count

LEAST_INDENT = 2
"""One space before a name is a slip."""


def resource_columns(table: Table, capacity: object) -> list[int]:
    """The positions of the columns that are given a capacity, in a row of the table or by the caller."""
    names = set(map(key, capacity)) if isinstance(capacity, dict) else set()
    return [
        at for at in table.header.others() if at in table.capacities or key(table.header.titles[at]) in names
    ]


def resources_of(table: Table, draft: Draft) -> list[Resource]:
    """The `demand` column, every other column that is given a capacity, each machine and each named one."""
    header, given = table.header, draft.options.capacity
    spellings = {key(name): name for name in given} if isinstance(given, dict) else {}

    def resource(position: int, usual_demand: int = 0) -> Resource:
        title, cell = header.titles[position], table.capacities.get(position)
        capacity = None if cell is None else int(read_counts(cell, draft.notation)[0])
        return Resource(title, capacity, table.column(position), usual_demand)

    resources = [resource(header.fields["demand"], usual_demand=1)] if "demand" in header.fields else []
    resources += map(resource, resource_columns(table, given))
    resources += _machines(draft.columns["machine"]) if "machine" in draft.columns else []
    resources += _named(draft.columns["resources"]) if "resources" in draft.columns else []
    respelt = {each.name: spellings.get(key(each.name), each.name) for each in resources}
    is_unambiguous = len(set(respelt.values())) == len(respelt)
    return (
        [each._replace(name=respelt[each.name]) for each in resources if is_unambiguous]
        or resources
        or _implied(draft)
    )


def _machines(column: Column) -> list[Resource]:
    """Each machine is a resource of capacity 1. A task may need none."""
    rows = [row for row, cell in enumerate(column.cells) if not is_blank(cell)]
    machine, labels = number_machines(column.take(rows))
    check_demand_count(len(column), len(labels))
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
        resources.append(Resource(name, 1, Column(demand * parts // 100, column.place), parts=parts))
    return resources


def _shares(cell: object) -> list[tuple[str, int]]:
    """From "Fitter, Welder[50%]" to each name and its percentage."""
    items = (
        map(label, cell)
        if is_many(cell) and not isinstance(cell, dict)
        else re.split(r"[,;|\n]", label(cell))
    )
    shares = []
    for item in (item.strip() for item in items if not is_blank(item)):
        match = re.fullmatch(r"([^\[\]]+?) ?(?:\[(\d{1,9}) ?%\])?", item)
        if not match:
            raise CellError("must list resources as in Fitter, Welder[50%]")
        shares.append((match[1], int(match[2] or 100)))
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


def outline_of(table: Table, draft: Draft) -> Outline | None:
    """By outline level or WBS; failing those, by indentation or by ids with dots."""
    columns = draft.columns
    if draft.options.column.get("level") == "":
        return None
    if "level" in columns:
        return Outline.of_levels(read_counts(columns["level"], draft.notation).tolist(), is_certain=True)
    if "wbs" in columns:
        return Outline.of_codes(columns["wbs"].parse(label), is_certain=True)
    if "name" not in columns or "wbs" in draft.options.column:
        return None
    indents = table.indents(table.header.fields["name"])
    if (
        indents
        and indents[0] == min(indents)
        and not _are_right_aligned(indents, columns["name"].parse(label))
    ):
        levels = [(indent - indents[0]) // LEAST_INDENT for indent in indents]
        if any(levels):
            return Outline.of_levels(levels, is_certain=False)
    ids = columns.get("id", columns["name"]).parse(label)
    is_numbered = all(re.fullmatch(r"\d+(\.\d+)*\.?", each) for each in ids) and any(
        each.endswith(".1") for each in ids
    )
    return Outline.of_codes(ids, is_certain=False) if is_numbered else None


def _are_right_aligned(indents: list[int], names: list[str]) -> bool:
    return len({indent + len(name) for indent, name in zip(indents, names, strict=True)}) == 1


def note_working_days(draft: Draft) -> None:
    """Project tools mean working days and weeks. That matters once durations come in more than one unit."""
    texts = (cell.lower() for cell in draft.columns["duration"].cells if isinstance(cell, str))
    units = {
        unit_seconds(word)
        for text in texts
        if not text.startswith("0 ")
        for word in re.findall("[a-z]+", text)
    }
    if len(units - {None}) > 1 and units & {unit_seconds("day"), unit_seconds("week")}:
        draft.note(
            "a day counts as 24 hours and a week as 7 days; for working time, write all durations in one unit"
        )
