"""Projects, from a row for each task."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.links import identities, named_arcs
from instances.formats.building.outline import ALL_ARE_TASKS, Outline
from instances.formats.building.resources import refuse_no_idle
from instances.formats.building.times import build_tasks
from instances.formats.notes import listed
from instances.formats.options import Capacity, flag
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import own_names, positions
from instances.formats.values.quantities import read_counts
from instances.model.kinds import project_problem
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.problems import Problem


class Resource(NamedTuple):
    name: str
    capacity: int | None
    """None leaves it to the options."""
    demand: Column
    usual_demand: int = 0
    """What a blank cell means."""
    parts: int = 1
    """How many units of demand make one of capacity."""
    is_listed: bool = False
    """Whether tasks list it by name. One capacity may serve all such."""


def build_project(
    draft: Draft, resources: list[Resource], arcs: ArrayLike | None = None, outline: Outline | None = None
) -> Problem:
    """Without `arcs`, the columns `predecessors` and `successors` give them."""
    refuse_no_idle(draft.options)
    check_demand_count(len(draft), len(resources))
    names, ids, keys = identities(draft)
    links = named_arcs(draft, keys) if arcs is None else []
    if outline and outline.has_summaries(draft, links):
        summaries, rows = listed([names[row] for row in outline.summaries]), outline.leaves
        draft.note(f"summary rows are no tasks, and take no resource: {summaries}; {ALL_ARE_TASKS}")
        names, ids = [names[row] for row in rows], ids and [ids[row] for row in rows]
        resources = [resource._replace(demand=resource.demand.take(rows)) for resource in resources]
        tasks, links = (
            outline.leaf_tasks(draft, own_names(names, positions(len(names)))),
            outline.leaf_arcs(links),
        )
    else:
        tasks = build_tasks(draft, own_names(names, positions(len(names))))
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    return project_problem(
        tasks=tasks,
        capacity=_capacities(resources, draft.options.machines or draft.options.capacity),
        demand=np.array(demand, dtype=np.int64).reshape(len(resources), len(tasks)),
        arcs=links if arcs is None else arcs,
        resource_names=tuple(resource.name for resource in resources),
        ids=tuple(ids) or None,
    )


def demand_columns(column: Column, resources: list[str]) -> list[Column]:
    """A column for each resource, from cells that each list a task's demands or map resources to them."""

    def demands(cell: object) -> list[object]:
        if isinstance(cell, Mapping):
            for name in cell.keys() - set(resources):
                raise CellError(f"refers to {quoted(name)}, and no resource has that name")
            return [cell.get(name) for name in resources]
        if cell is None:
            return [None] * len(resources)
        amounts = list(cell) if is_many(cell) else [cell]
        if len(amounts) != len(resources):
            raise CellError(f"must give a demand for each of the {len(resources)} resources")
        return amounts

    return [Column(cells, column.place) for cells in zip(*column.parse(demands), strict=True)]


def _capacities(resources: list[Resource], given: Capacity | None) -> list[int]:
    names = [resource.name for resource in resources]
    if isinstance(given, int | tuple):
        amounts = (given,) if isinstance(given, int) else given
        if isinstance(given, int) and resources and all(resource.is_listed for resource in resources):
            amounts *= len(resources)
        if len(amounts) != len(names):
            raise InputError(
                f"the project has {len(names)} resources; give a capacity for each, in order or by name,"
                f" with {flag('capacity', 'NAME=C,NAME=C')}"
            )
        given = dict(zip(names, amounts, strict=True))
    for name in sorted(set(given or ()) - set(names)):
        raise InputError(f"there is no resource {quoted(name)}; the project has {listed(names) or 'none'}")
    return [
        resource.parts * _checked(resource.name, (given or {}).get(resource.name, resource.capacity))
        for resource in resources
    ]


def _checked(name: str, capacity: int | None) -> int:
    if capacity is None:
        raise InputError(f"the resource {quoted(name)} has no capacity; give {flag('capacity', 'C')}")
    if capacity >= TIME_LIMIT:
        raise InputError(f"the capacity of {quoted(name)} passes the limit: {TIME_RULE}")
    return capacity
