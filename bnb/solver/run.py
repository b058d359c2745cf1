"""One solve from first to last: its clock, its limits, its incumbent and its bound on the objective."""

import math
from collections.abc import Callable

from bnb.solver.board import Board, Bound, Incumbent
from bnb.solver.outcome import Outcome, Progress, Status, Watcher
from bnb.solver.settings import Settings
from bnb.solver.statistics import RaceCensus, statistics_of
from instances.compiled.loading import net_time
from instances.compiled.vector import Ints
from instances.errors import InputError
from instances.model.problems import Placement
from instances.stopping import Stopped, is_stop_set, stoppable

HEARTBEAT = 0.1
"""Seconds between two calls of the watcher while nothing improves."""
QUICK_SIZE, SECONDS_FOR_EACH = 100_000, 5e-7
"""A bound at the root, or the setting up of a method, cannot pause. Up to so many tasks it is quick, and
beyond that it takes at least so long for each."""
STAGE_SECONDS_FOR_EACH = 3e-6
"""Setting up what follows a solve takes about so long for each task or choice of machine."""
MOST_NODES = 2**61
"""Stands for no limit, and leaves room to add to it in 64 bits."""

Judge = Callable[[int, Placement], Ints | None]
"""Given a value and a schedule, raises SolverError unless the checker agrees, and returns any machines."""


class SolverError(RuntimeError):
    """The solver has contradicted itself. It gives no answer rather than a wrong one."""


class Run:
    """A run belongs to the thread that made it. Its clock leaves out loading and compiling."""

    def __init__(
        self,
        settings: Settings,
        watcher: Watcher | None,
        judge: Judge,
        board: Board | None = None,
        lower: int = 0,
        target: int | None = None,
    ) -> None:
        """`lower` is a bound that needs no proof. With a `target`, it ends once either bound passes that."""
        self.board = board or Board()
        self.began = net_time() - self.board.seconds
        self.settings, self.watcher, self.judge = settings, watcher, judge
        self.time_limit = math.inf if settings.time_limit is None else settings.time_limit
        self.node_limit = (
            MOST_NODES if settings.node_limit is None else min(MOST_NODES, int(settings.node_limit))
        )
        self.nodes = self.work = 0
        self.least, self.lower, self.target = lower, lower, target
        self.incumbent: tuple[int, Placement] | None = None
        self.is_infeasible = self.is_stopped = self.is_interrupted = False
        self.method = "none"
        self.found_by: str | None = None
        self.proved_by: str | None = None
        self.heard = 0.0
        self.history: list[Progress] = []
        self.censuses: list[RaceCensus] = []

    @property
    def seconds(self) -> float:
        return net_time() - self.began

    @property
    def upper(self) -> int | None:
        return None if self.incumbent is None else self.incumbent[0]

    def must_stop(self) -> bool:
        self.read_board()
        if self.board.listener:
            self.board.listener(self.progress())
        seconds = self.seconds
        if self.watcher and seconds > self.heard + HEARTBEAT:
            self.tell(self.progress(), None)
        is_spent = self.nodes >= self.node_limit or self.work >= self.settings.work_limit
        is_late = seconds >= self.time_limit + (self.settings.leeway if self.incumbent is None else 0)
        return self.is_stopped or is_stop_set() or is_late or is_spent

    def read_board(self) -> None:
        """Take what others have found. If that closes the gap, the searches here are needless."""
        best, bound = self.board.incumbent_under(self.upper), self.board.bound
        if best:
            self.judge(best.value, best.schedule)
            self.offer(*best)
        if best or bound.value > self.lower:
            self.prove(*bound)
            self.is_stopped |= self.is_closed

    def has_time_for(self, tasks: int, cost: int = 1) -> bool:
        """Whether a step that cannot pause, `cost` times as long as a plain one, could end in time."""
        return tasks <= QUICK_SIZE or self.seconds + cost * tasks * SECONDS_FOR_EACH < self.time_limit

    def has_time_to_set_up(self, size: int) -> bool:
        """Whether the second stage, or the search for a conflict, could begin in time."""
        return not is_stop_set() and self.seconds + size * STAGE_SECONDS_FOR_EACH < self.time_limit

    def offer(self, value: int, schedule: Placement, method: str) -> None:
        if self.incumbent is None or value < self.incumbent[0]:
            self.incumbent, self.method, self.found_by = (value, schedule), method, method
            self.board.offer(Incumbent(value, schedule, method))
            if self.watcher:
                self.judge(value, schedule)
            self.record(schedule)

    def prove(self, bound: int, method: str) -> None:
        if bound > self.lower:
            self.lower, self.proved_by = bound, method
            self.board.prove(Bound(bound, method))
            if bound == self.upper:
                self.method = method
            self.record(None)

    def refute(self, method: str) -> None:
        self.is_infeasible, self.method, self.proved_by = True, method, method

    def progress(self) -> Progress:
        return Progress(self.seconds, self.nodes, self.lower, self.upper)

    def record(self, schedule: Placement | None) -> None:
        progress = self.progress()
        self.add_to_history(progress)
        if self.target is not None:
            self.is_stopped |= self.is_closed
        self.tell(progress, schedule)

    def add_to_history(self, progress: Progress) -> None:
        """Only what it improves counts. The findings of a turn come one by one before its result does."""
        history, (seconds, nodes, lower, upper) = self.history, progress
        if history:
            _, last_nodes, last_lower, last_upper = history[-1]
            is_better = upper is not None and (last_upper is None or upper < last_upper)
            if not is_better and lower <= last_lower:
                return
            if last_upper is None and last_nodes == nodes:
                history.pop()  # The root's bound and its first schedule make one moment.
            if nodes < last_nodes or lower < last_lower or not is_better:
                upper = upper if is_better else last_upper
                progress = Progress(seconds, max(nodes, last_nodes), max(lower, last_lower), upper)
        history.append(progress)

    def tell(self, progress: Progress, schedule: Placement | None) -> None:
        self.heard = progress.seconds
        if self.watcher and self.watcher(progress, schedule):
            self.is_stopped = True

    def carry_out(self, search: Callable[["Run"], None]) -> Outcome:
        """Search until done or stopped, Ctrl-C included, and check what was found."""
        try:
            search(self)
        except KeyboardInterrupt:
            self.is_interrupted = True
        except Stopped:  # While it waited for the compiler.
            pass
        (upper, schedule), own = self.incumbent or (None, None), self.settings.own
        with stoppable(None):
            machine = None if self.incumbent is None else self.judge(*self.incumbent)
        if upper is not None and (self.lower > upper or self.is_infeasible):
            if own:
                suspects = " or ".join(f"the {part} {each.name}" for part, each in own.items())
                raise InputError(f"{suspects} is unsound: a schedule beats what it proved")
            raise SolverError(f"a schedule of value {upper} contradicts what was proved")
        seconds = self.seconds
        statistics = statistics_of(
            self.censuses, self.history, self.node_limit > 0, self.is_closed, -self.least
        )
        return Outcome(
            status=self.status,
            lower=None if self.is_infeasible else self.lower,
            upper=upper,
            start=schedule.start if schedule else None,
            machine=machine,
            mode=schedule.mode if schedule else None,
            nodes=sum(statistics.nodes_by_method.values()),
            work=self.work,
            seconds=seconds,
            method=self.method,
            interrupted=self.is_interrupted,
            statistics=statistics,
            rests_on=", ".join(each.name for each in own.values()) if own else None,
            found_by=self.found_by,
            proved_by=self.proved_by,
            target=self.target,
        )

    @property
    def is_closed(self) -> bool:
        """Whether its question has an answer."""
        if self.is_infeasible or (self.target is not None and self.lower > self.target):
            return True
        enough = self.lower if self.target is None else max(self.lower, self.target)
        return self.incumbent is not None and self.incumbent[0] <= enough

    @property
    def status(self) -> Status:
        if self.incumbent is None:
            return "infeasible" if self.is_infeasible else "unknown"
        return "optimal" if self.lower >= self.incumbent[0] else "feasible"
