"""The second stage. It keeps a schedule's value, and seeks few late jobs, then few changes to an old plan,
and then little lateness in all. A local search and an exact one take turns on one thread."""

import math
from collections.abc import Callable

from bnb.planning.brief import Brief
from bnb.planning.patching import by_due_dates, without_gaps
from bnb.planning.proving import Prover
from heuristics.local.rearranging import Rearranging, rearrange
from heuristics.local.stretch import Stretch
from instances.compiled.wishes import EXCESS, LATE, LATENESS, MOVED, MOVED_TASKS, Places, is_better
from instances.model.problems import Placement

BUDGET = 750_000_000
"""All its work: about a second."""
MENDING_WORK = BUDGET // 6
"""For one patched schedule, until it keeps the deadlines."""
PROMISE = 0.8
"""The list by due dates is worth mending if it has less than this part of the late jobs."""
TURN = 5_000_000
PROVING_COST = 2
"""With its long chain of wishes, the exact search takes so many times as long as it counts."""
PATIENCE_FOR_EACH = 100_000
"""Times the square of the tasks: the local search has stalled after so much work with no improvement."""
COUNTING_WORK = BUDGET * 9 // 10
"""After so much, the local search has the rest, to tidy what the exact search has found."""
HEAD_START, EXACT_SHARE = 30_000_000, 4
"""The exact search joins once the local one has been fruitless for the first. It then gets so many times as
much fruitless work, since that also goes towards a proof."""
LOCAL, EXACT = range(2)


class Polishing:
    def __init__(self, brief: Brief, valid: Placement, seed: int, must_stop: Callable[[], bool]) -> None:
        self.brief, self.seed, self.must_stop = brief, seed, must_stop
        self.search = self.search_from(brief.places_of(valid))
        self.work, self.patience = 0, PATIENCE_FOR_EACH * len(brief.lowered) ** 2
        self.fewest_late = int(brief.least_cost[LATE])
        """A lower bound."""
        self.is_settled = False
        """Whether the late and the moved jobs are proved to be as few as can be."""

    @property
    def best(self) -> Placement:
        return self.brief.lowered.lift_schedule(self.brief.schedule(self.search.best))

    @property
    def can_rearrange(self) -> bool:
        """The local search leaves machines idle, so they must be free to be."""
        return not self.brief.problem.no_idle

    def run(self, patched: list[Placement]) -> None:
        """`patched` are schedules near the old plan. They may miss deadlines, or the value."""
        for schedule in patched:
            self.mend(self.search_from(self.brief.places_of(schedule)))
        if not patched and self.is_open() and self.has_time():
            for schedule in by_due_dates(self.brief.problem, self.brief.urgency()):
                rival = self.search_from(self.brief.places_of(schedule))
                if rival.cost[LATE] < PROMISE * self.search.cost[LATE]:
                    self.mend(rival)
        self.improve()
        if self.work and not self.must_stop():
            self.close_gaps()

    def improve(self) -> None:
        """While the counts are open, the turn goes to the search that has failed at them for less long."""
        prover, fruitless, head_start = None, [0.0, 0.0], min(HEAD_START, self.patience // 4)
        while self.has_time() and self.is_open() and self.work < COUNTING_WORK:
            counts, work = self.counts(), self.work
            has_stalled = self.has_stalled()
            if fruitless[EXACT] < math.inf and (
                has_stalled or fruitless[LOCAL] > head_start + fruitless[EXACT] / EXACT_SHARE
            ):
                prover, turn = prover or Prover.of(self.brief, self.search.best, self.search.cost), EXACT
                if prover is None or prover.ledger.is_spent:
                    fruitless[EXACT] = math.inf
                    continue
                self.prove(prover)
            elif has_stalled:
                return
            else:
                turn = LOCAL
                self.rearrange(self.search)
            fruitless[turn] = 0 if self.counts() < counts else fruitless[turn] + self.work - work
        while self.has_time() and not self.has_stalled():
            self.rearrange(self.search)

    def counts(self) -> tuple[float, float]:
        return max(self.search.cost[LATE], self.brief.wishes.tolerated), self.search.cost[MOVED]

    def mend(self, rival: Rearranging) -> None:
        """Go on from another schedule if it is better, once it keeps the deadlines."""
        most_work = min(self.patience, MENDING_WORK) if self.can_rearrange else 0
        while rival.cost[EXCESS] and rival.work < most_work and self.has_time():
            self.rearrange(rival)
        if is_better(self.brief.wishes, rival.cost, self.search.cost):
            self.search = rival

    def close_gaps(self) -> None:
        """The searches are content with any schedule of the same cost, and may leave work waiting."""
        brief, stays = self.brief, self.search.best.start == self.brief.wishes.old_start
        for schedule in without_gaps(brief.problem, self.best, stays):
            rival = self.search_from(brief.places_of(schedule))
            self.search = self.search if is_better(brief.wishes, self.search.cost, rival.cost) else rival

    def has_time(self) -> bool:
        return self.work < BUDGET and not self.must_stop()

    def is_open(self) -> bool:
        is_few = self.search.cost[LATE] <= max(self.fewest_late, self.brief.wishes.tolerated)
        return not (self.is_settled or (is_few and not self.search.cost[MOVED]))

    def has_stalled(self) -> bool:
        search = self.search
        is_perfect = not search.cost[MOVED_TASKS] and search.cost[LATENESS] <= self.brief.least_cost[LATENESS]
        return not self.can_rearrange or is_perfect or search.work - search.improved_at >= self.patience

    def search_from(self, places: Places) -> Rearranging:
        brief = self.brief
        return Rearranging(
            Stretch(brief.network, brief.shop, brief.timeline, brief.wishes, places), self.seed
        )

    def rearrange(self, search: Rearranging) -> None:
        before, search.fewest_late = search.work, self.fewest_late
        rearrange(search, search.work + min(TURN, self.patience // 4))
        self.work += search.work - before

    def prove(self, prover: Prover) -> None:
        before = prover.ledger.work
        if better := prover.better_than(self.search.best, self.search.cost, TURN // 2):
            self.search = self.search_from(better)
        self.work, self.is_settled = self.work + PROVING_COST * (prover.ledger.work - before), prover.is_done
        if prover.is_done and self.search.cost[LATE] > self.brief.wishes.tolerated:
            self.fewest_late = int(self.search.cost[LATE])
