"""The plans for one machine, parallel machines and a cumulative resource."""

import numpy as np

from bnb.search.carlier.cumulative import CumulativeSearch, search_cumulative
from bnb.search.carlier.deductions import Deductions
from bnb.search.carlier.one_machine import PLAIN_NODES, OneMachineSearch, search_one_machine
from bnb.search.carlier.tree import Tree
from bnb.search.packing.search import Packing, search_packings
from bnb.solver.loop.method import Method, Plan, Stage
from bnb.solver.loop.race import Race
from bnb.solver.plans.methods import bound_by_jpps, chronological
from bnb.solver.plans.programs import Programs
from bounds.counting import Counting, counting_bound
from bounds.ends import Ends, ends_bound
from bounds.energetic import Energetic, energetic_bound
from bounds.gaps import gaps_refute
from bounds.jpps import sweep_length
from bounds.jps import Jps, jps_value
from bounds.linear.routes import Routes, solve_routes
from heuristics.foresight import j_heuristic_with_foresight
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.local.exchanges import MANY, Exchanges, search_exchanges
from heuristics.machines import load_machines_for, machines_for
from heuristics.passes import Passes, pass_both_ways
from instances.compiled.jobs import Jobs, order_of
from instances.compiled.loading import LOADING
from instances.compiled.network import Network, Resource
from instances.compiled.vector import ints

CHRONOLOGICAL_LIMIT = 5000
"""With more jobs, one descent of the chronological search takes too long to help."""
QUADRATIC_LIMIT = 250
"""With more jobs, energetic reasoning and the linear bound over routes do."""
CARLIER_LIMIT = 100_000
"""Jobs times those that run at once, beyond which a node of Carlier's search does on several machines."""
SLOT_LIMIT = 20_000_000
"""Machines times the longest sequence, beyond which exchanges would take too much memory."""
FINE = 100
"""The mean duration from which exchanges seldom hit an exact sum."""
FEW = 6
"""Jobs to a machine, up to which the routes are worth generating."""


def plan(race: Race) -> Plan:
    model, search = race.model, race.settings.search
    orders = np.arange(len(model)), order_of(model.tail)
    demand = model.problem.demand[model.tasks]
    jobs = Jobs(model.head, model.duration, model.tail, demand, model.capacity, orders)
    if model.problem.kind == "parallel":
        load_machines_for()
    root(race, jobs)
    yield Stage([])
    if search != "auto":
        if jobs.capacity > 1 and jobs.have_unit_demands():
            bound_machines(race, jobs)
        reason_by_energy(race, jobs)
        yield Stage([])
    if search == "carlier":
        yield Stage([carlier(race, jobs)])
    elif search == "auto" and jobs.capacity == 1:
        yield from plan_one_machine(race, jobs)
    elif search == "auto" and jobs.have_unit_demands():
        yield from plan_parallel(race, jobs)
    elif search == "chronological" and jobs.have_unit_demands():
        yield Stage(chronological(race, Network.of_jobs(jobs), [], share=1))
    else:
        yield from plan_cumulative(race, jobs)


def root(race: Race, jobs: Jobs) -> None:
    schedule = JSchedule(jobs)
    if jobs.capacity == 1:
        race.prove(jps_value(jobs, Jps(len(jobs))), "jps")
    else:
        bound_by_jpps(race, jobs)
    if jobs.capacity == 1 and race.settings.search == "auto":
        value = j_heuristic_with_foresight(jobs, race.enough, schedule, ints(len(jobs) + 1))
        race.offer(value, schedule.start, "foresight")
    if not race.is_decided():
        race.offer(j_heuristic(jobs, schedule), schedule.start, "j-heuristic")
    may_improve = jobs.capacity > 1 and race.settings.search == "auto" and not race.is_over()
    if may_improve and race.run.has_time_for(len(jobs), cost=4) and race.settings.uses("passes"):
        passes = Passes(jobs, race.settings.seed)
        race.offer(pass_both_ways(passes, schedule.start, race.enough), passes.start, "passes")


def plan_one_machine(race: Race, jobs: Jobs) -> Plan:
    yield Stage([carlier(race, jobs, share=0.5)], work=2000 * len(jobs))
    yield Stage([exchanges(race, jobs, share=2)], work=800_000)
    if gaps_refute(jobs, race.enough):
        race.prove(race.enough + 1, "gaps")
    yield Stage([])
    if len(jobs) <= CHRONOLOGICAL_LIMIT:
        yield Stage(chronological(race, Network.of_jobs(jobs), [], share=1.5))


def plan_parallel(race: Race, jobs: Jobs) -> Plan:
    size, machines = len(jobs), jobs.capacity
    ends = bound_machines(race, jobs)
    yield Stage([])
    if (
        size * machines < SLOT_LIMIT
        or machines * np.bincount(machines_for(race.start, jobs.duration)).max() < SLOT_LIMIT // 8
    ):
        if int(jobs.duration.sum()) >= FINE * size or size >= MANY * machines:
            yield Stage([balancing(race, jobs, ends.best_leaf(), share=3)], work=300_000)
        yield Stage([exchanges(race, jobs, share=2)], work=600_000)
    reason_by_energy(race, jobs)
    yield Stage([])
    network = Network.of_jobs(jobs)
    methods = chronological(race, network, [], share=1 if size <= CHRONOLOGICAL_LIMIT else 0.1)
    if (
        size <= QUADRATIC_LIMIT
        and np.ptp(jobs.head) == np.ptp(jobs.tail) == 0
        and race.settings.uses("packing")
    ):
        packing = Packing(jobs, race.settings.tree_limit)
        methods.append(Method("packing", search_packings, packing, packing.ledger, packing.census, share=10))
    if size <= QUADRATIC_LIMIT and race.settings.uses("routes", size <= FEW * machines):
        routes = Programs(lambda target: Routes(jobs, target), solve_routes, size)
        methods.append(routes.method("routes", share=2))
    yield Stage(methods, work=50_000_000)
    if size * machines <= CARLIER_LIMIT:
        with LOADING:
            from bnb.solver.plans.project import Learner, Redundant, constraints
        learner = Learner(race, constraints(race, network, Redundant([], [], None)))
        yield Stage([carlier(race, jobs, share=0.1), learner.method(share=0.5)])


def plan_cumulative(race: Race, jobs: Jobs) -> Plan:
    with LOADING:
        from bnb.solver.plans.project import plan_network
    yield from plan_network(race, Network.of_jobs(jobs))
    if race.settings.search == "auto" and len(jobs) * sweep_length(jobs) <= CARLIER_LIMIT:
        reason_by_energy(race, jobs)
        yield Stage([carlier(race, jobs, share=0.05)])


def bound_machines(race: Race, jobs: Jobs) -> Ends:
    if race.settings.uses("counting"):
        race.prove(counting_bound(Counting(jobs)), "counting")
    ends = Ends(jobs)
    if not race.is_decided() and race.settings.uses("ends"):
        race.prove(ends_bound(ends, race.lower), "ends")
    return ends


def reason_by_energy(race: Race, jobs: Jobs) -> None:
    """Unless asked for, this is tried only with so few jobs to a machine that it often beats JPPS."""
    may_pay = race.settings.search == "auto" and len(jobs) <= FEW * jobs.capacity
    if len(jobs) <= QUADRATIC_LIMIT and race.settings.uses("energetic", may_pay):
        race.prove(energetic_bound(Energetic(jobs), race.lower, race.upper), "energetic")


def carlier(race: Race, jobs: Jobs, share: float = 1) -> Method:
    settings = race.settings
    tree = Tree(jobs, settings.tree_limit, improves=settings.uses("passes"))
    if jobs.capacity > 1:
        search = CumulativeSearch(tree, Deductions(tree, implied(race, jobs), settings.uses), settings.seed)
        return Method("carlier", search_cumulative, search, tree.ledger, tree.census, share)
    rules = settings.uses("adjustment"), settings.uses("selection")
    state = OneMachineSearch(tree, *rules, plain_nodes=PLAIN_NODES if settings.search == "auto" else 0)
    return Method("carlier", search_one_machine, state, tree.ledger, tree.census, share)


def implied(race: Race, jobs: Jobs) -> list[Resource]:
    if jobs.have_unit_demands():
        return []
    with LOADING:
        from bnb.solver.plans.redundant import find_redundant
    return find_redundant(race, Network.of_jobs(jobs)).resources


def exchanges(race: Race, jobs: Jobs, share: float) -> Method:
    search = Exchanges(jobs, race.start, race.settings.seed)
    return Method("local-search", search_exchanges, search, search.ledger, share=share, patience=1e9)


def balancing(race: Race, jobs: Jobs, guide: Jobs, share: float) -> Method:
    j_heuristic(guide, schedule := JSchedule(guide))
    search = Exchanges(jobs, schedule.start, race.settings.seed, guide)
    return Method("balancing", search_exchanges, search, search.ledger, share=share, patience=1e9)
