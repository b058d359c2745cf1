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
from instances.model.problems import Problem


def race_on(run: Run, model: Model, goal: int | None = None, work_limit: int = INFINITY) -> Race:
    race = Race(run, model, goal, work_limit)
    if goal is not None and model.floor > goal:
        race.prove(race.ceiling, "longest-job")
    elif len(model) == 0:
        race.offer(0, ints(0), "release")
        race.report()
    else:
        race.listen()
        follow(plan_for(model.problem)(race), race)
    return race


def plan_name(problem: Problem) -> str:
    """The module of this package whose `plan(race)` serves a problem."""
    if problem.kind == "project":
        return "project" if problem.is_plain else "lags"
    return "resource" if problem.has_one_resource and problem.is_plain else "shop"


def plan_for(problem: Problem) -> Callable[[Race], Plan]:
    return load_plan(plan_name(problem))


@functools.cache
def load_plan(name: str) -> Callable[[Race], Plan]:
    """The methods of other plans are not imported."""
    with LOADING:
        return importlib.import_module(f"bnb.solver.plans.{name}").plan
