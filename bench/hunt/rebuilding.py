"""A problem with other times or other parts."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from instances.model.arrays import Integers
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import arc_array, lag_array
from instances.model.problems import Problem

Times = dict[str, Integers]
TASK_TIMES = ("duration", "release", "tail", "due", "deadline")


def rebuilt(problem: Problem, **changes: Any) -> Problem:
    """With other values for some fields of the problem, or of its machines, pools or links. Links may come
    in any order, and lags that say no more than an arc are dropped."""
    if "tasks" in changes and problem.modes and not problem.has_choice:
        changes["modes"] = attrs.evolve(problem.modes, duration=changes["tasks"].duration)
    if "arcs" in changes:
        changes["arcs"] = arc_array(changes["arcs"])
    if "lags" in changes:
        _, changes["lags"] = lag_array(problem.tasks, changes["lags"])
    if "demand" in changes:
        changes["demand"] = np.atleast_2d(changes["demand"])[: len(problem.pools)]
    for part in ("machines", "pools", "links"):
        record = changes.get(part, getattr(problem, part))
        own = {name: changes.pop(name) for name in attrs.fields_dict(type(record)) if name in changes}
        changes[part] = attrs.evolve(record, **own)
    return attrs.evolve(problem, **changes)


def remade(problem: Problem, **changes: Any) -> Problem:
    """With other values for some keywords of `make_problem`, which settles anew all that follows from
    them."""
    machines, pools, links = problem.machines, problem.pools, problem.links
    has_names = pools.names is not None
    parts: dict[str, Any] = {
        "job": problem.jobs,
        "machines": machines.count or None,
        "machine": problem.modes,
        "machine_labels": machines.labels,
        "setups": machines.setups,
        "no_idle": machines.no_idle,
        "permutation": machines.permutation,
        "machine_calendars": machines.calendars,
        "capacity": pools.capacity if has_names else pools.capacity[0] if len(pools) else None,
        "demand": None if not len(pools) else pools.demand if has_names else pools.demand[0],
        "budgets": pools.budgets,
        "pool_calendars": pools.calendars,
        "may_fall_short": True,
        "arcs": links.arcs,
        "lags": links.lags,
        "elapsed_lags": links.elapsed_lags,
        "minimize": problem.minimize,
        "weights": problem.weights,
    } | changes
    if np.ndim(parts["capacity"]) and parts["demand"] is not None:
        parts["demand"] = np.reshape(parts["demand"], (-1, len(problem.tasks)))
    tasks, modes = parts.pop("tasks", problem.tasks), parts["machine"]
    duration, clock = (
        modes.least_durations() if modes else tasks.duration,
        attrs.evolve(tasks.clock, is_elapsed=False),
    )
    return make_problem(attrs.evolve(tasks, duration=duration, clock=clock), **parts)


def calendars_of(problem: Problem) -> list[Availability]:
    """Those of the machines and then of the pools, where any has one."""
    return [*(problem.machines.calendars or ()), *(problem.pools.calendars or ())]


def with_calendars(problem: Problem, calendars: list[Availability]) -> Problem:
    """In place of its `calendars_of`."""
    count = len(problem.machines.calendars or ())
    return remade(problem, machine_calendars=calendars[:count], pool_calendars=calendars[count:])


def times_of(problem: Problem) -> Times:
    """All its times. A shop has a duration for each mode, and its waits are lags."""
    tasks, setups, lags = problem.tasks.stated(), problem.machines.setups, problem.links.lags
    times = {field: tasks[field] for field in TASK_TIMES if tasks[field] is not None}
    if "due" in times:
        del times["tail"]
    if problem.modes:
        times["duration"] = problem.modes.duration
    if setups:
        times["setup"] = setups.rows[:, 3]
    if len(elapsed := problem.links.elapsed_lags):
        times |= {"min_elapsed_lag": elapsed[:, 3], "max_elapsed_lag": elapsed[:, 4]}
    if calendars := calendars_of(problem):
        times["closed"] = np.concatenate([each.closed.ravel() for each in calendars])
    return times | ({"min_lag": lags[:, 3], "max_lag": lags[:, 4]} if len(lags) else {})


def retimed(problem: Problem, changes: Times) -> Problem:
    """The problem with other values for some of its `times_of`."""
    times: dict[str, Any] = times_of(problem) | changes
    parts: dict[str, Any] = {}
    if problem.modes and problem.has_choice:
        parts["modes"] = attrs.evolve(problem.modes, duration=times["duration"])
        times["duration"] = parts["modes"].least_durations()
    if setups := problem.machines.setups:
        parts["setups"] = attrs.evolve(setups, rows=np.c_[setups.rows[:, :3], times.pop("setup")])
    if "min_lag" in times:
        parts["lags"] = np.c_[problem.links.lags[:, :3], times.pop("min_lag"), times.pop("max_lag")]
    if "min_elapsed_lag" in times:
        limits = times.pop("min_elapsed_lag"), times.pop("max_elapsed_lag")
        parts["elapsed_lags"] = np.column_stack((problem.links.elapsed_lags[:, :3], *limits))
    if calendars := calendars_of(problem):
        closed = np.split(times.pop("closed"), np.cumsum([each.closed.size for each in calendars])[:-1])
        calendars = [attrs.evolve(each, closed=own) for each, own in zip(calendars, closed, strict=True)]
        count = len(problem.machines.calendars or ())
        parts["machines"] = attrs.evolve(problem.machines, calendars=calendars[:count])
        parts["pools"] = attrs.evolve(problem.pools, calendars=calendars[count:])
    return rebuilt(problem, tasks=attrs.evolve(problem.tasks, **times), **parts)


def with_all_times(problem: Problem, change: Callable[[Integers], Integers]) -> Problem:
    """The problem with each array of its times changed. What has no limit gets none."""
    times = times_of(problem).items()
    return retimed(problem, {k: np.where(v == NEVER, NEVER, change(v * (v != NEVER))) for k, v in times})
