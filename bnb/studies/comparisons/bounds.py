"""Every lower bound that applies, and the user's own, beside a solve. Bounds take no notice of deadlines."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from bnb.own import Own
from bnb.solver.outcome import Watcher
from bnb.solver.settings import Settings
from bnb.studies.comparisons.catalogue import BOUNDS, MOST_STEPS, Bound, is_any
from bnb.studies.comparisons.comparison import STOPPED, BoundComparison, reference_solve, too_slow, try_all
from bnb.studies.comparisons.data import Trial
from bnb.studies.comparisons.joint import JOINT_BOUNDS, JointBound
from bnb.studies.comparisons.own import bound_trial
from bnb.studies.relaxation import Relaxation
from bnb.studies.timing import measured
from instances.model.problems import Problem
from instances.stopping import Stopped

BOUND_NAMES = (*BOUNDS, *JOINT_BOUNDS)


def bounds_with(
    problem: Problem, settings: Settings, watcher: Watcher | None, own: Sequence[Own] = ()
) -> BoundComparison:
    trials, skipped = try_bounds(problem, own)
    return BoundComparison(reference_solve(problem, settings, watcher), trials, skipped)


def try_bounds(problem: Problem, own: Sequence[Own] = ()) -> tuple[dict[str, Trial], dict[str, str]]:
    try:
        relaxation = Relaxation(problem)
    except Stopped:
        return {}, dict.fromkeys([*BOUND_NAMES, *(each.name for each in own)], STOPPED)
    return try_all(
        {name: partial(trial, bound, relaxation) for name, bound in BOUNDS.items()}
        | {name: partial(joint_trial, bound, relaxation) for name, bound in JOINT_BOUNDS.items()}
        | {each.name: partial(bound_trial, each, relaxation) for each in own},
    )


def trial(bound: Bound, relaxation: Relaxation) -> Trial | None:
    """The best over the resources; None if the bound applies to none."""
    resources = list(filter(bound.applies, relaxation.resources))
    if not resources and bound.applies is not is_any:
        return None
    busy = list(filter(len, resources))
    if sum(map(bound.steps, busy)) > MOST_STEPS:
        raise too_slow(len(relaxation.network))
    value, seconds = measured(lambda: max(map(bound.value, busy), default=0))
    return Trial.of_bound(max(Fraction(value), Fraction(relaxation.floor * bound.counts_idlers)), seconds)


def joint_trial(bound: JointBound, relaxation: Relaxation) -> Trial | None:
    if not bound.applies(relaxation):
        return None
    if len(relaxation.network) > bound.most_tasks:
        raise too_slow(len(relaxation.network))
    value, seconds = measured(lambda: bound.value(relaxation))
    return Trial(int(max(value, relaxation.floor)), seconds)
