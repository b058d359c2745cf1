"""The bound at the root, the learning search and its large neighbourhoods, for any costs."""

import numpy as np

from bnb.search.learning.encoding import MOST_ORDERS, groups_of, rival_pairs, shop_formula
from bnb.search.learning.formula import Formula
from bnb.search.learning.soft_constraints import add_punctuality
from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.method import Method
from bnb.solver.methods.large_neighbourhoods import (
    PlantNeighbourhoods,
    ProjectNeighbourhoods,
    ShopNeighbourhoods,
)
from bnb.solver.methods.learners import BUILDING_COST, Learners
from bnb.solver.methods.redundant import TABLE_LIMIT
from bnb.solver.methods.refinement import FIRST_CELLS, MOST_CELLS, Refinement
from bnb.solver.methods.shared_parts import shop_in, timing_in
from bnb.solver.portfolio import member, shared
from bnb.solver.race import Race
from bounds.calendar_paths import CalendarPaths, raise_heads_by_calendars
from bounds.capacity_prices import Forest
from bounds.exclusive import Exclusions, relate
from bounds.tours import tours_of
from instances.compiled.costs import Costs, least_charged
from instances.compiled.job_arrays import NONE
from instances.compiled.shop import Shop
from instances.compiled.vector import Grid, Ints, ints
from instances.model.features import ANY_COSTS, ANY_PLANT

MOST_COUNTED = 1000
"""Tasks beyond which the learning search finds few better counts of late jobs."""
NEIGHBOURHOOD_LIMIT = 3000
"""Tasks beyond which setting up a neighbourhood would take too long between two looks at the limits."""


def lowered_in(race: Race) -> LoweredSums:
    assert isinstance(race.lowered, LoweredSums)
    return race.lowered


def costs_in(race: Race) -> Costs:
    return lowered_in(race).costs


@shared
def heads_in(race: Race) -> Ints | None:
    """By point. None if the lags contradict each other, or a task is too long for its window."""
    _, timeline, cycle = timing_in(race)
    head, lowered = timeline.head.copy(), lowered_in(race)
    minds_calendars = lowered.layout is not None and lowered.is_whole and not cycle
    fits = not minds_calendars or raise_heads_by_calendars(CalendarPaths(timeline, shop_in(race)), head)
    return None if cycle or not fits or (head + timeline.duration > timeline.deadline).any() else head


@member(ANY_PLANT)
def bound_by_heads(race: Race) -> None:
    """Each charge at its cheapest time after the longest path to it, and the least set-ups."""
    network, timeline, cycle = timing_in(race)
    if (head := heads_in(race)) is None:
        race.prove(race.ceiling, "cycle" if cycle else "longest-path")
    else:
        charges = least_charged(costs_in(race), head[timeline.end] + network.duration)
        rate = int(costs_in(race).setup_rate[0])
        race.prove(charges, "longest-path")
        race.prove(charges + (rate and rate * least_setups(shop_in(race))), "tours")


def least_setups(shop: Shop) -> int:
    """Each machine must visit the families of the tasks that have no other, and may pass through those of the
    rest."""
    modes, total = shop.modes, 0
    is_sure = np.diff(modes.first)[modes.task] == 1
    for machine, rows in groups_of(np.where(modes.duration > 0, modes.machine, NONE), least=1).items():
        bit, tours = tours_of(shop.setups, machine, modes.task[rows], from_start=True)
        total += int(tours[np.bitwise_or.reduce(bit[is_sure[rows]])])
    return total


@member(
    ANY_COSTS, "capacity-prices", when=lambda race: len(race.lowered.modes.task) <= MOST_CELLS // FIRST_CELLS
)
def capacity_prices(race: Race) -> list[Method] | None:
    pricing = Refinement(race, Forest(timing_in(race).network, shop_in(race), costs_in(race)))
    return [pricing.method()] if pricing.has_room_for(FIRST_CELLS) else None


@shared
def rivals_in(race: Race) -> Grid:
    network = timing_in(race).network
    if len(network) > TABLE_LIMIT:
        return ints(0, 2)
    relate(table := Exclusions(network))
    return table.rivals()


@shared
def learners_in(race: Race) -> Learners | None:
    (network, timeline, _), problem, shop = timing_in(race), race.lowered.problem, shop_in(race)
    if not lowered_in(race).reaches(race.upper):
        return None
    pairs = rival_pairs(shop, np.arange(len(shop.modes.task))) if shop.plant.exists else 0
    if pairs <= MOST_ORDERS and not race.run.has_time_for(pairs, BUILDING_COST):
        return None
    zero, has_late = len(timeline), costs_in(race).late.any()
    if has_late:
        timeline = timeline.with_points(ints(1))
        timeline.deadline[zero] = 0
    if not (problem.machines.count or shop.plant.exists):
        formula = Formula.of_pools(network, timeline, rivals_in(race))
        formula.add_costs(costs_in(race))
    elif (
        on_machines := shop_formula(network, timeline, shop, problem.no_idle, costs=costs_in(race))
    ) is None:
        return None
    else:
        formula = on_machines
    if has_late:
        add_punctuality(formula, costs_in(race), zero)
    formula.horizon = race.lowered.horizon
    if shop.plant.exists and race.incumbent:
        formula.span = int(race.lowered.ends(race.start).max())
    return Learners(race, formula, race.start if race.incumbent else shop.modes.schedule_of(network.head))


def counts_late_jobs(race: Race) -> bool:
    return bool(costs_in(race).late[0].any()) and len(race.lowered) <= MOST_COUNTED


@member(ANY_PLANT, "learning", search="learning", when=lambda race: not counts_late_jobs(race))
def learning(race: Race) -> list[Method] | None:
    learners = learners_in(race)
    return learners.leader() if learners else None


@member(ANY_PLANT, "learning", search="learning", when=counts_late_jobs)
def counting(race: Race) -> list[Method] | None:
    """The learning search where late jobs count. It then finds the best schedules too, near a proof or
    not."""
    return learning.build(race)


@member(ANY_PLANT, "learning", search="learning")
def probes(race: Race) -> list[Method] | None:
    learners = learners_in(race)
    return learners.probers() if learners else None


@member(ANY_PLANT, "neighbourhoods", when=lambda race: len(race.lowered) <= NEIGHBOURHOOD_LIMIT)
def neighbourhoods(race: Race) -> list[Method] | None:
    if not (learners := learners_in(race)):
        return None
    if race.lowered.problem.machines.count:
        return [ShopNeighbourhoods(race, learners.formula, learners.guide).method(1)]
    if shop_in(race).plant.exists:
        return [PlantNeighbourhoods(race, learners.formula).method()]
    return [ProjectNeighbourhoods(race, rivals_in(race), learners.formula).method()]
