"""The portfolios for projects. After its root, the one without lags also serves a cumulative resource."""

from bnb.search.learning.formula import Formula
from bnb.solver.method import Method
from bnb.solver.methods.chronological_pairs import chronological_pair, chronological_probers
from bnb.solver.methods.large_neighbourhoods import ProjectNeighbourhoods
from bnb.solver.methods.learners import Learners
from bnb.solver.methods.linear_programs import Programs
from bnb.solver.methods.list_steps import bound_by_paths, first_list, lists
from bnb.solver.methods.redundant import TABLE_LIMIT, Redundant, find_redundant
from bnb.solver.methods.shared_parts import (
    LOCAL_PATIENCE,
    bound_by_jpps,
    network_in,
    one_and_further,
    timing_in,
)
from bnb.solver.portfolio import Portfolio, join, member, once, shared, wait
from bnb.solver.portfolios import shares
from bnb.solver.precedence_graphs import is_one_machine_with_links
from bnb.solver.race import Race
from bounds.linear.patterns import Patterns, solve_patterns
from heuristics.local.evolution import Evolution, evolve
from heuristics.serial import Profile, can_fill_gaps, list_schedule
from instances.compiled.loading import LOADING
from instances.compiled.network import Network
from instances.compiled.timeline import Timeline
from instances.compiled.vector import ints
from instances.model.features import PROJECT, PROJECT_WITH_LAGS

PATTERN_LIMIT = 130
"""Tasks beyond which the linear program over patterns takes too long."""
NEIGHBOURHOOD_LIMIT = 5000
"""Tasks beyond which setting up a neighbourhood would take too long between two looks at the limits."""
CHRONOLOGICAL_PATIENCE = 5e8
"""What the chronological search has not closed in half a second, the learning search does better."""
POPULATION = 120
DESCENT_PATIENCE, EVOLUTION_PATIENCE = 2e8, 4e8
"""A population finds more than one schedule does once that stalls. Both give way to a proof in reach."""
DIVE_WORK = 100.0
"""Times the square of the tasks: the chronological search's first dive, before which it finds nothing."""


@member(PROJECT)
def root(race: Race) -> None:
    """A list schedule and the longest path."""
    network = network_in(race)
    start, profile = ints(len(network)), Profile(network)
    priority = -network.tail - network.duration if profile.fills_gaps else network.head - network.tail
    race.offer(list_schedule(network, network.in_order_of(priority), start, profile), start, "list-schedule")
    race.prove(network.longest_path(), "longest-path")


@member(PROJECT_WITH_LAGS)
def bound_each_resource(race: Race) -> None:
    for jobs in network_in(race).jobs_by_resource():
        bound_by_jpps(race, jobs)
        if not race.may_take_step():
            return


@shared
def redundant_in(race: Race) -> Redundant:
    return find_redundant(race, network_in(race))


@member(PROJECT_WITH_LAGS)
def bound_by_redundant_resources(race: Race) -> None:
    redundant_in(race)


def new_evolution(race: Race, seed: int, members: int) -> Evolution:
    return Evolution(network_in(race), seed, members, by_ticks=race.settings.uses("ticks"))


@member(PROJECT, "evolution", when=lambda race: can_fill_gaps(network_in(race)))
def descent(race: Race) -> list[Method]:
    """Evolution that begins with the incumbent alone, and so improves it at once."""
    search = new_evolution(race, race.settings.seed, members=1).begin_with(race.start)
    patience = DESCENT_PATIENCE if len(race.lowered) <= TABLE_LIMIT else LOCAL_PATIENCE
    return [Method("local-search", evolve, search, search.ledger, patience=patience)]


def suits_evolution(race: Race) -> bool:
    return len(race.lowered) <= TABLE_LIMIT and can_fill_gaps(network_in(race))


def evolution_for(race: Race, seeds: range) -> list[Method]:
    searches = [new_evolution(race, seed, POPULATION) for seed in seeds]
    return [Method("evolution", evolve, each, each.ledger, patience=EVOLUTION_PATIENCE) for each in searches]


evolution, further_evolution = one_and_further(
    member(PROJECT, "evolution", when=suits_evolution), evolution_for
)


@shared
def programs_in(race: Race) -> Programs[Patterns] | None:
    """The linear programs over patterns, if they suit. Their prices also serve the chronological search."""
    network, table, settings = network_in(race), redundant_in(race).table, race.settings
    if not table or len(network) > PATTERN_LIMIT or not settings.uses_method("patterns"):
        return None
    relation = table.relation
    return Programs(lambda target: Patterns(network, relation, target), solve_patterns, len(network))


@member(PROJECT)
def patterns(race: Race) -> list[Method] | None:
    programs = programs_in(race)
    return [programs.method("patterns")] if programs else None


@member(PROJECT, "chronological", search="chronological")
def chronological(race: Race) -> list[Method]:
    patience = max(CHRONOLOGICAL_PATIENCE, DIVE_WORK * len(race.lowered) ** 2)
    return chronological_pair(race, redundant_in(race).resources, programs_in(race), patience)


@member(PROJECT, "chronological-probing", search="chronological", when=programs_in)
def chronological_probes(race: Race) -> list[Method] | None:
    """Where the linear bound is tight, the chronological search refutes targets above it soonest."""
    return chronological_probers(race, redundant_in(race).resources, programs_in(race))


@shared
def learners_in(race: Race) -> Learners:
    return Learners(race, pool_formula(race, redundant_in(race)), network_in(race).head)


@member(PROJECT_WITH_LAGS, "learning", search="learning")
def learning(race: Race) -> list[Method]:
    return learners_in(race).leader()


@member(PROJECT_WITH_LAGS, "learning", search="learning")
def probes(race: Race) -> list[Method] | None:
    """With many tasks, probes seldom move the bound, and the other searches find the schedules."""
    return learners_in(race).probers(are_in_reserve=len(race.lowered) > TABLE_LIMIT)


@member(PROJECT_WITH_LAGS, "neighbourhoods", when=lambda race: len(race.lowered) <= NEIGHBOURHOOD_LIMIT)
def neighbourhoods(race: Race) -> list[Method]:
    """Large neighbourhoods pay with lags, where list schedules stay far from the best."""
    return [ProjectNeighbourhoods(race, redundant_in(race).rivals).method()]


def formula_with(redundant: Redundant, network: Network, timeline: Timeline) -> Formula:
    formula = Formula.of_pools(network, timeline, redundant.rivals)
    for machine in redundant.machines:
        formula.add_exclusive(machine.tasks)
    return formula


def pool_formula(race: Race, redundant: Redundant) -> Formula:
    """What the learning search is to satisfy. With links, the JPPS rule saves too few nodes to be in it."""
    network, has_no_lags = network_in(race), race.lowered.features <= PROJECT
    timeline = Timeline.of(network) if has_no_lags else timing_in(race).timeline
    formula = formula_with(redundant, network, timeline)
    formula.closes_gaps = has_no_lags
    if len(network) <= TABLE_LIMIT and race.settings.uses("jpps", not len(formula.timeline.arcs)):
        formula.energetic = [each.least for each in formula.tabled] + redundant.mapped
    return formula


ROOT = (
    once(root),
    once(bound_each_resource),
)

AFTER_ROOT = (
    once(bound_by_redundant_resources),
    join(descent, shares.EQUAL, work=shares.first_children, far=shares.SUPPORT),
    join(chronological, shares.EQUAL, work=shares.GLANCE, far=shares.RESERVE),
    join(learning, shares.MAIN, work=shares.FIRST_CONFLICTS, far=shares.SUPPORT),
    join(patterns, shares.SUPPORT),
    wait(shares.LONG_TRY),
    join(probes, shares.MAIN),
    join(chronological_probes, shares.STRONG),
    join(evolution, shares.STRONG, far=shares.SPECIALIST),
    join(further_evolution, shares.LAST_RESORT, far=shares.STRONG),
)
WITH_LAGS = (
    once(bound_by_paths),
    once(first_list),
    once(bound_each_resource),
    once(bound_by_redundant_resources),
    join(lists, shares.EQUAL, work=shares.first_lists),
    join(learning, shares.MAIN, far=shares.EQUAL),
    wait(shares.LONG_TRY),
    join(neighbourhoods, shares.MAIN, far=shares.MAIN),
    join(probes, shares.STRONG),
)


def portfolio(race: Race) -> Portfolio:
    if is_one_machine_with_links(race.lowered.problem):
        with LOADING:
            from bnb.solver.portfolios.carlier_portfolio import FIRST
        yield from FIRST
    yield from ROOT + AFTER_ROOT if race.lowered.features <= PROJECT else WITH_LAGS
