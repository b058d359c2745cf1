"""A problem with other times or other parts."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from instances.model.arrays import Integers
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
        record = getattr(problem, part)
        own = {name: changes.pop(name) for name in attrs.fields_dict(type(record)) if name in changes}
        changes[part] = attrs.evolve(record, **own)
    return attrs.evolve(problem, **changes)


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
    return rebuilt(problem, tasks=attrs.evolve(problem.tasks, **times), **parts)


def with_all_times(problem: Problem, change: Callable[[Integers], Integers]) -> Problem:
    """The problem with each array of its times changed. What has no limit gets none."""
    times = times_of(problem).items()
    return retimed(problem, {k: np.where(v == NEVER, NEVER, change(v * (v != NEVER))) for k, v in times})
