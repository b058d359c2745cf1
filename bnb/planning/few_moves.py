"""An objective with the level `moves`. The search takes the levels before it, and the second stage the moves.
The levels after it are then solved with all that has not moved pinned."""

import math

import attrs
import numpy as np

from bnb.planning.goals import Goal
from bnb.planning.ranked_levels import OWN_PART, RankedLevels, with_own_part
from bnb.planning.replanning import Replan, pinned
from bnb.solver.outcome import Gap, Outcome, Status
from bnb.solver.settings import Settings
from instances.errors import InputError
from instances.model.arrays import distinct
from instances.model.levels import Level
from instances.model.objective import BY_TAILS
from instances.model.problems import Problem
from instances.model.terms import MOVES

SEARCH_PART = 0.5
"""Of a time limit, for the levels before the moves."""


class FewMoves(Goal):
    def __init__(self, problem: Problem) -> None:
        levels = problem.levels
        if any(MOVES in level.terms and level.term is None for level in levels):
            raise InputError("moves is a level by itself, as in late-jobs,moves, and no part of a sum")
        rank = levels.index(Level.of(MOVES))
        self.before, self.after = levels[:rank], levels[rank + 1 :]
        # With no level before the moves, any of the search's schedules will do.
        super().__init__(attrs.evolve(problem, minimize=self.before or (BY_TAILS,)))
        self.kept_levels, self.second_part = rank, OWN_PART if self.after else 1

    def search_settings(self, settings: Settings, taken: float) -> Settings:
        if self.before:
            return with_own_part(settings, SEARCH_PART)
        limit = math.inf if settings.time_limit is None else settings.time_limit
        return attrs.evolve(settings, time_limit=0, leeway=limit)

    def conclusion(self, replan: Replan, outcome: Outcome, fewest: int, settings: Settings) -> Outcome:
        """From an outcome for the levels before, to one for all."""
        if outcome.lower is None:
            return outcome
        lower = [outcome.lower, *(gap.lower for gap in outcome.later)][: len(self.before)]
        others = attrs.evolve(replan.problem, minimize=(*self.before, *self.after) or (BY_TAILS,))
        least = [each.least for each in others.objectives[len(self.before) :]][: len(self.after)]
        upper: list[int | None] = [None] * (len(lower) + 1 + len(least))
        if outcome.start is not None:
            if self.after and not outcome.interrupted:
                outcome, least = self.through_later_levels(replan, others, outcome, settings, least)
            values = others.values(*outcome.placement)
            moves = len(distinct(others.job_of_task[replan.has_moved(outcome.placement)]))
            upper = [*values[: len(lower)], moves, *values[len(lower) :][: len(least)]]
        first, *later = gaps = list(map(Gap, [*lower, fewest, *least], upper))
        is_closed = all(gap.lower == gap.upper for gap in gaps)
        status: Status = "unknown" if first.upper is None else "optimal" if is_closed else "feasible"
        return attrs.evolve(outcome, status=status, lower=first.lower, upper=first.upper, later=tuple(later))

    def through_later_levels(
        self, replan: Replan, problem: Problem, outcome: Outcome, settings: Settings, least: list[int]
    ) -> tuple[Outcome, list[int]]:
        """With their bounds. What is proved here holds for all schedules only if nothing moves."""
        has_moved, found, rank = replan.has_moved(outcome.placement), outcome.placement, len(self.before)
        problem = pinned(problem, found, replan.old.is_known & ~has_moved)
        first = attrs.evolve(outcome, lower=problem.objective.least)
        levels = RankedLevels(problem, settings, first, None, first_level=rank)
        levels.improve()
        bounds = [levels.bound(level, levels.values) for level in range(rank, len(levels.values))]
        outcome = attrs.evolve(levels.conclusion(), method=outcome.method, proved_by=outcome.proved_by)
        return outcome, least if np.any(has_moved) else bounds
