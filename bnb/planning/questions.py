"""From what a planner asks of a replan to the problem that answers it."""

from bnb.planning.replanning import Replan
from bnb.planning.request import Request
from bnb.planning.work_left import WorkLeft
from instances.formats.old_plans import old_plan
from instances.formats.options import ReadOptions
from instances.formats.saved import Saved
from instances.model.problems import Problem


def replan_of(problem: Problem, saved: Saved, request: Request) -> Replan:
    old = old_plan(saved, problem, request.now, ReadOptions(date_order=request.date_order))
    return Replan(old) if old.actuals is None else WorkLeft(old, old.actuals).replan()
