"""The methods for projects with modes, each alone, against the plain learning search."""

import random

import numpy as np
import pytest

from bnb.search.learning.trail import BY_BUDGET
from bnb.solver.lowered_plants import is_stuck
from bnb.solver.methods import cost_steps, mode_steps
from bnb.solver.methods.shared_parts import shop_in
from bnb.solver.portfolios.mode_portfolio import is_for_modes
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.checker import check
from instances.model.constructor import make_problem
from instances.model.modes import Modes
from instances.model.tasks import Tasks
from tests.bnb.search.test_sum_explanations import audit_of, race_for
from tests.plants import plant
from tests.races import work_alone

PLAIN = Settings(threads=1, search="learning")


def project(task, duration, demand, capacity, budgets, arcs=(), **times):
    """The first three go by mode."""
    modes = Modes.listed(task, np.full(len(task), -1), duration, demand)
    return make_problem(
        Tasks(modes.least_durations(), **times),
        machine=modes,
        capacity=capacity,
        budgets=budgets,
        arcs=arcs,
        may_fall_short=True,
    )


def drawn_project(seed, sizes=(2, 4, 6, 9), units=(1, 1, 1, 6, 10**9)):
    """Its budgets are about as much as it needs. In half of all, a shorter mode takes more."""
    chance = np.random.default_rng(seed)
    size, unit, (pools, budgets) = chance.choice(sizes), chance.choice(units), chance.integers(3, size=2)
    task = np.arange(size).repeat([2, *chance.choice([1, 2, 3, 3, 5], size - 1)])
    duration = chance.integers(9, size=len(task))
    demand = chance.integers(6, size=(pools + budgets, len(task)))
    demand = demand // 2 + (8 - duration) // 3 if seed % 2 else demand
    budget = (demand[pools:].mean(axis=1) * size * chance.uniform(0.7, 1.1, budgets)).astype(int) + 1
    times = {
        name: unit * chance.choice([0, 0, 3, 7], size)
        for name in ("release", "tail")
        if chance.random() < 0.3
    }
    if chance.random() < 0.25:
        times["deadline"] = unit * chance.choice([12, 20, 99, 99], size)
    return project(
        task,
        duration * unit + (unit > 6) * chance.integers(2, size=len(task)),
        demand,
        [*chance.integers(4, 9, size=pools), *budget],
        range(pools, pools + budgets),
        [sorted(chance.choice(size, 2, replace=False)) for _ in range(chance.integers(2 * size))],
        **times,
    )


def races_with_optima(seeds, **options):
    for problem in (drawn_project(seed, **options) for seed in seeds):
        if not (problem.shortfall or is_stuck(problem)) and is_for_modes(race := race_for(problem)):
            yield race, solve_problem(problem, PLAIN)


def checked_value(race):
    value, placement = race.lowered.lift_incumbent(*race.incumbent[:2])
    verdict = check(race.lowered.stated, *placement)
    assert (list(verdict.faults), verdict.value) == ([], value)
    return value


def bound_by_prices(problem):
    mode_steps.bound_by_prices(race := race_for(problem))
    return race.lowered.lift_value(race.lower)


def test_prices_weigh_a_budget_against_a_path():
    """Each of four tasks in a row takes 5, or 2 at a cost of 2. A budget of 5 saves 7.5 at most."""
    chain = project(np.arange(4).repeat(2), [2, 5] * 4, [[2, 0] * 4], [5], [0], [(0, 1), (1, 2), (2, 3)])
    assert bound_by_prices(chain) == 13
    assert solve_problem(chain, Settings(threads=1)).upper == 14


def test_prices_weigh_a_budget_against_a_pool():
    """Only two of six tasks can be short, so two workers have 2 × 1 + 4 × 4 to do."""
    problem = project(np.arange(6).repeat(2), [1, 4] * 6, [[1, 1] * 6, [1, 0] * 6], [2, 2], [1])
    assert bound_by_prices(problem) == 9


def test_budgets_that_suffice_only_apart_are_refuted_with_no_search():
    """Each of 41 tasks takes 1 of either budget."""
    problem = project(np.arange(41).repeat(2), [1, 2] * 41, [[1, 0] * 41, [0, 1] * 41], [20, 20], [0, 1])
    outcome = solve_problem(problem, Settings(threads=1, node_limit=5))
    assert outcome.status == "infeasible"


def test_prices_never_prove_too_much_and_evolution_seldom_misses_the_optimum():
    tight = missed = 0
    for race, best in races_with_optima(range(120)):
        mode_steps.bound_by_prices(race)
        work_alone(race, mode_steps.evolution, 2_000_000)
        if best.status == "infeasible":
            assert race.incumbent is None
        else:
            assert race.lowered.lift_value(race.lower) <= best.upper
            missed += not race.incumbent or checked_value(race) != best.upper
            tight += race.is_decided()
    assert tight > 15
    assert missed <= 4


@pytest.mark.parametrize("pivots", [1, 3, 1000])
def test_a_best_schedule_keeps_each_surrogate_however_far_the_program_has_come(pivots):
    for race, best in races_with_optima(range(25)):
        lowered, shop = race.lowered, shop_in(race)
        program = mode_steps.ModeProgram(mode_steps.network_in(race), shop)
        for _ in range(pivots):
            mode_steps.solve_modes(program, program.work + 1)
        for has_paths in (True, False) if best.status == "optimal" else ():
            amount, allowance, _, capacity = program.surrogate(shop, lowered.horizon, has_paths)
            schedule = lowered.lower_schedule(best.placement)
            span = lowered.ends(schedule).max() - schedule[: len(lowered)].min()
            assert amount[schedule[len(lowered) :]].sum() <= allowance + capacity * span


def test_the_learning_search_proves_the_same_with_the_surrogates():
    for race, best in races_with_optima(range(200, 280)):
        mode_steps.add_surrogates(race)
        work_alone(race, cost_steps.learning, 10**9)
        assert race.is_decided()
        assert (race.incumbent and checked_value(race)) == best.upper


def test_reasons_and_nogoods_from_the_surrogates_hold_in_a_best_schedule():
    audits = [
        audit_of(race.lowered.stated, [best.placement]).run(conflicts=20)
        for race, best in races_with_optima(range(40), sizes=(9, 14), units=(1,))
        if best.status == "optimal" and race.lowered.scale == 1
    ]
    assert sum(BY_BUDGET in audit.kinds for audit in audits) > 10


def test_neighbourhoods_of_a_population_keep_the_budgets_that_its_members_pass():
    improved = 0
    for race, best in races_with_optima(range(1, 30, 2), sizes=(12,), units=(1,)):
        work_alone(race, mode_steps.evolution, 20_000)
        if race.incumbent and checked_value(race) > best.upper:
            race.methods = []
            work_alone(race, mode_steps.population_neighbourhoods, 20_000_000)
            improved += checked_value(race) == best.upper
    assert improved >= 3


def test_a_project_with_too_many_modes_for_the_program_is_still_bred(monkeypatch):
    monkeypatch.setattr(mode_steps, "MOST_MODES", 0)
    for race, best in races_with_optima(range(12)):
        assert solve_problem(race.lowered.stated, Settings(threads=1)).upper == best.upper


def test_neighbourhoods_improve_plants_with_no_machines():
    improved = 0
    for seed in range(150):
        problem = plant(random.Random(seed), 6)
        first = (
            None
            if problem.machines.count
            else solve_problem(problem, Settings(threads=1, search="learning", node_limit=12))
        )
        if first and first.status == "feasible":
            race = race_for(problem)
            race.offer(*race.lowered.lower_incumbent(first.placement), "test")
            work_alone(race, cost_steps.neighbourhoods, 10_000_000)
            assert checked_value(race) == solve_problem(problem, PLAIN).upper
            improved += checked_value(race) < first.upper
    assert improved >= 2
