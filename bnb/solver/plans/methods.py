"""The methods that more than one plan uses."""

import math

from bnb.search.chronological.search import Chronological, search_chronologically
from bnb.solver.loop.method import Method
from bnb.solver.loop.race import Race
from bnb.solver.plans.programs import Programs
from bounds.jpps import Jpps, coarsened, jpps_value, sweep_length
from heuristics.local.lists import Lists, search_lists
from instances.compiled.jobs import Jobs, longest_job
from instances.compiled.network import Network, Resource

JPPS_LIMIT = 1_000_000
"""Jobs times those that run at once, beyond which the exact JPPS would overrun a time limit."""


def bound_by_jpps(race: Race, jobs: Jobs) -> None:
    if len(jobs) ** 2 > JPPS_LIMIT and len(jobs) * sweep_length(jobs) > JPPS_LIMIT:
        race.prove(longest_job(jobs), "longest-job")
        jobs = coarsened(jobs, sweeps=JPPS_LIMIT // (2 * sweep_length(jobs)) + 1)
    race.prove(jpps_value(jobs, Jpps(len(jobs))), "jpps")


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
    for is_mirrored in (False, True):
        search = Chronological(network, redundant, race.settings.tree_limit, is_mirrored)
        search.remembers = race.settings.uses("memory")
        methods.append(
            Method("chronological", advance, search, search.ledger, search.census, share / 2, patience)
        )
    return methods


def lists(race: Race, network: Network, share: float) -> Method:
    search = Lists(network, race.start, race.settings.seed)
    return Method("local-search", search_lists, search, search.ledger, share=share, patience=1e9)
