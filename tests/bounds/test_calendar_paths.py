"""The root's bound under calendars."""

import random

import bnb
from bnb.solver.lowered_plants import is_stuck
from bnb.solver.methods.cost_steps import bound_by_heads
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from tests.bnb.search.test_sum_explanations import race_for
from tests.plants import plant


def root_of(problem):
    bound_by_heads(race := race_for(problem))
    return race


def test_it_counts_the_pauses_along_a_route_and_refutes_a_deadline_that_they_break():
    shop = {"closed": {"Saw": [(2, 10)], "Mill": [(12, 20)]}}
    race = root_of(bnb.job_shop([[("Saw", 3), ("Mill", 2)]], **shop))
    assert race.lowered.lift_value(race.lower) == 21
    race = root_of(bnb.job_shop([[("Saw", 3), ("Mill", 2)]], deadline=20, **shop))
    assert race.lower == race.ceiling


def test_it_never_passes_the_value_of_a_schedule():
    for problem in (plant(random.Random(seed)) for seed in range(80)):
        if not (problem.shortfall or is_stuck(problem)):
            race, outcome = root_of(problem), solve_problem(problem, Settings(threads=1))
            assert outcome.upper is None or race.lowered.lift_value(race.lower) <= outcome.upper
