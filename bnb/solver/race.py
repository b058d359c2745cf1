"""Methods take turns on one model and share the best schedule and bound, until the two meet."""

import os
import threading
import time

from bnb.solver.method import Method, Plan
from bnb.solver.model import Model
from bnb.solver.run import Run, SolverError
from bnb.solver.tally import Count
from instances.compiled.jobs import INFINITY
from instances.compiled.vector import Ints

SHORTEST_STEP, LONGEST_STEP = 100_000, 15_000_000
SOLO_WORK, THREAD_WORK = 500_000, 2_000_000
"""Threads start this far into a stage, and only in one this long, so they cost easy instances nothing."""
PAUSE = 0.0005
"""Seconds that a thread waits when no method is free."""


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
        self.ceiling = INFINITY if self.goal is None else self.goal + 1
        """Only schedules under this value are of use."""
        self.prover = "none"
        self.methods: list[Method] = []
        self.nodes_lent = 0
        self.turn = 0.0
        self.is_called_off = False
        self.lock = threading.Lock()
        self.told: object = None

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

    def offer(self, value: int, start: Ints, method: str) -> None:
        if self.best is None or value < self.best[0]:
            self.best = value, start.copy(), method

    def prove(self, bound: int, method: str) -> None:
        if bound > self.lower:
            self.lower, self.prover = bound, method

    def is_decided(self) -> bool:
        return self.enough >= self.upper

    def is_over(self) -> bool:
        """For the run's own thread, which also passes on the findings here."""
        if self.goal is None:
            self.report()
        return self.is_decided() or self.work >= self.work_limit or self.run.must_stop()

    def report(self) -> None:
        lower, best, model = self.lower, self.best, self.model
        self.run.prove(model.value_in_problem(lower), self.prover)
        if best is not None and best is not self.told:
            self.told = best
            self.run.offer(model.value_in_problem(best[0]), model.starts_in_problem(best[1]), best[2])

    def follow(self, plan: Plan) -> None:
        try:
            for stage in plan:
                self.enlist(stage.methods)
                self.take_turns(self.work + stage.work)
                if self.is_over():
                    return
            self.take_turns(INFINITY)
        finally:
            if self.goal is None:
                self.report()

    def enlist(self, methods: list[Method]) -> None:
        self.methods += methods
        for method in self.methods:
            self.turn = method.turn = 0
        for method in methods:
            if method.census:
                self.run.tally.counts.append(
                    Count(method.name, method.census, self.model.tasks, self.model.scale)
                )

    def take_turns(self, until: int) -> None:
        """Until so much work is done in all. Only a long stage is worth the start of threads."""
        threads = 1
        if until - self.work > THREAD_WORK:
            threads = min(self.settings.threads or available_cores(), len(self.methods))
        alone_until = until if threads < 2 else self.work + SOLO_WORK
        while self.work < alone_until and not self.is_over() and self.step(SHORTEST_STEP):
            pass
        if threads > 1 and not self.is_over():
            self.take_turns_on_threads(until, threads)

    def take_turns_on_threads(self, until: int, count: int) -> None:
        for method in self.methods:  # Load all code now, while nothing works against a paused clock.
            method.ledger.work_limit = 0
            method.advance(method.state)
        errors: list[BaseException] = []
        threads = [
            threading.Thread(target=self.assist, args=(errors,), daemon=True) for _ in range(count - 1)
        ]
        try:
            for thread in threads:
                thread.start()
            while self.work < until and not errors and not self.is_over():
                if not self.step(SOLO_WORK):
                    if not any(method.is_busy for method in self.methods) and not self.step(SOLO_WORK):
                        break
                    time.sleep(PAUSE)
        finally:
            with self.lock:
                self.call_off()
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()
            self.is_called_off = False
        if errors:
            raise SolverError("a search failed on another thread") from errors[0]

    def assist(self, errors: list[BaseException]) -> None:
        try:
            while not self.is_called_off:
                if not self.step(SOLO_WORK):
                    time.sleep(PAUSE)
        except BaseException as error:
            errors.append(error)

    def call_off(self) -> None:
        """End the steps that are under way, and begin no more."""
        self.is_called_off = True
        for method in self.methods:
            method.ledger.work_limit = 0

    def step(self, least_work: int) -> bool:
        """Give the next method its turn. False if there is none to give."""
        with self.lock:
            idle = [method for method in self.methods if method.is_ready(self.upper)]
            nodes_left = self.run.node_limit - self.run.nodes - self.nodes_lent
            if self.is_called_off or not idle or nodes_left <= 0:
                return False
            method = min(idle, key=lambda method: method.turn)
            self.turn = method.turn = max(
                method.turn, self.turn - LONGEST_STEP
            )  # Waiting earns little credit.
            ledger, lent = method.ledger, (nodes_left + 1) // 2
            work, nodes, lower, upper = ledger.work, ledger.nodes, self.enough, self.upper
            if self.best and upper < ledger.upper:
                ledger.start[:] = self.start
            ledger.lower, ledger.upper, ledger.node_limit = lower, upper, nodes + lent
            ledger.work_limit = work + min(LONGEST_STEP, max(least_work, self.work // 16))
            method.is_busy, self.nodes_lent = True, self.nodes_lent + lent
        try:
            method.advance(method.state)
        finally:
            with self.lock:
                method.is_busy, self.nodes_lent = False, self.nodes_lent - lent
                self.work += ledger.work - work
                self.run.nodes += ledger.nodes - nodes
                self.collect(method, lower, upper)
                method.charge(ledger.work - work, ledger.lower > lower or ledger.upper < upper)
        return True

    def collect(self, method: Method, lower: int, upper: int) -> None:
        """Take what a method has found beyond the bounds that it was given."""
        ledger = method.ledger
        if ledger.upper < upper:
            self.offer(ledger.upper, ledger.start, method.name)
        if ledger.lower > lower:
            self.prove(ledger.lower, method.name)
        if self.is_decided():
            self.call_off()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
