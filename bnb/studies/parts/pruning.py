"""What one pass of a pruning rule deduces about the schedules that meet a target."""

import math
from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

from bnb.modelling.stated import Stated, problem_of
from bnb.solver.lowering import is_hopeless, tails_for
from bnb.studies.relaxation import Users, given_length, users_of
from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.jps_adjustment import JpsAdjustment, adjust_by_jps
from bounds.rules.selection import Selection, select_on_one_machine, select_on_resource
from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.vector import Ints
from instances.errors import InputError
from instances.model.clock import Instant, Span
from instances.model.limits import NEVER
from instances.model.problems import Problem

Rule = Callable[[Jobs, int, Ints], None]
"""Given jobs and a target, raises the entries of an array of heads."""


@attrs.frozen
class Deduction:
    """What holds in every schedule that meets the target and the deadlines. Only changes are listed."""

    refuted: bool
    """Whether some job has no time left, so that there is no such schedule. Nothing is listed then."""
    heads: dict[str, Instant]
    """The raised heads by job: the earliest starts."""
    tails: dict[str, Span]
    """The raised tails by job: how long before the target it ends. Empty with due dates."""
    latest_ends: dict[str, Instant]
    """The raised tails as the times by which the jobs must end. These are given with due dates too."""


def adjust(problem: Problem | Stated, target: Instant | Fraction | float) -> Deduction:
    """Raise heads and tails from JPS on one machine, or else from JPPS, for a value of at most `target`."""
    return deduce(users_of(problem_of(problem), "the adjustment"), target, adjustment)


def select(problem: Problem | Stated, target: Instant | Fraction | float) -> Deduction:
    """Raise heads and tails by immediate selection, for a value of at most `target`."""
    return deduce(users_of(problem_of(problem), "immediate selection"), target, selection)


def adjustment(jobs: Jobs, target: int, raised: Ints) -> None:
    if jobs.capacity == 1:
        adjust_by_jps(jobs, target, raised, JpsAdjustment(len(jobs)))
    else:
        adjust_by_jpps(jobs, target, raised, JppsAdjustment(len(jobs)))


def selection(jobs: Jobs, target: int, raised: Ints) -> None:
    if jobs.capacity == 1:
        select_on_one_machine(jobs, target, raised)
    else:
        select_on_resource(jobs, target, raised, Selection(jobs))


def deduce(users: Users, target: object, rule: Rule) -> Deduction:
    tasks, refuted = users.problem.tasks, Deduction(True, {}, {}, {})
    goal = math.floor(given_length(users.problem, target, "the target"))
    if goal * users.jobs.capacity >= INFINITY // 2:
        raise InputError("the target passes the limit: target × capacity must be under 2^61")
    if goal < users.floor or (tasks.deadline is not None and is_hopeless(tasks, tasks.deadline)):
        return refuted
    jobs = within_deadlines(users, goal)
    head, tail = jobs.head.copy(), jobs.tail.copy()
    if all_fit(head, jobs.duration, tail, goal):
        rule(jobs, goal, head)
        rule(jobs.mirror(), goal, tail)
    if not all_fit(head, jobs.duration, tail, goal):
        return refuted
    later, sooner = np.flatnonzero(head > jobs.head).tolist(), np.flatnonzero(tail > jobs.tail).tolist()
    return Deduction(
        refuted=False,
        heads={users.name(job): tasks.clock.start(head[job]) for job in later},
        tails={users.name(job): tasks.clock.span(tail[job]) for job in sooner if tasks.due is None},
        latest_ends={
            users.name(job): tasks.clock.instant(goal - tail[job]) for job in sooner if is_limited(users, job)
        },
    )


def within_deadlines(users: Users, goal: int) -> Jobs:
    """For one target, a deadline is just a tail."""
    jobs, deadline = users.jobs, users.problem.tasks.deadline
    tail = jobs.tail if deadline is None else np.maximum(jobs.tail, tails_for(deadline[users.tasks], goal))
    return Jobs(jobs.head, jobs.duration, tail, jobs.demand, jobs.capacity)


def all_fit(head: Ints, duration: Ints, tail: Ints, goal: int) -> bool:
    return bool((head + duration <= goal - tail).all())


def is_limited(users: Users, job: int) -> bool:
    """Among jobs with due dates, one that has none and no deadline may end at any time."""
    tasks, task = users.problem.tasks, users.tasks[job]
    return tasks.due is None or any(
        times is not None and times[task] != NEVER for times in (tasks.due, tasks.deadline)
    )
