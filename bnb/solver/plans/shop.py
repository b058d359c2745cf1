"""The plan for job shops."""

import numpy as np

from bnb.search.learning.engine import Constraints
from bnb.solver.method import Method, Plan, Stage
from bnb.solver.plans.learners import learning
from bnb.solver.race import Race
from bnb.solver.resources import network_of, resources_of
from bounds.jps import Jps, jps_value
from heuristics.dispatch import Dispatch, dispatch
from heuristics.local.tabu import Tabu, search_tabu
from instances.compiled.network import Network, Resource
from instances.compiled.shop import Shop
from instances.compiled.vector import ints
from instances.model.problems import JobShop
import os


def plan(race: Race) -> Plan:
    model, problem = race.model, race.model.problem
    assert isinstance(problem, JobShop)
    network = network_of(problem, model.head, model.duration, model.tail)
    machines = [machine for machine in resources_of(problem) if len(machine.tasks) > 1]
    race.prove(network.longest_path(), "longest-path")
    for machine in machines:
        race.prove(jps_value(network.jobs(*machine), Jps(len(machine.tasks))), "jps")
    shop = Shop(network, problem.machine)
    first = Dispatch(shop)
    value = dispatch(shop, first)
    if problem.no_idle:
        race.ceiling = min(race.ceiling, int(model.head.max() + model.duration.sum() + model.tail.max()) + 1)
    else:
        race.offer(value, first.start, "j-heuristic")
    yield Stage([])
    if race.settings.search == "auto" and not problem.no_idle:
        search = Tabu(shop, race.start, race.settings.seed)
        yield Stage(
            [
                Method(
                    "tabu",
                    search_tabu,
                    search,
                    search.ledger,
                    share=float(os.environ.get("TSH", 1)),
                    patience=1e8,
                )
            ],
            work=int(float(os.environ.get("TW", 500))) * len(network) ** 2,
        )
    learner = learning(race, constraints(race, network, machines, problem.no_idle))
    learner.ledger.start[:] = first.start
    yield Stage([learner])


def constraints(race: Race, network: Network, machines: list[Resource], no_idle: bool) -> Constraints:
    sets = [machine.tasks for machine in machines]
    pairs = [tasks[np.column_stack(np.triu_indices(len(tasks), 1))] for tasks in sets]
    exclusive = sets if race.settings.uses("adjustment") and not no_idle else []
    return Constraints(
        network, np.concatenate([ints(0, 2), *pairs]), [], exclusive, sets if no_idle else [], []
    )
