"""Runs the plan that suits a model."""

import functools
import importlib
from collections.abc import Callable

from bnb.solver.loop.model import Model
from bnb.solver.loop.plan import Plan, follow
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
from instances.compiled.jobs import INFINITY
from instances.compiled.loading import LOADING
from instances.compiled.vector import ints

PLANS = {"job-shop": "shop", "project": "project"}
"""The module of this package whose `plan(race)` serves a kind of problem, where that is not `resource`."""


def race_on(run: Run, model: Model, goal: int | None = None, work_limit: int = INFINITY) -> Race:
    race = Race(run, model, goal, work_limit)
    if goal is not None and model.floor > goal:
        race.prove(race.ceiling, "longest-job")
    elif len(model) == 0:
        race.offer(0, ints(0), "release")
        race.report()
    else:
        if goal is None and run.best:
            start = model.starts_in_model(run.best[1].start)
            race.offer(int((start + model.duration + model.tail).max()), start, run.method)
        follow(plan_for(model.problem.kind)(race), race)
    return race


@functools.cache
def plan_for(kind: str) -> Callable[[Race], Plan]:
    """The plan for a kind of problem. The methods of other kinds are not imported."""
    with LOADING:
        return importlib.import_module(f"bnb.solver.plans.{PLANS.get(kind, 'resource')}").plan
