"""The plan for projects. From its second stage on, it also serves one resource."""

from bnb.search.learning.engine import Constraints
from bnb.solver.loop.method import Plan, Stage
from bnb.solver.loop.race import Race
from bnb.solver.plans.learners import PARTNER_WORK, Learner
from bnb.solver.plans.methods import bound_by_jpps, chronological, lists
from bnb.solver.plans.programs import Programs
from bnb.solver.plans.redundant import TABLE_LIMIT, Redundant, find_redundant
from bnb.solver.resources import network_of
from bounds.linear.patterns import Patterns, solve_patterns
from heuristics.serial import Profile, can_fill_gaps, list_schedule
from instances.compiled.network import Network, Resource
from instances.compiled.vector import ints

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
    redundant = find_redundant(race, network)
    yield Stage([])
    if search == "auto" and can_fill_gaps(network):
        yield Stage([lists(race, network, share=1.5)], work=400 * size**2)
    programs = None
    if redundant.table and size <= PATTERN_LIMIT and race.settings.uses("patterns", search == "auto"):
        relation = redundant.table.relation
        programs = Programs(lambda target: Patterns(network, relation, target), solve_patterns, size)
    if search != "learning":
        patience = max(5e8, 100.0 * size**2)  # It can find nothing before a first descent ends.
        methods = chronological(race, network, redundant.resources, 1, programs, patience)
        yield Stage(methods, work=300_000)
    learner = None
    if search != "chronological":
        learner = Learner(race, constraints(race, network, redundant))
        yield Stage([learner.method(share=3)], work=3_000_000)
    yield Stage([programs.method("patterns", share=0.5)] if programs else [], work=PARTNER_WORK)
    yield Stage(learner.partners(share=2) if learner else [])


def constraints(race: Race, network: Network, redundant: Redundant) -> Constraints:
    """The JPPS rule pays on a single resource. In a project it saves too few nodes for what it costs."""
    resources = list(map(Resource.of_demands, network.demand.T, network.capacity.tolist()))
    uses_jpps = len(network) <= TABLE_LIMIT and race.settings.uses("jpps", len(network.after.entries) == 0)
    return Constraints(
        network,
        pairs=redundant.table.rivals() if redundant.table else ints(0, 2),
        tabled=resources,
        exclusive=[machine.tasks for machine in redundant.machines],
        no_idle=[],
        energetic=resources + redundant.mapped if uses_jpps else [],
    )
