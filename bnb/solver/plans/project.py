"""The plan for projects. From its second stage on, it also serves one resource."""

from bnb.search.learning.engine import Constraints
from bnb.solver.loop.method import Plan, Stage
from bnb.solver.loop.race import Race
from bnb.solver.plans.learners import PARTNER_WORK, Learner
from bnb.solver.plans.methods import bound_by_jpps, chronological, lists
from bnb.solver.plans.programs import Programs
from bnb.solver.resources import network_of
from bounds.dual_feasible import DualFeasible, map_demands, try_functions
from bounds.exclusive import Exclusions, exclusive_bound, relate
from bounds.linear.patterns import Patterns, solve_patterns
from heuristics.serial import Profile, can_fill_gaps, list_schedule
from instances.compiled.network import Network, Resource
from instances.compiled.vector import ints

MAPPING_LIMIT = 60_000
"""Tasks times resources, beyond which the dual feasible functions are not worth their time."""
TABLE_LIMIT = 500
"""Tasks beyond which nothing quadratic is worth its time: exclusive sets, orders, the JPPS rule."""
PATTERN_LIMIT = 130
"""Tasks beyond which the linear program over patterns takes too long."""


def plan(race: Race) -> Plan:
    model = race.model
    network = network_of(model.problem, model.head, model.duration, model.tail)
    start, profile = ints(len(network)), Profile(network)
    priority = -network.tail - network.duration if profile.fills_gaps else network.head - network.tail
    race.offer(list_schedule(network, network.in_order_of(priority), start, profile), start, "list-schedule")
    race.prove(network.longest_path(), "longest-path")
    yield Stage([])
    for jobs in network.jobs_by_resource():
        bound_by_jpps(race, jobs)
        yield Stage([])
    yield from plan_network(race, network)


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
        bound = DualFeasible(jobs, allowance=MAPPING_LIMIT)
        stride = MAPPING_LIMIT // (len(jobs) * min(len(jobs), jobs.capacity)) + 1  # So many make a step.
        for first in range(0, len(bound.value), stride):
            if race.is_over():
                return []
            race.prove(try_functions(jobs, first, first + stride, bound), "dual-feasible")
        value = int(bound.value.max())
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
