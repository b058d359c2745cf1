"""What the shop floor reports of each task, and the times that follow from that."""

import attrs
import numpy as np

from instances.model.arrays import Integers
from instances.model.editing import with_durations
from instances.model.limits import NEVER
from instances.model.problems import Problem

WAITING, RUNNING, DONE = range(3)


@attrs.frozen(eq=False)
class Actuals:
    """By task. NEVER stands for what was not reported."""

    state: Integers
    start: Integers
    finish: Integers
    remaining: Integers
    as_of: Integers
    """When that work remained. Moments are the ticks that have passed since the origin, open or closed."""


@attrs.frozen(eq=False)
class Course:
    """When the begun tasks really run. It may break any constraint. In ticks, by task, and NEVER for one
    that has not begun."""

    reported: Actuals
    start: Integers
    end: Integers
    work: Integers

    def shown_in(self, problem: Problem) -> Problem:
        """The problem in which these tasks take as long as they really do. It is not for solving."""
        return attrs.evolve(with_durations(problem, self.work), actual_end=self.end)

    def starts(self, planned: Integers) -> Integers:
        return np.where(self.start == NEVER, planned, self.start)
