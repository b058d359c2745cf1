"""The least number for which a race meets its goal. Deadlines and the fewest machines both come to this."""

from collections.abc import Callable, Iterator

from bnb.solver.loop.race import Race
from bnb.solver.loop.run import Run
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
        for number in numbers(run, largest):
            race = probe(number, INFINITY if run.lower == highest(run, largest) else budget)
            if race.lower >= race.ceiling and number == largest:
                run.refute(race.prover)
            elif race.lower >= race.ceiling:
                run.prove(number + 1, race.prover)
            if run.is_closed or run.must_stop():
                return
        budget *= 3


def highest(run: Run, largest: int) -> int:
    """The highest number that is worth a probe."""
    return largest if run.upper is None else min(largest, run.upper - 1)


def numbers(run: Run, largest: int) -> Iterator[int]:
    """One pass. It asks first whether there is any schedule, and then gallops up from the bound, since the
    optimum is usually near it and a tight goal is the easier to decide."""
    if run.best is None:
        yield largest
    low, stride = run.lower, 0
    while low <= highest(run, largest):
        number = min(low + stride, (low + highest(run, largest)) // 2)
        yield number
        if run.upper is None or number < run.upper:  # It was refuted, or stays undecided.
            low, stride = number + 1, 2 * stride + run.lower // 32 + 1
        if run.best is None and low + 2 * stride > largest:
            return
