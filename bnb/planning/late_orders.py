"""The second stage of a solve with due dates and no stated objective: it keeps the maximum lateness, and
minimises the number of late jobs and then their total lateness, as two further levels."""

import math
from contextlib import suppress

import attrs
import numpy as np

from bnb.planning.ranked_levels import RankedLevels
from bnb.planning.reordering import without_gaps
from bnb.solver.outcome import Outcome
from bnb.solver.settings import Settings
from instances.errors import InputError
from instances.model.problems import Problem

LEVELS = "max-lateness,late-jobs"
COUNTING_WORK, TIDYING_WORK = 600_000_000, 200_000_000
"""With no time limit, all that the late jobs and their lateness get: about a second together."""
TIDYING_FOR_EACH = 100_000
"""Times the square of the tasks. A small problem's lateness is as good as it gets after so much work."""


class LateOrders(RankedLevels):
    """Jobs count alike, whatever their weights."""

    def __init__(self, problem: Problem, settings: Settings, first: Outcome) -> None:
        """The first level gets no further run, proved or not. A lateness too vast to add up gets none."""
        ranked = attrs.evolve(problem, minimize=LEVELS, weights=None)
        with suppress(InputError):
            ranked = attrs.evolve(ranked, minimize=f"{LEVELS},tardiness")
        super().__init__(ranked, settings, attrs.evolve(first, lower=first.upper), None)

    @property
    def fewest_late(self) -> int:
        """A lower bound."""
        return self.bound(1, self.values)

    def run(self, level: int, settings: Settings) -> None:
        if settings.time_limit in (None, math.inf):
            tidying = min(TIDYING_WORK, TIDYING_FOR_EACH * len(self.problem.tasks) ** 2)
            work = min(settings.work_limit, COUNTING_WORK if level == 1 else tidying)
            settings = attrs.evolve(settings, work_limit=work)
        super().run(level, settings)

    def close_gaps(self) -> None:
        """The searches are content with any schedule of the same cost, and may leave work waiting."""
        for schedule in without_gaps(self.problem, self.best, np.zeros(len(self.best.start), bool)):
            self.keep(schedule, self.problem.values(*schedule))
