"""A search on the work that is left sees none of the set-ups before the work that has begun. They count all
the same, as they do where no progress is reported."""

from collections.abc import Iterable

import attrs

from bnb.planning.ranked_levels import ranked
from bnb.solver.outcome import Gap, Outcome, Progress
from instances.model.problems import Problem
from instances.model.terms import SETUP_TIME


class PastCosts:
    """It is true if they add to any level."""

    def __init__(self, shown: Problem, setup_time: int) -> None:
        objectives = shown.objectives if setup_time else ()
        self.costs = [setup_time * each.multipliers.get(SETUP_TIME, 0) for each in objectives]

    def __bool__(self) -> bool:
        return any(self.costs)

    def in_gaps(self, gaps: Iterable[Gap]) -> list[Gap]:
        return [
            Gap(lower + cost, None if upper is None else upper + cost)
            for (lower, upper), cost in zip(gaps, self.costs, strict=False)
        ]

    def in_progress(self, progress: Progress) -> Progress:
        if not self:
            return progress
        return ranked(*progress[:2], self.in_gaps((Gap(*progress[2:]), *progress.later)))

    def in_outcome(self, outcome: Outcome) -> Outcome:
        if not self or outcome.lower is None:
            return outcome
        (lower, upper), *later = self.in_gaps((Gap(outcome.lower, outcome.upper), *outcome.later))
        history = tuple(Progress(*self.in_progress(each)) for each in outcome.statistics.history)
        statistics = attrs.evolve(outcome.statistics, history=history)
        return attrs.evolve(outcome, lower=lower, upper=upper, later=tuple(later), statistics=statistics)
