"""The terms of an objective. Each states its formula here, and nowhere else."""

from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from instances.errors import InputError
from instances.model import features
from instances.model.arrays import Integers, exact_dot, exact_sum, largest
from instances.model.jobs import Jobs
from instances.model.limits import NEVER
from instances.model.setups import Setups
from instances.model.tasks import Tasks


class Stakes(NamedTuple):
    """The parts of a problem on which the value of a schedule depends."""

    tasks: Tasks
    jobs: Jobs
    weight: Integers | None
    """For each task, that of its job. None stands for 1."""
    arrival: Integers
    """For each task, the release that the user gave it."""
    setups: Setups | None

    def weighed(self, values: Integers) -> int:
        """The total of a value for each job, times the job's weight."""
        return (
            exact_sum(values) if self.weight is None else exact_dot(self.jobs.greatest(self.weight), values)
        )

    def job_arrival(self) -> Integers:
        """That of its first operation, or in an open shop of its earliest, in working time."""
        jobs = self.jobs
        may_be_first = jobs.step == 0 if jobs.have_routes and not jobs.is_open else True
        return self.tasks.clock.working_time(-jobs.greatest(np.where(may_be_first, -self.arrival, -NEVER)))

    def job_lateness(self, end: Integers) -> Integers:
        """A job is as late as the latest of its tasks. With no due date, it is neither late nor early."""
        assert self.tasks.due is not None
        has_due = self.tasks.due != NEVER
        lateness = self.jobs.greatest(np.where(has_due, task_lateness(self.tasks, end), -NEVER))
        return np.where(self.jobs.greatest(has_due), lateness, 0)


class Times(NamedTuple):
    """A schedule in ticks."""

    start: Integers
    end: Integers
    machine: Integers | None


@attrs.frozen
class Term:
    name: str
    """A problem that minimises the term has this feature."""
    value: Callable[[Stakes, Times], int] = attrs.field(eq=False, repr=False)
    """In ticks of time if it `is_timed`, times ticks of weight if it `is_weighted`."""
    is_timed: bool = attrs.field(default=True, eq=False, repr=False)
    is_weighted: bool = attrs.field(default=True, eq=False, repr=False)
    needs_due_dates: bool = attrs.field(default=False, eq=False, repr=False)


def task_lateness(tasks: Tasks, end: Integers) -> Integers:
    """In working time. Far below zero for a task with no due date."""
    due = tasks.working_due
    return tasks.clock.working_time(end) - (NEVER if due is None else due)


def _makespan(stakes: Stakes, times: Times) -> int:
    return largest(times.end + stakes.tasks.stated_tail)


def _max_lateness(stakes: Stakes, times: Times) -> int:
    return largest(task_lateness(stakes.tasks, times.end))


def _late_jobs(stakes: Stakes, times: Times) -> int:
    return stakes.weighed((stakes.job_lateness(times.end) > 0).astype(np.int64))


def _tardiness(stakes: Stakes, times: Times) -> int:
    return stakes.weighed(np.maximum(0, stakes.job_lateness(times.end)))


def _earliness(stakes: Stakes, times: Times) -> int:
    return stakes.weighed(np.maximum(0, -stakes.job_lateness(times.end)))


def _completion(stakes: Stakes, times: Times) -> int:
    return stakes.weighed(stakes.tasks.clock.working_time(stakes.jobs.greatest(times.end)))


def _flow_time(stakes: Stakes, times: Times) -> int:
    return _completion(stakes, times) - stakes.weighed(stakes.job_arrival())


def _setup_time(stakes: Stakes, times: Times) -> int:
    return 0 if stakes.setups is None else exact_sum(stakes.setups.before_each(*times))


def _moves(stakes: Stakes, times: Times) -> int:
    raise InputError("moves are counted only while replanning; here, leave them out of the objective")


MOVES = Term(features.MOVES, _moves, is_timed=False, is_weighted=False)
"""The jobs that leave their places in an old plan. No search knows this term, so it is not among TERMS."""
MAKESPAN = Term(features.MAKESPAN, _makespan, is_weighted=False)
MAX_LATENESS = Term(features.MAX_LATENESS, _max_lateness, is_weighted=False, needs_due_dates=True)
LATE_JOBS = Term(features.LATE_JOBS, _late_jobs, is_timed=False, needs_due_dates=True)
TARDINESS = Term(features.TARDINESS, _tardiness, needs_due_dates=True)
EARLINESS = Term(features.EARLINESS, _earliness, needs_due_dates=True)
COMPLETION = Term(features.COMPLETION, _completion)
FLOW_TIME = Term(features.FLOW_TIME, _flow_time)
SETUP_TIME = Term(features.SETUP_TIME, _setup_time, is_weighted=False)
TERMS = {
    term.name: term
    for term in (MAKESPAN, MAX_LATENESS, LATE_JOBS, TARDINESS, EARLINESS, COMPLETION, FLOW_TIME, SETUP_TIME)
}
