"""A problem as the searches see it: only the tasks that matter, and the smallest numbers."""

import functools
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from instances.compiled.jobs import INFINITY, order_of
from instances.compiled.vector import Ints
from instances.model.problems import Placement, Problem
from instances.model.tasks import NEVER

if TYPE_CHECKING:
    from instances.compiled.shop import Choices


class Model:
    """Times are divided by their greatest common divisor, `scale`.

    On one plain resource, jobs that take none of it start at their release and are left out. The others are
    numbered by head, so that a search reads its arrays nearly in order.
    """

    def __init__(
        self,
        problem: Problem,
        tail: Ints | None = None,
        capacity: int | None = None,
        whole: Iterable[Ints] = (),
    ) -> None:
        """`tail` replaces the problem's tails and its deadlines too, and `capacity` its capacity. The
        scale also divides the times in `whole`."""
        self.problem, tasks, is_plain = problem, problem.tasks, problem.is_plain
        deadline, tail = (tasks.deadline, tasks.tail) if tail is None else (None, tail)
        self.floor = 0
        """The value that the jobs left out reach."""
        self.capacity = 1
        if is_plain and problem.has_one_resource:
            self.capacity = capacity or problem.capacity
            self.tasks = order_of(tasks.release)
            work = tasks.duration * problem.demand if problem.cumulative else tasks.duration
            if np.count_nonzero(work) < len(tasks):
                self.tasks = self.tasks[work[self.tasks] > 0]
                self.floor = int((tasks.release + tasks.duration + tail)[work == 0].max())
        else:
            self.tasks = np.arange(len(tasks))
        times = tasks.release[self.tasks], tasks.duration[self.tasks], tail[self.tasks]
        self.scale = common_divisor(*times, *whole, *() if is_plain else other_times(problem))
        self.head, self.duration, self.tail = times if self.scale == 1 else (t // self.scale for t in times)
        self.deadline = None if deadline is None else self.rounded(deadline[self.tasks])
        self.ceiling = INFINITY
        """If there is any schedule, there is one under this value."""
        if deadline is not None or problem.no_idle or not is_plain:
            self.ceiling = (tasks.horizon + int(tail.max())) // self.scale + 1

    def __len__(self) -> int:
        return len(self.tasks)

    def rounded(self, limits: Ints) -> Ints:
        """Limits rounded down to the scale. Starts can be rounded so too, and no schedule is lost."""
        return np.where(limits == NEVER, INFINITY, limits // self.scale)

    @functools.cached_property
    def choices(self) -> "Choices":
        """The options of each task. A project has none."""
        from instances.compiled.shop import Choices

        machines, size = self.problem.machines, len(self)
        if options := machines.options:
            return Choices(size, options.task, options.machine, options.duration // self.scale)
        task, machine = np.divmod(np.arange(size * machines.count), max(1, machines.count))
        return Choices(size, task, machine, self.duration[task])

    def value_in_problem(self, value: int) -> int:
        return max(self.floor, value * self.scale)

    def schedule_in_problem(self, value: int, schedule: Ints) -> tuple[int, Placement]:
        """The model gives a task with no due date a tail of 0, which counts if the task is very late."""
        placement, tasks = self.placement(schedule), self.problem.tasks
        if tasks.due is None:
            return self.value_in_problem(value), placement
        end = placement.start + self.problem.machines.durations(tasks, placement.machine)
        return int((end + tasks.tail)[tasks.due != NEVER].max()), placement

    def placement(self, schedule: Ints) -> Placement:
        start, options = self.problem.tasks.release.copy(), schedule[len(self) :]
        start[self.tasks] = schedule[: len(self)] if self.scale == 1 else schedule[: len(self)] * self.scale
        return Placement(
            start, self.choices.machine[options] if len(options) else self.problem.machines.given
        )

    def schedule_in_model(self, placement: Placement) -> tuple[int, Ints]:
        """A valid schedule and its value. Rounding every start down to the scale keeps it valid."""
        start = placement.start[self.tasks] // self.scale
        if placement.machine is None or not self.problem.machines.must_be_named:
            return int((start + self.duration + self.tail).max()), start
        options = np.flatnonzero(self.choices.machine == placement.machine[self.choices.task])
        return int((start + self.choices.duration[options] + self.tail).max()), np.append(start, options)


def other_times(problem: Problem) -> list[Ints]:
    """The durations on all machines, the set-ups and the lags."""
    machines, lags = problem.machines, problem.links.lags[:, 3:]
    durations = [machines.options.duration] if machines.options else []
    return [lags[lags != NEVER], *durations, *([machines.setups.rows[:, 3]] if machines.setups else [])]


def common_divisor(head: Ints, duration: Ints, *others: Ints) -> int:
    if math.gcd(*duration[:16].tolist()) == 1:
        return 1
    return math.gcd(*(int(np.gcd.reduce(times)) for times in (head, duration, *others))) or 1
