"""How late the jobs of a schedule are. A job of a shop is as late as the latest of its operations."""

import numpy as np

from instances.model.arrays import Integers
from instances.model.limits import NEVER
from instances.model.problems import Problem


def jobs_of(problem: Problem) -> Integers:
    """Each task's job, from 0. Outside shops, a task is a job."""
    return problem.job_of_task


def first_of_each_job(problem: Problem, tasks: Integers) -> Integers:
    """These tasks in their order, without any whose job has come before."""
    return tasks[np.sort(np.unique(jobs_of(problem)[tasks], return_index=True)[1])]


def job_names(problem: Problem, tasks: Integers) -> tuple[str, ...]:
    """Those of these tasks' jobs, each once."""
    return tuple(map(problem.job_name, first_of_each_job(problem, tasks).tolist()))


def ends_of(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    return start + problem.durations(machine)


def task_lateness(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    """In ticks. Far below zero for a task with no due date."""
    return ends_of(problem, start, machine) - (NEVER if problem.tasks.due is None else problem.tasks.due)


def job_lateness(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    job = jobs_of(problem)
    lateness = np.full(job.max() + 1, -NEVER)
    np.maximum.at(lateness, job, task_lateness(problem, start, machine))
    return lateness


def late_tasks(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    """The latest task of each late job, the worst first."""
    lateness = task_lateness(problem, start, machine)
    late = np.flatnonzero(lateness > 0)
    return first_of_each_job(problem, late[np.argsort(-lateness[late], kind="stable")])
