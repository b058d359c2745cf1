"""Jackson's preemptive and pseudo-preemptive schedules, and the preemptive optimum that JPPS approximates.

The last two have exact fractions for times and values. With dates or clock times, those count seconds from
the origin.
"""

import functools
import threading
from fractions import Fraction
from typing import Generic, TypeVar

import attrs

from bnb.modelling.stated import Stated, problem_of
from bnb.studies.relaxation import (
    Users,
    exact_objective,
    exact_time,
    preemptible_users_of,
    users_of_one_machine,
)
from bounds.explicit.jpps_blocks import explicit_jpps, jpps_components
from bounds.explicit.jps_pieces import explicit_jps
from instances.compiled.vector import Ints
from instances.errors import InputError
from instances.model.clock import Instant
from instances.model.problems import Problem
from instances.stopping import aside, stoppable, until_stopped

Time = TypeVar("Time")


@attrs.frozen
class Piece:
    job: str
    start: Instant
    end: Instant


@attrs.frozen
class Component(Generic[Time]):
    """From `begin` until `job` ends, the resource is full of work that is no less urgent than that job."""

    job: str
    begin: Time
    end: Time
    _users: Users = attrs.field(repr=False, eq=False)
    _members: Ints = attrs.field(repr=False, eq=False)

    @property
    def jobs(self) -> tuple[str, ...]:
        """The jobs that do this work. They are named on request, as all components together may hold n²."""
        return self._users.names(self._members)


@attrs.frozen
class Jps:
    """Jackson's preemptive schedule, as `jps` gives it."""

    value: Instant
    """The preemptive optimum, which no schedule can beat."""
    pieces: tuple[Piece, ...]
    components: tuple[Component[Instant], ...]
    """One for each job, in order of end. Two of them are disjoint, or one contains the other."""
    critical_set: tuple[str, ...]
    """Jobs whose least release + total duration + least tail is the value."""


def jps(problem: Problem | Stated) -> Jps:
    """On one machine, always run the most urgent released job, and interrupt it for a more urgent one."""
    problem = problem_of(problem)
    users = users_of_one_machine(problem, "JPS")
    tasks, at = problem.tasks, problem.tasks.clock.instant
    longest = (tasks.name(int((tasks.release + tasks.duration + tasks.tail).argmax())),)
    if not len(users.jobs):
        return Jps(problem.objective(users.floor), (), (), longest)
    schedule = explicit_jps(users.jobs)
    return Jps(
        value=problem.objective(max(users.floor, schedule.value)),
        pieces=tuple(Piece(users.name(job), at(begin, True), at(end)) for job, begin, end in schedule.pieces),
        components=tuple(
            Component(users.name(job), at(begin, True), at(end), users, members)
            for job, members, begin, end in schedule.components
        ),
        critical_set=longest if users.floor > schedule.value else users.names(schedule.critical.jobs),
    )


@attrs.frozen
class Block:
    """A longest time in which the same jobs run at the same rates. At rate α a job takes α × its demand."""

    begin: Fraction
    end: Fraction
    partially_available: tuple[str, ...]
    """They have done all that their releases allow, and run at rate 1."""
    totally_available: tuple[str, ...]
    """They lag behind that, and share the rest of the capacity."""
    rate: Fraction
    """The rate of the totally available jobs; 0 if there are none."""
    makespans: tuple[Fraction, Fraction]
    """The instantaneous makespan (or lateness) at the begin and at the end. It is linear between."""


@attrs.frozen
class Jpps:
    """Jackson's pseudo-preemptive schedule, as `jpps` gives it."""

    value: Fraction
    """What no schedule can beat, not rounded."""
    blocks: tuple[Block, ...]
    components: tuple[Component[Fraction], ...]
    """One for each job that ends totally available, in order of end."""


def jpps(problem: Problem | Stated, *, stop: threading.Event | None = None) -> Jpps:
    """Give the resource to the jobs with the largest tail + remaining duration, at any rates.

    Once `stop` is set, it raises `concurrent.futures.CancelledError`.
    """
    with stoppable(stop):
        return _jpps(preemptible_users_of(problem_of(problem), "JPPS"))


def _jpps(users: Users) -> Jpps:
    problem = users.problem
    time, objective = functools.partial(exact_time, problem), functools.partial(exact_objective, problem)
    if not len(users.jobs):
        return Jpps(objective(users.floor), (), ())
    schedule = explicit_jpps(users.jobs)
    blocks = (
        Block(
            begin=time(block.begin),
            end=time(block.end),
            partially_available=users.names(block.partial),
            totally_available=users.names(block.total),
            rate=block.rate,
            makespans=(objective(block.makespans[0]), objective(block.makespans[1])),
        )
        for block in until_stopped(schedule.blocks)
    )
    components = (
        Component(users.name(job), time(begin), time(end), users, members)
        for job, members, begin, end in until_stopped(jpps_components(users.jobs, schedule))
    )
    return Jpps(objective(max(Fraction(users.floor), schedule.value)), tuple(blocks), tuple(components))


def preemptive_optimum(problem: Problem | Stated, *, stop: threading.Event | None = None) -> Fraction:
    """The optimum if jobs may be interrupted and change machines. Its flow network has O(n²) arcs.

    Once `stop` is set, it raises `concurrent.futures.CancelledError`.
    """
    from bounds.explicit import preemptive

    problem = problem_of(problem)
    users = preemptible_users_of(problem, "the preemptive optimum")
    if not users.jobs.have_unit_demands():
        raise InputError("the preemptive optimum is for identical machines, and here a demand exceeds 1")
    with stoppable(stop):
        value = aside(lambda: preemptive.preemptive_optimum(users.jobs)) if len(users.jobs) else Fraction(0)
    return exact_objective(problem, max(Fraction(users.floor), value))
