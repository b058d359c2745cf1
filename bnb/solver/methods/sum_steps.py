"""First schedules and local searches for weighted sums, under any constraints."""

import numpy as np

from bnb.solver.lowering import Lowered
from bnb.solver.method import Method
from bnb.solver.methods.cost_steps import costs_in
from bnb.solver.methods.list_steps import first_passes, keys_by, scheduler_for, timeline_in, traits_in
from bnb.solver.methods.sequence_steps import sequences
from bnb.solver.methods.shared_parts import LOCAL_PATIENCE, PAIR_LIMIT, one_and_further, shop_in, timing_in
from bnb.solver.portfolio import member, shared
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from bnb.solver.timelines import urgency
from heuristics.local.list_search import ListSearch, adopt, search_lists
from heuristics.local.order_annealing import OrderAnnealing, anneal_orders
from heuristics.local.plant_annealing import PlantAnnealing, anneal_plant
from heuristics.no_idle import can_close_gaps
from heuristics.tuned_dispatch import TunedDispatch, dispatch_and_tune
from instances.compiled.job_arrays import INFINITY
from instances.compiled.ranking import EXCESS, VALUE, Ranking
from instances.compiled.tariff import Tariff
from instances.compiled.timeline import Timeline
from instances.compiled.vector import Ints
from instances.model.features import (
    ANY_OBJECTIVE,
    ANY_PLANT,
    CEILINGS,
    DEADLINES,
    EARLINESS,
    FLEXIBLE_SHOP,
    GREATEST_LAGS,
    INITIAL_SETUPS,
    JOB_SHOP,
    NO_IDLE,
    OPEN_ROUTES,
    PERMUTATION,
)

ORDERED_SHOP = FLEXIBLE_SHOP - {OPEN_ROUTES} | ANY_OBJECTIVE | {INITIAL_SETUPS}
"""Any orders on its machines that make no cycle give a schedule, but for deadlines and ceilings."""
ANNEALED_PLANT = ANY_PLANT - {EARLINESS, GREATEST_LAGS, NO_IDLE}
"""No task need wait, so the list in the order of a schedule's starts nearly always gives one as good."""
PERMUTATION_SHOP = JOB_SHOP - {DEADLINES} | {PERMUTATION}


@shared
def tariff_in(race: Race) -> Tariff:
    return Tariff(costs_in(race), race.lowered.duration)


def keys_by_slope(lowered: Lowered) -> Ints:
    """Palmer's rule (1965): the more a job's durations grow along its route, the sooner it goes."""
    job, step = lowered.problem.job, lowered.problem.step
    slope = np.bincount(job, lowered.duration * (step - step.mean()))
    return keys_by(job, slope.argsort().argsort()[job], step)


def list_search_for(race: Race, seed: int) -> ListSearch:
    """Its first list goes by the latest starts that keep the due dates, or in a flow shop by slopes."""
    lowered, tariff, timeline, size = race.lowered, tariff_in(race), timeline_in(race), len(race.lowered)
    no_tails = np.full(size, -INFINITY)
    ranking = Ranking(lowered.problem.job_of_task, tariff, shop_in(race).deadline, no_tails, lowered.plant)
    search = ListSearch(scheduler_for(race, seed), ranking, traits_in(race), seed, lowered.problem.no_idle)
    if lowered.plant.exists and lowered.features <= PERMUTATION_SHOP:
        search.propose(keys_by_slope(lowered))
        return search
    limit, due = timeline.deadline.copy(), tariff.dates() if lowered.plant.exists else tariff.due
    limit[timeline.end] = np.minimum(limit[timeline.end], np.maximum(0, due))
    dated = Timeline((timeline.head, timeline.duration, timeline.tail), limit, timeline.end, timeline.arcs)
    own = urgency(dated, lowered.horizon)[:size]
    search.propose(keys_by(traits_in(race).cluster, own, timeline.head[:size] - own))
    return search


@shared
def sum_lists_in(race: Race) -> ListSearch:
    return list_search_for(race, race.settings.seed)


def can_list(race: Race) -> bool:
    """In a plant, lists seldom keep machines from idling, unless only links or one order of jobs are new."""
    shop, network = shop_in(race), timing_in(race).network
    if not (shop.plant.exists and race.lowered.problem.no_idle):
        return True
    return can_close_gaps(network, shop.modes) and not shop.is_open


def needs_first_list(race: Race) -> bool:
    is_served = (race.incumbent and sequences.suits(race)) or timing_in(race).cycle or race.is_decided()
    return not is_served and can_list(race)


@member(ANY_PLANT, when=needs_first_list)
def first_sum_list(race: Race) -> None:
    first_passes(race, sum_lists_in(race))


@member(
    ANY_PLANT - {NO_IDLE, CEILINGS, PERMUTATION}, "dispatching", when=lambda race: not sequences.suits(race)
)
def dispatching(race: Race) -> list[Method]:
    seed, first_rules = (
        race.settings.seed,
        shares.plant_rules if race.lowered.plant.exists else shares.first_rules,
    )
    search = TunedDispatch(scheduler_for(race, seed), tariff_in(race), seed)
    return [
        Method(
            "dispatching", dispatch_and_tune, search, search.ledger, patience=first_rules(len(race.lowered))
        )
    ]


def annealing_for(race: Race, seeds: range) -> list[Method]:
    start = race.start if race.incumbent else sum_lists_in(race).schedule
    searches = [OrderAnnealing(shop_in(race), tariff_in(race), start, race.ceiling, seed) for seed in seeds]
    return [
        Method("annealing", anneal_orders, each, each.ledger, patience=LOCAL_PATIENCE) for each in searches
    ]


annealing, further_annealing = one_and_further(
    member(
        ORDERED_SHOP,
        "annealing",
        when=lambda race: race.lowered.problem.machines.count and not sequences.suits(race),
    ),
    annealing_for,
)


def plant_annealing_for(race: Race, seeds: range) -> list[Method]:
    job, methods = race.lowered.problem.job_of_task, []
    for seed in seeds:
        search = PlantAnnealing(scheduler_for(race, seed), tariff_in(race), job, seed)
        search.ledger.waits_for = race.ceiling
        methods.append(Method("annealing", anneal_plant, search, search.ledger, patience=LOCAL_PATIENCE))
    return methods


@member(ANNEALED_PLANT, "annealing", when=lambda race: race.lowered.plant.exists)
def plant_annealing(race: Race) -> list[Method]:
    return plant_annealing_for(race, race.seeds(1))


@member(ANNEALED_PLANT, "annealing", when=lambda race: len(race.lowered) <= PAIR_LIMIT)
def further_plant_annealing(race: Race) -> list[Method]:
    """One for each other thread."""
    return plant_annealing_for(race, race.seeds(race.settings.thread_count)[1:])


def lists_for(race: Race, seeds: range) -> list[Method]:
    """A search over lists for each seed. Each goes on from any better schedule that the race has. Beside
    a search that is made for the problem, it is only a reserve; but late jobs are often best rescued into
    gaps."""

    def advance(search: ListSearch) -> None:
        known = INFINITY if search.cost[EXCESS] else search.cost[VALUE]
        if search.ledger.upper < min(race.ceiling, known):
            adopt(search, search.ledger.start)
        search_lists(search)

    is_annealed = annealing.suits(race) or (race.incumbent and plant_annealing.suits(race))
    has_rival = sequences.suits(race) or (is_annealed and not costs_in(race).late[0].any())
    share = shares.RESERVE if has_rival else shares.EQUAL
    searches = [
        sum_lists_in(race) if seed == race.settings.seed else list_search_for(race, seed) for seed in seeds
    ]
    return [
        Method(
            "local-search", advance, each, each.ledger, share=share, patience=LOCAL_PATIENCE, code=(adopt,)
        )
        for each in searches
    ]


sum_lists, further_sum_lists = one_and_further(member(ANY_PLANT, "lists", when=can_list), lists_for)
