"""A shop or a project that is no more than jobs on one resource, which have faster methods."""

import attrs

from instances.formats.values.labels import own_names, positions
from instances.model.jobs import SINGLE_TASKS
from instances.model.problems import Problem


def plainest(problem: Problem) -> Problem:
    """The same tasks in the same order: on identical machines or on one pool, if that says it all."""
    if len(problem.links.arcs) or len(problem.links.all_lags) or problem.numbers_modes:
        return problem
    if _is_on_identical_machines(problem):
        size, machines = len(problem.tasks), problem.machines
        names = own_names(list(map(problem.job_name, range(size))), positions(size))
        labels = None if machines.labels == tuple(range(1, machines.count + 1)) else machines.labels
        return attrs.evolve(
            problem,
            tasks=attrs.evolve(problem.tasks, names=names),
            jobs=SINGLE_TASKS,
            modes=None,
            machines=attrs.evolve(machines, labels=labels),
        )
    if _is_on_one_pool(problem):
        return attrs.evolve(problem, pools=attrs.evolve(problem.pools, names=None))
    return problem


def _is_on_identical_machines(problem: Problem) -> bool:
    tasks, modes, machines = problem.tasks, problem.modes, problem.machines
    if modes is None or problem.jobs.step.any() or tasks.names or problem.pools.names is not None:
        return False
    if machines.no_idle or machines.permutation or problem.has_calendars:
        return False
    return len(modes) == len(tasks) * machines.count and (modes.duration == tasks.duration[modes.task]).all()


def _is_on_one_pool(problem: Problem) -> bool:
    pools = problem.pools
    is_plain = problem.is_project and not (pools.budgets or problem.has_calendars)
    return is_plain and len(pools) == 1 and pools.capacity[0] >= max(1, pools.demand.max())
