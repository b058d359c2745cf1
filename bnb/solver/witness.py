"""The tasks that by themselves prove a bound, or deadlines impossible: what a user could change."""

from collections.abc import Iterator

import attrs
import numpy as np

from bnb.solver.lowering import is_hopeless, lowered_features, tails_for
from bnb.solver.networks import named_resources, network_of
from bnb.solver.timelines import timing_of
from bounds.critical import set_reaching
from instances.compiled.vector import Ints
from instances.model.editing import as_classic, without_objective
from instances.model.features import ANY_PLANT, OF_PLANTS
from instances.model.problems import Problem


@attrs.frozen(eq=False)
class Witness:
    """`work` of these tasks must lie between `begin` and `end`, in ticks."""

    tasks: Ints
    begin: int
    end: int
    work: int
    capacity: int
    resource: str | None
    """Its name. None on a lone resource, and where one task with its head and tail is what is too long."""


def bottleneck(problem: Problem, lower: int) -> Witness | None:
    """Tasks whose JPS or JPPS value reaches `lower`, if there are any. Those bound no sum, and no lateness
    that counts other time than the ticks do."""
    if not problem.objective.level.is_classic:
        return None
    problem = as_classic(problem)
    if problem.tasks.clock.is_elapsed and problem.tasks.due is not None:
        return None
    value = lower + problem.tasks.due_origin
    return next(witnesses(problem, problem.tasks.tail, value, target=value), None)


def overload(problem: Problem) -> Witness | None:
    """A window that cannot hold what the deadlines put in it, if there is one."""
    tasks, deadline = problem.tasks, problem.tasks.deadline
    if deadline is None or problem.shortfall:
        return None
    if is_hopeless(tasks, deadline):
        task = int((tasks.release + tasks.duration - deadline).argmax())
        return Witness(
            np.array([task]),
            int(tasks.release[task]),
            int(deadline[task]),
            int(tasks.duration[task]),
            1,
            None,
        )
    return next(
        witnesses(
            without_objective(problem), tails_for(deadline, tasks.horizon), tasks.horizon + 1, tasks.horizon
        ),
        None,
    )


def witnesses(problem: Problem, tail: Ints, value: int, target: int) -> Iterator[Witness]:
    """Sets that need `value` or more. Their windows are those that a schedule within `target` has. Each task
    counts with its least duration and demands, and as if nothing were ever closed."""
    if not lowered_features(problem.features) <= ANY_PLANT:
        return
    network = network_of(problem, problem.tasks.release.copy(), problem.tasks.duration.copy(), tail.copy())
    length = network.head + network.duration + network.tail
    if length.max() >= value:
        task = int(np.where(length >= value, network.duration, -1).argmax())
        begin, end = int(network.head[task]), target - int(network.tail[task])
        yield Witness(np.array([task]), begin, end, int(network.duration[task]), 1, None)
    for name, resource in named_resources(problem):
        if critical := set_reaching(value, resource, (network.head, network.duration, network.tail)):
            begin, end = critical.head, target - critical.tail
            yield Witness(critical.jobs, begin, end, critical.work, resource.capacity, name)


def contradiction(problem: Problem) -> list[int] | None:
    """If lags or waits contradict each other: a cycle of tasks, each held back by the one before."""
    if not len(problem.links.all_lags):
        return None
    from bnb.solver.lowered_plants import is_stuck
    from bnb.solver.lowered_sums import lowered_constraints

    if problem.features & OF_PLANTS and is_stuck(problem):
        return None
    return timing_of(lowered_constraints(problem), must_stop=lambda: False).cycle or None
