"""The plan for job shops."""

import numpy as np

from bnb.search.learning.engine import Constraints
from bnb.solver.loop.method import Method, Plan, Stage
from bnb.solver.loop.race import Race
from bnb.solver.plans.learners import PARTNER_WORK, Learner
from bnb.solver.resources import network_of, resources_of
from bounds.jps import Jps, jps_value
from heuristics.dispatch import Dispatch, dispatch
from heuristics.local.tabu import Tabu, search_tabu
from instances.compiled.network import Network, Resource
from instances.compiled.shop import Shop
from instances.compiled.vector import ints

ORDER_LIMIT = 400_000
"""With more pairs of operations than this, time-tabling keeps the machines instead of orders."""
MACHINES_AT_ONCE = 1000
"""The root looks at the limits after bounding so many."""


def plan(race: Race) -> Plan:
    model, problem = race.model, race.model.problem
    network = network_of(problem, model.head, model.duration, model.tail)
    race.prove(network.longest_path(), "longest-path")
    shop = Shop(network, problem.machine)
    first = Dispatch(shop)
    value = dispatch(shop, first)
    if not problem.no_idle:
        race.offer(value, first.start, "j-heuristic")
    machines = []
    for number, machine in enumerate(resources_of(problem), 1):
        if len(machine.tasks) > 1:
            machines.append(machine)
            race.prove(jps_value(network.jobs(*machine), Jps(len(machine.tasks))), "jps")
        if number % MACHINES_AT_ONCE == 0:
            yield Stage([])
    yield Stage([])
    if race.settings.search == "auto" and not problem.no_idle:
        search = Tabu(shop, race.start, race.settings.seed)
        tabu = Method("tabu", search_tabu, search, search.ledger, patience=3e8)
        yield Stage([tabu], work=max(10_000 * len(network), min(200 * len(network) ** 2, 200_000_000)))
    learner = Learner(race, constraints(network, machines, problem.no_idle))
    learner.search.ledger.start[:] = first.start  # With no schedule yet, it branches near one that may idle.
    yield Stage([learner.method(share=1)], work=PARTNER_WORK)
    yield Stage(learner.partners(share=1))


def constraints(network: Network, machines: list[Resource], no_idle: bool) -> Constraints:
    sets = [machine.tasks for machine in machines]
    has_orders = sum(len(tasks) ** 2 // 2 for tasks in sets) <= ORDER_LIMIT
    pairs = [tasks[np.column_stack(np.triu_indices(len(tasks), 1))] for tasks in sets if has_orders]
    return Constraints(
        network,
        pairs=np.concatenate([ints(0, 2), *pairs]),
        tabled=[] if has_orders else machines,
        exclusive=[] if no_idle else sets,
        no_idle=sets if no_idle else [],
        energetic=[],
    )
