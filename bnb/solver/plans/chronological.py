"""The chronological search as methods, forward and mirrored: an instance is often far easier from one end."""

import functools
import math
from collections.abc import Callable

from bnb.search.census import Census
from bnb.search.chronological.search import Chronological, search_chronologically
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.climbing import Climber, Ladder
from bnb.solver.plans.common import PAIR_LIMIT, network_in
from bnb.solver.plans.programs import Programs
from bounds.linear.patterns import Patterns
from instances.compiled.ledger import Ledger
from instances.compiled.network import Resource

CLIMBING_PATIENCE = 1e8
"""A climber from the harder end, or one that the learning search outruns, soon gives way."""


class PricedSearch:
    """A chronological search that takes its prices from the best linear program solved so far."""

    def __init__(self, search: Chronological, programs: Programs[Patterns] | None) -> None:
        self.search, self.programs = search, programs
        self.source: Patterns | None = None

    def load(self) -> None:
        if self.programs:
            target = self.search.ledger.upper - 1
            self.programs.make(target).for_target(target)

    def advance(self) -> None:
        search, target = self.search, self.search.ledger.upper - 1
        source = self.programs.nearest(target) if self.programs else None
        if source and (source is not self.source or target != search.prices.target):
            self.source, program = source, source.for_target(target)
            search.prices.take(program, search.is_mirrored)
            search.ledger.work += program.simplex.work
        search_chronologically(search)


def new_search(
    race: Race, redundant: list[Resource], is_mirrored: bool, ledger: Ledger, census: Census
) -> Chronological:
    search = Chronological(network_in(race), redundant, is_mirrored, ledger, census)
    search.remembers = race.settings.uses("memory")
    return search


def directions(race: Race) -> tuple[bool, ...]:
    return (False, True) if len(race.model) <= PAIR_LIMIT else (False,)


def chronological_pair(
    race: Race,
    redundant: list[Resource],
    programs: Programs[Patterns] | None = None,
    patience: float = math.inf,
    share: float = 1,
) -> list[Method]:
    """Two searches that aim to beat the best schedule. Each has half the share."""
    methods = []
    for is_mirrored in directions(race):
        if race.is_over():
            break
        ledger, census = Ledger(len(race.model)), Census(race.settings.tree_limit)
        search = PricedSearch(new_search(race, redundant, is_mirrored, ledger, census), programs)
        methods.append(
            Method(
                "chronological",
                PricedSearch.advance,
                search,
                ledger,
                census,
                share / 2,
                patience,
                loader=search.load,
            )
        )
    return methods


def chronological_climbers(
    race: Race, redundant: list[Resource], programs: Programs[Patterns] | None = None
) -> list[Method] | None:
    """Two searches that climb from the bound, each at its own pace."""

    def probe(is_mirrored: bool, _: int, ledger: Ledger, census: Census) -> Callable[[], None]:
        return PricedSearch(new_search(race, redundant, is_mirrored, ledger, census), programs).advance

    if not race.settings.uses("probing"):
        return None
    probes = [functools.partial(probe, is_mirrored) for is_mirrored in directions(race)]
    return [Climber(race, Ladder(), each, race.model.head).method(CLIMBING_PATIENCE) for each in probes]
