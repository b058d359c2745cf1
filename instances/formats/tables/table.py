"""From a table's columns to the problem that they describe."""

from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.projects import MULTI_MODE, Resource, build_project
from instances.formats.building.resources import build_resource_problem
from instances.formats.building.shops import build_job_shop, number_machines
from instances.formats.notes import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.header import Header
from instances.formats.tables.titles import key
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import label
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count
from instances.model.problems import Problem


@attrs.frozen(eq=False)
class Table:
    header: Header
    column: Callable[[int], Column]
    """The column at a position."""
    capacities: dict[int, Column] = attrs.field(factory=dict)
    """In a project, the cells of a row named "capacity", by position."""
    point_is_usual: bool = True
    noun: str = "column"

    def draft(self, options: ReadOptions, note: Note) -> Draft:
        columns = {
            field: attrs.evolve(self.column(position), unit=self.header.unit(position))
            for field, position in self.header.fields.items()
        }
        if "mode" in columns and len(set(columns["mode"].parse(label))) > 1 and self.header.is_project:
            raise InputError(MULTI_MODE)
        return Draft(columns, options, note, self.point_is_usual)


def build_table(table: Table, options: ReadOptions, note: Note) -> Problem:
    """Precedences make a project, else machines make a job shop, else the jobs share one resource."""
    draft = table.draft(options, note)
    if table.header.is_project:
        return build_project(draft, _resources(table, draft))
    table.header.note_ignored(table.header.others(), note, table.noun)
    if "machine" in draft.columns:
        return build_job_shop(draft)
    return build_resource_problem(draft)


def _resources(table: Table, draft: Draft) -> list[Resource]:
    """The `demand` column, each machine, and every other column that is given a capacity."""
    header, resources = table.header, []
    wanted = draft.options.capacity if isinstance(draft.options.capacity, dict) else {}
    names = {key(name): name for name in wanted}
    chosen = [at for at in header.others() if at in table.capacities or key(header.titles[at]) in names]
    header.note_ignored([at for at in header.others() if at not in chosen], draft.note, table.noun)
    for position in ([header.fields["demand"]] if "demand" in header.fields else []) + chosen:
        title, cell = header.titles[position], table.capacities.get(position)
        capacity = None if cell is None else int(read_counts(cell, draft.notation)[0])
        usual_demand = int(position not in chosen)
        resources.append(
            Resource(names.get(key(title), title), capacity, table.column(position), usual_demand)
        )
    if "machine" in draft.columns:
        resources += _machines(draft.columns["machine"])
    return resources or _implied_resource(draft)


def _machines(column: Column) -> list[Resource]:
    """Each machine is a resource of capacity 1. A task may need none."""
    rows = np.flatnonzero([not is_blank(cell) for cell in column.cells])
    machine, labels = number_machines(
        Column([column.cells[row] for row in rows], lambda at: column.place(rows[at]))
    )
    check_demand_count(len(column), len(labels))
    demand = np.zeros((len(labels), len(column)), dtype=np.int64)
    demand[machine, rows] = 1
    return [Resource(str(name), 1, Column(demand[at], column.place)) for at, name in enumerate(labels)]


def _implied_resource(draft: Draft) -> list[Resource]:
    """With no demands, each task takes one of the machines that the caller gives."""
    if isinstance(draft.options.machines or draft.options.capacity, int):
        return [Resource("R1", None, Column(np.ones(len(draft), dtype=np.int64), str))]
    draft.note(
        "the project has no resource, so only precedences hold tasks back;"
        f" make a column one with a row named 'capacity', or with {flag('capacity', 'TITLE=C')}"
    )
    return []
