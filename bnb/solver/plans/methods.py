"""The methods that more than one plan uses."""

import math

from bnb.search.chronological.search import Chronological, search_chronologically
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.programs import Programs
from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value
from heuristics.local.lists import Lists, search_lists
from instances.compiled.jobs import Jobs
from instances.compiled.network import Network, Resource

PAIR_LIMIT = 100_000
"""Tasks beyond which a search gets no mirror and no partner, which would double its memory."""


def bound_by_jpps(race: Race, jobs: Jobs) -> None:
    if race.run.has_time_for(len(jobs), cost=4):
        race.prove(jpps_value(jobs, Jpps(len(jobs), STEP_ALLOWANCE)), "jpps")
    else:
        race.prove(int((jobs.head + jobs.duration + jobs.tail).max()), "longest-job")
        race.prove(jobs.total_load(), "total-load")


def chronological(
    race: Race,
    network: Network,
    redundant: list[Resource],
    share: float,
    programs: Programs | None = None,
    patience: float = math.inf,
) -> list[Method]:
    """Forward and mirrored: an instance is often far easier from one end."""

    def advance(search: Chronological) -> None:
        if programs:
            programs.update(search.prices, search.ledger.upper - 1, search.is_mirrored)
        search_chronologically(search)

    methods = []
    for is_mirrored in (False, True) if len(network) <= PAIR_LIMIT else (False,):
        if race.is_over():
            break
        search = Chronological(network, redundant, race.settings.tree_limit, is_mirrored)
        search.remembers = race.settings.uses("memory")
        methods.append(
            Method("chronological", advance, search, search.ledger, search.census, share / 2, patience)
        )
    return methods


def lists(race: Race, network: Network, share: float) -> Method:
    search = Lists(network, race.start, race.settings.seed)
    return Method("local-search", search_lists, search, search.ledger, share=share, patience=1e9)
