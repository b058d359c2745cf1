"""Each local search for the constraints, alone: in a solve, small problems close before most begin."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

import bnb
from bnb.solver.methods import list_steps
from bnb.solver.portfolios import shop_portfolio as shop
from bnb.solver.portfolios.project_portfolio import neighbourhoods
from heuristics.handovers import handovers
from heuristics.local import moves, tabu
from instances.compiled.network import Resource
from tests import strategies
from tests.oracles import best_placement, optimum
from tests.oracles.plain import is_plain
from tests.races import checked_value, race_for, work_alone

OPEN_SHOPS = st.one_of(
    strategies.shops_with(7, "open", *more) for more in ((), ("setups",), ("choice", "setups"))
)


def assert_valid_unless_deadlines_bar_it(race):
    assert race.incumbent or race.lowered.deadline is not None
    if race.incumbent:
        checked_value(race)


@given(OPEN_SHOPS | strategies.dated(OPEN_SHOPS))
def test_dense_schedules_are_valid(problem):
    work_alone(race := race_for(problem), shop.dense, 30_000)
    assert_valid_unless_deadlines_bar_it(race)


def test_a_dense_schedule_closes_a_large_open_shop():
    shop.root(race := race_for(bnb.generate("open-shop", jobs=25, machines=15)))
    work_alone(race, shop.dense, 10**8)
    assert (checked_value(race), race.incumbent[2]) == (race.lower, "dense")


@given(strategies.dated(strategies.shops_with(8, "choice", "setups") | OPEN_SHOPS))
def test_tabu_search_keeps_every_constraint(problem):
    shop.root(race := race_for(problem))
    assume(not race.is_decided())
    race.incumbent = None
    work_alone(race, shop.tabu, 300_000)
    assert_valid_unless_deadlines_bar_it(race)


@given(strategies.cumulative(12, shortest=1), st.integers(0, 1000))
def test_handovers_keep_the_capacity_however_the_tasks_are_delayed(problem, seed):
    duration, start = (
        problem.tasks.duration,
        np.array([row["start"] for row in bnb.solve(problem, node_limit=1).rows()]),
    )
    pairs = handovers(Resource.of_demands(problem.demand, problem.capacity), start, start + duration)
    assert (start[pairs[:, 0]] + duration[pairs[:, 0]] <= start[pairs[:, 1]]).all()
    moved = np.random.default_rng(seed).integers(0, 10, len(start))
    for first, second in sorted(pairs.tolist(), key=lambda pair: start[pair[0]]):
        moved[second] = max(moved[second], moved[first] + duration[first])
    running = (moved <= moved[:, None]) & (moved[:, None] < moved + duration)
    assert (running @ problem.demand).max() <= problem.capacity


@given(strategies.projects_with_lags(5).filter(lambda problem: not is_plain(problem)))
def test_neighbourhoods_improve_a_delayed_schedule_to_the_optimum_and_prove_nothing(problem):
    _, placement = best_placement(problem)
    assume(placement)
    list_steps.bound_by_paths(race := race_for(problem))
    value, start = race.lowered.lower_incumbent(placement)
    race.offer(value + 3, start + 3, "start")
    assume(race.upper < race.ceiling)
    work_alone(race, neighbourhoods, 3_000_000)
    assert checked_value(race) == optimum(problem)
    assert race.prover != "neighbourhoods"


def test_neighbourhoods_improve_on_the_first_list_of_a_large_project():
    list_steps.first_list(race := race_for(bnb.generate("lagged-project", jobs=80, strength=0.1)))
    first = checked_value(race)
    work_alone(race, neighbourhoods, 10**8)
    assert checked_value(race) < first


def test_the_first_list_places_every_job_of_a_large_no_wait_shop():
    race = race_for(bnb.generate("job-shop", jobs=400, machines=10, no_wait=True))
    list_steps.first_list(race)
    assert checked_value(race) < race.lowered.duration.sum()


def test_tabu_search_improves_a_long_path_in_short_steps():
    shop.root(race := race_for(bnb.generate("parallel", jobs=6000, machines=2, spread=0, families=30)))
    first = race.upper
    (method,) = shop.tabu(race)
    race.admit([method], share=1)
    race.give_turn(least_work=1)
    assert race.work < 24 * tabu.STRETCH * (moves.REACH + 100)
    work_alone(race, lambda _: [], 10**8)
    assert checked_value(race) < first
