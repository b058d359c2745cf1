"""A problem made from another: with other windows, fewer tasks, finer ticks, or in a more general form."""

from typing import Any

import attrs
import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.limits import TIME_LIMIT, TIME_RULE
from instances.model.links import Links
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINES, Options, Pools
from instances.model.routing import Routing, steps_in_order
from instances.model.setups import Setups
from instances.model.tasks import NEVER, Tasks


def times_of(tasks: Tasks) -> dict[str, Any]:
    """The arrays that make these tasks, by field."""
    fields = ("duration", "release", "tail" if tasks.due is None else "due", "deadline")
    return {field: times for field in fields if (times := getattr(tasks, field)) is not None}


def changed(tasks: Tasks, **changes: Any) -> Tasks:
    fields: dict[str, Any] = {**times_of(tasks), "names": tasks.names, "clock": tasks.clock, **changes}
    return Tasks(**fields)


def with_times(problem: Problem, **times: Integers | None) -> Problem:
    return attrs.evolve(problem, tasks=changed(problem.tasks, **times))


def deadlines_of(tasks: Tasks) -> Integers:
    """NEVER where there is none."""
    return np.full(len(tasks), NEVER) if tasks.deadline is None else tasks.deadline


def only(problem: Problem, kept: Integers, named: bool = False) -> Problem:
    """The problem with just these tasks, which come in rising order, and the links among them. If
    `named`, tasks and jobs are called as before."""
    tasks, machines, pools, routing = problem.tasks, problem.machines, problem.pools, problem.routing
    if options := machines.options:
        rows = np.isin(options.task, kept)
        options = Options(
            kept.searchsorted(options.task[rows]), options.machine[rows], options.duration[rows]
        )
    setups = machines.setups and Setups(
        machines.setups.family[kept], machines.setups.names, machines.setups.rows
    )
    if routing:
        _, first, job = np.unique(routing.job[kept], return_index=True, return_inverse=True)
        job_names = tuple(map(problem.job_name, kept[first].tolist())) if named else None
        routing = Routing(
            job=job,
            step=steps_in_order(job, routing.step[kept]),
            job_names=job_names,
            is_open=routing.is_open,
        )
    names = map(problem.operation_name if routing else tasks.name, kept.tolist()) if named else None
    return Problem(
        tasks=Tasks(
            **{field: times[kept] for field, times in times_of(tasks).items()}, names=names, clock=tasks.clock
        ),
        machines=attrs.evolve(machines, options=options, setups=setups),
        pools=attrs.evolve(pools, demand=pools.demand[:, kept]) if pools.demand.shape[1] else pools,
        links=Links(
            arcs=routing.arcs() if routing else _among(kept, problem.arcs),
            lags=_among(kept, problem.links.lags),
        ),
        routing=routing,
    )


def _among(kept: Integers, links: Integers) -> Integers:
    rows = links[np.isin(links[:, :2], kept).all(axis=1)]
    return np.c_[kept.searchsorted(rows[:, :2]), rows[:, 2:]]


def with_decimals(problem: Problem, decimals: int) -> Problem:
    """The same problem on a clock with so many decimals, if that is more than it has."""
    clock, machines, lags = problem.tasks.clock, problem.machines, problem.links.lags
    if decimals <= clock.decimals:
        return problem

    def finer(ticks: Integers) -> Integers:
        factor, is_given = 10 ** (decimals - clock.decimals), ticks != NEVER
        if int(np.abs(ticks[is_given]).max(initial=1)) * factor >= TIME_LIMIT:
            raise InputError(f"the times pass the limit: {TIME_RULE}, counted with {decimals} decimals")
        return np.where(is_given, ticks * is_given * factor, NEVER)

    if options := machines.options:
        options = Options(options.task, options.machine, finer(options.duration))
    if setups := machines.setups:
        setups = Setups(setups.family, setups.names, np.c_[setups.rows[:, :3], finer(setups.rows[:, 3])])
    times = {field: finer(ticks) for field, ticks in times_of(problem.tasks).items()}
    return attrs.evolve(
        problem,
        tasks=changed(problem.tasks, **times, clock=attrs.evolve(clock, decimals=decimals)),
        machines=attrs.evolve(machines, options=options, setups=setups),
        links=Links(arcs=problem.arcs, lags=np.c_[lags[:, :3], finer(lags[:, 3:])]),
    )


def as_shop(problem: Problem) -> Problem:
    """Jobs on identical machines as a shop, in which each job is one operation that may use any machine."""
    if problem.routing:
        return problem
    size, count = len(problem.tasks), problem.machines.count
    task, machine = np.divmod(np.arange(size * count), count)
    options, labels = Options(task, machine, problem.tasks.duration[task]), tuple(range(1, count + 1))
    routing = Routing(job=np.arange(size), step=np.zeros(size, np.int64))
    return attrs.evolve(
        problem, machines=attrs.evolve(problem.machines, options=options, labels=labels), routing=routing
    )


def as_project(problem: Problem) -> Problem:
    """Jobs on one resource, with no set-ups, as a project with no links."""
    if not problem.has_one_resource:
        return problem
    pools = Pools(capacity=[problem.capacity], demand=problem.demand[None], names=("R1",))
    return attrs.evolve(problem, machines=NO_MACHINES, pools=pools)


def on_machines(shop: Problem, machine: Integers) -> Problem:
    """The shop in which each operation must take this machine, unless that is negative."""
    options = shop.machines.options
    assert options is not None
    rows = (machine[options.task] < 0) | (machine[options.task] == options.machine)
    options = Options(options.task[rows], options.machine[rows], options.duration[rows])
    tasks = changed(shop.tasks, duration=options.least_durations())
    return attrs.evolve(shop, tasks=tasks, machines=attrs.evolve(shop.machines, options=options))
