"""Jackson's preemptive schedule."""

from typing import Generic, TypeVar

import attrs

from bnb.studies.relaxation import Users, users_of_one_machine
from bounds.explicit.jps_pieces import explicit_jps
from instances.compiled.vector import Ints
from instances.model.clock import Instant
from instances.model.problems import Problem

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
    value: Instant
    """The preemptive optimum, which no schedule can beat."""
    pieces: tuple[Piece, ...]
    components: tuple[Component[Instant], ...]
    """One for each job, in order of end. Two of them are disjoint, or one contains the other."""
    critical_set: tuple[str, ...]
    """Jobs whose least release + total duration + least tail is the value."""


def jps(problem: Problem) -> Jps:
    """On one machine, always run the most urgent released job, and interrupt it for a more urgent one."""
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
