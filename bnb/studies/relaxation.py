"""A problem in the papers' terms, as bounds and heuristics see it: each resource alone, with heads and tails.

Deadlines, set-ups, budgets and one order of jobs are left out, and a task with a choice of machines or modes
has its least duration and demands. A *length* is a largest start + duration + tail, where due dates are tails
too; only here is one converted to or from a value of the objective. `problem.objective(length)` shows a
length in the user's units.
"""

from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from bnb.results.measures import measure_of
from bnb.results.plan import Plan
from bnb.solver.lowering import Lowered
from bnb.solver.networks import network_of, resources_of
from bnb.solver.timelines import timing_of
from heuristics.interval_colouring import machines_for
from instances.compiled.job_arrays import Jobs
from instances.compiled.network import Network
from instances.compiled.vector import Ints
from instances.errors import InputError, with_article
from instances.formats.values.numbers import exact_number
from instances.model.features import (
    ANY_COSTS,
    BUDGETS,
    LINKS_ON_MACHINES,
    MACHINES_WITH_POOLS,
    MODES,
    PERMUTATION,
    WORKING_HOURS,
    Features,
)
from instances.model.levels import expression_of
from instances.model.objective import default_level
from instances.model.problems import Placement, Problem, check_is_problem
from instances.stopping import is_stop_set

Ticks = TypeVar("Ticks", int, Fraction)

RELAXED = ANY_COSTS | {PERMUTATION, MACHINES_WITH_POOLS, LINKS_ON_MACHINES, MODES, BUDGETS}
"""What a relaxation keeps, or may leave out. Under calendars a length says nothing of a value."""


def length_of(problem: Problem, value: Ticks) -> Ticks:
    return value + problem.tasks.due_origin


def value_of_length(problem: Problem, length: Ticks) -> Ticks:
    return length - problem.tasks.due_origin


def exact_time(problem: Problem, ticks: Fraction | int) -> Fraction:
    """In the user's unit; with dates or clock times, in seconds since the problem's origin."""
    return Fraction(ticks, problem.tasks.clock.ticks_in_unit)


def exact_objective(problem: Problem, length: Fraction | int) -> Fraction:
    return exact_time(problem, value_of_length(problem, Fraction(length)))


def given_length(problem: Problem, value: object, what: str) -> Fraction:
    """The inverse of `problem.objective` and of `exact_objective`. `what` names the value in a refusal."""
    clock = problem.tasks.clock
    if isinstance(value, datetime | timedelta) and measure_of(problem).is_moment:
        return Fraction(clock.instant_ticks(value))
    return length_of(problem, exact_number(value, what) * clock.ticks_in_unit)


def check_is_length(problem: Problem) -> None:
    """The papers' bounds, rules and guarantees say nothing of any other objective."""
    if problem.levels != (default_level(problem.tasks),):
        raise InputError(
            f"this study does not support minimising {expression_of(problem.levels)}:"
            " it is of the makespan or, with due dates, of the maximum lateness"
        )


def check_features(problem: Problem, supported: Features, purpose: str) -> None:
    if beyond := problem.features - supported - {WORKING_HOURS}:
        raise InputError(f"{purpose} does not support {' and '.join(sorted(beyond))}")


class Relaxation:
    """Each resource of any problem, as jobs of its own."""

    def __init__(self, problem: Problem) -> None:
        check_is_length(problem)
        check_features(problem, RELAXED, "the study of bounds")
        if cause := problem.shortfall:
            raise InputError(f"{cause}, so there is no schedule, and nothing to bound")
        network = network_with_paths(problem)
        self.problem, self.network = problem, network
        resources = list(resources_of(problem))
        if problem.is_shop:  # Where every operation has a choice, no machine has any of its own.
            resources = [resource for resource in resources if len(resource.tasks)] or resources
        self.resources = [network.jobs(*resource) for resource in resources]
        length = network.head + network.duration + network.tail
        for resource in resources:
            length[resource.tasks] = 0
        self.floor = int(length.max())
        """The length that the tasks which take no resource reach."""


def network_with_paths(problem: Problem) -> Network:
    """In the problem's ticks, with the heads and tails that its arcs, waits and lags force. Lags are left out
    where modes, or links between jobs, let them join tasks whose durations are not known."""
    tasks = problem.tasks
    if not len(problem.links.lags) or problem.features & {MODES, LINKS_ON_MACHINES}:
        return network_of(problem, tasks.release.copy(), tasks.duration.copy(), tasks.tail.copy())
    lowered = Lowered(problem)
    network = timing_of(lowered, is_stop_set).network
    head, tail, arcs = network.head * lowered.scale, network.tail * lowered.scale, network.after.pairs()
    return network_of(problem, head, tasks.duration.copy(), tail, np.column_stack(arcs))


class Users(NamedTuple):
    """The jobs that take some of a problem's only resource. The others start at their release."""

    problem: Problem
    tasks: Ints
    """The problem's position of each job."""
    jobs: Jobs
    floor: int
    """The length that the other jobs reach."""

    @property
    def have_kernel(self) -> bool:
        """Whether the analysis of their J-schedule holds: on one machine, with no set-ups."""
        return self.jobs.capacity == 1 and len(self.jobs) > 0 and not self.problem.machines.setups

    @property
    def have_ratios(self) -> bool:
        """Whether the heuristics' guarantees hold. None is proved for a lateness, or with set-ups."""
        return measure_of(self.problem).is_moment and len(self.jobs) > 0 and not self.problem.machines.setups

    def names(self, jobs: Ints | tuple[int, ...]) -> tuple[str, ...]:
        return tuple(map(self.problem.tasks.name, self.tasks[np.asarray(jobs, np.int64)].tolist()))

    def name(self, job: int) -> str:
        return self.problem.tasks.name(int(self.tasks[job]))

    def schedule_in_problem(self, start: Ints) -> Placement:
        """From a heuristic's starts for the jobs. Each machine keeps its order, and gets its set-ups."""
        problem, full = self.problem, self.problem.tasks.release.copy()
        full[self.tasks] = start
        if not problem.machines.setups:
            return Placement(full)
        plan = Plan(problem, full, machines_for(full, problem.tasks.duration))
        first, second = plan.neighbours()
        distance = problem.tasks.duration[first] + plan.setup[second]
        delayed = np.maximum(full, plan.setup).tolist()  # A machine's first job may need a set-up too.
        for earlier, later, least in zip(first.tolist(), second.tolist(), distance.tolist(), strict=True):
            delayed[later] = max(delayed[later], delayed[earlier] + least)
        return Placement(np.array(delayed, np.int64), plan.machine)


def users_of(problem: Problem, purpose: str) -> Users:
    """`purpose` names what needs one resource, for the refusal of a shop or a project."""
    check_is_problem(problem)
    check_is_length(problem)
    check_features(problem, ANY_COSTS, purpose)
    if not problem.has_one_resource:
        raise InputError(f"{purpose} is for one resource, and this is {with_article(problem.kind)}")
    ((tasks, demand, capacity),), times = resources_of(problem), problem.tasks
    jobs = Jobs(times.release[tasks], times.duration[tasks], times.tail[tasks], demand, capacity)
    others = np.delete(times.release + times.duration + times.tail, tasks)
    return Users(problem, tasks, jobs, int(others.max(initial=0)))


def preemptible_users_of(problem: Problem, purpose: str) -> Users:
    """The users for a schedule that interrupts jobs, and so has no place for set-ups."""
    users = users_of(problem, purpose)
    if problem.machines.setups:
        raise InputError(f"{purpose} with set-ups is not supported; the study of bounds gives its value")
    return users


def users_of_one_machine(problem: Problem, purpose: str) -> Users:
    """The users for a schedule that interrupts jobs on one machine."""
    users = preemptible_users_of(problem, purpose)
    if users.jobs.capacity > 1:
        raise InputError(f"{purpose} is for one machine, and this is a {problem.kind} problem")
    return users
