"""The plan for job shops."""

import numpy as np

from bnb.search.learning.engine import Constraints
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import Plan, join, once, shared, wait
from bnb.solver.loop.race import Race
from bnb.solver.plans import amounts
from bnb.solver.plans.learners import PARTNER_WORK, Learner
from bnb.solver.plans.methods import network_in
from bnb.solver.resources import resources_of
from bounds.jps import Jps, jps_value
from heuristics.dispatch import Dispatch, dispatch
from heuristics.local.tabu import Tabu, search_tabu
from instances.compiled.network import Network, Resource
from instances.compiled.shop import Shop
from instances.compiled.vector import Ints, ints

ORDER_LIMIT = 400_000
"""With more pairs of operations than this, time-tabling keeps the machines instead of orders."""
MACHINES_AT_ONCE = 1000
"""The root looks at the limits after bounding so many machines."""
TABU_PATIENCE = 3e8
"""Tabu search gives way soon once it stalls, as the learning search finds schedules too."""


@shared
def shop_in(race: Race) -> Shop:
    return Shop(network_in(race), race.model.problem.machine)


@shared
def dispatched(race: Race) -> tuple[int, Ints]:
    """The value and the starts of the J-heuristic on all machines at once. Its machines may idle."""
    shop = shop_in(race)
    first = Dispatch(shop)
    return dispatch(shop, first), first.start


def root(race: Race) -> None:
    """The longest path, the J-heuristic, and JPS on each machine."""
    network, problem = network_in(race), race.model.problem
    race.prove(network.longest_path(), "longest-path")
    if not problem.no_idle:
        race.offer(*dispatched(race), "j-heuristic")
    for number, machine in enumerate(resources_of(problem), 1):
        if len(machine.tasks) > 1:
            race.prove(jps_value(network.jobs(*machine), Jps(len(machine.tasks))), "jps")
        if number % MACHINES_AT_ONCE == 0 and not race.may_take_step():
            return


def tabu(race: Race) -> list[Method] | None:
    """Tabu search on the critical path. Its moves would make machines idle, so they must be free to."""
    if race.settings.search != "auto" or race.model.problem.no_idle:
        return None
    search = Tabu(shop_in(race), race.start, race.settings.seed)
    return [Method("tabu", search_tabu, search, search.ledger, patience=TABU_PATIENCE)]


@shared
def learner_in(race: Race) -> Learner:
    """The learning search. Until there is a schedule, it branches near the J-heuristic's."""
    problem = race.model.problem
    machines = [machine for machine in resources_of(problem) if len(machine.tasks) > 1]
    learner = Learner(race, constraints(network_in(race), machines, problem.no_idle))
    learner.search.ledger.start[:] = dispatched(race)[1]
    return learner


def learning(race: Race) -> list[Method]:
    return [learner_in(race).method(share=1)]


def partner(race: Race) -> list[Method]:
    return learner_in(race).partners(share=1)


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


JOB_SHOP = (
    once(root),
    join(tabu, amounts.EQUAL, work=amounts.first_moves),
    join(learning, amounts.EQUAL),
    wait(PARTNER_WORK),
    join(partner, amounts.EQUAL),
)


def plan(_: Race) -> Plan:
    return JOB_SHOP
