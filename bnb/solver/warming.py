"""Loads or compiles all the code that any solve of one kind of problem can need."""

from bnb.solver.loop.model import Model
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
from bnb.solver.plans.choice import plan_for
from bnb.solver.settings import RULES, Settings
from bnb.solver.solve import searches_for
from bnb.solver.witness import bottleneck
from instances.model.problems import Problem


class EndlessRace(Race):
    """No finding ends it, so a plan takes every step that a hard problem would."""

    def is_decided(self) -> bool:
        return False


def warm_plans(problem: Problem) -> None:
    """Walk the plan of each search with all rules on, and load each method without running it."""
    for search in searches_for(problem):
        settings = Settings(search=search, threads=1, rules=dict.fromkeys(RULES, True) | {"hold-back": False})
        race = EndlessRace(Run(settings, None, lambda *_: None), Model(problem))
        for step in plan_for(problem)(race):
            for method in step.build(race) or ():
                method.load()
    bottleneck(problem, race.lower)
