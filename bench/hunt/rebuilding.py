"""A problem of any kind, built again with other times or other parts."""

from collections.abc import Callable
from typing import Any

import numpy as np

from instances.model.arrays import Integers
from instances.model.kinds import project_problem, resource_problem, shop_problem
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.setups import Setups
from instances.model.tasks import Tasks

Times = dict[str, Integers]
TASK_TIMES = ("duration", "release", "tail", "due", "deadline")
WAITS = ("min_wait", "max_wait")


def rebuilt(problem: Problem, **changes: Any) -> Problem:
    """The same kind of problem, with some of the arguments that build it changed."""
    build: Callable[..., Problem] = resource_problem
    machines = problem.machines
    fields, more = "capacity demand cumulative", dict[str, Any](setups=machines.setups)
    if problem.is_shop:
        build, fields = shop_problem, "job step machine_labels no_idle"
        more |= {"machine": choice_in(problem) or problem.machine, "is_open": problem.jobs.is_open}
        more |= waits_of(problem)
    elif problem.kind == "project":
        build, fields = project_problem, "capacity demand arcs resource_names"
        more = {"lags": problem.links.lags}
    return build(**{field: getattr(problem, field) for field in ("tasks", *fields.split())} | more | changes)


def choice_in(problem: Problem) -> Modes | None:
    """A shop's options, if some operation has several."""
    return problem.modes if problem.fixed_machines is None else None


def waits_of(problem: Problem) -> Times:
    """The least and the greatest wait before each operation, if it is a shop that has any."""
    lags, size = problem.links.lags, len(problem.tasks)
    if not problem.is_shop or not len(lags):
        return {}
    least, most = np.zeros(size, np.int64), np.full(size, NEVER)
    least[lags[:, 1]], most[lags[:, 1]] = lags[:, 3], lags[:, 4]
    return {"min_wait": least, "max_wait": most}


def times_of(problem: Problem) -> Times:
    """All its times. With a choice of machines there is a duration for each option."""
    tasks, setups, lags = problem.tasks, problem.machines.setups, problem.links.lags
    times = {field: values for field in TASK_TIMES if (values := getattr(tasks, field)) is not None}
    if tasks.due is not None:
        del times["tail"]
    if options := choice_in(problem):
        times["duration"] = options.duration
    if setups:
        times["setup"] = setups.rows[:, 3]
    if problem.kind == "project" and len(lags):
        times |= {"min_lag": lags[:, 3], "max_lag": lags[:, 4]}
    return times | waits_of(problem)


def with_times(problem: Problem, changes: Times) -> Problem:
    """The problem with other values for some of its `times_of`."""
    times: dict[str, Any] = times_of(problem) | changes
    fields = {field: times[field] for field in WAITS if field in times}
    if options := choice_in(problem):
        fields["machine"] = options = Modes(options.task, options.machine, times["duration"])
        times["duration"] = options.least_durations()
    if setups := problem.machines.setups:
        fields["setups"] = Setups(setups.family, setups.names, np.c_[setups.rows[:, :3], times["setup"]])
    if "min_lag" in times:
        fields["lags"] = np.c_[problem.links.lags[:, :3], times["min_lag"], times["max_lag"]]
    tasks = Tasks(**{field: times[field] for field in TASK_TIMES if field in times})
    return rebuilt(problem, tasks=tasks, **fields)


def with_all_times(problem: Problem, change: Callable[[Integers], Integers]) -> Problem:
    """The problem with each array of its times changed. What has no limit gets none."""
    times = times_of(problem).items()
    return with_times(problem, {k: np.where(v == NEVER, NEVER, change(v * (v != NEVER))) for k, v in times})
