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
from instances.model.links import ends_at_finish, starts_at_finish
from instances.model.objective import Objective
from instances.model.problems import Problem
from instances.model.terms import Term, task_lateness
from instances.model.timetables import ALWAYS

DAYTIME = Hours(tuple(Shift(weekday, 6 * 3600, 22 * 3600) for weekday in range(5)))


class Station(NamedTuple):
    """A machine or a renewable pool, with what a schedule gives it to do."""

    name: str
    tasks: Integers
    """In order of start."""
    demand: Integers
    """That of each of these tasks."""
    work: int
    """Demand × duration, in ticks. Pauses don't count."""
    capacity: int
    timetable: int
    """Its number among the problem's `timetables`."""
    is_machine: bool = False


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

    @functools.cached_property
    def setup_begin(self) -> Integers:
        """A set-up lies as late as it can before its task, in the open time of its machine."""
        begin, tasks = self.start - self.setup, np.flatnonzero(self.setup)
        if self.problem.has_calendars and self.machine is not None:
            timetables = self.problem.timetables
            number = timetables.of_machine[self.machine[tasks]]
            open_before = timetables.open_before(number, self.start[tasks]) - self.setup[tasks]
            begin[tasks] = timetables.finish(number, np.zeros_like(tasks), open_before + 1) - 1
        return begin

    @functools.cached_property
    def demand(self) -> Integers:
        """By pool, then task."""
        return self.problem.demands(self.machine, self.mode)

    def value(self, term: Term) -> Instant:
        """Under any term of an objective, with no weights, in the user's units."""
        objective = Objective(Level.of(term), self.problem.objective.stakes._replace(weight=None), 0)
        return objective.in_units(objective.value(self.start, self.end, self.machine))

    def due_dates(self, tasks: Integers) -> list[Instant | None]:
        """In the user's units. None for a task that has none."""
        has_due = self.due[tasks] != NEVER
        dates = self.clock.instants(self.due[tasks] * has_due)
        return [date if has else None for date, has in zip(dates, has_due, strict=True)]

    def link_times(self, links: Integers) -> tuple[Integers, Integers]:
        """For rows that begin (first, second, type): the times of the two tasks that each link joins."""
        first, second, link_type = links[:, :3].T
        since = np.where(starts_at_finish(link_type), self.end[first], self.start[first])
        return since, np.where(ends_at_finish(link_type), self.end[second], self.start[second])

    def late_tasks(self) -> Integers:
        """The latest task of each late job, the worst first."""
        late = np.flatnonzero(self.lateness > 0)
        return first_of_each_job(self.problem, late[np.argsort(-self.lateness[late], kind="stable")])

    def late_only_outside_hours(self) -> Integers:
        """A task of each job that passes its due date by no working time, as overtime lets it."""
        if not self.clock.is_elapsed:
            return self.start[:0]
        is_on_time = self.problem.jobs.greatest(self.lateness)[self.problem.job_of_task] <= 0
        return first_of_each_job(self.problem, np.flatnonzero(is_on_time & (self.end > self.due)))

    def works_at_night(self) -> bool:
        """Whether it has dates, and a task that keeps no working hours works at night or at a weekend."""
        if self.clock.hours or not isinstance(self.clock.origin, datetime):
            return False
        worked = attrs.evolve(self.clock, hours=DAYTIME).working_ticks(np.stack((self.start, self.end)))
        is_at_night = worked[1] - worked[0] < self.duration
        if self.problem.has_calendars:
            timetables = self.problem.timetables
            has_no_hours = np.array([not each.weeks for each in timetables.all])
            is_at_night &= has_no_hours[timetables.of_mode[self.mode_rows]]
        return bool(is_at_night.any())

    def neighbours(self) -> tuple[Integers, Integers]:
        """Tasks, and the next of each on its machine, in order of machine and start. A task of no duration,
        or on no machine, has no neighbour."""
        assert self.machine is not None
        order = np.lexsort((self.start, self.machine))
        order = order[((self.start < self.end) & (self.machine >= 0))[order]]
        is_pair = self.machine[order[:-1]] == self.machine[order[1:]]
        return order[:-1][is_pair], order[1:][is_pair]

    def machine_count(self) -> int:
        """All of a shop's machines; of alike ones, those up to the last that has work."""
        assert self.machine is not None
        machines = self.problem.machines
        return machines.count if self.problem.is_shop or machines.calendars else int(self.machine.max()) + 1

    def machine_stations(self) -> list[Station]:
        if (machine := self.machine) is None:
            return []
        problem, order = self.problem, np.lexsort((self.start, machine))
        groups = np.split(order, machine[order].searchsorted(range(self.machine_count())))[1:]
        return [
            Station(
                name=label if isinstance(label := problem.machines.label(at), str) else f"Machine {label}",
                tasks=tasks,
                demand=np.ones_like(tasks),
                work=exact_sum(self.duration[tasks]),
                capacity=1,
                timetable=int(problem.timetables.of_machine[at]) if problem.has_calendars else ALWAYS,
                is_machine=True,
            )
            for at, tasks in enumerate(groups)
        ]

    def pool_stations(self) -> list[Station]:
        problem, pools, order = self.problem, self.problem.pools, self.start.argsort(kind="stable")
        users = {at: order[self.demand[at, order] > 0] for at in np.flatnonzero(pools.is_renewable).tolist()}
        return [
            Station(
                name=pools.names[at] if pools.names else "Resource",
                tasks=tasks,
                demand=self.demand[at, tasks],
                work=int(self.duration @ self.demand[at]),
                capacity=int(pools.capacity[at]),
                timetable=int(problem.timetables.of_pool[at]) if problem.has_calendars else ALWAYS,
            )
            for at, tasks in users.items()
        ]

    def open_before(self, station: Station, times: Integers) -> Integers:
        """Its open time from 0 to each of these times."""
        if not self.problem.has_calendars:
            return times
        return self.problem.timetables.open_before(np.full(len(times), station.timetable), times)

    def open_time(self, station: Station) -> int:
        """From the plan's first start to its last end."""
        first, last = self.open_before(station, np.array([self.start.min(), self.end.max()]))
        return int(last - first)

    def budgets(self) -> list[tuple[str, int, int]]:
        """The name of each nonrenewable pool, what is taken of it, and its capacity."""
        pools = self.problem.pools
        return [
            ((pools.names or ())[pool], exact_sum(self.demand[pool]), int(pools.capacity[pool]))
            for pool in sorted(pools.budgets)
        ]


def first_of_each_job(problem: Problem, tasks: Integers) -> Integers:
    """These tasks in their order, without any whose job has come before."""
    return tasks[np.sort(np.unique(problem.job_of_task[tasks], return_index=True)[1])]


def job_names(problem: Problem, tasks: Integers) -> tuple[str, ...]:
    """The names of these tasks' jobs, each once."""
    return tuple(map(problem.job_name, first_of_each_job(problem, tasks).tolist()))


def job_count(problem: Problem) -> int:
    return int(problem.job_of_task.max()) + 1
