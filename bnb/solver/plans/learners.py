"""The learning search as a method."""

from bnb.search.learning.engine import Constraints
from bnb.search.learning.search import Learning, search_and_learn
from bnb.solver.method import Method
from bnb.solver.race import Race


def learning(race: Race, constraints: Constraints, share: float = 1) -> Method:
    search = Learning(constraints, race.upper - 1, race.settings.tree_limit)
    search.engine.precedences.selects = race.settings.uses("selection")
    search.engine.edge_finding.adjusts = race.settings.uses("adjustment")
    return Method("learning", search_and_learn, search, search.ledger, search.census, share)
