"""For the makespan of a project with modes: the prices of a linear program, and all that they serve."""

import numpy as np

from bnb.search.learning.choices import usage_of
from bnb.search.learning.formula import Usage
from bnb.solver.method import Method
from bnb.solver.methods.cost_steps import learners_in, lowered_in
from bnb.solver.methods.shared_parts import network_in, one_and_further, shop_in
from bnb.solver.networks import network_of
from bnb.solver.portfolio import member, shared
from bnb.solver.race import LONGEST_TURN, Race
from bounds.linear.mode_prices import ModeProgram, solve_modes
from heuristics.local.mode_evolution import ModeEvolution, evolve_modes
from instances.compiled.network import Resource
from instances.model.features import PROJECT_WITH_MODES

PRICING_WORK = 300_000_000
"""After so much, the prices serve as they are."""
SURROGATES = (True, True), (True, False), (False, False)
"""Whether each has the pools' rows and the paths' beside the budgets'. The paths that matter change as a
search goes down, and the prices of the budgets less so."""
EVOLUTION_PATIENCE = 4e8
"""Evolution that has stopped finding gives way to a proof in reach."""


@shared
def program_in(race: Race) -> ModeProgram:
    program, is_solved = ModeProgram(network_in(race), shop_in(race)), False
    while not is_solved and program.work < PRICING_WORK and race.may_take_step():
        work = program.work
        is_solved = solve_modes(program, work + LONGEST_TURN)
        race.charge(program.work - work)
    return program


@member(PROJECT_WITH_MODES, "mode-prices")
def bound_by_prices(race: Race) -> None:
    """The makespan is at least the span of the tasks."""
    _, allowance, _, capacity = program_in(race).surrogate(shop_in(race), race.lowered.horizon)
    if capacity:
        race.prove(min(race.ceiling, -(allowance // capacity)), "mode-prices")


@member(PROJECT_WITH_MODES, "mode-prices")
def add_surrogates(race: Race) -> None:
    """Give them to the learning search, as budgets."""
    learners, program = learners_in(race), program_in(race)
    assert learners is not None
    formula, tasks = learners.formula, np.arange(len(race.lowered))
    for pools, paths in SURROGATES:
        amount, allowance, demand, capacity = program.surrogate(
            shop_in(race), race.lowered.horizon, pools, paths
        )
        formula.budgets.append(
            Usage(
                Resource(tasks, 0 * tasks, capacity),
                usage_of(formula, amount, capacity).rungs,
                demand,
                allowance,
            )
        )


def evolution_for(race: Race, seeds: range) -> list[Method]:
    lowered, prices = lowered_in(race), program_in(race).prices()
    tail = lowered.stated.tasks.stated_tail // lowered.scale
    network = network_of(lowered.problem, lowered.head.copy(), lowered.duration, tail)
    searches = [ModeEvolution(network, shop_in(race), prices, seed) for seed in seeds]
    return [
        Method("evolution", evolve_modes, each, each.population.ledger, patience=EVOLUTION_PATIENCE)
        for each in searches
    ]


evolution, further_evolution = one_and_further(member(PROJECT_WITH_MODES, "evolution"), evolution_for)
