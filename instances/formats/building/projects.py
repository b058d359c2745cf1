"""Projects, from a row for each task."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.links import Arcs, named_arcs
from instances.formats.building.outline import TOP, Outline
from instances.formats.building.resources import refuse_no_idle
from instances.formats.building.times import build_tasks
from instances.formats.notes import listed
from instances.formats.options import Capacity, flag
from instances.formats.unsupported import MULTI_MODE
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import label, own_names, positions
from instances.formats.values.quantities import read_counts, read_quantities
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.problems import Project


class Resource(NamedTuple):
    name: str
    capacity: int | None
    """None leaves it to the options."""
    demand: Column
    usual_demand: int = 0
    """What a blank cell means."""
    parts: int = 1
    """How many units of demand make one of capacity."""


def build_project(
    draft: Draft, resources: list[Resource], arcs: ArrayLike | None = None, outline: Outline | None = None
) -> Project:
    """Without `arcs`, the columns `predecessors` and `successors` give them."""
    refuse_no_idle(draft.options)
    check_demand_count(len(draft), len(resources))
    names, ids, keys = _identities(draft)
    arcs = named_arcs(draft, keys) if arcs is None else arcs
    if outline and outline.summaries and _is_real(outline, draft, cast(Arcs, arcs)):
        draft.note(_summary_note(outline, names))
        rows, arcs = outline.leaves, outline.leaf_arcs(cast(Arcs, arcs))
        names, ids = [names[row] for row in rows], ids and [ids[row] for row in rows]
        resources = [resource._replace(demand=resource.demand.take(rows)) for resource in resources]
        tasks = outline.leaf_tasks(build_tasks(_without_durations(draft, outline), None), _own(names))
    else:
        tasks = build_tasks(draft, _own(names))
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    return Project(
        tasks=tasks,
        capacity=_capacities(resources, draft.options.machines or draft.options.capacity),
        demand=np.array(demand, dtype=np.int64).reshape(len(resources), len(tasks)),
        arcs=arcs,
        resource_names=tuple(resource.name for resource in resources),
        ids=tuple(ids) or None,
    )


def _identities(draft: Draft) -> tuple[list[str], list[str], list[Sequence[str]]]:
    """The tasks' names, any ids beside them, and each column by which links may call the tasks.

    The first of the id, the outline number and the name must tell the tasks apart. A name that comes twice
    gets that in brackets.
    """
    labels = {
        field: draft.columns[field].parse(label) for field in ("id", "wbs", "name") if field in draft.columns
    }
    if "id" not in labels and "name" in labels and len(set(labels.get("wbs", ())) - {""}) < len(draft):
        labels.pop("wbs", None)
    first = next(iter(labels), None)
    keys = positions(len(draft))
    if first is not None:
        keys, seen = [key or position for key, position in zip(labels[first], keys, strict=True)], set()
        for row, key in enumerate(keys):
            if key in seen:
                raise draft.columns[first].error(row, f"names two tasks; {MULTI_MODE}")
            seen.add(key)
    if first == "name" or "name" not in labels:
        return keys, [], [keys, *list(labels.values())[1:]]
    counts = Counter(labels["name"])
    names = [
        name if name and counts[name] == 1 else f"{name} ({key})" if name else key
        for name, key in zip(labels["name"], keys, strict=True)
    ]
    return names if len(set(names)) == len(names) else keys, keys, [keys, *list(labels.values())[1:]]


def _own(names: list[str]) -> tuple[str, ...] | None:
    return own_names(names, positions(len(names)))


def _is_real(outline: Outline, draft: Draft, arcs: Arcs) -> bool:
    """A guess is dropped if no project tool would have written it: if a summary is linked to a row under
    it, or is shorter than one."""
    link, durations = outline.inner_link(arcs), draft.columns["duration"]
    if link and outline.is_certain:
        raise InputError(
            f"{durations.place(max(link)).partition(',')[0]}: a summary row is linked to a row under it;"
            f" if every row is a task, give {flag('column', 'level=')}"
        )
    if link or outline.is_certain:
        return not link
    length = read_quantities(durations, draft.notation).count
    return not any(
        0 < length[above] < length[row] for row, above in enumerate(outline.parent) if above != TOP
    )


def _without_durations(draft: Draft, outline: Outline) -> Draft:
    """A summary's duration follows from its tasks, and may be missing."""
    durations, summaries = draft.columns["duration"], set(outline.summaries)
    cells = [0 if row in summaries else cell for row, cell in enumerate(durations.cells)]
    return attrs.evolve(draft, columns=draft.columns | {"duration": attrs.evolve(durations, cells=cells)})


def _summary_note(outline: Outline, names: list[str]) -> str:
    summaries = listed([names[row] for row in outline.summaries])
    note = f"summary rows are no tasks, and take no resource: {summaries}"
    return note if outline.is_certain else f"{note}; if they are tasks, give {flag('column', 'level=')}"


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
