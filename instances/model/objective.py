"""What is minimised. Each term states its formula here, and nowhere else."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from instances.model import features
from instances.model.arrays import Integers, exact_sum
from instances.model.clock import Clock, Instant
from instances.model.jobs import Jobs
from instances.model.limits import NEVER
from instances.model.tasks import Tasks


class Term(NamedTuple):
    name: str
    """A problem that minimises the term has this feature."""
    value: Callable[[Tasks, Jobs, Integers], int]
    """From the end of each task, in ticks."""
    in_units: Callable[[Clock, int], Instant]
    """A value as the user reads it."""


def task_lateness(tasks: Tasks, end: Integers) -> Integers:
    """Far below zero for a task with no due date."""
    return end - (NEVER if tasks.due is None else tasks.due)


def job_tardiness(tasks: Tasks, jobs: Jobs, end: Integers) -> Integers:
    """By how much each job is late, or 0. A job is as late as the latest of its tasks."""
    return np.maximum(0, jobs.greatest(task_lateness(tasks, end)))


def _makespan(tasks: Tasks, jobs: Jobs, end: Integers) -> int:
    return int((end + tasks.stated_tail).max())


def _max_lateness(tasks: Tasks, jobs: Jobs, end: Integers) -> int:
    return int(task_lateness(tasks, end).max())


def _late_jobs(tasks: Tasks, jobs: Jobs, end: Integers) -> int:
    return int(np.count_nonzero(job_tardiness(tasks, jobs, end)))


def _tardiness(tasks: Tasks, jobs: Jobs, end: Integers) -> int:
    return exact_sum(job_tardiness(tasks, jobs, end))


def _count(clock: Clock, count: int) -> int:
    return count


MAKESPAN = Term(features.MAKESPAN, _makespan, Clock.instant)
MAX_LATENESS = Term(features.MAX_LATENESS, _max_lateness, Clock.span)
LATE_JOBS = Term("late-jobs", _late_jobs, _count)
TARDINESS = Term("tardiness", _tardiness, Clock.span)


def default_term(tasks: Tasks) -> Term:
    return MAKESPAN if tasks.due is None else MAX_LATENESS


class Objective(NamedTuple):
    """A term, for the tasks and the jobs of one problem."""

    term: Term
    tasks: Tasks
    jobs: Jobs

    @property
    def least(self) -> int:
        """A lower bound that needs no proof."""
        return -self.tasks.due_origin if self.term == MAX_LATENESS else 0

    def value(self, end: Integers) -> int:
        return self.term.value(self.tasks, self.jobs, end)

    def in_units(self, value: int) -> Instant:
        return self.term.in_units(self.tasks.clock, int(value))

    def __call__(self, value: int) -> Instant:
        """A largest start + duration + `tasks.tail` in the user's units: with due dates, a lateness."""
        return self.in_units(int(value) - self.tasks.due_origin)
