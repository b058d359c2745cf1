"""The root's bound under calendars."""

import random

import pytest

import bnb
from bnb.solver import lowered_plants
from bnb.solver.lowered_plants import is_stuck
from bnb.solver.methods.cost_steps import bound_by_heads
from bnb.solver.methods.resource_bound import bound_by_resources
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from tests.bnb.search.test_sum_explanations import race_for
from tests.plants import plant


def root_of(problem):
    bound_by_heads(race := race_for(problem))
    bound_by_resources.build(race)
    return race


def test_it_counts_the_pauses_along_a_route_and_refutes_a_deadline_that_they_break():
    shop = {"closed": {"Saw": [(2, 10)], "Mill": [(12, 20)]}}
    race = root_of(bnb.job_shop([[("Saw", 3), ("Mill", 2)]], **shop))
    assert race.lowered.lift_value(race.lower) == 21
    race = root_of(bnb.job_shop([[("Saw", 3), ("Mill", 2)]], deadline=20, **shop))
    assert race.lower == race.ceiling


def bound_of(problem):
    race = root_of(problem)
    return race.lowered.lift_value(race.lower)


def test_a_machine_works_only_in_its_open_time_and_the_work_after_it_in_its_own():
    routes = [[("Saw", 3), ("Mill", 1)], [("Saw", 3), ("Press", 1)]]
    assert bound_of(bnb.job_shop(routes, closed={"Saw": [(4, 10)]})) == 13
    assert bound_of(bnb.job_shop(routes, closed={"Mill": [(5, 20)], "Press": [(5, 30)]})) == 21


def test_deadlines_of_others_hold_up_a_job():
    routes, closed = [[("Saw", 4)], [("Saw", 4)], [("Saw", 2), ("Mill", 20)]], {"Saw": [(4, 10)]}
    assert bound_of(bnb.job_shop(routes, closed=closed)) == 22
    assert bound_of(bnb.job_shop(routes, closed=closed, deadline=[14, 14, 99])) == 36
    race = root_of(bnb.job_shop(routes, closed=closed, deadline=[14, 14, 35]))
    assert race.lower == race.ceiling


@pytest.mark.parametrize("most_stretches", [lowered_plants.MOST_STRETCHES, 8])
def test_lateness_in_the_hours_of_the_plant_is_bounded_by_a_machine_with_others(monkeypatch, most_stretches):
    monkeypatch.setattr(lowered_plants, "MOST_STRETCHES", most_stretches)
    problem = bnb.job_shop(
        [[("Saw", "3 h")]] * 3,
        release="2027-03-01 08:00",
        due="2027-03-01 16:00",
        hours="Mon 08:00-16:00",
        hours_of={"Saw": "Mon 08:00-13:00"},
    )
    assert problem.tasks.clock.ticks_in_unit == 1 and bound_of(problem) == 4 * 3600


def test_it_never_passes_the_value_of_a_schedule():
    for problem in (plant(random.Random(seed)) for seed in range(80)):
        if not (problem.shortfall or is_stuck(problem)):
            outcome = solve_problem(problem, Settings(threads=1))
            assert outcome.upper is None or bound_of(problem) <= outcome.upper
