"""The plan for projects. From its second stage on, it also serves one resource."""

from bnb.search.learning.engine import Constraints
from bnb.solver.loop.method import Plan, Stage
from bnb.solver.loop.race import Race
from bnb.solver.plans.learners import PARTNER_WORK, Learner
from bnb.solver.plans.methods import bound_by_jpps, chronological, lists
from bnb.solver.plans.programs import Programs
from bnb.solver.resources import network_of
from bounds.dual_feasible import DualFeasible, dual_feasible_bound, map_demands
from bounds.exclusive import Exclusions, exclusive_bound, relate
from bounds.jpps import sweep_length
from bounds.linear.patterns import Patterns, solve_patterns
from heuristics.serial import Profile, list_schedule
from instances.compiled.network import Network, Resource
from instances.compiled.vector import ints

LIST_LIMIT = 40_000_000
"""Tasks squared times resources, beyond which a list schedule that fills gaps would outlast a step."""
MAPPING_LIMIT = 60_000
"""Tasks times resources, or times those that run at once, beyond which the dual feasible functions would."""
TABLE_LIMIT = 500
"""Tasks beyond which nothing quadratic is worth its time: exclusive sets, orders, the JPPS rule."""
PATTERN_LIMIT = 130
"""Tasks beyond which the linear program over patterns takes too long."""


def plan(race: Race) -> Plan:
    model = race.model
    network = network_of(model.problem, model.head, model.duration, model.tail)
    start, profile = ints(len(network)), Profile(network)
    profile.fills_gaps = can_fill_gaps(network)
    priority = -network.tail - network.duration if profile.fills_gaps else network.head - network.tail
    race.offer(list_schedule(network, network.in_order_of(priority), start, profile), start, "list-schedule")
    race.prove(network.longest_path(), "longest-path")
    yield Stage([])
    for jobs in network.jobs_by_resource():
        bound_by_jpps(race, jobs)
        yield Stage([])
    yield from plan_network(race, network)


def can_fill_gaps(network: Network) -> bool:
    return len(network) ** 2 * max(4, len(network.capacity)) <= LIST_LIMIT


def plan_network(race: Race, network: Network) -> Plan:
    search, size = race.settings.search, len(network)
    if search == "auto" and can_fill_gaps(network):
        yield Stage([lists(race, network, share=1.5)], work=200 * size**2)
    mapped = mapped_resources(race, network)
    table = None
    if size <= TABLE_LIMIT and can_fill_gaps(network):
        table = Exclusions(network)
        relate(table)
        if race.settings.uses("exclusive"):
            race.prove(exclusive_bound(table), "exclusive")
    machines = table.best_sets(2) if table else []
    yield Stage([], work=200 * size**2)
    programs = None
    if table and size <= PATTERN_LIMIT and race.settings.uses("patterns", search == "auto"):
        relation = table.relation
        programs = Programs(lambda target: Patterns(network, relation, target), solve_patterns, size)
    if search != "learning":
        methods = chronological(race, network, mapped + machines, share=1, programs=programs, patience=5e8)
        yield Stage(methods, work=300_000)
    learner = None
    if search != "chronological":
        learner = Learner(race, constraints(race, network, table, mapped, machines))
        yield Stage([learner.method(share=3)], work=3_000_000)
    yield Stage([programs.method("patterns", share=0.5)] if programs else [], work=PARTNER_WORK)
    yield Stage(learner.partners(share=2) if learner else [])


def mapped_resources(race: Race, network: Network) -> list[Resource]:
    """Bound by dual feasible functions, and return the best map of the demands if it comes near the bound."""
    if network.demand.size > MAPPING_LIMIT or not race.settings.uses("dual-feasible"):
        return []
    best, mapped = race.lower - race.lower // 25, []
    for jobs in network.jobs_by_resource():
        if len(jobs) * sweep_length(jobs) > MAPPING_LIMIT:
            continue
        bound = DualFeasible(jobs)
        value = dual_feasible_bound(jobs, bound)
        race.prove(value, "dual-feasible")
        if value > best and map_demands(jobs, int(bound.value.argmax()), bound.mapped):
            best, mapped = value, [Resource.of_demands(bound.mapped.demand, bound.mapped.capacity)]
    return mapped


def constraints(
    race: Race, network: Network, table: Exclusions | None, mapped: list[Resource], machines: list[Resource]
) -> Constraints:
    """The JPPS rule pays on a single resource. In a project it saves too few nodes for what it costs."""
    resources = list(map(Resource.of_demands, network.demand.T, network.capacity.tolist()))
    uses_jpps = len(network) <= TABLE_LIMIT and race.settings.uses("jpps", len(network.after.entries) == 0)
    return Constraints(
        network,
        pairs=table.rivals() if table else ints(0, 2),
        tabled=resources,
        exclusive=[machine.tasks for machine in machines],
        no_idle=[],
        energetic=resources + mapped if uses_jpps else [],
    )
