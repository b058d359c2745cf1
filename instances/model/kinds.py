"""The three ways to build a problem from arrays in ticks: on one resource, as a shop, and as a project."""

import operator

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import integers
from instances.model.limits import TIME_LIMIT, TIME_RULE
from instances.model.links import Links, arc_array, check_arcs
from instances.model.problems import Problem
from instances.model.resources import Label, Machines, Options, Pools
from instances.model.routing import Routing, steps_in_order
from instances.model.tasks import Tasks


def resource_problem(
    *, tasks: Tasks, capacity: int = 1, demand: ArrayLike | None = None, cumulative: bool | None = None
) -> Problem:
    """Jobs on `capacity` identical machines, or on a pool if `cumulative`, as any demand but 1 implies."""
    capacity, demand = (
        operator.index(capacity),
        np.ones_like(tasks.duration) if demand is None else integers(demand),
    )
    has_other_demands = bool((demand != 1).any())
    cumulative = has_other_demands if cumulative is None else cumulative
    if capacity < 1:
        raise InputError(
            f"the {'capacity' if cumulative else 'number of machines'} must be 1 or more, not {capacity}"
        )
    if capacity >= TIME_LIMIT:
        raise InputError(f"the times pass the limit: {TIME_RULE}")
    if demand.shape != tasks.duration.shape:
        raise InputError(f"there are {len(tasks)} durations, but {demand.size} demands")
    if cumulative:
        return Problem(tasks=tasks, pools=Pools(capacity=[capacity], demand=demand[None]))
    if has_other_demands:
        raise InputError("on machines every demand is 1; other demands need a capacity")
    return Problem(tasks=tasks, machines=Machines(count=capacity))


def with_capacity(problem: Problem, capacity: int) -> Problem:
    """A problem on one resource, with another capacity or number of machines."""
    if problem.cumulative:
        return attrs.evolve(problem, pools=attrs.evolve(problem.pools, capacity=[capacity]))
    return attrs.evolve(problem, machines=attrs.evolve(problem.machines, count=capacity))


def shop_problem(
    *,
    tasks: Tasks,
    job: ArrayLike,
    machine: ArrayLike,
    step: ArrayLike | None = None,
    machine_labels: tuple[Label, ...] | None = None,
    job_names: tuple[str, ...] | None = None,
    no_idle: bool = False,
) -> Problem:
    """`job`, `machine` and `step` have an entry for each operation, and count from 0. Without steps, a job
    goes in input order. `tasks.names` are the operations' names."""
    job = integers(job)
    if job.shape != tasks.duration.shape:
        raise InputError("each operation needs one job, one machine and one duration")
    options = Options(np.arange(len(tasks)), machine, tasks.duration)
    labels = tuple(range(int(options.machine.max()) + 1)) if machine_labels is None else machine_labels
    step = steps_in_order(job, np.arange(len(job))) if step is None else step
    routing = Routing(job=job, step=step, job_names=job_names)
    return Problem(
        tasks=tasks,
        machines=Machines(count=len(labels), labels=labels, options=options, no_idle=no_idle),
        links=Links(arcs=routing.arcs()),
        routing=routing,
    )


def project_problem(
    *,
    tasks: Tasks,
    capacity: ArrayLike,
    demand: ArrayLike,
    arcs: ArrayLike = (),
    resource_names: tuple[str, ...] | None = None,
    ids: tuple[str, ...] | None = None,
) -> Problem:
    """`demand` goes by resource, then task. `arcs` are pairs (before, after), in any order."""
    if resource_names is None:
        resource_names = tuple(f"R{pool + 1}" for pool in range(np.size(capacity)))
    arcs = arc_array(arcs)
    check_arcs(tasks, arcs)
    pools = Pools(capacity=capacity, demand=demand, names=resource_names)
    return Problem(tasks=tasks, pools=pools, links=Links(arcs=arcs), ids=ids)
