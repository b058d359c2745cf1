"""The least number for which a race meets its goal. Deadlines and the fewest machines both come to this."""

from collections.abc import Callable

from bnb.solver.race import Race
from bnb.solver.run import Run
from instances.compiled.jobs import INFINITY

FIRST_BUDGET = 3_000_000

Probe = Callable[[int, int], Race]
"""Races for a number within a budget of work, and offers the run any schedule that meets the goal."""


def bisect(run: Run, probe: Probe, largest: int) -> None:
    """Close the run's gap, given that what a number allows, every larger one does. None passes `largest`.

    A probe that stays undecided is passed over for a larger number, and the next pass has more work.
    """
    budget = FIRST_BUDGET
    while not run.is_closed:
        low, number = run.lower, run.lower if run.best else largest
        while low <= (high := largest if run.upper is None else run.upper - 1):
            race = probe(number, INFINITY if run.lower == high else budget)
            if race.lower >= race.ceiling:
                if number >= largest:
                    return run.refute(race.prover)
                run.prove(number + 1, race.prover)
            if run.must_stop():
                return None
            if run.upper is None or number < run.upper:
                low = number + 1
            number = (low + (run.upper or largest) - 1) // 2 if run.best else largest
        budget *= 3
    return None
