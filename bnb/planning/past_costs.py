"""What the facts add to an objective, and a search on the work that is left doesn't see: the set-ups before
begun work, say. It is the same for every schedule."""

from collections.abc import Iterable, Mapping

import attrs

from bnb.planning.ranked_levels import ranked
from bnb.solver.outcome import Gap, Outcome, Progress
from instances.model.problems import Problem
from instances.model.terms import Term


class PastCosts:
    """It is true if they add to any level."""

    def __init__(self, shown: Problem, by_term: Mapping[Term, int]) -> None:
        self.costs = [
            sum(each * by_term.get(term, 0) for term, each in objective.multipliers.items())
            for objective in (shown.objectives if by_term else ())
        ]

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
