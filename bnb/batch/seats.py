"""A worker's side of a cluster. A *seat* is one task that works on an instance, alone or with others.

The client calls `swap` on all workers several times a second. Each message says all that its sender knows,
so any may be lost.
"""

import logging
import pickle
from typing import NamedTuple

import distributed

from bnb.batch.turn import Turn
from bnb.batch.work import Answer, Failure
from bnb.solver.board import Batch, Board, Bound, Incumbent, Subscriber
from bnb.solver.outcome import Progress
from instances.stopping import stoppable

MOST_WORDS = 2**17
"""Of nogoods in one report: 1 MB."""


class Bulletin(NamedTuple):
    """From the client to all the seats of an instance."""

    upper: int | None
    must_stop: bool
    must_interrupt: bool
    """The user pressed Ctrl-C, and only the seat can make an answer of what it has."""
    is_shared: bool
    """If not, the seat takes no findings from it, and repeats a run on one computer."""
    incumbent: Incumbent | None
    """Left out once all the seats have it."""
    bound: Bound
    batches: list[tuple[int, Batch]]
    """Each with the number of the seat that sent it."""


class Report(NamedTuple):
    """From a seat to the client."""

    team: str
    number: int
    progress: Progress
    incumbent: Incumbent | None
    """Left out once the client has it."""
    bound: Bound
    batches: list[Batch]


class Seat:
    def __init__(self, team: str, number: int, board: Board) -> None:
        worker = distributed.get_worker()
        self.team, self.number, self.board = team, number, board
        self.task = worker.state.tasks[worker.get_current_task()]
        self.progress: Progress | None = None
        self.subscriber: Subscriber | None = None
        self.must_stop = self.must_interrupt = self.has_interrupted = False
        board.listener = self.hear

    def is_set(self) -> bool:
        """As the event that stops the work: it ends too once nobody waits for its answer."""
        if self.must_interrupt and not self.has_interrupted:
            self.has_interrupted = True
            raise KeyboardInterrupt
        return self.must_stop or self.task.state == "cancelled"

    def hear(self, progress: Progress) -> None:
        self.progress = progress

    def swap(self, bulletin: Bulletin) -> Report | None:
        self.must_stop |= bulletin.must_stop
        self.must_interrupt |= bulletin.must_interrupt
        if bulletin.is_shared:
            self.subscriber = self.subscriber or Subscriber(self.board)
            self.board.offer(bulletin.incumbent)
            self.board.prove(bulletin.bound)
            for sender, batch in bulletin.batches:
                if sender != self.number:
                    self.subscriber.post(batch)
        if self.progress is None:
            return None
        best, batches = (
            self.board.incumbent_under(bulletin.upper),
            self.subscriber.take() if self.subscriber else [],
        )
        while sum(len(batch.words) for batch in batches) > MOST_WORDS:
            del batches[0]
        return Report(self.team, self.number, self.progress, best, self.board.bound, batches)


SEATS: set[Seat] = set()
"""The seats at work in this process."""


def take_seat(parcel: bytes) -> Answer | Failure | None:
    """None if Ctrl-C came before there was an answer."""
    work, instance, team, number, (best, bound) = pickle.loads(parcel)
    log, seat = logging.getLogger("bnb"), Seat(team, number, Board(is_helping=number > 0))
    log.handlers = log.handlers or [logging.NullHandler()]  # Local workers share the command's terminal.
    seat.board.offer(best)
    seat.board.prove(bound)
    SEATS.add(seat)
    try:
        with stoppable(seat):
            return Turn(work, instance, board=seat.board).do()
    except KeyboardInterrupt:
        return None
    finally:
        SEATS.discard(seat)


def swap(bulletins: dict[str, bytes]) -> list[Report]:
    """A bulletin is opened only by a seat of its team, which has shown that it runs the same code."""
    seats = [seat for seat in list(SEATS) if seat.team in bulletins]
    return [report for seat in seats if (report := seat.swap(pickle.loads(bulletins[seat.team])))]
