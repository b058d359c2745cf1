"""What follows from a schedule, for those who show it: ends, lateness, set-ups and each machine's work."""

import functools
from datetime import datetime
from typing import NamedTuple

import attrs
import numpy as np

from instances.model.arrays import Integers, exact_sum
from instances.model.clock import Clock, Instant
from instances.model.hours import Hours, Shift
from instances.model.levels import Level
from instances.model.limits import NEVER
from instances.model.objective import Objective
from instances.model.problems import Problem
from instances.model.terms import Term, task_lateness

DAYTIME = Hours(tuple(Shift(weekday, 6 * 3600, 22 * 3600) for weekday in range(5)))


class Station(NamedTuple):
    """A machine, or in a schedule that names none, a pool."""

    name: str
    tasks: Integers
    """In order of start."""
    work: int
    """Demand × time, in ticks."""
    capacity: int


@attrs.frozen(eq=False)
class Plan:
    """A schedule beside its problem. Times are in ticks, and arrays go by task."""

    problem: Problem
    start: Integers
    machine: Integers | None
    """None in a project. NO_MACHINE for an operation that takes none."""
    mode: Integers | None = None
    """From 0, where the problem numbers its modes."""

    @property
    def clock(self) -> Clock:
        return self.problem.tasks.clock

    @functools.cached_property
    def mode_rows(self) -> Integers:
        """Each task's row of the problem's `every_mode`."""
        return self.problem.mode_rows(self.machine, self.mode)

    @functools.cached_property
    def duration(self) -> Integers:
        """The work of each task, without its pauses."""
        return self.problem.durations(self.machine, self.mode)

    @functools.cached_property
    def end(self) -> Integers:
        return self.problem.ends(self.start, self.machine, self.mode)

    @functools.cached_property
    def lateness(self) -> Integers:
        """In working time. Far below zero for a task with no due date."""
        return task_lateness(self.problem.tasks, self.end)

    @property
    def due(self) -> Integers:
        """NEVER for a task that has no due date."""
        due = self.problem.tasks.due
        return np.full_like(self.start, NEVER) if due is None else due

    @functools.cached_property
    def setup(self) -> Integers:
        """The time that each task's machine needs after the task before it."""
        setups = self.problem.machines.setups
        return setups.before_each(self.start, self.end, self.machine) if setups else np.zeros_like(self.start)

    def value(self, term: Term) -> Instant:
        """Under any term of an objective, with no weights, in the user's units."""
        objective = Objective(Level.of(term), self.problem.objective.stakes._replace(weight=None), 0)
        return objective.in_units(objective.value(self.start, self.end, self.machine))

    def late_tasks(self) -> Integers:
        """The latest task of each late job, the worst first."""
        late = np.flatnonzero(self.lateness > 0)
        return first_of_each_job(self.problem, late[np.argsort(-self.lateness[late], kind="stable")])

    def works_at_night(self) -> bool:
        """Whether it has dates and no working hours, and has work at night or at a weekend."""
        if self.clock.hours or not isinstance(self.clock.origin, datetime):
            return False
        worked = attrs.evolve(self.clock, hours=DAYTIME).working_ticks(np.stack((self.start, self.end)))
        return bool((worked[1] - worked[0] < self.end - self.start).any())

    def neighbours(self) -> tuple[Integers, Integers]:
        """Tasks, and the next of each on its machine, in order of machine and start. A task of no duration,
        or on no machine, has no neighbour."""
        assert self.machine is not None
        order = np.lexsort((self.start, self.machine))
        order = order[((self.start < self.end) & (self.machine >= 0))[order]]
        is_pair = self.machine[order[:-1]] == self.machine[order[1:]]
        return order[:-1][is_pair], order[1:][is_pair]

    def machine_count(self) -> int:
        """All of a shop's machines; of identical ones, those up to the last that has work."""
        assert self.machine is not None
        return self.problem.machines.count if self.problem.is_shop else int(self.machine.max()) + 1

    def stations(self) -> list[Station]:
        pools, machine, duration = self.problem.pools, self.machine, self.end - self.start
        order = self.start.argsort(kind="stable")
        if machine is None:
            return [
                Station(name, order[demand[order] > 0], int(duration @ demand), int(capacity))
                for name, demand, capacity in zip(
                    pools.names or ["Resource"], pools.demand, pools.capacity, strict=False
                )
            ]
        order, machines = order[machine[order].argsort(kind="stable")], range(self.machine_count())
        groups = np.split(order, machine[order].searchsorted(machines[1:]))
        return [
            Station(
                label if isinstance(label, str) else f"Machine {label}", tasks, exact_sum(duration[tasks]), 1
            )
            for label, tasks in zip(map(self.problem.machines.label, machines), groups, strict=True)
        ]


def first_of_each_job(problem: Problem, tasks: Integers) -> Integers:
    """These tasks in their order, without any whose job has come before."""
    return tasks[np.sort(np.unique(problem.job_of_task[tasks], return_index=True)[1])]


def job_names(problem: Problem, tasks: Integers) -> tuple[str, ...]:
    """The names of these tasks' jobs, each once."""
    return tuple(map(problem.job_name, first_of_each_job(problem, tasks).tolist()))


def job_count(problem: Problem) -> int:
    return int(problem.job_of_task.max()) + 1
