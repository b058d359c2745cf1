"""The learning search as a method, and a partner for it on a second thread."""

from collections import deque
from collections.abc import Callable

from bnb.search.learning.formula import Formula
from bnb.search.learning.search import Learning, search_and_learn
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import Builder
from bnb.solver.loop.race import Race
from bnb.solver.plans.methods import PAIR_LIMIT
from instances.compiled.vector import Ints

PARTNER_WORK = 60_000_000
"""A partner is worth its setting up after so much work."""
BATCHES = 100
"""Of nogoods that wait for a search whose turn doesn't come, only the latest batches are kept."""


class Learner:
    def __init__(self, race: Race, formula: Formula, horizon: int | None = None) -> None:
        self.race, self.formula, settings = race, formula, race.settings
        self.search = Learning(formula, race.upper - 1 if horizon is None else horizon, settings.tree_limit)
        self.search.engine.precedences.selects = settings.uses("selection")
        self.search.engine.edge_finding.adjusts = settings.uses("adjustment")
        self.received: deque[tuple[int, Ints]] = deque(maxlen=BATCHES)
        """Batches of nogoods, each with the target for which they hold."""
        self.sent: deque[tuple[int, Ints]] = deque(maxlen=0)

    def method(self) -> Method:
        return Method("learning", Learner.advance, self, self.search.ledger, self.search.census)

    def partners(self) -> list[Method]:
        """None on one thread. The two swap their best nogoods. The partner branches differently, and goes
        without the JPPS rule unless that was asked for, as on some instances it costs more than it saves."""
        settings = self.race.settings
        if settings.thread_count == 1 or len(self.race.model) > PAIR_LIMIT:
            return []
        if not settings.uses("jpps", by_default=False):
            self.formula.energetic = []
        partner = Learner(self.race, self.formula, self.search.horizon)
        partner.search.decisions.is_guided = False
        self.sent, partner.sent = partner.received, self.received
        return [partner.method()]

    def advance(self) -> None:
        search = self.search
        while self.received:
            target, words = self.received.popleft()
            if target >= search.ledger.upper - 1:
                search.inbox.add(words)
        search_and_learn(search)
        if search.outbox.used:
            self.sent.append((search.target, search.outbox.take()))


def builders_for(learner_in: Callable[[Race], Learner | None]) -> tuple[Builder, Builder]:
    """For a plan's table: what builds the learning search, and what builds its partner."""

    def learning(race: Race) -> list[Method] | None:
        learner = learner_in(race)
        return [learner.method()] if learner else None

    def partner(race: Race) -> list[Method] | None:
        learner = learner_in(race)
        return learner.partners() if learner else None

    return learning, partner
