"""What the plans for several kinds of problem use: the model as arrays, JPPS, and seeds for threads."""

from collections.abc import Callable

import numpy as np

from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import Builder, shared
from bnb.solver.loop.race import Race
from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value
from instances.compiled.jobs import Jobs, order_of
from instances.compiled.loading import LOADING
from instances.compiled.network import Network

PAIR_LIMIT = 100_000
"""Tasks beyond which a search gets no mirror and no probes, which would double its memory."""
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
        from bnb.solver.plans.shop_model import timing_in
    return timing_in(race).network


def bound_by_jpps(race: Race, jobs: Jobs) -> None:
    """Prove the JPPS value of these jobs, or two simple bounds if the time left is too short for it."""
    if race.run.has_time_for(len(jobs), SWEEP_COST):
        race.prove(jpps_value(jobs, Jpps(len(jobs), STEP_ALLOWANCE)), "jpps")
    else:
        race.prove(int((jobs.head + jobs.duration + jobs.tail).max()), "longest-job")
        race.prove(jobs.total_load(), "total-load")


def one_and_further(build: Callable[[Race, range], list[Method] | None]) -> tuple[Builder, Builder]:
    """From what builds a local search for each seed: the builder of one, and that of further ones. These
    make one for every other thread, or more if a thread would otherwise have no method."""

    def further(race: Race) -> list[Method] | None:
        threads = race.settings.thread_count if len(race.model) <= PAIR_LIMIT else 1
        return build(race, race.seeds(max(threads // 2, threads + 1 - len(race.methods)))[1:])

    return lambda race: build(race, race.seeds(1)), further
