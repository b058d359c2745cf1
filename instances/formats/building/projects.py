"""Projects, from a row for each task."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.resources import refuse_no_idle
from instances.formats.building.times import build_tasks
from instances.formats.notes import listed
from instances.formats.options import Capacity, flag
from instances.formats.values.column import CellError, Column, is_blank, is_many
from instances.formats.values.labels import label, positions
from instances.formats.values.quantities import read_counts
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.problems import Project

MULTI_MODE = "multi-mode projects, where tasks have several modes, are not supported"


class Resource(NamedTuple):
    name: str
    capacity: int | None
    """None leaves it to the options."""
    demand: Column
    usual_demand: int = 0
    """What a blank cell means."""


def build_project(draft: Draft, resources: list[Resource], arcs: ArrayLike | None = None) -> Project:
    """Without `arcs`, the columns `predecessors` and `successors` give them, by the tasks' names."""
    refuse_no_idle(draft.options)
    check_demand_count(len(draft), len(resources))
    tasks = build_tasks(draft, draft.names())
    index = _index(draft, tasks.names)
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    return Project(
        tasks=tasks,
        capacity=_capacities(resources, draft.options.machines or draft.options.capacity),
        demand=np.array(demand, dtype=np.int64).reshape(len(resources), len(tasks)),
        arcs=_named_arcs(draft, index) if arcs is None else arcs,
        resource_names=tuple(resource.name for resource in resources),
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
        if len(amounts) != len(names):
            raise InputError(
                f"the project has {len(names)} resources; give a capacity for each, in order or by name,"
                f" with {flag('capacity', 'NAME=C,NAME=C')}"
            )
        given = dict(zip(names, amounts, strict=True))
    for name in sorted(set(given or ()) - set(names)):
        raise InputError(f"there is no resource {quoted(name)}; the project has {listed(names) or 'none'}")
    return [
        _checked(resource.name, (given or {}).get(resource.name, resource.capacity)) for resource in resources
    ]


def _checked(name: str, capacity: int | None) -> int:
    if capacity is None:
        raise InputError(f"the resource {quoted(name)} has no capacity; give {flag('capacity', 'C')}")
    if capacity >= TIME_LIMIT:
        raise InputError(f"the capacity of {quoted(name)} passes the limit: {TIME_RULE}")
    return capacity


def _index(draft: Draft, names: tuple[str, ...] | None) -> dict[str, int]:
    index: dict[str, int] = {}
    for task, name in enumerate(names or positions(len(draft))):
        if index.setdefault(name, task) != task:
            raise draft.columns["name"].error(task, f"names two tasks; {MULTI_MODE}")
    return index


def _named_arcs(draft: Draft, index: dict[str, int]) -> list[tuple[int, int]]:
    arcs = []
    for field in ("predecessors", "successors"):
        if field in draft.columns:
            for task, others in enumerate(draft.columns[field].parse(lambda cell: _tasks_in(cell, index))):
                arcs += [(other, task) if field == "predecessors" else (task, other) for other in others]
    return arcs


def _tasks_in(cell: object, index: dict[str, int]) -> list[int]:
    """The tasks that a list names, or a text such as "A, B", "A; B" or "1 2"."""
    if is_many(cell) and not isinstance(cell, Mapping):
        names = [label(item) for item in cell]
    elif (text := label(cell)) in index:
        names = [text]
    elif is_blank(text) or (text == "0" and "0" not in index):
        names = []
    else:
        names = _split_names(text, index)
    for name in names:
        if name not in index:
            lag = re.search(r"\d ?(FS|SS|FF|SF)", name)
            hint = "; only finish-to-start links with no lag are supported" if lag else ""
            raise CellError(f"refers to {quoted(name)}, and no task has that name{hint}")
    return [index[name] for name in names]


def _split_names(text: str, index: dict[str, int]) -> list[str]:
    """Cuts at the strongest separator first, so that a name may hold the weaker ones."""
    names = [text.strip("[]") if text.startswith("[") else text]
    for separator in (r"[;|\n]", ",", r"\s"):
        pieces = ([name] if name in index else re.split(separator, name) for name in names)
        names = [piece.strip() for group in pieces for piece in group if piece.strip()]
    return [name if name in index else name.strip("'\"").removesuffix("FS") for name in names]
