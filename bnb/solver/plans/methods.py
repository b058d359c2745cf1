"""What the plans for several kinds of problem use: the model as arrays, JPPS and the chronological search."""

import math

import numpy as np

from bnb.search.chronological.search import Chronological, search_chronologically
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import shared
from bnb.solver.loop.race import Race
from bnb.solver.plans.programs import Programs
from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value
from instances.compiled.jobs import Jobs, order_of
from instances.compiled.loading import LOADING
from instances.compiled.network import Network, Resource

PAIR_LIMIT = 100_000
"""Tasks beyond which a search gets no mirror and no partner, which would double its memory."""
SWEEP_COST = 4
"""JPPS, or the passes of the J-heuristic, take about so many times as long as a plain step of the root."""
LOCAL_PATIENCE = 1e9
"""A local search that has found nothing for a second has probably met the optimum, and gives way."""


@shared
def jobs_in(race: Race) -> Jobs:
    """The model of a problem with one resource."""
    model = race.model
    orders = np.arange(len(model)), order_of(model.tail)
    demand = model.problem.demand[model.tasks]
    return Jobs(model.head, model.duration, model.tail, demand, model.capacity, orders)


@shared
def network_in(race: Race) -> Network:
    """The model of any problem, as tasks with arcs and pools."""
    if race.model.problem.has_one_resource:
        return Network.of_jobs(jobs_in(race))
    with LOADING:
        from bnb.solver.plans.parts import timing_in
    return timing_in(race).network


def bound_by_jpps(race: Race, jobs: Jobs) -> None:
    """Prove the JPPS value of these jobs, or two simple bounds if the time left is too short for it."""
    if race.run.has_time_for(len(jobs), SWEEP_COST):
        race.prove(jpps_value(jobs, Jpps(len(jobs), STEP_ALLOWANCE)), "jpps")
    else:
        race.prove(int((jobs.head + jobs.duration + jobs.tail).max()), "longest-job")
        race.prove(jobs.total_load(), "total-load")


def chronological_pair(
    race: Race,
    redundant: list[Resource],
    programs: Programs | None = None,
    patience: float = math.inf,
    share: float = 1,
) -> list[Method]:
    """The chronological search forward and mirrored, since an instance is often far easier from one end.

    Each has half the share. `programs` supplies prices for their bounds.
    """

    def advance(search: Chronological) -> None:
        if programs:
            programs.update(search.prices, search.ledger.upper - 1, search.is_mirrored)
        search_chronologically(search)

    network, methods = network_in(race), []
    for is_mirrored in (False, True) if len(network) <= PAIR_LIMIT else (False,):
        if race.is_over():
            break
        search = Chronological(network, redundant, race.settings.tree_limit, is_mirrored)
        search.remembers = race.settings.uses("memory")
        methods.append(
            Method("chronological", advance, search, search.ledger, search.census, share / 2, patience)
        )
    return methods
