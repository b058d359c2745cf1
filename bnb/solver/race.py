"""Methods that take turns on one lowered problem, and share the incumbent and the bound until they meet."""

import threading
from collections.abc import Callable
from typing import Any

from bnb.solver.board import Board
from bnb.solver.lowering import Lowered
from bnb.solver.method import Method
from bnb.solver.outcome import Progress
from bnb.solver.run import Run
from bnb.solver.statistics import RaceCensus
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ledger import UPPER, Ledger
from instances.compiled.vector import Ints
from instances.model.problems import Placement

LONGEST_TURN = 15_000_000
"""Work after which the limits and the others' findings must be looked at again."""
CACHED_TASKS = 10_000
"""With more tasks, a unit of work takes longer as memory is slower, so turns are cut shorter."""
TURN_GROWTH = 16
"""A turn may take one part in so many of the work so far: little is lost if another method was better."""
EAGER_TURN = 2000
"""Where nothing is held back, turns begin so short that every method has a hand even in a small instance."""


class Race:
    """Bounds and schedules are the lowered problem's. Without a goal, each finding goes on to the run.

    With a goal, the only question is whether it can be met, and the race is silent. The run's target is a
    goal too, but of a race that reports. With a ceiling, which is a lowered value, the race is silent too,
    but seeks the least value under it.
    """

    def __init__(
        self,
        run: Run,
        lowered: Lowered,
        goal: int | None = None,
        work_limit: int = INFINITY,
        ceiling: int | None = None,
    ) -> None:
        self.run, self.lowered, self.settings = run, lowered, run.settings
        self.goal = None if goal is None else goal // lowered.scale
        self.is_silent = goal is not None or ceiling is not None
        """Whether the run neither hears of its findings nor tells it any."""
        self.work_limit, self.work = work_limit, 0
        self.lower = lowered.floor // lowered.scale
        self.incumbent: tuple[int, Ints, str] | None = None
        self.ceiling = lowered.ceiling if self.goal is None else self.goal + 1
        """Only schedules under this value are of use."""
        if ceiling is not None:
            self.ceiling = ceiling
        elif goal is None and run.target is not None and not lowered.has_costs:
            self.ceiling = min(self.ceiling, max(self.lower, lowered.lower_value(run.target)) + 1)
            self.goal = self.ceiling - 1
        self.prover = "none"
        self.told: object = None
        self.heard: object = None
        """This and `told`: the run's incumbent and the race's, when the other last had it."""
        self.told_bound: int | None = None
        self.findings: list[list[int]] = []
        """Rows of the ledgers' logs that the run has not heard of, with its own count of nodes."""
        self.shared: dict[object, Any] = {}
        """What the portfolio's steps have built for each other."""
        self.board = run.board if goal is None else Board()
        """With a goal, the problem is not the one that others know."""
        self.methods: list[Method] = []
        self.charged = 0.0
        """What the method that had the last turn had been charged before it."""
        self.nodes_lent = 0
        """What the turns under way may use of the node limit."""
        self.holds_back = self.settings.rules.get("hold-back", True)
        self.is_far: Callable[[], bool] = lambda: False
        """Whether a proof seems out of reach. A method that can tell replaces this."""
        self.is_called_off = False
        self.lock = threading.Lock()

    @property
    def upper(self) -> int:
        return min(self.ceiling, self.incumbent[0]) if self.incumbent else self.ceiling

    @property
    def enough(self) -> int:
        """A schedule of this value ends the race."""
        return max(self.lower, self.goal or 0)

    @property
    def start(self) -> Ints:
        assert self.incumbent is not None
        return self.incumbent[1]

    def seeds(self, count: int) -> range:
        """For so many methods of one kind, and at least one."""
        return range(self.settings.seed, self.settings.seed + max(1, count))

    def has_tasks(self, count: int) -> bool:
        """Whether the problem is large enough for a method that would only hold up smaller ones."""
        return len(self.lowered) >= count or not self.holds_back

    def offer(self, value: int, start: Ints, method: str) -> None:
        if self.incumbent is None or value < self.incumbent[0]:
            self.incumbent = value, start.copy(), method

    def prove(self, bound: int, method: str) -> None:
        if bound > self.lower:
            self.lower, self.prover = bound, method

    def is_decided(self) -> bool:
        enough = self.lower if self.goal is None else self.enough
        return enough >= self.ceiling or (self.incumbent is not None and enough >= self.incumbent[0])

    def winner(self) -> tuple[Placement, str] | None:
        """A schedule of the problem that meets the goal, and the method that found it."""
        if self.incumbent and self.upper < self.ceiling:
            return self.lowered.lift_schedule(self.start), self.incumbent[2]
        return None

    def must_stop(self) -> bool:
        return self.is_decided() or self.work >= self.work_limit or self.run.must_stop()

    def is_over(self) -> bool:
        """Whether the race is decided or at a limit. It also reports, so only the run's thread may ask."""
        self.report()
        if self.must_stop():
            return True
        self.listen()
        return self.is_decided()

    def may_take_step(self) -> bool:
        """Whether the race goes on, with time for one more step that cannot pause."""
        return not self.is_over() and self.run.has_time_for(len(self.lowered))

    def finish(self) -> None:
        """Report the last findings, and free the methods' memory: they refer back to the race."""
        self.report()
        self.methods, self.shared, self.is_far = [], {}, lambda: False

    def listen(self) -> None:
        """Take what the run has from elsewhere, unless the race is silent."""
        run = self.run
        if not self.is_silent:
            with self.lock:
                self.prove(self.lowered.lower_value(run.lower), run.board.bound.method)
                if run.incumbent and run.incumbent is not self.heard:
                    self.heard = run.incumbent
                    self.offer(*self.lowered.lower_incumbent(run.incumbent[1]), run.found_by or run.method)

    def report(self) -> None:
        """Pass the findings on to the run, unless the race is silent."""
        if not self.is_silent:
            if self.findings:
                self.report_findings()
            best, lowered = self.incumbent, self.lowered
            if self.lower >= lowered.ceiling:
                return self.run.refute(self.prover)
            if self.lower != self.told_bound:
                self.told_bound = self.lower
                self.run.prove(lowered.lift_value(self.lower), self.prover)
            if best is not None and best is not self.told:
                self.told = best
                is_in_step = self.heard is self.run.incumbent
                self.run.offer(*lowered.lift_incumbent(best[0], best[1]), best[2])
                self.heard = self.run.incumbent if is_in_step else self.heard
        return None

    def report_findings(self) -> None:
        with self.lock:
            findings, self.findings = self.findings, []
        run, seconds = self.run, self.run.seconds
        for nodes, side, value in findings:
            if value < self.lowered.ceiling:
                lifted = self.lowered.lift_value(value)
                lower, upper = (run.lower, lifted) if side == UPPER else (lifted, run.upper)
                run.add_to_history(Progress(seconds, nodes, lower, upper))

    def admit(self, methods: list[Method], share: float, far_share: float | None = None) -> None:
        """Add methods to the race, in which all then start level."""
        for method in methods:
            method.share, method.far_share = method.share * share, far_share and method.share * far_share
            if method.census:
                lowered = self.lowered
                self.run.censuses.append(RaceCensus(method.name, method.census, lowered.tasks, lowered.scale))
        self.methods = self.methods + methods if self.holds_back else methods + self.methods
        for method in self.methods:
            self.charged = method.charged = 0

    def give_turn(self, least_work: int) -> bool:
        """Let the next method work for a while, on any thread. False if none is ready."""
        run, longest = self.run, LONGEST_TURN // (1 + len(self.lowered) // CACHED_TASKS)
        with self.lock:
            method, lent = self.next_method(), (run.node_limit - run.nodes - self.nodes_lent + 1) // 2
            if method is None or lent <= 0:
                return False
            ledger = method.ledger
            self.inform(ledger)
            work, nodes, lower, upper = ledger.work, ledger.nodes, ledger.lower, ledger.upper
            least_work = least_work if self.holds_back else EAGER_TURN
            ledger.work_limit = work + min(longest, max(least_work, self.work // TURN_GROWTH))
            ledger.node_limit, self.nodes_lent, method.is_busy = nodes + lent, self.nodes_lent + lent, True
        method.advance(method.state)  # A turn that is cut short, as by Ctrl-C, leaves no ledger to trust.
        with self.lock:
            self.nodes_lent, method.is_busy = self.nodes_lent - lent, False
            self.charge(ledger.work - work)
            run.nodes += ledger.nodes - nodes
            method.charge(ledger.work - work, self.collect(method, lower, upper), self.is_far())
            if self.is_decided():
                self.call_off()
        return True

    def is_stalled(self) -> bool:
        """Whether no method has a turn, or could take one."""
        with self.lock:
            return not any(method.is_busy or method.is_ready(self.upper) for method in self.methods)

    def charge(self, work: int) -> None:
        self.work += work
        self.run.work += work

    def next_method(self) -> Method | None:
        ready = [method for method in self.methods if method.is_ready(self.upper)]
        if self.is_called_off or not ready:
            return None
        method = min(ready, key=lambda method: method.charged)
        least = self.charged - LONGEST_TURN  # Waiting earns little.
        self.charged = method.charged = max(method.charged, least)
        return method

    def call_off(self) -> None:
        """End the turns that are under way, and begin no more."""
        self.is_called_off = True
        for method in self.methods:
            method.ledger.work_limit = 0

    def inform(self, ledger: Ledger) -> None:
        """Tell a method what is known."""
        if self.incumbent and self.upper < ledger.upper:
            ledger.start[:] = self.start
        ledger.lower, ledger.upper, ledger.logged = self.enough, self.upper, 0

    def collect(self, method: Method, lower: int, upper: int) -> bool:
        """Take what a method has found beyond the bounds that it was told, and say whether there was any."""
        ledger = method.ledger
        if ledger.upper < upper:
            self.offer(ledger.upper, ledger.start, method.name)
        if ledger.lower > lower:
            self.prove(ledger.lower, method.name)
        if ledger.logged and not self.is_silent:
            self.findings += [
                [self.run.nodes - ledger.nodes + nodes, side, value]
                for nodes, side, value in ledger.log[: ledger.logged].tolist()
                if (ledger.upper <= value < upper if side == UPPER else lower < value <= ledger.lower)
            ]
        return ledger.upper < upper or ledger.lower > lower
