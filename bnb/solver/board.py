"""Where findings about one problem are left for others: other searches, other computers, or a later run."""

import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.solver.outcome import Progress
from instances.model.limits import NEVER
from instances.model.problems import Placement

BATCHES = 64
"""Of the nogoods that wait for a subscriber whose turn doesn't come, only the latest batches are kept."""


class Incumbent(NamedTuple):
    """The best schedule so far, and the method that found it."""

    value: int
    schedule: Placement
    method: str

    def beats(self, upper: int | None) -> bool:
        return upper is None or self.value < upper


class Bound(NamedTuple):
    """It holds for the whole problem. What holds only for a target or under assumptions is never a bound."""

    value: int
    method: str


class Batch(NamedTuple):
    """Nogoods that hold in every schedule within `target`, and need not hold in any other."""

    language: bytes
    """A digest of what the variables mean. A search of another language cannot read them."""
    target: int
    words: NDArray[np.int64]


class Board:
    """Any thread may write. A run checks each schedule that it finds here."""

    def __init__(self, is_helping: bool = False) -> None:
        self.is_helping = is_helping
        """Whether a run elsewhere already searches in the usual way, so that this one should differ."""
        self.incumbent: Incumbent | None = None
        self.bound = Bound(-NEVER, "none")
        self.seconds = 0.0
        """How long the solve has taken so far. A run's clock goes on from there."""
        self.subscribers: list[Subscriber] = []
        self.listener: Callable[[Progress], None] | None = None
        """Called on the run's own thread, each time that it looks at its limits."""
        self.lock = threading.Lock()

    @property
    def upper(self) -> int | None:
        return self.incumbent.value if self.incumbent else None

    def offer(self, best: Incumbent | None) -> None:
        with self.lock:
            if best and best.beats(self.upper):
                self.incumbent = best

    def prove(self, bound: Bound) -> None:
        with self.lock:
            if bound.value > self.bound.value:
                self.bound = bound

    def incumbent_under(self, upper: int | None) -> Incumbent | None:
        """The best schedule, if it is news to one who knows of this value."""
        best = self.incumbent
        return best if best and best.beats(upper) else None


class Subscriber:
    """A search's place at a board, where it gets the nogoods that all the others post from now on."""

    def __init__(self, board: Board) -> None:
        self.board, self.tray = board, deque[Batch](maxlen=BATCHES)
        board.subscribers.append(self)

    def post(self, batch: Batch) -> None:
        for subscriber in self.board.subscribers:
            if subscriber is not self:
                subscriber.tray.append(batch)

    def take(self) -> list[Batch]:
        return [self.tray.popleft() for _ in range(len(self.tray))]
