"""Every lower bound that applies, and the user's own, beside a solve. Bounds take no notice of deadlines."""

import functools
import math
from collections.abc import Callable, Mapping

from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.studies.comparisons.catalogue import BOUNDS, MOST_STEPS, Bound, is_any
from bnb.studies.comparisons.comparison import BoundComparison, Trial, note_skipped, reference_solve
from bnb.studies.relaxation import Relaxation
from bnb.studies.timing import measured, timed
from bnb.studies.units import objective_ticks
from instances.compiled.jobs import Jobs
from instances.errors import InputError, quoted
from instances.model.problems import Problem

OwnBound = Callable[[Problem], object]
"""Gives a bound on the objective in the user's units, or None for a problem that it does not apply to."""

TAKEN_NAMES = {*BOUNDS, "instance", "problem", "status", "objective", "lower_bound", "file"}


def bounds_with(
    problem: Problem, settings: Settings, watcher: Watcher | None, own: Mapping[str, OwnBound]
) -> BoundComparison:
    trials, skipped = try_bounds(problem)
    note_skipped(problem, skipped)
    for name, function in own.items():
        value, seconds = timed(functools.partial(function, problem))
        if value is not None:
            trials[name] = Trial(math.ceil(objective_ticks(problem, value, f"the bound {name}")), seconds)
    return BoundComparison(reference_solve(problem, settings, watcher), trials, skipped)


def try_bounds(problem: Problem) -> tuple[dict[str, Trial], dict[str, str]]:
    """The project's own bounds, and why any that applies was skipped."""
    relaxation = Relaxation(problem)
    trials, skipped = {}, {}
    for name, bound in BOUNDS.items():
        resources = list(filter(bound.applies, relaxation.resources))
        busy = list(filter(len, resources))
        if sum(map(bound.steps, busy)) > MOST_STEPS:
            skipped[name] = f"too slow for {len(problem.tasks):,} jobs"
        elif resources or bound.applies is is_any:
            trials[name] = trial(bound, busy, relaxation.floor)
    return trials, skipped


def trial(bound: Bound, resources: list[Jobs], floor: int) -> Trial:
    value, seconds = measured(lambda: max(map(bound.value, resources), default=0))
    return Trial(int(max(value, floor if bound.counts_idlers else 0)), seconds)


def check_own_bounds(own: Mapping[str, OwnBound]) -> None:
    if not isinstance(own, Mapping) or not all(map(callable, own.values())):
        raise InputError('bounds of your own go by name, as in {"mine": function}')
    for name in own:
        if not isinstance(name, str) or name in TAKEN_NAMES:
            raise InputError(f"a bound of your own cannot be called {quoted(name)}")
