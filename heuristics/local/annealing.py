"""The temperature and the target of an annealing search. It cools in cycles, each longer than the last."""

import math

from instances.compiled.chance import Chance, fraction
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ledger import Ledger
from instances.compiled.structs import Struct

GROWTH = 1.25


class Annealing(Struct):
    chance: Chance
    hot: float
    cold: float
    length: float
    """Rounds in the current cycle."""
    temperature: float
    cooling: float
    target: int
    stride: int
    """How far under the best schedule the target lies. It grows with success, and each cycle resets it."""

    def __init__(self, hot: float, cold: float, length: float, seed: int) -> None:
        self.chance, self.hot, self.cold, self.length = Chance(seed), hot, cold, length
        self.temperature, self.cooling = cold * 2, 0.5 ** (1 / length)
        self.target = self.stride = INFINITY


@jit
def tolerance(annealing: Annealing) -> float:
    """By how much the next move may raise the cost."""
    return -annealing.temperature * math.log(fraction(annealing.chance))


@jit
def cool(annealing: Annealing) -> bool:
    """End a round, and tell whether that ended a cycle. The next begins at a random heat."""
    annealing.temperature *= annealing.cooling
    if annealing.temperature > annealing.cold:
        return False
    annealing.length, annealing.stride = annealing.length * GROWTH, 1
    heat_to(annealing, (annealing.hot / annealing.cold) ** (0.25 + 0.75 * fraction(annealing.chance)))
    return True


@jit
def heat_to(annealing: Annealing, heat: float) -> None:
    """Begin a cycle at `heat` times the temperature at which it ends."""
    annealing.temperature, annealing.cooling = annealing.cold * heat, heat ** (-1 / annealing.length)


@jit
def take_aim(annealing: Annealing, ledger: Ledger) -> bool:
    """Set the target from the bounds, and tell whether it has changed."""
    previous = annealing.target
    if ledger.upper <= previous != INFINITY:
        annealing.stride = min(ledger.upper, 2 * max(1, min(annealing.stride, ledger.upper)))
    annealing.target = max(ledger.lower, ledger.upper - annealing.stride)
    return annealing.target != previous
