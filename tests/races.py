"""One method of a portfolio, apart from all the others."""

from bnb.solver.lowering import Lowered
from bnb.solver.race import Race
from bnb.solver.settings import Settings
from bnb.solver.solve import run_for
from instances.checker import check


def race_for(problem):
    return Race(run_for(problem, Settings(threads=1), None, None), Lowered(problem))


def work_alone(race, build, work):
    """Its findings go to the race."""
    race.admit(build(race), share=1)
    while race.work < work and not race.is_decided() and race.give_turn(work // 10):
        pass


def checked_value(race):
    """That of the race's best schedule, once the checker agrees."""
    value, placement = race.lowered.lift_incumbent(*race.incumbent[:2])
    verdict = check(race.lowered.problem, *placement)
    assert (list(verdict.faults), verdict.value) == ([], value)
    return value
