"""The three ways to build a problem from arrays in ticks: on one resource, as a shop, and as a project."""

import operator

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import Integers, first_true, integers
from instances.model.jobs import Jobs, steps_in_order
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE
from instances.model.links import FS, Links, arc_array, check_arcs, lag_array
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import Label, Machines, Pools
from instances.model.setups import Setups
from instances.model.tasks import Tasks


def resource_problem(
    *,
    tasks: Tasks,
    capacity: int = 1,
    demand: ArrayLike | None = None,
    cumulative: bool | None = None,
    setups: Setups | None = None,
) -> Problem:
    """Jobs on `capacity` identical machines, or on a pool if `cumulative`, as any demand but 1 implies."""
    capacity = operator.index(capacity)
    demand = np.ones_like(tasks.duration) if demand is None else integers(demand)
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
    if cumulative and setups:
        raise InputError("set-ups on a capacity are not supported: they lie between neighbours on a machine")
    if cumulative:
        return Problem(tasks=tasks, pools=Pools(capacity=[capacity], demand=demand[None]))
    if has_other_demands:
        raise InputError("on machines every demand is 1; other demands need a capacity")
    return Problem(tasks=tasks, machines=Machines(count=capacity, setups=setups))


def shop_problem(
    *,
    tasks: Tasks,
    job: ArrayLike,
    machine: ArrayLike | Modes,
    step: ArrayLike | None = None,
    machine_labels: tuple[Label, ...] | None = None,
    job_names: tuple[str, ...] | None = None,
    no_idle: bool = False,
    is_open: bool = False,
    setups: Setups | None = None,
    min_wait: ArrayLike | None = None,
    max_wait: ArrayLike | None = None,
) -> Problem:
    """`job`, `machine` and `step` have an entry for each operation, and count from 0. Without steps, a job
    goes in input order. `tasks.names` are the operations' names.

    With `Modes` for `machine`, the tasks have the least of their durations. A wait runs from the end of the
    job's previous operation to this one's start. A first operation's plays no part, and NEVER is no limit.
    """
    job = integers(job)
    if job.shape != tasks.duration.shape:
        raise InputError("each operation needs one job, one machine and one duration")
    modes = machine if isinstance(machine, Modes) else Modes(np.arange(len(tasks)), machine, tasks.duration)
    labels = tuple(range(int(modes.machine.max()) + 1)) if machine_labels is None else machine_labels
    step = steps_in_order(job, np.arange(len(job))) if step is None else step
    jobs = Jobs(job=job, step=step, names=job_names, is_open=is_open)
    machines = Machines(count=len(labels), labels=labels, setups=setups, no_idle=no_idle)
    shop = Problem(tasks=tasks, machines=machines, jobs=jobs, modes=modes, links=Links(arcs=jobs.arcs()))
    if min_wait is None and max_wait is None:
        return shop
    least = np.zeros_like(job) if min_wait is None else integers(min_wait)
    return with_waits(shop, least, np.full_like(job, NEVER) if max_wait is None else integers(max_wait))


def with_waits(shop: Problem, least: Integers, most: Integers) -> Problem:
    """The shop with a least and a greatest wait before each operation."""
    if not least.shape == most.shape == shop.job.shape:
        raise InputError("each operation needs one least and one greatest wait")
    if (task := first_true((least < 0) | (most < 0))) is not None:
        raise InputError(f"{shop.mention(task)} has a negative wait")
    if shop.jobs.is_open and (least.any() or (most != NEVER).any()):
        raise InputError("waits in an open shop are not supported: no operation has a fixed one before it")
    after = shop.arcs[:, 1]
    rows = np.column_stack((shop.arcs, np.full_like(after, FS), least[after], most[after]))
    return attrs.evolve(shop, links=Links(arcs=shop.arcs, lags=lag_array(shop.tasks, rows)[1]))


def project_problem(
    *,
    tasks: Tasks,
    capacity: ArrayLike,
    demand: ArrayLike,
    arcs: ArrayLike = (),
    lags: ArrayLike = (),
    resource_names: tuple[str, ...] | None = None,
    ids: tuple[str, ...] | None = None,
    may_fall_short: bool = False,
) -> Problem:
    """`demand` goes by resource, then task. `arcs` are pairs (before, after), in any order, and `lags` are
    rows as in `Links`."""
    if resource_names is None:
        resource_names = tuple(f"R{pool + 1}" for pool in range(np.size(capacity)))
    plain, lags = lag_array(tasks, lags)
    arcs = arc_array(np.concatenate((arc_array(arcs), plain)) if len(plain) else arcs)
    check_arcs(tasks, arcs)
    pools = Pools(capacity=capacity, demand=demand, names=resource_names, may_fall_short=may_fall_short)
    return Problem(tasks=tasks, pools=pools, links=Links(arcs=arcs, lags=lags), ids=ids)
