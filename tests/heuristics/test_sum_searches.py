"""The local searches for weighted sums, each alone, over random mixes of constraints and terms."""

import random

import attrs
import pytest
from hypothesis import assume, given, settings

import bnb
from bench.order_books import RULES, Floor, order_book
from bnb.solver.methods import cost_steps, sum_steps
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from tests import strategies
from tests.bnb.search.test_sum_explanations import race_for, with_sums

SMALL = (
    strategies.constrained(7)
    | strategies.one_resource(7)
    | strategies.shops(8)
    | strategies.shops(6, no_idle=True)
    | strategies.projects(7)
)
MEMBERS = ("sum_lists", "annealing", "dispatching")


def search_alone(problem, member, work, start=None):
    """The best value and schedule, or None. The checker sees the best after each turn."""
    race, found = race_for(problem), None
    if start:
        race.offer(*race.lowered.lower_incumbent(start), "start")
    cost_steps.bound_by_heads(race)
    sum_steps.first_sum_list(race)
    race.admit([] if race.is_decided() else getattr(sum_steps, member)(race) or [], share=1)
    while True:
        if race.incumbent:
            race.run.judge(*(found := race.lowered.lift_incumbent(*race.incumbent[:2])))
        if race.work >= work or race.is_decided() or not race.give_turn(work // 3):
            return found


@pytest.mark.parametrize("member", MEMBERS)
@settings(max_examples=80)
@given(strategies.dated(SMALL), strategies.CHANCE)
def test_values_agree_with_the_checker_and_ceilings_are_kept(member, problem, chance):
    problem = with_sums(problem, chance, levels=2)
    assume(not problem.shortfall)
    if found := search_alone(problem, member, 300_000):
        value, start = found
        assert search_alone(attrs.evolve(problem, ceilings=(value,)), member, 300_000, start)


@pytest.mark.parametrize(
    ("member", "family", "sizes"),
    [
        ("annealing", "job-shop", {"jobs": 4, "machines": 3, "longest": 9}),
        ("annealing", "flexible-shop", {"jobs": 3, "machines": 2, "steps": 2, "families": 3}),
        ("sum_lists", "job-shop", {"jobs": 3, "machines": 3, "longest": 9, "no_wait": True}),
        ("sum_lists", "open-shop", {"jobs": 3, "machines": 2, "longest": 9, "families": 2}),
        ("sum_lists", "project", {"jobs": 7, "strength": 0.1}),
    ],
)
def test_tiny_problems_reach_the_optimum(member, family, sizes):
    for seed in range(6):
        problem = with_sums(bnb.generate(family, seed=seed, **sizes), random.Random(seed))
        best = solve_problem(problem, Settings(threads=1, search="learning"))
        assert (best.status, best.upper) == ("optimal", search_alone(problem, member, 20_000_000)[0])


@pytest.mark.parametrize("member", ["sum_lists", "annealing"])
def test_a_task_waits_where_earliness_has_a_price(member):
    shop = bnb.job_shop({"A": [("Saw", 2), ("Mill", 3)], "B": [("Saw", 1), ("Mill", 4)]})
    tasks = attrs.evolve(shop.tasks, due=[50, 50, 50, 50], tail=None)
    problem = attrs.evolve(shop, tasks=tasks, minimize="earliness+2*tardiness")
    assert search_alone(problem, member, 3_000_000)[0] == 3


@pytest.mark.parametrize(
    "book",
    [
        {"family": "job-shop", "minimize": "tardiness", "jobs": 60, "machines": 5},
        {"family": "flexible-shop", "minimize": "late-jobs", "arrivals": 1, "has_setups": True, "jobs": 50},
        {"family": "project", "minimize": "completion", "jobs": 150},
    ],
    ids=lambda book: book["family"],
)
def test_the_tuned_rule_beats_the_classic_ones(book):
    problem = order_book(**book)
    classic = min(Floor(problem).value_under(rule) for rule in RULES.values())
    assert search_alone(problem, "dispatching", 50_000_000)[0] < classic
