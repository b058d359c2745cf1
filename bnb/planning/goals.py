"""What the search minimises for a request, how long it may take, and how its outcome becomes the answer."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from bnb.planning.ranked_levels import with_own_part
from bnb.solver.outcome import Outcome
from bnb.solver.settings import Settings
from instances.model.editing import without_objective
from instances.model.problems import Problem

if TYPE_CHECKING:
    from bnb.planning.replanning import Replan

PROMISE_SECONDS = 5.0
"""With no limit, a promise is sought for so long, or until there is one. On a busy plant it is seldom
proved."""


class Goal:
    """The problem's objective as it stands."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        """For the search."""
        self.kept_levels = len(problem.levels)
        """How many of its levels keep their values in the second stage."""
        self.may_count_late = problem.minimize is None
        self.second_part = 1.0
        """Of the time that the search leaves, for the second stage of a replan."""

    def search_settings(self, settings: Settings, taken: float) -> Settings:
        """So many seconds of a time limit go to what comes before and after the search."""
        limit = settings.time_limit
        return settings if limit is None else attrs.evolve(settings, time_limit=max(0, limit - taken))

    def conclusion(self, replan: "Replan", outcome: Outcome, fewest: int, settings: Settings) -> Outcome:
        """`fewest` is a bound on the moves."""
        return outcome


class Promise(Goal):
    """The earliest end of one order, and then few moves."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(without_objective(problem))
        self.may_count_late = False

    def search_settings(self, settings: Settings, taken: float) -> Settings:
        if settings.time_limit is None and settings.node_limit is None:
            return attrs.evolve(settings, time_limit=PROMISE_SECONDS, leeway=math.inf)
        return with_own_part(settings)

    def conclusion(self, replan: "Replan", outcome: Outcome, fewest: int, settings: Settings) -> Outcome:
        """With moments in place of working time. So an end outside the plant's hours is not proved the
        earliest."""
        if outcome.lower is None:
            return outcome
        lower = int(replan.problem.tasks.clock.last_within(np.array([outcome.lower - 1]))[0]) + 1
        outcome = attrs.evolve(outcome, lower=lower * (outcome.lower > 0))
        if outcome.start is None:
            return outcome
        end = int(replan.problem.ends(*outcome.placement)[replan.promised].max())
        return attrs.evolve(outcome, upper=end, status="optimal" if end == outcome.lower else "feasible")
