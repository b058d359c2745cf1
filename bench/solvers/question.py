"""What a solver is asked, in the plain terms that a general solver's model needs."""

from collections.abc import Iterator

import attrs
import numpy as np

from instances.checker import Verdict, check
from instances.model.arrays import Integers
from instances.model.kinds import with_capacity
from instances.model.problems import Problem
from instances.model.tasks import NEVER, Tasks


@attrs.frozen
class Resource:
    capacity: int
    demands: dict[int, int]
    """By task, for the tasks that take some of it for some time."""

    @property
    def is_machine(self) -> bool:
        return self.capacity == 1


@attrs.frozen
class Question:
    problem: Problem
    counts_machines: bool = False
    """Whether the value is the least capacity that meets deadlines and due dates."""

    @property
    def is_no_idle(self) -> bool:
        return self.problem.no_idle

    @property
    def deadline(self) -> Integers:
        tasks = self.problem.tasks
        limits = [np.full(len(tasks), NEVER), tasks.deadline, tasks.due if self.counts_machines else None]
        return np.minimum.reduce([times for times in limits if times is not None])

    def windows(self) -> list[tuple[int, int, int]]:
        """Each task's release, duration and latest end."""
        tasks = self.problem.tasks
        return np.c_[tasks.release, tasks.duration, np.minimum(self.deadline, tasks.horizon)].tolist()

    def tails(self) -> dict[int, int]:
        """By task, for the tasks that count for the value."""
        tasks = self.problem.tasks
        tails = enumerate(tasks.tail.tolist())
        return {task: tail for task, tail in tails if tasks.due is None or tasks.due[task] != NEVER}

    def arcs(self) -> list[tuple[int, int]]:
        return self.problem.arcs.tolist()

    def resources(self) -> Iterator[Resource]:
        problem = self.problem
        if problem.routing:
            pairs = [(1, (problem.machine == machine) * 1) for machine in np.unique(problem.machine)]
        else:
            pairs = list(zip(np.atleast_1d(problem.capacity), np.atleast_2d(problem.demand), strict=True))
        for capacity, demand in pairs:
            users = np.flatnonzero((demand > 0) & (problem.tasks.duration > 0)).tolist()
            yield Resource(int(capacity), {task: int(demand[task]) for task in users})

    def judge(self, start: Integers, value: int) -> Verdict:
        """The checker's verdict on a schedule that is said to have this value."""
        if not self.counts_machines:
            return check(self.problem, start)
        tasks = Tasks(self.problem.tasks.duration, self.problem.tasks.release, deadline=self.deadline)
        return Verdict(
            value, check(with_capacity(attrs.evolve(self.problem, tasks=tasks), value), start).faults
        )
