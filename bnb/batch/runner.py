"""The order of a batch: recall what the journal has, work on the rest, and record each new answer."""

from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

import attrs

from bnb.batch.work import Answer, Failure, Finding, Instance, Work
from bnb.solver.board import Board
from bnb.solver.outcome import Watcher
from instances.errors import InputError

if TYPE_CHECKING:
    from bnb.batch.journal import Journal

Findings = Generator[Finding, None, None]


@attrs.frozen
class Runner:
    """Both ways to run give a finding for each item, in the order of the items."""

    work: Work
    journal: "Journal | None"

    def here(
        self, items: Iterable[Instance | Finding], begin: Callable[[Instance], Watcher | None]
    ) -> Findings:
        """One instance after another. `begin` hears of each before its turn, and may give it a watcher."""
        for item in map(self._recalled, items):
            if isinstance(item, Finding):
                yield item
            else:
                board = self._board(item)
                answer = self.work.do(item, begin(item), board)
                self._record(item, answer, board)
                yield Finding(item.source, answer)

    def on_cluster(
        self,
        items: Iterable[Instance | Finding],
        address: str,
        note: Callable[[str], None],
        begin: Callable[[Instance], Watcher | None],
    ) -> Findings:
        """Each thread of a worker takes one task, so a search gets one thread unless it asks for more."""
        from bnb.batch.connection import connected  # First, as it tells of a missing Dask.

        # isort: split
        from bnb.batch.cluster import Cluster
        from bnb.batch.team import Team

        settings = attrs.evolve(self.work.settings, threads=self.work.settings.threads or 1)
        work = attrs.evolve(self.work, settings=settings)

        def team_for(instance: Instance) -> Team:
            return Team(work, instance, self._board(instance), begin(instance) if work.takes_board else None)

        with connected(address, note) as client:
            yield from Cluster(client, team_for, self._record).findings(map(self._recalled, items))

    def _board(self, instance: Instance) -> Board:
        """A bound holds for the problem that is searched, which in a replan is not the one given."""
        with suppress(InputError, MemoryError):  # The work will report it.
            if self.journal and self.work.takes_board:
                return self.journal.board_for(self.work.stages(instance.problem).searched)
        return Board()

    def _recalled(self, item: Instance | Finding) -> Instance | Finding:
        answer = self.journal.recall(item.problem) if self.journal and isinstance(item, Instance) else None
        return item if answer is None else Finding(item.source, answer)

    def _record(self, instance: Instance, answer: Answer | Failure, board: Board) -> None:
        if not self.journal or isinstance(answer, Failure):
            return
        if not answer.interrupted:
            self.journal.record(instance.problem, answer)
            if board.seconds:  # A further solve, with other flags, has a time limit of its own.
                self.journal.record_seconds(self.work.stages(instance.problem).searched, 0)
        elif board.incumbent:
            self.journal.record_board(self.work.stages(instance.problem).searched, board)
