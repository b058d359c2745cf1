"""Which method of a race works next, for how long, and on which thread."""

import threading
import time

from bnb.solver.loop.method import Method, Plan
from bnb.solver.loop.race import Race
from bnb.solver.loop.run import SolverError
from bnb.solver.loop.tally import Count
from instances.compiled.jobs import INFINITY

SHORTEST_STEP, LONGEST_STEP = 100_000, 15_000_000
CACHED_TASKS = 10_000
"""With more tasks, a unit of work takes longer as memory is slower, so steps are cut shorter."""
SOLO_WORK, THREAD_WORK = 500_000, 2_000_000
"""Threads start this far into a stage, and only in one this long, so they cost easy instances nothing."""
PAUSE = 0.0005
"""Seconds that a thread waits when no method is free."""


def follow(plan: Plan, race: Race) -> None:
    """Run a race until it is decided or a limit ends it."""
    turns = None
    try:
        for stage in plan:
            if race.is_over():
                return
            turns = turns or Turns(race)
            turns.enlist(stage.methods)
            if stage.work:
                turns.work_until(race.work + stage.work)
                if race.is_over():
                    return
            if not race.run.has_time_for(len(race.model)):
                break
        if turns:
            turns.work_until(INFINITY)
    finally:
        race.report()


class Turns:
    def __init__(self, race: Race) -> None:
        self.race, self.run = race, race.run
        self.methods: list[Method] = []
        self.turn = 0.0
        self.longest_step = LONGEST_STEP // (1 + len(race.model) // CACHED_TASKS)
        self.nodes_lent = 0
        """What the steps under way may use of the node limit."""
        self.is_called_off = False
        self.lock = threading.Lock()

    def enlist(self, methods: list[Method]) -> None:
        self.methods += methods
        for method in self.methods:
            self.turn = method.turn = 0
        for method in methods:
            if method.census:
                model = self.race.model
                self.run.tally.counts.append(Count(method.name, method.census, model.tasks, model.scale))

    def work_until(self, work: int) -> None:
        race, threads = self.race, 1
        if work - race.work > THREAD_WORK:
            threads = min(race.settings.thread_count, len(self.methods))
        alone_until = work if threads < 2 else race.work + SOLO_WORK
        while race.work < alone_until and not race.is_over() and self.step(SHORTEST_STEP):
            pass
        if threads > 1 and not race.is_over():
            for method in self.methods:  # Now, while no other thread works against a paused clock.
                method.load()
            self.work_on_threads(work, threads)

    def work_on_threads(self, work: int, count: int) -> None:
        errors: list[BaseException] = []
        threads = [threading.Thread(target=self.assist, args=[errors], daemon=True) for _ in range(count - 1)]
        try:
            for thread in threads:
                thread.start()
            while self.race.work < work and not errors and not self.race.is_over():
                if not self.step(SOLO_WORK):
                    if not any(method.is_busy for method in self.methods) and not self.step(SOLO_WORK):
                        break
                    time.sleep(PAUSE)
        finally:
            with self.lock:
                self.call_off()
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()
        if errors:
            raise SolverError("a search failed on another thread") from errors[0]
        self.is_called_off = False  # Not after Ctrl-C, which may have caught a thread still starting.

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
        race = self.race
        with self.lock:
            method, lent = (
                self.next_method(),
                (self.run.node_limit - self.run.nodes - self.nodes_lent + 1) // 2,
            )
            if method is None or lent <= 0:
                return False
            ledger = method.ledger
            race.brief(ledger)
            work, nodes, lower, upper = ledger.work, ledger.nodes, ledger.lower, ledger.upper
            ledger.work_limit = work + min(self.longest_step, max(least_work, race.work // 16))
            ledger.node_limit, self.nodes_lent, method.is_busy = nodes + lent, self.nodes_lent + lent, True
        try:
            method.advance(method.state)
        finally:
            with self.lock:
                self.nodes_lent, method.is_busy = self.nodes_lent - lent, False
                race.work += ledger.work - work
                self.run.nodes += ledger.nodes - nodes
                method.charge(ledger.work - work, has_found=race.debrief(method, lower, upper))
                if race.is_decided():
                    self.call_off()
        return True

    def next_method(self) -> Method | None:
        ready = [method for method in self.methods if method.is_ready(self.race.upper)]
        if self.is_called_off or not ready:
            return None
        method = min(ready, key=lambda method: method.turn)
        self.turn = method.turn = max(method.turn, self.turn - LONGEST_STEP)  # Waiting earns little.
        return method
