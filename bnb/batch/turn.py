"""The work on one instance of a batch: from where the journal left it to its answer, or a line of failure."""

import textwrap
from contextlib import suppress
from typing import TYPE_CHECKING

import attrs

from bnb.batch.work import Answer, Failure, Finding, Instance, Solving, Work
from bnb.results.result import Result
from bnb.solver.board import Board, Incumbent
from bnb.solver.outcome import Outcome, Watcher
from bnb.solver.run import SolverError
from instances.errors import InputError

if TYPE_CHECKING:
    from bnb.batch.journal import Journal
    from bnb.planning.stages import Stages

NO_MEMORY = "there is not enough memory for this problem"


@attrs.define(eq=False)
class Turn:
    """An instance's turn: taken here by `do`, or on a cluster by a team, and then ended by `finish`."""

    work: Work | Solving
    instance: Instance
    journal: "Journal | None" = None
    board: Board = attrs.field(factory=Board)
    _stages: "Stages | None" = None

    def __attrs_post_init__(self) -> None:
        """A bound holds for the problem that is searched, which in a replan is not the one given."""
        with suppress(InputError, MemoryError):  # `do` will report it.
            if self.journal and self.work.takes_board:
                self.board = self.journal.board_for(self.stages.searched)

    @property
    def stages(self) -> "Stages":
        """The stages of a solve, built at their first use."""
        from bnb.planning.stages import Stages

        assert isinstance(self.work, Solving)
        self._stages = self._stages or Stages(self.instance.problem, self.work.settings, self.work.request)
        return self._stages

    def do(self, watcher: Watcher | None = None) -> Answer | Failure:
        """The watcher knows only the problem's own ticks and levels, so a replan with others is silent."""
        work, problem = self.work, self.instance.problem
        try:
            if isinstance(work, Work):
                return work.function(problem, work.settings, watcher, **work.options)
            watcher = watcher if self.stages.model is problem and not problem.counts_moves else None
            return self.stages.solve(watcher, self.board if work.takes_board else None)
        except InputError as error:
            return self.instance.failure(error)
        except MemoryError:
            return self.instance.failure(NO_MEMORY, MemoryError)
        except SolverError as error:
            return self.instance.failure(solver_fault(error), SolverError)

    def finish(self, answer: Answer | Failure) -> Finding:
        """Record the answer in the journal, or for a solve that Ctrl-C cut short, how far it came."""
        if self.journal and not isinstance(answer, Failure):
            if not answer.interrupted:
                self.journal.record(self.instance.problem, answer)
                if self.board.seconds:  # A further solve, with other flags, has a time limit of its own.
                    self.journal.record_seconds(self.stages.searched, 0)
            elif self.board.incumbent:
                if isinstance(answer, Result) and answer.outcome.later:
                    self.catch_up(answer.outcome)
                self.journal.record_board(self.stages.searched, self.board)
        return Finding(self.instance.source, answer)

    def catch_up(self, outcome: Outcome) -> None:
        """The board has heard nothing of the runs on later levels, of their schedule or of their time."""
        if outcome.upper is not None and outcome.start is not None:
            self.board.incumbent = Incumbent(outcome.upper, outcome.placement, outcome.method)
            self.board.seconds = outcome.seconds


def solver_fault(error: Exception) -> str:
    """In one line. The error of a search on another thread comes as the cause."""
    if isinstance(error.__cause__, MemoryError):
        return NO_MEMORY
    detail = f"{error}: {error.__cause__!r}" if error.__cause__ else str(error)
    return f"no answer, because of a fault in bnb and not in the input: {textwrap.shorten(detail, 300)}"
