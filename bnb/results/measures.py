"""The levels of an objective as users meet them: their names, their units, their values and their bounds."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import attrs

from bnb.results.text import Fields, value_text
from bnb.solver.outcome import Outcome, Progress
from instances.model.clock import Clock, Instant
from instances.model.objective import Objective
from instances.model.problems import Problem
from instances.model.terms import LATE_JOBS, MAKESPAN, MAX_LATENESS

THEN = ", then "
"""Stands between the levels in a sentence."""
MINUTE = 60


class LevelValue(Fields):
    """One level of the objective, in the user's units: a dict whose keys are also attributes."""

    name: str
    value: Instant | None
    """None without a schedule."""
    lower_bound: Instant | None
    """It holds for every schedule that is as good on each level before. None if there is no schedule at all.
    A verification has no bounds."""


class Measure(NamedTuple):
    """What people are told of one level. Reports and pictures ask here for its name and its unit."""

    name: str
    expression: str
    """As `--minimize` takes it, and as the JSON has it."""
    in_units: Callable[[int], Instant] = int
    clock: Clock = Clock()
    """Its ticks are those of a value. By default that of plain numbers, as for a count."""
    is_moment: bool = False
    """Whether a value is a point in time. Only then has it a place on a chart, and do two have a ratio."""

    def of(self, ticks: int | None) -> Instant | None:
        return None if ticks is None else self.in_units(ticks)

    def text(self, value: Instant | None) -> str | None:
        return value_text(value, self.clock)


def measures_of(problem: Problem, counts_machines: bool = False) -> tuple[Measure, ...]:
    """One for each level; or, where the fewest machines are sought, one for their number."""
    if counts_machines:
        name = "machines" if problem.machines.count else "capacity"
        return (Measure(name, name),)
    return tuple(measure_for(problem, objective) for objective in problem.objectives)


def measure_of(problem: Problem) -> Measure:
    """That of the first level."""
    return measures_of(problem)[0]


def measure_for(problem: Problem, objective: Objective) -> Measure:
    name, term, unit = objective.name, objective.level.term, objective.unit
    if problem.minimize is None and term == MAX_LATENESS:
        name = "maximum lateness"
    elif counts_weights(objective):
        name = f"weighted {name}"
    clock = attrs.evolve(problem.tasks.clock, decimals=unit.decimals) if objective.is_timed else unit
    return Measure(name, objective.name, objective.in_units, clock, is_moment=term == MAKESPAN)


def counts_weights(objective: Objective) -> bool:
    return objective.stakes.weight is not None and any(term.is_weighted for term in objective.level.terms)


def level_values(measures: Sequence[Measure], found: Outcome | Progress) -> tuple[LevelValue, ...]:
    """An infeasible problem has no bounds on any level."""
    gaps = itertools.chain([(found.lower, found.upper)], found.later, itertools.repeat((None, None)))
    return tuple(
        LevelValue(name=measure.expression, value=measure.of(upper), lower_bound=measure.of(lower))
        for measure, (lower, upper) in zip(measures, gaps, strict=False)
    )


def level_texts(
    measures: Sequence[Measure], levels: Sequence[LevelValue]
) -> Iterator[tuple[str, str | None, str | None]]:
    """The name, the value and the bound of each level, for people."""
    for measure, level in zip(measures, levels, strict=True):
        yield measure.name, measure.text(level.value), measure.text(level.lower_bound)


def notes_on_objective(problem: Problem) -> Iterator[str]:
    """Beside dates the unit of time is the second, which few would take for the price of a late job."""
    for objective in problem.objectives if problem.tasks.clock.origin is not None else ():
        if objective.is_timed and dict(objective.level.factors).get(LATE_JOBS, MINUTE) < MINUTE:
            yield (
                f"{objective.name} counts times in seconds; 3600*late-jobs makes a late job as bad as an hour"
            )
