"""What the solve loop needs from a search, a local search or a bound that takes time."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import attrs

from bnb.search.census import Census
from instances.compiled.ledger import Ledger


@attrs.define(eq=False)
class Method:
    """`advance(state)` works while `may_continue(ledger)` holds, and can be called again to go on.

    Between calls the loop may raise the ledger's lower bound, and replace its schedule and upper bound.
    """

    name: str
    advance: Callable[[Any], None]
    state: Any
    ledger: Ledger
    census: Census | None = None
    share: float = 1
    """Its part of all work, relative to the other methods."""
    patience: float = float("inf")
    """The share halves after so much work without a finding, and goes on falling."""
    turn: float = 0
    """The method with the least turn is next."""
    last_finding: int = 0
    is_busy: bool = False

    def load(self) -> None:
        """Load or compile its code, by a step with no work."""
        self.ledger.work_limit = 0
        self.advance(self.state)

    def is_ready(self, upper: int) -> bool:
        return not (self.is_busy or self.ledger.is_spent) and upper < self.ledger.waits_for

    def charge(self, work: int, has_found: bool) -> None:
        if has_found:
            self.last_finding = self.ledger.work
        fruitless = self.ledger.work - self.last_finding
        self.turn += max(1, work) * min(20, 1 + fruitless / (self.patience + self.last_finding)) / self.share


class Stage(NamedTuple):
    """Methods that join the race, and the work that all then get before the plan goes on."""

    methods: list[Method]
    work: int = 0


Plan = Iterator[Stage]
"""Does the root's work itself, and brings in dearer methods only as cheaper ones fail."""
