"""A problem as the searches see it: only the tasks that matter, no deadlines, and the smallest numbers."""

import math

import numpy as np

from instances.compiled.jobs import order_of
from instances.compiled.vector import Ints
from instances.model.problems import Placement, Problem
from instances.model.tasks import NEVER


class Model:
    """Times are divided by their greatest common divisor, `scale`.

    On one resource, jobs that take none of it start at their release and are left out. The others are
    numbered by head, so that a search reads its arrays nearly in order.
    """

    def __init__(self, problem: Problem, tail: Ints | None = None, capacity: int | None = None) -> None:
        """`tail` and `capacity` replace the problem's own."""
        self.problem, tasks = problem, problem.tasks
        tail = tasks.tail if tail is None else tail
        self.floor = 0
        """The value that the jobs left out reach."""
        self.capacity = 1
        if problem.has_one_resource:
            self.capacity = capacity or problem.capacity
            self.tasks = order_of(tasks.release)
            if np.count_nonzero(work := tasks.duration * problem.demand) < len(tasks):
                self.tasks = self.tasks[work[self.tasks] > 0]
                self.floor = int((tasks.release + tasks.duration + tail)[work == 0].max())
        else:
            self.tasks = np.arange(len(tasks))
        times = tasks.release[self.tasks], tasks.duration[self.tasks], tail[self.tasks]
        self.scale = common_divisor(*times)
        self.head, self.duration, self.tail = times if self.scale == 1 else (t // self.scale for t in times)

    def __len__(self) -> int:
        return len(self.tasks)

    def value_in_problem(self, value: int) -> int:
        return max(self.floor, value * self.scale)

    def schedule_in_problem(self, value: int, start: Ints) -> tuple[int, Placement]:
        """The model gives a task with no due date a tail of 0, which counts if the task is very late."""
        start, tasks = self.starts_in_problem(start), self.problem.tasks
        if tasks.due is None:
            return self.value_in_problem(value), Placement(start)
        return int((start + tasks.duration + tasks.tail)[tasks.due != NEVER].max()), Placement(start)

    def starts_in_problem(self, start: Ints) -> Ints:
        full = self.problem.tasks.release.copy()
        full[self.tasks] = start if self.scale == 1 else start * self.scale
        return full

    def starts_in_model(self, start: Ints) -> Ints:
        """Rounding every start down to the scale keeps a schedule feasible."""
        return start[self.tasks] // self.scale


def common_divisor(head: Ints, duration: Ints, tail: Ints) -> int:
    if math.gcd(*duration[:16].tolist()) == 1:
        return 1
    return math.gcd(*(int(np.gcd.reduce(times)) for times in (head, duration, tail))) or 1
