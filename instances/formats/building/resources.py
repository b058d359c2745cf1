"""Jobs on one resource."""

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.times import build_tasks
from instances.formats.options import ReadOptions, flag
from instances.formats.values.quantities import read_counts
from instances.model.kinds import resource_problem
from instances.model.problems import Problem


def build_resource_problem(draft: Draft) -> Problem:
    """On one machine, unless the options say otherwise. Demands other than 1 make machines a capacity."""
    options = draft.options
    refuse_no_idle(options)
    tasks = build_tasks(draft, draft.names())
    demand = np.ones_like(tasks.duration)
    if "demand" in draft.columns:
        demand = read_counts(draft.columns["demand"], draft.notation, default=1)
    return resource_problem(
        tasks=tasks,
        capacity=_capacity(options, int(demand.max())),
        demand=demand,
        cumulative=options.capacity is not None or bool((demand != 1).any()),
    )


def with_resource(options: ReadOptions, machines: object = None, capacity: object = None) -> ReadOptions:
    """The options with a file's own resource, unless the caller overrides it."""
    own = attrs.evolve(options, machines=machines, capacity=capacity)
    return own if options.machines is None and options.capacity is None else options


def refuse_no_idle(options: ReadOptions) -> None:
    if options.no_idle:
        raise InputError("no-idle applies to job shops only, and this is not one")


def _capacity(options: ReadOptions, largest_demand: int) -> int:
    capacity = options.machines or options.capacity
    if not isinstance(capacity, int | None):
        raise InputError("this problem has one resource, so its capacity is one number")
    if options.sizing:
        return max(largest_demand, 1)
    if capacity is None and largest_demand > 1:
        raise InputError(f"the jobs have demands, but there is no capacity; give {flag('capacity', 'C')}")
    return 1 if capacity is None else capacity
