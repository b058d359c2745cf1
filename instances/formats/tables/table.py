"""From a table's columns to the problem that they describe."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import attrs
import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.building.projects import Resource, build_project
from instances.formats.building.resources import build_resource_problem
from instances.formats.building.shops import build_job_shop, number_machines
from instances.formats.notes import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.header import Header
from instances.formats.tables.titles import key, read_title
from instances.formats.values.column import Column, is_blank
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count
from instances.model.problems import Problem


class Table(NamedTuple):
    header: Header
    column: Callable[[int], Column]
    """The column at a position."""
    capacities: Mapping[int, Column] = MappingProxyType({})
    """In a project, the cells of a row named "capacity", by position."""
    point_is_usual: bool = True
    noun: str = "column"

    def draft(self, options: ReadOptions, note: Note) -> Draft:
        columns = {field: self._with_unit(position) for field, position in self.header.fields.items()}
        return Draft(columns, options, note, self.point_is_usual)

    def note_ignored(self, note: Note, used: tuple[int, ...] = ()) -> None:
        self.header.note_ignored([at for at in self.header.others() if at not in used], note, self.noun)

    def _with_unit(self, position: int) -> Column:
        column = self.column(position)
        return attrs.evolve(column, unit=column.unit or read_title(self.header.titles[position]).unit)


def build_table(table: Table, options: ReadOptions, note: Note) -> Problem:
    """Precedences make a project, else machines make a job shop, else the jobs share one resource."""
    draft = table.draft(options, note)
    if table.header.is_project:
        return build_project(draft, _resources(table, draft) or _implied_resources(draft))
    table.note_ignored(note)
    return build_job_shop(draft) if "machine" in draft.columns else build_resource_problem(draft)


def _resources(table: Table, draft: Draft) -> list[Resource]:
    """The `demand` column, every other column that is given a capacity, and each machine."""
    header, given = table.header, draft.options.capacity
    names = {key(name): name for name in given} if isinstance(given, dict) else {}

    def resource(position: int, usual_demand: int = 0) -> Resource:
        title, cell = header.titles[position], table.capacities.get(position)
        capacity = None if cell is None else int(read_counts(cell, draft.notation)[0])
        return Resource(names.get(key(title), title), capacity, table.column(position), usual_demand)

    others = tuple(at for at in header.others() if at in table.capacities or key(header.titles[at]) in names)
    table.note_ignored(draft.note, used=others)
    demand = [resource(header.fields["demand"], usual_demand=1)] if "demand" in header.fields else []
    machines = _machines(draft.columns["machine"]) if "machine" in draft.columns else []
    return [*demand, *map(resource, others), *machines]


def _machines(column: Column) -> list[Resource]:
    """Each machine is a resource of capacity 1. A task may need none."""
    rows = [row for row, cell in enumerate(column.cells) if not is_blank(cell)]
    machine, labels = number_machines(column.take(rows))
    check_demand_count(len(column), len(labels))
    demand = np.zeros((len(labels), len(column)), dtype=np.int64)
    demand[machine, rows] = 1
    return [Resource(str(name), 1, Column(demand[at], column.place)) for at, name in enumerate(labels)]


def _implied_resources(draft: Draft) -> list[Resource]:
    """With no demands, each task takes one of the machines that the caller gives."""
    if isinstance(draft.options.machines or draft.options.capacity, int):
        return [Resource("R1", None, Column(np.ones(len(draft), dtype=np.int64), str))]
    draft.note(
        "the project has no resource, so only precedences hold tasks back;"
        f" make a column one with a row named 'capacity', or with {flag('capacity', 'TITLE=C')}"
    )
    return []
