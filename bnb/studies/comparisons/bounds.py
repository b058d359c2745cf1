"""Every lower bound that applies, and the user's own, beside a solve. Bounds take no notice of deadlines."""

import functools
import math
from collections.abc import Callable, Mapping

from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.studies.comparisons.catalogue import BOUNDS, MOST_STEPS, Bound, is_any
from bnb.studies.comparisons.comparison import STOPPED, BoundComparison, note_skipped, reference_solve
from bnb.studies.comparisons.data import Trial
from bnb.studies.comparisons.joint import JOINT_BOUNDS, JointBound, TooSlow
from bnb.studies.relaxation import Relaxation
from bnb.studies.timing import measured, timed
from bnb.studies.units import objective_ticks
from instances.errors import InputError, quoted
from instances.model.problems import Problem
from instances.stopping import Stopped, is_stop_set

OwnBound = Callable[[Problem], object]
"""Gives a bound on the objective in the user's units, or None for a problem that it does not apply to."""

TAKEN_NAMES = {*BOUNDS, *JOINT_BOUNDS, "instance", "problem", "status", "objective", "lower_bound", "file"}


def bounds_with(
    problem: Problem, settings: Settings, watcher: Watcher | None, own: Mapping[str, OwnBound]
) -> BoundComparison:
    trials, skipped = try_bounds(problem)
    note_skipped(problem, skipped)
    for name, function in own.items():
        if is_stop_set():
            skipped[name] = STOPPED
            continue
        value, seconds = timed(functools.partial(function, problem))
        if value is not None:
            trials[name] = Trial(math.ceil(objective_ticks(problem, value, f"the bound {name}")), seconds)
    return BoundComparison(reference_solve(problem, settings, watcher), trials, skipped)


def try_bounds(problem: Problem) -> tuple[dict[str, Trial], dict[str, str]]:
    """The project's own bounds, and why any that applies was skipped."""
    trials: dict[str, Trial] = {}
    skipped: dict[str, str] = {}
    try:
        relaxation = Relaxation(problem)
    except Stopped:
        return trials, dict.fromkeys(BOUNDS | JOINT_BOUNDS, STOPPED)
    for name, bound in (BOUNDS | JOINT_BOUNDS).items():
        try:
            found = trial(bound, relaxation) if isinstance(bound, Bound) else joint_trial(bound, relaxation)
        except TooSlow:
            skipped[name] = f"too slow for {len(problem.tasks):,} jobs"
        except Stopped:
            skipped[name] = STOPPED
        else:
            if found:
                trials[name] = found
    return trials, skipped


def trial(bound: Bound, relaxation: Relaxation) -> Trial | None:
    """The best over the resources; None if the bound applies to none."""
    resources = list(filter(bound.applies, relaxation.resources))
    if not resources and bound.applies is not is_any:
        return None
    busy = list(filter(len, resources))
    if sum(map(bound.steps, busy)) > MOST_STEPS:
        raise TooSlow
    value, seconds = measured(lambda: max(map(bound.value, busy), default=0))
    return Trial(int(max(value, relaxation.floor if bound.counts_idlers else 0)), seconds)


def joint_trial(bound: JointBound, relaxation: Relaxation) -> Trial | None:
    if not bound.applies(relaxation):
        return None
    if len(relaxation.network) > bound.most_tasks:
        raise TooSlow
    value, seconds = measured(lambda: bound.value(relaxation))
    return Trial(int(max(value, relaxation.floor)), seconds)


def check_own_bounds(own: Mapping[str, OwnBound]) -> None:
    if not isinstance(own, Mapping) or not all(map(callable, own.values())):
        raise InputError('bounds of your own go by name, as in {"mine": function}')
    for name in own:
        if not isinstance(name, str) or name in TAKEN_NAMES:
            raise InputError(f"a bound of your own cannot be called {quoted(name)}")
