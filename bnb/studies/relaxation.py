"""A problem as bounds and heuristics see it: each resource alone, with heads and tails, and no deadlines."""

from typing import NamedTuple

import numpy as np

from bnb.api import check_is_problem
from bnb.solver.resources import network_of, resources_of
from instances.compiled.jobs import Jobs
from instances.compiled.vector import Ints
from instances.errors import InputError
from instances.model.problems import Problem


class Relaxation:
    def __init__(self, problem: Problem) -> None:
        tasks = problem.tasks
        network = network_of(problem, tasks.release.copy(), tasks.duration.copy(), tasks.tail.copy())
        self.problem, self.network = problem, network
        resources = list(resources_of(problem))
        self.resources = [network.jobs(*resource) for resource in resources]
        length = network.head + network.duration + network.tail
        for resource in resources:
            length[resource.tasks] = 0
        self.floor = int(length.max())
        """The value that the tasks which take no resource reach."""


class Users(NamedTuple):
    """The jobs that take some of a problem's only resource. The others start at their release."""

    problem: Problem
    tasks: Ints
    """The problem's position of each job."""
    jobs: Jobs
    floor: int
    """The value that the other jobs reach."""

    def names(self, jobs: Ints | tuple[int, ...]) -> tuple[str, ...]:
        return tuple(map(self.problem.tasks.name, self.tasks[np.asarray(jobs, np.int64)].tolist()))

    def name(self, job: int) -> str:
        return self.problem.tasks.name(int(self.tasks[job]))

    def starts_in_problem(self, start: Ints) -> Ints:
        full = self.problem.tasks.release.copy()
        full[self.tasks] = start
        return full


def users_of(problem: Problem, purpose: str) -> Users:
    """`purpose` names what needs one resource, for the refusal of a shop or a project."""
    check_is_problem(problem)
    if not problem.has_one_resource:
        raise InputError(f"{purpose} is for one resource, and this is a {problem.kind}")
    ((tasks, demand, capacity),), times = resources_of(problem), problem.tasks
    jobs = Jobs(times.release[tasks], times.duration[tasks], times.tail[tasks], demand, capacity)
    others = np.delete(times.release + times.duration + times.tail, tasks)
    return Users(problem, tasks, jobs, int(others.max(initial=0)))


def users_of_one_machine(problem: Problem, purpose: str) -> Users:
    users = users_of(problem, purpose)
    if users.jobs.capacity > 1:
        raise InputError(f"{purpose} is for one machine, and this is a {problem.kind} problem")
    return users
