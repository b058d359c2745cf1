"""How a peer minimises an objective of one or more levels: level by level."""

import math
from typing import Protocol

import attrs

from bench.solvers.claim import Claim, Solver
from bench.solvers.question import Question


class Levelled(Protocol):
    """A peer's model."""

    def minimum(self, level: int, time_limit: float) -> Claim:
        """A bound on this level, and any schedule with the value that the model gives it there."""

    def keep(self, values: tuple[float, ...]) -> None:
        """From now on, the first levels may not pass these values."""


def late_jobs_as_a_level(solver: Solver, question: Question, time_limit: float) -> Claim:
    """Lets a solver of stated objectives answer a question that `counts_late`."""
    if not question.counts_late:
        return solver(question, time_limit)
    minimize = None if question.problem.tasks.due is None else "max-lateness,late-jobs"
    claim = solver(Question(attrs.evolve(question.problem, minimize=minimize, weights=None)), time_limit)
    fewest, late = claim.later[0] if claim.later else (0, 0)
    lower, upper = question.rank(claim.lower, int(fewest)), question.rank(claim.upper, int(late))
    return attrs.evolve(claim, lower=lower, upper=upper, later=())


def level_by_level(question: Question, model: Levelled, time_limit: float) -> Claim:
    """A level may take half of the time that is left, and the last one all of it."""
    count, best, seconds, lowers = len(question.problem.levels), Claim(), 0.0, list[float]()
    for level in range(count):
        model.keep(best.uppers[:level])
        left = max(0, time_limit - seconds)
        found = model.minimum(level, left if level == count - 1 else left / 2)
        if found.start is None and level == 0:
            return found
        seconds += found.seconds
        lowers.append(found.lower)
        if found.start is not None:
            values = question.values(found.start, found.machine, found.mode)
            if found.is_proof and values[level] != found.upper:
                return Claim(failure=f"claims {found.upper} for a schedule of value {values[level]}")
            if best.upper == math.inf or values < best.uppers:
                best = Claim.of(values, values, start=found.start, machine=found.machine, mode=found.mode)
    return Claim.of(
        lowers, best.uppers, start=best.start, machine=best.machine, mode=best.mode, seconds=seconds
    )
