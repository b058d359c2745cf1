"""The resources that tasks do not choose between: identical machines, and pools with the demands on them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import Index
from instances.formats.messages import listed, pasted
from instances.formats.options import Capacity, ReadOptions, flag
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.quantities import read_counts
from instances.model.limits import TIME_LIMIT, TIME_RULE


class Resource(NamedTuple):
    name: str
    capacity: int | None
    """None leaves it to the options."""
    demand: Column
    """With a cell for each row of the draft."""
    usual_demand: int = 0
    """What a blank cell means."""
    parts: int = 1
    """How many units of demand make one of capacity."""
    is_listed: bool = False
    """Whether tasks list it by name. One capacity may serve all such."""
    is_renewable: bool = True
    """If not, only the total of its demands is limited."""


def one_resource(draft: Draft) -> dict[str, Any]:
    """For `make_problem`: one machine, unless the options give more. Demands other than 1 make it a pool."""
    options, demand = draft.options, np.ones(len(draft), np.int64)
    if "demand" in draft.columns:
        demand = read_counts(draft.columns["demand"], draft.notation, default=1)
    capacity = options.machines or options.capacity
    if not isinstance(options.capacity, int | None):
        raise InputError("this problem has one resource, so its capacity is one number")
    if capacity is None and demand.max() > 1 and not options.sizing:
        raise InputError(f"the jobs have demands, but there is no capacity; give {flag('capacity', 'C')}")
    if capacity is None or options.sizing:
        capacity = max(int(demand.max()), 1)
    is_pool = options.capacity is not None or (demand != 1).any()
    return {"capacity": capacity, "demand": demand} if is_pool else {"machines": capacity}


def named_pools(draft: Draft, resources: list[Resource], rows: int, given: Capacity | None) -> dict[str, Any]:
    """For `make_problem`, but with demands by row. Capacities that are `given` replace the resources' own."""
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    return {
        "capacity": _capacities(resources, given),
        "demand": np.array(demand, dtype=np.int64).reshape(len(resources), rows),
        "resource_names": tuple(resource.name for resource in resources),
    }


def with_resource(options: ReadOptions, machines: object = None, capacity: object = None) -> ReadOptions:
    """The options with a file's own resource, unless the caller overrides it."""
    own = attrs.evolve(options, machines=machines, capacity=capacity)
    return own if options.machines is None and options.capacity is None else options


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


def budgets(names: Sequence[str], resources: Sequence[Resource]) -> set[int]:
    """The resources that are not renewable, by their own word or because they have one of these names."""
    known = [resource.name for resource in resources]
    index, found = Index(known), {pool for pool, each in enumerate(resources) if not each.is_renewable}
    for name in (name for name in names if name not in index):
        raise _no_resource(name, known)
    return found | set(map(index.task, names))


def _no_resource(name: str, names: list[str]) -> InputError:
    return InputError(f"there is no resource {quoted(name)}; the problem has {listed(names) or 'none'}")


def _capacities(resources: list[Resource], given: Capacity | None) -> list[int]:
    names = [resource.name for resource in resources]
    if isinstance(given, int | tuple):
        amounts = (given,) if isinstance(given, int) else given
        if isinstance(given, int) and resources and all(resource.is_listed for resource in resources):
            amounts *= len(resources)
        if len(amounts) != len(names):
            raise InputError(
                f"the problem has {len(names)} resources; give a capacity for each, in order or by name,"
                f" with {flag('capacity', 'NAME=C,NAME=C')}"
            )
        given = dict(zip(names, amounts, strict=True))
    for name in sorted(set(given or ()) - set(names)):
        raise _no_resource(name, names)
    capacities = {each.name: each.capacity for each in resources if each.capacity is not None} | (given or {})
    if lacking := [name for name in names if name not in capacities]:
        form = pasted(",".join(f"{name}=C" for name in lacking))
        raise InputError(f"the resource {quoted(lacking[0])} has no capacity; give {flag('capacity', form)}")
    for name in (name for name in names if capacities[name] >= TIME_LIMIT):
        raise InputError(f"the capacity of {quoted(name)} passes the limit: {TIME_RULE}")
    return [resource.parts * capacities[resource.name] for resource in resources]
