"""Older names for what `Problem` and `Plan` state."""

from bnb.results.plan import Plan
from bnb.results.plan import first_of_each_job as first_of_each_job
from instances.model.arrays import Integers
from instances.model.problems import Problem

ends_of = Problem.ends


def jobs_of(problem: Problem) -> Integers:
    return problem.job_of_task


def late_tasks(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    return Plan(problem, start, machine).late_tasks()
