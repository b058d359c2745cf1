"""What may be to blame for a conflict in a plant, beside its jobs, and the plant without each such cause."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from bnb.results.conflict import Cause
from instances.model.arrays import Integers, exact_sum
from instances.model.availability import AS_THE_PLANT, Availability
from instances.model.hours import ROUND_THE_CLOCK
from instances.model.links import Links
from instances.model.problems import Problem
from instances.model.setups import NO_FAMILY


def suspects(problem: Problem) -> Iterator[Cause]:
    """All that bears on the problem's tasks. A capacity is one with room for them all, on top of its own."""
    modes, machines, pools, job = problem.every_mode, problem.machines, problem.pools, problem.job_of_task
    has_hours, initial = bool(problem.tasks.clock.hours), machines.setups.initial if machines.setups else None
    for machine in np.unique(modes.machine[modes.machine >= 0]).tolist():
        calendar = machines.calendars[machine] if machines.calendars else AS_THE_PLANT
        yield from (Cause(kind, machine=machine) for kind in closures_of(calendar, has_hours))
        if initial is not None and initial[machine] != NO_FAMILY:
            yield Cause("family", machine=machine)
    for pool, demand in enumerate(modes.demands(pools)):
        if total := exact_sum(np.maximum.reduceat(demand, modes.first_rows())):
            calendar = pools.calendars[pool] if pools.calendars else AS_THE_PLANT
            kinds = closures_of(calendar, has_hours and pool not in pools.budgets)
            yield from (Cause(kind, pool=pool) for kind in kinds)
            yield Cause("capacity", pool=pool, capacity=int(pools.capacity[pool]) + total)
    arcs, lags = job[problem.arcs], job[problem.links.all_lags[:, :2]]
    applies = {
        "pauses": problem.has_calendars and problem.tasks.unbroken is not None,
        "links": np.diff(arcs).any() or np.diff(lags).any(),
        "waits": not np.diff(lags).all(),
        "permutation": machines.permutation,
    }
    yield from (Cause(kind) for kind, is_there in applies.items() if is_there)


def closures_of(calendar: Availability, has_hours: bool) -> list[str]:
    """`has_hours` says whether it keeps the plant's, if it has none of its own."""
    return ["closed"] * bool(len(calendar.closed)) + ["hours"] * (has_hours or calendar.shifts is not None)


def without(problem: Problem, cause: Cause) -> Problem:
    machines, pools, links, job = problem.machines, problem.pools, problem.links, problem.job_of_task
    match cause.kind:
        case "closed" | "hours" if cause.machine is not None:
            calendars = opened(machines.calendars or (AS_THE_PLANT,) * machines.count, cause.machine, cause)
            return attrs.evolve(problem, machines=attrs.evolve(machines, calendars=calendars))
        case "closed" | "hours" if cause.pool is not None:
            calendars = opened(pools.calendars or (AS_THE_PLANT,) * len(pools), cause.pool, cause)
            return attrs.evolve(problem, pools=attrs.evolve(pools, calendars=calendars))
        case "family" if machines.setups and machines.setups.initial is not None:
            initial = machines.setups.initial.copy()
            initial[cause.machine] = NO_FAMILY
            setups = attrs.evolve(machines.setups, initial=initial)
            return attrs.evolve(problem, machines=attrs.evolve(machines, setups=setups))
        case "capacity" if cause.capacity is not None:
            capacity = pools.capacity.copy()
            capacity[cause.pool] = cause.capacity
            return attrs.evolve(problem, pools=attrs.evolve(pools, capacity=capacity))
        case "pauses":
            return attrs.evolve(problem, tasks=attrs.evolve(problem.tasks, unbroken=None))
        case "links":
            return attrs.evolve(problem, links=links_where(links, lambda one, other: job[one] == job[other]))
        case "waits":
            between_jobs = links_where(links, lambda one, other: job[one] != job[other])
            return attrs.evolve(problem, links=attrs.evolve(between_jobs, arcs=links.arcs))
    assert cause.kind == "permutation"
    return attrs.evolve(problem, machines=attrs.evolve(machines, permutation=False))


def opened(calendars: tuple[Availability, ...], which: int, cause: Cause) -> list[Availability]:
    own = calendars[which]
    own = (
        attrs.evolve(own, closed=()) if cause.kind == "closed" else Availability(ROUND_THE_CLOCK, own.closed)
    )
    return [*calendars[:which], own, *calendars[which + 1 :]]


def links_where(links: Links, is_kept: Callable[[Integers, Integers], np.ndarray]) -> Links:
    """`is_kept` is given the first task of each link, and the second."""
    tables = attrs.asdict(links, recurse=False).items()
    return Links(**{field: rows[is_kept(rows[:, 0], rows[:, 1])] for field, rows in tables})
