"""In a project, each neighbourhood gets a new learning search.

The other tasks keep their order on each resource, but may shift. That is a restriction, so nothing that such
a search learns or proves is kept. It serves projects with lags, where list schedules stay far from the best.
"""

import numpy as np

from bnb.search.census import Census
from bnb.search.learning.formula import Formula
from bnb.search.learning.search import Learning, search_and_learn
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.neighbourhoods.freeing import CONFLICTS, Freeing
from bnb.solver.plans.project import redundant_in
from bnb.solver.plans.shop_model import timing_in
from bounds.paths import clusters_of
from heuristics.handovers import handovers
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.network import Resource
from instances.compiled.vector import Grid, ints
from instances.model.arrays import distinct_rows

MOST_TASKS = 5000
"""With more, setting up a search would take too long between two looks at the limits."""
PATIENCE = 3e8
"""Once the schedule stops improving, the proof needs the time."""
BUILDING_WORK, WORK_FOR_EACH = 1_000_000, 200
"""What it takes to set up a search, and for each of its variables."""


def neighbourhoods(race: Race) -> list[Method] | None:
    if race.settings.search != "auto" or len(race.model) > MOST_TASKS:
        return None
    search = ProjectNeighbourhoods(race)
    return [
        Method(
            "neighbourhoods",
            ProjectNeighbourhoods.advance,
            search,
            search.ledger,
            patience=PATIENCE,
            loader=search.load,
        )
    ]


class ProjectNeighbourhoods:
    def __init__(self, race: Race) -> None:
        self.network, self.timeline, _ = timing_in(race)
        self.rivals, self.cluster = redundant_in(race).rivals, clusters_of(self.timeline)
        self.ledger = Ledger(len(self.network))
        self.ledger.waits_for = race.ceiling
        self.freeing, self.uses = Freeing(race.settings.seed), race.settings.uses
        self.search: Learning | None = None

    def load(self) -> None:
        handovers(Resource(ints(0), ints(0), 1), ints(0), ints(0))

    def advance(self) -> None:
        """A turn ends early with its neighbourhood."""
        if not may_continue(self.ledger):
            return
        ledger, search = self.ledger, self.search or self.next_search()
        own, self.search = search.ledger, search
        own.work, own.work_limit, own.upper = 0, max(0, ledger.work_limit - ledger.work), ledger.upper
        search_and_learn(search)
        ledger.work += own.work
        if own.upper < ledger.upper:
            ledger.upper, ledger.start[:] = own.upper, own.start
        if own.lower >= own.upper or own.is_spent or search.is_waiting:
            self.freeing.adapt(has_ended=own.lower >= own.upper)
            self.search = None

    def next_search(self) -> Learning:
        ledger, size = self.ledger, len(self.network)
        is_kept = self.freeing.kept(ledger.start, [np.arange(size), self.cluster[:size]])
        timeline = self.timeline.with_arcs(self.arcs_among(is_kept))
        formula = Formula.of_pools(self.network, timeline, self.rivals[~is_kept[self.rivals].all(axis=1)])
        search = Learning(formula, ledger.upper - 1, Ledger(size), Census(0), self.uses)
        search.patience = CONFLICTS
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
