"""Verifying a replan: the progress that is reported is a fact, and the rest must be valid after it."""

from operator import add

import numpy as np

from bnb.planning.past_costs import PastCosts
from bnb.planning.work_left import WorkLeft
from bnb.results.verification import Verification
from instances.checker import check
from instances.formats.messages import warn
from instances.formats.old_plans import OldPlan
from instances.formats.placements import check_ends, rows_of_all
from instances.formats.saved import Saved


def verify_replan(plan: OldPlan, saved: Saved) -> Verification:
    """Raises ScheduleMismatch, as reading a schedule does."""
    assert plan.actuals is not None
    rows_of_all(saved, plan.problem)
    replan = WorkLeft(plan, plan.actuals).replan()
    left, problem = replan.old, replan.problem
    for note in left.notes:
        warn(note)
    faults = tuple(
        f"{plan.problem.mention(task)} is not reported as begun, but starts before now"
        if plan.can_stay[task]
        else f"{plan.problem.mention(task)} starts outside the hours, or on a machine that it may not use"
        for task in np.flatnonzero(~left.can_stay).tolist()
    )
    if not faults:
        check_ends(problem, left.placement, np.where(left.has_begun, problem.ends(*left.placement), left.end))
        faults = check(problem, *left.placement).faults
    if faults:
        return Verification(problem, (), faults)
    past = PastCosts(problem, replan.past_costs).costs or [0] * len(problem.levels)
    return Verification(problem, tuple(map(add, problem.values(*left.placement), past)), ())
