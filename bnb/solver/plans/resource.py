"""The plans for one machine, parallel machines and a cumulative resource."""

import numpy as np

from bnb.search.carlier.cumulative import CumulativeSearch, search_cumulative
from bnb.search.carlier.one_machine import PLAIN_NODES, OneMachineSearch, search_one_machine
from bnb.search.carlier.tree import Tree
from bnb.solver.method import Method, Plan, Stage
from bnb.solver.plans.methods import chronological, lists
from bnb.solver.plans.programs import Programs
from bounds.linear.routes import Routes, solve_routes
from bnb.solver.race import Race
from bounds.dual_feasible import DualFeasible, dual_feasible_bound
from bounds.jpps import Jpps, jpps_value
from bounds.jps import Jps, jps_value
from heuristics.foresight import j_heuristic_with_foresight
from instances.compiled.vector import ints
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.local.exchanges import Exchanges, search_exchanges
from instances.compiled.jobs import Jobs
from instances.compiled.loading import LOADING
from instances.compiled.network import Network
from instances.model.problems import ResourceProblem


def plan(race: Race) -> Plan:
    model, search = race.model, race.settings.search
    assert isinstance(model.problem, ResourceProblem)
    orders = np.arange(len(model)), model.tail.argsort(kind="stable")
    jobs = Jobs(
        model.head, model.duration, model.tail, model.problem.demand[model.tasks], model.capacity, orders
    )
    root(race, jobs)
    yield Stage([])
    if search == "carlier":
        yield Stage([carlier(race, jobs)])
    elif search == "chronological":
        network = Network.of_jobs(jobs)
        yield Stage(chronological(race, network, network, 1))
    elif search == "learning":
        with LOADING:
            from bnb.solver.plans.project import plan_network
        yield from plan_network(race, Network.of_jobs(jobs))
    elif jobs.capacity == 1:
        yield Stage([carlier(race, jobs)], work=4000 * len(jobs))
        network = Network.of_jobs(jobs)
        yield Stage([exchanges(race, jobs), *chronological(race, network, network, 1)])
    elif jobs.have_unit_demands():
        yield Stage([exchanges(race, jobs)], work=1000_000)
        network = Network.of_jobs(jobs)
        routes = Programs(lambda target: Routes(jobs, target), solve_routes, len(jobs))
        yield Stage([*chronological(race, network, network, 1), *[routes.method("routes", 2)] * (len(jobs) <= 6 * jobs.capacity)])
    else:
        with LOADING:
            from bnb.solver.plans.project import plan_network
        yield from plan_network(race, Network.of_jobs(jobs))


def root(race: Race, jobs: Jobs) -> None:
    schedule = JSchedule(jobs)
    race.offer(j_heuristic(jobs, schedule), schedule.start, "j-heuristic")
    if jobs.capacity == 1:
        race.prove(jps_value(jobs, Jps(len(jobs))), "jps")
        if race.settings.search == "auto" and not race.is_decided():
            race.offer(j_heuristic_with_foresight(jobs, race.enough, schedule, ints(len(jobs) + 1)), schedule.start, "foresight")
    else:
        race.prove(jpps_value(jobs, Jpps(len(jobs))), "jpps")


def carlier(race: Race, jobs: Jobs, share: float = 1) -> Method:
    settings, tree = race.settings, Tree(jobs, race.settings.tree_limit)
    rules = settings.uses("adjustment"), settings.uses("selection")
    if jobs.capacity > 1:
        return Method(
            "carlier", search_cumulative, CumulativeSearch(tree, *rules), tree.ledger, tree.census, share
        )
    search = OneMachineSearch(tree, *rules, plain_nodes=PLAIN_NODES if settings.search == "auto" else 0)
    return Method("carlier", search_one_machine, search, tree.ledger, tree.census, share)


def exchanges(race: Race, jobs: Jobs, share: float = 1) -> Method:
    search = Exchanges(jobs, race.start, race.settings.seed)
    return Method("local-search", search_exchanges, search, search.ledger, share=share, patience=1e9)
