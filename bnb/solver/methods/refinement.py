"""The search for prices on capacity as a method: round after round, each from the prices of the last."""

import numpy as np

from bnb.solver.method import Method
from bnb.solver.race import Race
from bounds.capacity_prices import CapacityPrices, Forest, seek_prices
from instances.compiled.ledger import Ledger, may_continue

FIRST_CELLS, MOST_CELLS = 32, 4_000_000
"""At most so many cells for each mode at first, and in the end for all modes together."""
STEPS = 150
"""In a round with cells half as wide as the last. Where they can be no finer, it has twice the last one's
steps."""
LEAST_GAIN = 0.01
"""The part of the gap that a round must close, if there is to be another with more steps."""
FINE_ENOUGH = 8
"""Cells in a mean duration, beyond which finer ones gain next to nothing."""
PATIENCE = 2e8
"""Prices that have stopped raising the bound give way."""


class Refinement:
    def __init__(self, race: Race, forest: Forest) -> None:
        self.lowered, self.forest = race.lowered, forest
        self.ledger = Ledger(len(race.lowered.modes.schedule_of(race.lowered.head)))
        self.ledger.waits_for = race.ceiling
        self.search: CapacityPrices | None = None
        self.last_bound = -np.inf

    def has_room_for(self, cells: int) -> bool:
        return (
            cells * max(len(self.lowered), len(self.forest.resources.entries), len(self.forest.capacity))
            <= MOST_CELLS
        )

    def method(self) -> Method:
        return Method(
            "capacity-prices", Refinement.advance, self, self.ledger, patience=PATIENCE, code=(seek_prices,)
        )

    def advance(self) -> None:
        """The cells cover the time that the best schedule takes."""
        if may_continue(self.ledger) and self.search is None:
            span = int(self.lowered.ends(self.ledger.start).max())
            width = 1 << (span // (FIRST_CELLS - 2)).bit_length()
            price = np.zeros((len(self.forest.capacity), span // width + 2))
            self.search = CapacityPrices(self.forest, self.ledger, width, price, STEPS)
        if self.search and seek_prices(self.search):
            self.search = self.next_round(self.search)
            self.ledger.is_spent = self.search is None

    def next_round(self, last: CapacityPrices) -> CapacityPrices | None:
        gain, self.last_bound, price = last.best - self.last_bound, last.best, last.best_price
        if last.width > max(1, self.lowered.duration.mean() / FINE_ENOUGH) and self.has_room_for(
            2 * price.shape[1]
        ):
            return CapacityPrices(self.forest, self.ledger, last.width // 2, price.repeat(2, axis=1), STEPS)
        if gain > LEAST_GAIN * (self.ledger.upper - last.best):
            return CapacityPrices(self.forest, self.ledger, last.width, price, 2 * last.most_steps)
        return None
