"""Methods that take turns on one model, and share its best schedule and bound until the two meet."""

import threading
from collections.abc import Callable
from typing import Any

from bnb.solver.loop.board import Board
from bnb.solver.loop.method import Method
from bnb.solver.loop.model import Model
from bnb.solver.loop.run import Run
from bnb.solver.loop.statistics import ModelCensus
from instances.compiled.jobs import INFINITY
from instances.compiled.ledger import Ledger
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
    """Bounds and schedules are in the model's terms. Without a goal, each finding goes on to the run.

    With a goal, the only question is whether it can be met, and the race is silent.
    """

    def __init__(self, run: Run, model: Model, goal: int | None = None, work_limit: int = INFINITY) -> None:
        self.run, self.model, self.settings = run, model, run.settings
        self.goal = None if goal is None else goal // model.scale
        self.work_limit, self.work = work_limit, 0
        self.lower = model.floor // model.scale
        self.best: tuple[int, Ints, str] | None = None
        self.ceiling = model.ceiling if self.goal is None else self.goal + 1
        """Only schedules under this value are of use."""
        self.prover = "none"
        self.told: object = None
        self.heard: object = None
        """This and `told`: the run's best schedule and the race's, when the other last had it."""
        self.shared: dict[object, Any] = {}
        """What the plan's steps have built for each other."""
        self.board = run.board if goal is None else Board()
        """With a goal, the model is not the one that others know."""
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
        return min(self.ceiling, self.best[0]) if self.best else self.ceiling

    @property
    def enough(self) -> int:
        """A schedule of this value ends the race."""
        return max(self.lower, self.goal or 0)

    @property
    def start(self) -> Ints:
        assert self.best is not None
        return self.best[1]

    def seeds(self, count: int) -> range:
        """For so many methods of one kind, and at least one."""
        return range(self.settings.seed, self.settings.seed + max(1, count))

    def has_tasks(self, count: int) -> bool:
        """Whether the model is large enough for a method that would only hold up smaller ones."""
        return len(self.model) >= count or not self.holds_back

    def offer(self, value: int, start: Ints, method: str) -> None:
        if self.best is None or value < self.best[0]:
            self.best = value, start.copy(), method

    def prove(self, bound: int, method: str) -> None:
        if bound > self.lower:
            self.lower, self.prover = bound, method

    def is_decided(self) -> bool:
        return self.enough >= self.upper

    def winner(self) -> tuple[Placement, str] | None:
        """A schedule of the problem that meets the goal, and the method that found it."""
        if self.best and self.upper < self.ceiling:
            return self.model.placement(self.start), self.best[2]
        return None

    def is_over(self) -> bool:
        """Whether the race is decided or at a limit. It also reports, so only the run's thread may ask."""
        self.report()
        if self.is_decided() or self.work >= self.work_limit or self.run.must_stop():
            return True
        self.listen()
        return self.is_decided()

    def may_take_step(self) -> bool:
        """Whether the race goes on, with time for one more step that cannot pause."""
        return not self.is_over() and self.run.has_time_for(len(self.model))

    def finish(self) -> None:
        """Report the last findings, and free the methods' memory: they refer back to the race."""
        self.report()
        self.methods, self.shared, self.is_far = [], {}, lambda: False

    def listen(self) -> None:
        """Take what the run has from elsewhere, unless the race has a goal."""
        run = self.run
        if self.goal is None:
            with self.lock:
                self.prove(run.lower // self.model.scale, run.board.bound.method)
                if run.best and run.best is not self.heard:
                    self.heard = run.best
                    self.offer(*self.model.schedule_in_model(run.best[1]), run.method)

    def report(self) -> None:
        """Pass the findings on to the run, unless the race has a goal."""
        if self.goal is None:
            best, model = self.best, self.model
            if self.lower >= self.ceiling:
                return self.run.refute(self.prover)
            self.run.prove(model.value_in_problem(self.lower), self.prover)
            if best is not None and best is not self.told:
                self.told = best
                is_in_step = self.heard is self.run.best
                self.run.offer(*model.schedule_in_problem(best[0], best[1]), best[2])
                self.heard = self.run.best if is_in_step else self.heard
        return None

    def admit(self, methods: list[Method], share: float, far_share: float | None = None) -> None:
        """Add methods to the race, in which all then start level."""
        for method in methods:
            method.share, method.far_share = method.share * share, far_share and method.share * far_share
            if method.census:
                model = self.model
                self.run.censuses.append(ModelCensus(method.name, method.census, model.tasks, model.scale))
        self.methods = self.methods + methods if self.holds_back else methods + self.methods
        for method in self.methods:
            self.charged = method.charged = 0

    def give_turn(self, least_work: int) -> bool:
        """Let the next method work for a while, on any thread. False if none is ready."""
        run, longest = self.run, LONGEST_TURN // (1 + len(self.model) // CACHED_TASKS)
        with self.lock:
            method, lent = self.next_method(), (run.node_limit - run.nodes - self.nodes_lent + 1) // 2
            if method is None or lent <= 0:
                return False
            ledger = method.ledger
            self.brief(ledger)
            work, nodes, lower, upper = ledger.work, ledger.nodes, ledger.lower, ledger.upper
            least_work = least_work if self.holds_back else EAGER_TURN
            ledger.work_limit = work + min(longest, max(least_work, self.work // TURN_GROWTH))
            ledger.node_limit, self.nodes_lent, method.is_busy = nodes + lent, self.nodes_lent + lent, True
        method.advance(method.state)  # A turn that is cut short, as by Ctrl-C, leaves no ledger to trust.
        with self.lock:
            self.nodes_lent, method.is_busy = self.nodes_lent - lent, False
            self.work += ledger.work - work
            run.nodes += ledger.nodes - nodes
            method.charge(ledger.work - work, self.debrief(method, lower, upper), self.is_far())
            if self.is_decided():
                self.call_off()
        return True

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

    def brief(self, ledger: Ledger) -> None:
        """Tell a method what is known."""
        if self.best and self.upper < ledger.upper:
            ledger.start[:] = self.start
        ledger.lower, ledger.upper = self.enough, self.upper

    def debrief(self, method: Method, lower: int, upper: int) -> bool:
        """Take what a method has found beyond the bounds that it was told, and say whether there was any."""
        ledger = method.ledger
        if ledger.upper < upper:
            self.offer(ledger.upper, ledger.start, method.name)
        if ledger.lower > lower:
            self.prove(ledger.lower, method.name)
        return ledger.upper < upper or ledger.lower > lower
