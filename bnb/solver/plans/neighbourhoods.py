"""Large neighbourhoods: free some tasks of the best schedule, and have a new learning search place them.

The other tasks keep their order on each resource, but may shift. That is a restriction, so nothing that such
a search learns or proves is kept. It serves projects with lags, where list schedules stay far from the best.
"""

import numpy as np

from bnb.search.census import Census
from bnb.search.learning.formula import Formula
from bnb.search.learning.search import Learning, search_and_learn
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.listing import priorities_in
from bnb.solver.plans.parts import timing_in
from bnb.solver.plans.project import redundant_in
from heuristics.handovers import handovers
from instances.compiled.ledger import Ledger
from instances.compiled.network import Resource
from instances.compiled.vector import Grid, Ints, ints
from instances.model.arrays import distinct_rows

MOST_TASKS = 5000
"""With more, setting up a search would take too long between two looks at the limits."""
PATIENCE = 3e8
"""Once the schedule stops improving, the proof needs the time."""
CONFLICTS = 100
"""A search is given up after so many without a better schedule."""
FIRST_SIZE, GROWTH = 10.0, 1.05
"""Each kind of neighbourhood frees so many tasks at first: more once a search ends, fewer once it stalls."""
STEP_WORK = 300_000
"""Between two looks at a search's conflicts."""
BUILDING_WORK, WORK_FOR_EACH = 1_000_000, 200
"""What it takes to set up a search, and for each of its variables."""


def neighbourhoods(race: Race) -> list[Method] | None:
    if race.settings.search != "auto" or len(race.model) > MOST_TASKS:
        return None
    search = Neighbourhoods(race)
    return [Method("neighbourhoods", Neighbourhoods.advance, search, search.ledger, patience=PATIENCE)]


class Neighbourhoods:
    def __init__(self, race: Race) -> None:
        self.network, self.timeline, _ = timing_in(race)
        self.rivals, self.cluster = redundant_in(race).rivals, priorities_in(race).cluster
        self.random = np.random.default_rng(race.settings.seed)
        self.ledger = Ledger(len(self.network))
        self.ledger.waits_for = race.ceiling
        self.kinds = self.window, self.scattered, self.clustered
        self.kind, self.sizes = 0, [FIRST_SIZE] * len(self.kinds)
        self.search: Learning | None = None
        self.last_conflict = 0
        handovers(Resource(ints(0), ints(0), 1), ints(0), ints(0))  # Loads its code before any thread starts.

    def window(self, size: int) -> Ints:
        """Tasks that start one after the other."""
        first = int(self.random.integers(len(self.network))) - size // 2
        return self.ledger.start.argsort(kind="stable")[max(0, first) : first + size]

    def scattered(self, size: int) -> Ints:
        return self.random.permutation(len(self.network))[:size]

    def clustered(self, size: int) -> Ints:
        """Whole sets of tasks that greatest lags bind together, so that each set can move as one."""
        rank = self.random.permutation(self.cluster.max() + 1)[self.cluster]
        return np.flatnonzero(rank <= np.sort(rank)[size - 1])

    def advance(self) -> None:
        ledger = self.ledger
        while ledger.work < ledger.work_limit and ledger.lower < ledger.upper:
            search = self.search = self.search or self.next_search()
            own, nogoods = search.ledger, search.engine.nogoods
            own.work, own.work_limit, own.upper = 0, STEP_WORK, ledger.upper
            search_and_learn(search)
            ledger.work += own.work
            if own.upper < ledger.upper:
                ledger.upper, ledger.start[:] = own.upper, own.start
                self.last_conflict = nogoods.clock + CONFLICTS
            has_ended = own.lower >= own.upper
            if has_ended or own.is_spent or nogoods.clock >= self.last_conflict:
                size = self.sizes[self.kind] * (GROWTH if has_ended else 1 / GROWTH)
                self.sizes[self.kind], self.search = min(len(self.network), max(2, size)), None

    def next_search(self) -> Learning:
        ledger, size = self.ledger, len(self.network)
        self.kind, self.last_conflict = (self.kind + 1) % len(self.kinds), CONFLICTS
        is_free = np.zeros(size, bool)
        is_free[self.kinds[self.kind](min(size, int(self.sizes[self.kind])))] = True
        timeline = self.timeline.with_arcs(self.arcs_among(~is_free))
        formula = Formula.of_pools(self.network, timeline, self.rivals[is_free[self.rivals].any(axis=1)])
        search = Learning(formula, ledger.upper - 1, Ledger(size), Census(0))
        search.engine.precedences.selects = True
        search.ledger.lower, search.ledger.start[:] = ledger.lower, ledger.start
        ledger.work += BUILDING_WORK + WORK_FOR_EACH * formula.size
        return search

    def arcs_among(self, is_kept: np.ndarray) -> Grid:
        """They keep these tasks within all capacities, in the way of the best schedule."""
        network, start, pairs = self.network, self.ledger.start, [ints(0, 2)]
        for demand, capacity in zip(network.demand.T, network.capacity.tolist(), strict=True):
            pairs.append(
                handovers(Resource.of_demands(demand * is_kept, capacity), start, start + network.duration)
            )
        first, second = distinct_rows(np.concatenate(pairs)).T
        return np.column_stack((first, second, network.duration[first]))
