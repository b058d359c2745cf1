"""What is left of a plant's budgets while a list is scheduled. Each task always holds the means for one mode:
the one in which it is placed or listed, or else a thrifty one. It may trade them for those of another."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.shop import ModeTable, Shop
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

REPRICINGS = 40
"""How often the prices of several budgets are changed, in search of modes that keep them all."""


class Budgets(Struct):
    spending: Grid
    """By mode, then budget."""
    thrifty: Ints
    """This and the next are a mode for each task."""
    held: Ints
    left: Ints
    exist: bool

    def __init__(self, spending: Grid, budget: Ints, thrifty: Ints) -> None:
        self.spending, self.thrifty, self.held = spending, thrifty, thrifty.copy()
        self.left, self.exist = budget - spending[thrifty].sum(axis=0), len(budget) > 0

    @staticmethod
    def of(shop: Shop) -> "Budgets":
        spending, budget = shop.plant.spending, shop.plant.budget
        if not len(budget):
            return NO_BUDGETS
        return Budgets(spending, budget, thrifty_modes(shop.modes, spending, budget))


NO_BUDGETS = Budgets(ints(0, 0), ints(0), ints(0))


def thrifty_modes(modes: ModeTable, spending: Grid, budget: Ints) -> Ints:
    """Each task's cheapest, at prices that rise for as long as their budgets are overspent. With one budget,
    they keep it if any modes do."""
    price = 1 / np.maximum(1, budget)
    for attempt in range(REPRICINGS):
        chosen = np.lexsort((spending @ price, modes.task))[modes.first[:-1]]
        is_overspent = spending[chosen].sum(axis=0) > budget
        if is_overspent.all() or not is_overspent.any():
            break
        price[is_overspent] *= 1 + 1 / (1 + attempt)
    return chosen


@jit
def hold(budgets: Budgets, task: int, mode: int) -> None:
    if budgets.exist:
        for budget, amount in enumerate(budgets.spending[mode]):
            budgets.left[budget] += budgets.spending[budgets.held[task], budget] - amount
        budgets.held[task] = mode


@jit
def overdraft(budgets: Budgets) -> float:
    """By how much they are overspent, in all."""
    total = 0.0
    for left in budgets.left:
        total += max(0, -left)
    return total
