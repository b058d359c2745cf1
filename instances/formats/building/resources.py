"""Jobs on one resource."""

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.setups import ticks_and_setups
from instances.formats.building.waits import refuse_waits
from instances.formats.options import ReadOptions, flag
from instances.formats.values.quantities import read_counts
from instances.model.kinds import resource_problem
from instances.model.limits import check_mode_count
from instances.model.problems import Problem


def build_resource_problem(draft: Draft) -> Problem:
    """On one machine, unless the options say otherwise. Demands other than 1 make machines a capacity."""
    options = draft.options
    refuse_shop_rules(draft)
    ticks, setups = ticks_and_setups(draft, lambda: _machine_numbers(options, len(draft)))
    tasks = ticks.tasks(draft.names())
    demand = np.ones_like(tasks.duration)
    if "demand" in draft.columns:
        demand = read_counts(draft.columns["demand"], draft.notation, default=1)
    problem = resource_problem(
        tasks=tasks,
        capacity=_capacity(options, int(demand.max())),
        demand=demand,
        cumulative=options.capacity is not None or bool((demand != 1).any()),
        setups=setups,
    )
    return draft.recorded(problem)


def with_resource(options: ReadOptions, machines: object = None, capacity: object = None) -> ReadOptions:
    """The options with a file's own resource, unless the caller overrides it."""
    own = attrs.evolve(options, machines=machines, capacity=capacity)
    return own if options.machines is None and options.capacity is None else options


def refuse_shop_rules(draft: Draft) -> None:
    """For a problem that is no shop."""
    options = draft.options
    rules = {"no-idle": options.no_idle, "no-wait": options.no_wait, "open-shop": options.open_shop}
    for rule in filter(rules.get, rules):
        raise InputError(f"{rule} applies to job shops only, and this is not one")
    refuse_waits(draft)


def _machine_numbers(options: ReadOptions, jobs: int) -> range:
    count = options.machines or 1
    check_mode_count(jobs * count)
    return range(1, count + 1)


def _capacity(options: ReadOptions, largest_demand: int) -> int:
    capacity = options.machines or options.capacity
    if not isinstance(capacity, int | None):
        raise InputError("this problem has one resource, so its capacity is one number")
    if options.sizing:
        return max(largest_demand, 1)
    if capacity is None and largest_demand > 1:
        raise InputError(f"the jobs have demands, but there is no capacity; give {flag('capacity', 'C')}")
    return 1 if capacity is None else capacity
