"""The plan for projects. After its root, it also serves one cumulative resource."""

from bnb.search.learning.formula import Formula
from bnb.solver.loop.method import Method
from bnb.solver.loop.plan import Plan, join, once, shared, wait
from bnb.solver.loop.race import Race
from bnb.solver.plans import amounts
from bnb.solver.plans.chronological import chronological_climbers, chronological_pair
from bnb.solver.plans.common import LOCAL_PATIENCE, bound_by_jpps, network_in, one_and_further
from bnb.solver.plans.learners import Learners, builders_for
from bnb.solver.plans.programs import Programs
from bnb.solver.plans.redundant import TABLE_LIMIT, Redundant, find_redundant
from bnb.solver.plans.shop_model import timing_in
from bounds.linear.patterns import Patterns, solve_patterns
from heuristics.local.evolution import Evolution, evolve
from heuristics.local.lists import Lists, search_lists
from heuristics.serial import Profile, can_fill_gaps, list_schedule
from instances.compiled.timeline import Timeline
from instances.compiled.vector import ints

PATTERN_LIMIT = 130
"""Tasks beyond which the linear program over patterns takes too long."""
CHRONOLOGICAL_PATIENCE = 5e8
"""What the chronological search has not closed in half a second, the learning search does better."""
LIST_PATIENCE, EVOLUTION_PATIENCE = 2e8, 4e8
"""Where evolution suits, it finds more than the lists once they stall. Both give way to a proof in reach."""
DESCENT_WORK = 100.0
"""Times the square of the tasks: the chronological search's first descent, before which it finds nothing."""


def root(race: Race) -> None:
    """A list schedule and the longest path."""
    network = network_in(race)
    start, profile = ints(len(network)), Profile(network)
    priority = -network.tail - network.duration if profile.fills_gaps else network.head - network.tail
    race.offer(list_schedule(network, network.in_order_of(priority), start, profile), start, "list-schedule")
    race.prove(network.longest_path(), "longest-path")


def bound_each_resource(race: Race) -> None:
    for jobs in network_in(race).jobs_by_resource():
        bound_by_jpps(race, jobs)
        if not race.may_take_step():
            return


@shared
def redundant_in(race: Race) -> Redundant:
    return find_redundant(race, network_in(race))


def bound_by_redundant_resources(race: Race) -> None:
    redundant_in(race)


def lists(race: Race) -> list[Method] | None:
    """The local search over the order in which a list schedule takes the tasks."""
    network = network_in(race)
    if race.settings.search != "auto" or not can_fill_gaps(network):
        return None
    search = Lists(network, race.start, race.settings.seed)
    patience = LIST_PATIENCE if len(network) <= TABLE_LIMIT else LOCAL_PATIENCE
    return [Method("local-search", search_lists, search, search.ledger, patience=patience)]


def evolution_for(race: Race, seeds: range) -> list[Method] | None:
    network = network_in(race)
    if race.settings.search != "auto" or len(network) > TABLE_LIMIT or not can_fill_gaps(network):
        return None
    searches = [Evolution(network, seed) for seed in seeds]
    return [Method("evolution", evolve, each, each.ledger, patience=EVOLUTION_PATIENCE) for each in searches]


evolution, further_evolution = one_and_further(evolution_for)


@shared
def programs_in(race: Race) -> Programs[Patterns] | None:
    """The linear programs over patterns, if they suit. Their prices also serve the chronological search."""
    network, table, settings = network_in(race), redundant_in(race).table, race.settings
    if not table or len(network) > PATTERN_LIMIT or not settings.uses("patterns", settings.search == "auto"):
        return None
    relation = table.relation
    return Programs(lambda target: Patterns(network, relation, target), solve_patterns, len(network))


def patterns(race: Race) -> list[Method] | None:
    programs = programs_in(race)
    return [programs.method("patterns")] if programs else None


def chronological(race: Race) -> list[Method] | None:
    if race.settings.search == "learning":
        return None
    patience = max(CHRONOLOGICAL_PATIENCE, DESCENT_WORK * len(race.model) ** 2)
    return chronological_pair(race, redundant_in(race).resources, programs_in(race), patience)


def chronological_probes(race: Race) -> list[Method] | None:
    """Where the linear bound is tight, the chronological search refutes targets above it soonest."""
    programs = programs_in(race)
    if race.settings.search == "learning" or not programs:
        return None
    return chronological_climbers(race, redundant_in(race).resources, programs)


@shared
def learners_in(race: Race) -> Learners | None:
    if race.settings.search == "chronological":
        return None
    return Learners(race, pool_formula(race, redundant_in(race)), network_in(race).head)


learning, climbers = builders_for(learners_in)


def probes(race: Race) -> list[Method] | None:
    """With many tasks they seldom move the bound, and the other searches find the schedules. So there they
    stay in reserve, and don't steer the shares."""
    learners, has_few = learners_in(race), len(race.model) <= TABLE_LIMIT
    methods = learners.climbers(steers=has_few) if learners else None
    for method in methods or ():
        method.share = amounts.EQUAL if has_few else amounts.RESERVE
    return methods


def pool_formula(race: Race, redundant: Redundant) -> Formula:
    """It has the JPPS rule only where there are no links: in a project, that saves too few nodes."""
    network, is_plain = network_in(race), race.model.problem.is_plain
    timeline = Timeline.of(network) if is_plain else timing_in(race).timeline
    formula = Formula.of_pools(network, timeline, redundant.rivals)
    formula.closes_gaps = is_plain
    for machine in redundant.machines:
        formula.add_exclusive(machine.tasks)
    if len(network) <= TABLE_LIMIT and race.settings.uses("jpps", not len(formula.timeline.arcs)):
        formula.energetic = formula.tabled + redundant.mapped
    return formula


ROOT = (
    once(root),
    once(bound_each_resource),
)

AFTER_ROOT = (
    once(bound_by_redundant_resources),
    join(lists, amounts.FAVOURED, work=amounts.first_lists, far=amounts.SUPPORT),
    join(chronological, amounts.EQUAL, work=amounts.GLANCE, far=amounts.RESERVE),
    join(learning, amounts.MAIN, work=amounts.FIRST_CONFLICTS, far=amounts.SUPPORT),
    join(patterns, amounts.SUPPORT),
    wait(amounts.LONG_TRY),
    join(probes, amounts.MAIN),
    join(chronological_probes, amounts.STRONG),
    join(evolution, amounts.STRONG, far=amounts.SPECIALIST),
    join(further_evolution, amounts.LAST_RESORT, far=amounts.STRONG),
)


def plan(_: Race) -> Plan:
    return ROOT + AFTER_ROOT
