"""Projects, from a row for each task."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.links import Lag, Links, LinkTable, identities, named_links
from instances.formats.building.outline import ALL_ARE_TASKS, Outline
from instances.formats.building.resources import refuse_shop_rules
from instances.formats.building.times import Ticks, read_ticks
from instances.formats.notes import listed
from instances.formats.options import Capacity, flag
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import own_names, positions
from instances.formats.values.quantities import read_counts
from instances.formats.values.units import unit_seconds
from instances.model.arrays import Integers
from instances.model.kinds import project_problem
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.problems import Problem
from instances.model.tasks import NEVER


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
    draft: Draft,
    resources: list[Resource],
    arcs: ArrayLike | None = None,
    lags: Sequence[Lag] = (),
    outline: Outline | None = None,
    link_table: LinkTable | None = None,
) -> Problem:
    """Without `arcs` and `lags`, the links go by name: in `predecessors`, `successors` and `link_table`."""
    refuse_shop_rules(draft)
    if draft.options.setups is not None:
        raise InputError("set-ups in a project are not supported: they lie between neighbours on a machine")
    check_demand_count(len(draft), len(resources))
    names, ids, keys = identities(draft)
    links = named_links(draft, keys, link_table) if arcs is None else Links([], list(lags))
    if outline and outline.has_summaries(draft, links.pairs()):
        summaries, rows = listed([names[row] for row in outline.summaries]), outline.leaves
        draft.note(f"summary rows are no tasks, and take no resource: {summaries}; {ALL_ARE_TASKS}")
        names, ids = [names[row] for row in rows], ids and [ids[row] for row in rows]
        resources = [resource._replace(demand=resource.demand.take(rows)) for resource in resources]
        links = outline.leaf_links(links)
        ticks = _ticks(outline.without_summary_durations(draft), links.lags)
        tasks = outline.leaf_tasks(ticks, own_names(names, positions(len(names))))
    else:
        ticks = _ticks(draft, links.lags)
        tasks = ticks.tasks(own_names(names, positions(len(names))))
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    project = project_problem(
        tasks=tasks,
        capacity=_capacities(resources, draft.options.machines or draft.options.capacity),
        demand=np.array(demand, dtype=np.int64).reshape(len(resources), len(tasks)),
        arcs=links.arcs if arcs is None else arcs,
        lags=_lag_rows(links.lags, ticks),
        resource_names=tuple(resource.name for resource in resources),
        ids=tuple(ids) or None,
    )
    return draft.recorded(project, outline.leaves if outline and len(tasks) < len(draft) else None)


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


def _ticks(draft: Draft, lags: list[Lag]) -> Ticks:
    if not lags:
        return read_ticks(draft)
    _, _, _, least, most, places = zip(*lags, strict=True)
    columns = {"min_lag": Column.of_cells(least, places), "max_lag": Column.of_cells(most, places)}
    unit = draft.columns["duration"].unit
    return read_ticks(
        attrs.evolve(draft, others={field: _in_unit(columns[field], unit) for field in columns})
    )


def _in_unit(lags: Column, unit: str | None) -> Column:
    """Under "Duration (days)", lags such as "2 d" are plain numbers like the durations."""
    parts = [str(cell or 0).partition(" ") for cell in lags.cells] if unit else []
    if {unit_seconds(own) for amount, _, own in parts if amount != "0"} != {unit_seconds(unit or "") or 0}:
        return lags
    return Column([cell and part[0] for cell, part in zip(lags.cells, parts, strict=True)], lags.place, unit)


def _lag_rows(lags: list[Lag], ticks: Ticks) -> Integers:
    rows = np.array([(*lag[:3], 0, NEVER) for lag in lags], dtype=np.int64).reshape(-1, 5)
    rows[:, 3], rows[:, 4] = ticks.of.get("min_lag", 0), ticks.of.get("max_lag", NEVER)
    return rows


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
