"""The one way to make a problem from arrays in ticks. Readers, generators and tests all end here."""

import operator
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError
from instances.model.arrays import Integers, first_true, integers
from instances.model.availability import Availability
from instances.model.editing import as_shop
from instances.model.jobs import SINGLE_TASKS, Jobs, steps_in_order
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE
from instances.model.links import FS, NO_LINKS, Links, arc_array, check_arcs, lag_array
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_POOLS, Label, Machines, Pools
from instances.model.setups import Setups
from instances.model.tasks import Tasks


def make_problem(
    tasks: Tasks,
    *,
    job: ArrayLike | Jobs = SINGLE_TASKS,
    step: ArrayLike | None = None,
    is_open: bool = False,
    machines: int | None = None,
    machine: ArrayLike | Modes | None = None,
    machine_labels: tuple[Label, ...] | None = None,
    setups: Setups | None = None,
    no_idle: bool = False,
    permutation: bool = False,
    machine_calendars: Iterable[Availability] | None = None,
    capacity: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    resource_names: tuple[str, ...] | None = None,
    budgets: Iterable[int] = (),
    pool_calendars: Iterable[Availability] | None = None,
    may_fall_short: bool = False,
    arcs: ArrayLike = (),
    lags: ArrayLike = (),
    elapsed_lags: ArrayLike = (),
    min_wait: ArrayLike | None = None,
    max_wait: ArrayLike | None = None,
    **details: Any,
) -> Problem:
    """The tasks with whichever parts are given; with no resource, on one machine. Indices count from 0.

    Jobs: each task's `job` and `step`, without which a job goes in input order; or whole `Jobs`.
    Machines: a number of identical `machines`, or each task's `machine`, or for a choice its `Modes`.
    Pools: one `capacity` and each task's `demand`; or a list of capacities, and a row of demands for each,
    unless the modes have demands. Identical machines beside pools or links make a shop.
    Links: `arcs` are pairs (before, after), and lags are rows as in `Links`. For waits see `with_waits`.
    `details` are further fields of `Problem`, such as `minimize`, `weights` and `name`.
    """
    jobs, modes = job if isinstance(job, Jobs) else _jobs(tasks, integers(job), step, is_open), None
    if machine is not None:
        modes = (
            machine if isinstance(machine, Modes) else Modes(np.arange(len(tasks)), machine, tasks.duration)
        )
        machine_labels = machine_labels or tuple(range(int(modes.machine.max()) + 1))
        count = len(machine_labels)
        if modes.demand is not None:
            demand = modes.least_demands()
            modes = (
                attrs.evolve(modes, demand=None) if (modes.demand == demand[:, modes.task]).all() else modes
            )
    else:
        count = int(capacity is None) if machines is None else _at_least_one(machines, "number of machines")
    pools = _pools(tasks, capacity, demand, resource_names, may_fall_short)
    if budgets or pool_calendars:
        kinds: dict[str, Any] = {"budgets": budgets, "calendars": pool_calendars}
        pools = attrs.evolve(pools, **kinds)
    if setups and not count:
        raise InputError("set-ups on a capacity are not supported: they lie between neighbours on a machine")
    problem = Problem(
        tasks=tasks,
        jobs=jobs,
        modes=modes,
        machines=Machines(
            count=count,
            labels=machine_labels or None,
            setups=setups,
            no_idle=no_idle,
            permutation=permutation,
            calendars=machine_calendars,
        ),
        pools=pools,
        links=_links(tasks, jobs, arcs, lags, elapsed_lags),
        **details,
    )
    if count and not problem.is_shop and (modes or len(pools) or problem.is_project):
        problem = as_shop(problem)
    return problem if min_wait is None and max_wait is None else with_waits(problem, min_wait, max_wait)


def with_waits(shop: Problem, least: ArrayLike | None, most: ArrayLike | None) -> Problem:
    """The shop with a least and a greatest wait added before each operation. A wait runs from the end of the
    job's previous operation, so that of a first one plays no part. NEVER is no limit."""
    least = np.zeros_like(shop.job) if least is None else integers(least)
    most = np.full_like(shop.job, NEVER) if most is None else integers(most)
    if not least.shape == most.shape == shop.job.shape:
        raise InputError("each operation needs one least and one greatest wait")
    if (task := first_true((least < 0) | (most < 0))) is not None:
        raise InputError(f"{shop.mention(task)} has a negative wait")
    if shop.jobs.is_open and (least.any() or (most != NEVER).any()):
        raise InputError("waits in an open shop are not supported: no operation has a fixed one before it")
    before, after = shop.jobs.arcs().T
    waits = np.column_stack((before, after, np.full_like(after, FS), least[after], most[after]))
    _, lags = lag_array(shop.tasks, np.concatenate((shop.links.lags, waits)))
    return attrs.evolve(shop, links=attrs.evolve(shop.links, lags=lags))


def _jobs(tasks: Tasks, job: Integers, step: ArrayLike | None, is_open: bool) -> Jobs:
    if job.shape != tasks.duration.shape:
        raise InputError("each operation needs one job, one machine and one duration")
    step = steps_in_order(job, np.arange(len(job))) if step is None else step
    return Jobs(job=job, step=step, is_open=is_open)


def _pools(
    tasks: Tasks, capacity: Any, demand: ArrayLike | None, names: tuple[str, ...] | None, may_fall_short: bool
) -> Pools:
    if capacity is None:
        if demand is not None:
            raise InputError("on machines every demand is 1; other demands need a capacity")
        return NO_POOLS
    demand = np.ones((*np.shape(capacity), len(tasks)), np.int64) if demand is None else integers(demand)
    if np.ndim(capacity):
        names = names or tuple(f"R{pool + 1}" for pool in range(len(capacity)))
        return Pools(capacity=capacity, demand=demand, names=names, may_fall_short=may_fall_short)
    if demand.shape != tasks.duration.shape:
        raise InputError(f"there are {len(tasks)} durations, but {demand.size} demands")
    return Pools(capacity=[_at_least_one(capacity, "capacity")], demand=demand[None])


def _at_least_one(count: int, what: str) -> int:
    if (count := operator.index(count)) < 1:
        raise InputError(f"the {what} must be 1 or more, not {count}")
    if count >= TIME_LIMIT:
        raise InputError(f"the times pass the limit: {TIME_RULE}")
    return count


def _links(tasks: Tasks, jobs: Jobs, arcs: ArrayLike, lags: ArrayLike, elapsed: ArrayLike) -> Links:
    """Those given, and the order of each job's operations."""
    routes = jobs.arcs() if jobs.have_routes else NO_LINKS.arcs
    if not (np.size(arcs) or np.size(lags) or np.size(elapsed)):
        return Links(arcs=routes)
    lags, elapsed = (integers(each).reshape(-1, 5) for each in (lags, elapsed))
    is_either = (tasks.clock.hours is None) | (elapsed[:, 3:] == (0, NEVER)).all(axis=1)
    plain, lags = lag_array(tasks, np.concatenate((lags, elapsed[is_either])))
    arcs = arc_array(np.concatenate((arc_array(arcs), plain, routes)) if len(plain) + len(routes) else arcs)
    check_arcs(tasks, arcs)
    return Links(
        arcs=arcs if len(arcs) > len(routes) else routes,
        lags=lags,
        elapsed_lags=lag_array(tasks, elapsed[~is_either])[1],
    )
