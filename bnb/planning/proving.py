"""The exact search of the second stage: the learning search, on the problem with the planner's wishes."""

import numpy as np

from bnb.planning.brief import Brief
from bnb.search.census import Census
from bnb.search.learning.branching import bump
from bnb.search.learning.encoding import own_modes, pools_of, shop_formula
from bnb.search.learning.formula import Formula
from bnb.search.learning.search import SETUP_WORK, Learning, search_and_learn
from bnb.search.learning.wishing import Wishing
from instances.compiled.ledger import Ledger
from instances.compiled.vector import Floats, Ints, ints
from instances.compiled.wishes import LATE, MOVED, Places

MOST_TASKS, MOST_PAIRS = 1000, 100_000
"""Beyond so many tasks, or pairs of them that may share a machine, setting it up would take too long."""


class Prover:
    """It seeks schedules with fewer late jobs, or with as many and fewer that moved."""

    def __init__(self, brief: Brief, wishing: Wishing, formula: Formula, cost: Floats, guide: Ints) -> None:
        self.brief, self.wishing, self.ledger = brief, wishing, Ledger(len(guide))
        self.ledger.upper, self.ledger.start[:] = self.value_of(cost), guide
        self.ledger.lower = wishing.value_of(int(brief.least_cost[LATE]), 0)
        self.ledger.work = SETUP_WORK * formula.size
        self.search = search = Learning(
            formula, self.ledger.upper, self.ledger, Census(0), uses=lambda _: True
        )
        for flag in wishing.flags.tolist():  # Then it decides every wish.
            bump(search.decisions.branching, search.engine.trail, flag, 1)

    @staticmethod
    def of(brief: Brief, best: Places, cost: Floats) -> "Prover | None":
        """None if the problem is too large."""
        modes, pools = brief.lowered.modes, [] if brief.names_machines else pools_of(brief.shop)
        users = np.bincount(modes.machine[own_modes(modes, pools)])
        if len(brief.lowered) > MOST_TASKS or users @ users // 2 > MOST_PAIRS:
            return None
        latest = max(best.end.max(), brief.wishes.old_start.max())
        wishing = Wishing(
            brief.wishes, brief.timeline, brief.problem.tasks.horizon // brief.lowered.scale + int(latest)
        )
        if brief.problem.is_shop:
            formula = shop_formula(
                brief.network,
                wishing.timeline,
                brief.shop,
                brief.problem.no_idle,
                may_pool=not brief.names_machines,
            )
        else:
            formula = Formula.of_pools(brief.network, wishing.timeline, ints(0, 2))
        if formula is None:
            return None
        wishing.add_to(formula)
        return Prover(brief, wishing, formula, cost, brief.schedule(best))

    @property
    def is_done(self) -> bool:
        return self.ledger.lower >= self.ledger.upper

    def value_of(self, cost: Floats) -> int:
        return self.wishing.value_of(int(cost[LATE]), int(cost[MOVED]))

    def better_than(self, best: Places, cost: Floats, work: int) -> Places | None:
        """Search on for so much work."""
        ledger = self.ledger
        if self.value_of(cost) < ledger.upper:
            ledger.upper, ledger.start[:] = self.value_of(cost), self.brief.schedule(best)
        upper, ledger.work_limit = ledger.upper, ledger.work + work
        search_and_learn(self.search)
        return self.brief.places(ledger.start) if ledger.upper < upper else None
