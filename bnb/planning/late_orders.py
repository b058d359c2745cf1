"""The second stage of a solve with due dates and no stated objective: it keeps the maximum lateness, and
minimises the number of late jobs and then their total lateness, as two further levels."""

import math
from contextlib import suppress

import attrs
import numpy as np

from bnb.planning.ranked_levels import OWN_PART, RankedLevels
from bnb.planning.reordering import without_gaps
from bnb.solver.outcome import Outcome, Progress, Watcher
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.errors import InputError
from instances.model.problems import Placement, Problem

LEVELS = "max-lateness,late-jobs"
COUNTING_WORK, TIDYING_WORK = 600_000_000, 200_000_000
"""With no time limit, all that the late jobs and their lateness get: about a second together."""
TIDYING_FOR_EACH = 100_000
"""Times the square of the tasks. A small problem's lateness is as good as it gets after so much work."""
OPENING_PART, OPENING_FOR_EACH = 0.2, 10_000
"""The search for little lateness that comes first gets this part of the count's time, and at most so much
work times the square of the tasks."""


class LateOrders(RankedLevels):
    """Jobs count alike, whatever their weights."""

    def __init__(self, problem: Problem, settings: Settings, first: Outcome, watcher: Watcher | None) -> None:
        """The first level gets no further run, proved or not. A lateness too vast to add up gets none. The
        watcher hears only that time passes."""

        def watch(progress: Progress, _: Placement | None) -> bool | None:
            assert watcher and first.lower is not None
            return watcher(Progress(progress.seconds, first.nodes, first.lower, first.upper), None)

        ranked = attrs.evolve(problem, minimize=LEVELS, weights=None)
        with suppress(InputError):
            ranked = attrs.evolve(ranked, minimize=f"{LEVELS},tardiness")
        super().__init__(ranked, settings, attrs.evolve(first, lower=first.upper), watcher and watch)

    @property
    def fewest_late(self) -> int:
        """A lower bound."""
        return self.bound(1, self.values)

    def run(self, level: int, settings: Settings, start: Placement | None = None) -> None:
        size = len(self.problem.tasks)
        if level == 1 and settings.seed == self.settings.seed and len(self.values) > 2:
            start = self.with_little_lateness(settings)
            settings = attrs.evolve(settings, time_limit=settings.time_limit and OWN_PART * self.seconds_left)
        if settings.time_limit in (None, math.inf):
            work = COUNTING_WORK if level == 1 else min(TIDYING_WORK, TIDYING_FOR_EACH * size**2)
            settings = attrs.evolve(settings, work_limit=min(settings.work_limit, work))
        super().run(level, settings, start)

    def with_little_lateness(self, settings: Settings) -> Placement:
        """A start for the count. The last level seldom changes which jobs are late, and those that stay late
        from here are the ones that can be so by little."""
        problem = attrs.evolve(self.problem, minimize=self.problem.levels[::2], ceilings=self.values[:1])
        seconds, work = settings.time_limit, OPENING_FOR_EACH * len(problem.tasks) ** 2
        if seconds in (None, math.inf):
            work = min(work, int(OPENING_PART * COUNTING_WORK))
        settings = attrs.evolve(settings, time_limit=seconds and OPENING_PART * seconds, work_limit=work)
        found = solve_problem(problem, settings, problem.essential(self.best))
        if found.interrupted or found.start is None:
            raise KeyboardInterrupt
        self.keep(start := found.placement, self.problem.values(*start))
        return start

    def close_gaps(self) -> None:
        """The searches are content with any schedule of the same cost, and may leave work waiting."""
        for schedule in without_gaps(self.problem, self.best, np.zeros(len(self.best.start), bool)):
            self.keep(schedule, self.problem.values(*schedule))
