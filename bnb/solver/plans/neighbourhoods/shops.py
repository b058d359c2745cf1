"""In a shop, a neighbourhood frees some operations, and assumes the machines and orders of the rest.

One learning search serves all the neighbourhoods, and keeps its nogoods from each to the next.
"""

import numpy as np

from bnb.search.census import Census
from bnb.search.learning.formula import SOONER, Formula
from bnb.search.learning.search import drop_assumptions, has_stalled
from bnb.solver.loop.board import Reader
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.learners import Learner
from bnb.solver.plans.neighbourhoods.freeing import CONFLICTS, Freeing
from instances.compiled.ledger import Ledger
from instances.compiled.vector import Ints

CHOOSING_WORK, WORK_FOR_EACH = 100_000, 20
"""What it takes to choose the assumptions, and for each order."""


class ShopNeighbourhoods:
    def __init__(self, race: Race, formula: Formula, guide: Ints) -> None:
        """`guide` is any vector of the length of a schedule."""
        problem, self.size = race.model.problem, len(race.model)
        self.ledger, self.census = Ledger(len(guide)), Census(race.settings.tree_limit)
        self.ledger.start[:], self.ledger.waits_for = guide, race.ceiling
        self.learner = Learner(race, formula, race.upper - 1, self.ledger, self.census)
        self.reader, self.freeing = Reader(race.board), Freeing(race.settings.seed)
        self.learner.search.is_waiting, self.learner.search.patience = True, CONFLICTS
        self.job = problem.job if problem.routing else np.arange(self.size)
        meaning, *tasks = np.concatenate(formula.meanings).T
        self.order = formula.true + 2 * np.flatnonzero(meaning == SOONER)
        self.one, self.other = (each[meaning == SOONER] for each in tasks)

    def method(self, share: float) -> Method:
        return Method("neighbourhoods", ShopNeighbourhoods.advance, self, self.ledger, self.census, share)

    def advance(self) -> None:
        """A turn ends early with its neighbourhood."""
        if self.learner.search.is_waiting:
            self.assume_anew()
        self.learner.advance(self.reader)

    def assume_anew(self) -> None:
        search, formula = self.learner.search, self.learner.formula
        self.freeing.adapt(has_ended=not has_stalled(search))
        drop_assumptions(search)
        start, option = self.ledger.start[: self.size], self.ledger.start[self.size :]
        option = option if len(option) else np.arange(self.size)
        is_kept = self.freeing.kept(start, [self.job, formula.choices.machine[option]])
        takes = formula.takes[option[is_kept]]
        orders = (self.order + (start[self.one] > start[self.other]))[is_kept[self.one] & is_kept[self.other]]
        flags, assumed = np.append(takes[takes >> 1 != formula.true >> 1], orders), search.assumed
        assumed.variable[: len(flags)], assumed.value[: len(flags)], assumed.size = flags, 1, len(flags)
        self.ledger.work += CHOOSING_WORK + WORK_FOR_EACH * len(self.order)
