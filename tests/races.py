"""One method of a plan, apart from all the others."""

from bnb.solver.loop.model import Model
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
from bnb.solver.settings import Settings
from instances.checker import check


def race_for(problem):
    return Race(Run(Settings(threads=1), None, None), Model(problem))


def work_alone(race, build, work):
    """Its findings go to the race."""
    race.admit(build(race), share=1)
    while race.work < work and not race.is_decided() and race.give_turn(work // 10):
        pass


def checked_value(race):
    """That of the race's best schedule, once the checker agrees."""
    value, placement = race.model.schedule_in_problem(*race.best[:2])
    verdict = check(race.model.problem, *placement)
    assert (list(verdict.faults), verdict.value) == ([], value)
    return value
