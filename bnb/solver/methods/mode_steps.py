"""The prices of a linear program over a plant's modes, and all that they serve."""

import numpy as np

from bnb.search.learning.choices import usage_of
from bnb.search.learning.formula import Formula, Usage
from bnb.solver.method import Method
from bnb.solver.methods.cost_steps import learners_in, lowered_in, neighbourhoods
from bnb.solver.methods.large_neighbourhoods import PlantNeighbourhoods
from bnb.solver.methods.shared_parts import network_in, one_and_further, shop_in
from bnb.solver.methods.sum_steps import first_sum_list, sum_lists
from bnb.solver.networks import network_of
from bnb.solver.portfolio import member, shared
from bnb.solver.race import LONGEST_TURN, Race
from bounds.linear.mode_prices import ModeProgram, solve_modes
from heuristics.local.evolution import Evolution
from heuristics.local.mode_evolution import ModeEvolution, evolve_modes
from instances.compiled.network import Resource
from instances.compiled.vector import Floats, Ints
from instances.model.features import ANY_PLANT, DEADLINES, PROJECT_WITH_MODES

MOST_MODES = 2000
"""With more, the linear program takes too much memory."""
QUICKLY_PRICED = 200
"""Tasks from which the program takes so long that a first schedule should not wait for it."""
PRICING_WORK = 300_000_000
"""After so much, the prices serve as they are."""
PATIENCE = 2e9
"""A search for schedules that has stopped finding gives way to a proof in reach, but slowly: with a gap of
one unit, a proof always seems in reach."""


def can_price(race: Race) -> bool:
    return len(race.lowered) < len(race.lowered.modes.task) <= MOST_MODES


@shared
def program_in(race: Race) -> ModeProgram:
    program, is_solved = ModeProgram(network_in(race), shop_in(race)), False
    while not is_solved and program.work < PRICING_WORK and race.may_take_step():
        work = program.work
        is_solved = solve_modes(program, work + LONGEST_TURN)
        race.charge(program.work - work)
    return program


@member(PROJECT_WITH_MODES, when=lambda race: race.has_tasks(QUICKLY_PRICED))
def list_before_prices(race: Race) -> None:
    first_sum_list(race)


@member(PROJECT_WITH_MODES, "mode-prices", when=can_price)
def bound_by_prices(race: Race) -> None:
    """The makespan is at least the span of the tasks."""
    surrogate = program_in(race).surrogate(shop_in(race), race.lowered.horizon, has_paths=True)
    if surrogate.capacity:
        race.prove(min(race.ceiling, -(surrogate.allowance // surrogate.capacity)), "mode-prices")


@member(ANY_PLANT, "mode-prices", when=lambda race: len(shop_in(race).plant.budget) and can_price(race))
def add_surrogates(race: Race) -> None:
    """Give the learning search two more budgets. One has no paths, since those that matter change as it goes
    down."""
    if learners := learners_in(race):
        formula, tasks, program = learners.formula, np.arange(len(race.lowered)), program_in(race)
        for has_paths in (True, False):
            amount, allowance, demand, capacity = program.surrogate(shop_in(race), formula.horizon, has_paths)
            rungs = usage_of(formula, amount, capacity).rungs
            formula.budgets.append(Usage(Resource(tasks, 0 * tasks, capacity), rungs, demand, allowance))


@shared
def populations_in(race: Race) -> list[Evolution]:
    """Those that have joined the race."""
    return []


def prices_in(race: Race) -> tuple[Floats, Floats, Floats]:
    """With no program, all pools count alike, and the fines alone keep the budgets."""
    if can_price(race):
        return program_in(race).prices()
    capacity, budget = network_in(race).capacity, shop_in(race).plant.budget
    return 1 / np.maximum(1, capacity * len(capacity)), np.zeros(len(budget)), np.zeros(len(race.lowered))


def evolution_for(race: Race, seeds: range) -> list[Method]:
    lowered, prices = lowered_in(race), prices_in(race)
    tail = lowered.stated.tasks.stated_tail // lowered.scale
    network = network_of(lowered.problem, lowered.head.copy(), lowered.duration, tail)
    searches = [ModeEvolution(network, shop_in(race), prices, seed) for seed in seeds]
    populations_in(race).extend(each.population for each in searches)
    return [
        Method("evolution", evolve_modes, each, each.population.ledger, patience=PATIENCE)
        for each in searches
    ]


evolution, further_evolution = one_and_further(member(PROJECT_WITH_MODES, "evolution"), evolution_for)


@member(PROJECT_WITH_MODES, when=lambda race: DEADLINES in race.lowered.features)
def lists_for_deadlines(race: Race) -> list[Method] | None:
    """Their moves aim at the tasks that are overdue, which those of evolution don't."""
    first_sum_list(race)
    return sum_lists(race)


class PopulationNeighbourhoods(PlantNeighbourhoods):
    """Around the members of evolution. Many are short enough already, and only just pass a budget.

    Another thread may be replacing the member in hand. That can only spoil one neighbourhood.
    """

    def __init__(self, race: Race, whole: Formula) -> None:
        super().__init__(race, whole)
        self.populations = populations_in(race)

    def base(self) -> Ints:
        members = [each.members[row] for each in self.populations for row in range(0, 2 * each.size, 2)]
        return members[self.fragments.random.integers(len(members))].copy() if members else super().base()


@member(PROJECT_WITH_MODES, "neighbourhoods", when=neighbourhoods.when)
def population_neighbourhoods(race: Race) -> list[Method] | None:
    learners = learners_in(race)
    return [PopulationNeighbourhoods(race, learners.formula).method(PATIENCE)] if learners else None
