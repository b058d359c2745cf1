"""The chronological search as methods, forward and mirrored: an instance is often far easier from one end."""

import functools
import math
from collections.abc import Callable

from bnb.search.census import Census
from bnb.search.chronological.depth_first import Chronological, search_chronologically
from bnb.solver.method import Method
from bnb.solver.methods.linear_programs import Programs
from bnb.solver.methods.probing import Prober, ProbeTargets
from bnb.solver.methods.shared_parts import PAIR_LIMIT, network_in
from bnb.solver.race import Race
from bounds.linear.patterns import Patterns, weigh_patterns
from instances.compiled.ledger import Ledger
from instances.compiled.network import Resource

PROBING_PATIENCE = 1e8
"""A prober from the harder end, or one that the learning search outruns, soon gives way."""


class PricedSearch:
    """A chronological search that takes its prices from the best linear program solved so far."""

    def __init__(self, search: Chronological, programs: Programs[Patterns] | None) -> None:
        self.search, self.programs = search, programs
        self.source: Patterns | None = None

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
    return (False, True) if len(race.lowered) <= PAIR_LIMIT else (False,)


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
        ledger, census = Ledger(len(race.lowered)), Census(race.settings.tree_limit)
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
                code=(weigh_patterns,) if programs else (),
            )
        )
    return methods


def chronological_probers(
    race: Race, redundant: list[Resource], programs: Programs[Patterns] | None = None
) -> list[Method] | None:
    """Two searches that probe up from the bound, each at its own pace."""

    def probe(is_mirrored: bool, _: int, ledger: Ledger, census: Census) -> Callable[[], None]:
        return PricedSearch(new_search(race, redundant, is_mirrored, ledger, census), programs).advance

    if not race.settings.uses("probing"):
        return None
    probes = [functools.partial(probe, is_mirrored) for is_mirrored in directions(race)]
    return [
        Prober(race, ProbeTargets(), each, race.lowered.head).method(patience=PROBING_PATIENCE)
        for each in probes
    ]
