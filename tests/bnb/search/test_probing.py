"""What holds only for one target: probes, and the nogoods that they swap."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bnb
from bnb.search.census import Census
from bnb.search.learning.trail import BY_ARC, Trail, raise_bound, settle_root
from bnb.solver.board import Batch, Board, Subscriber
from bnb.solver.methods.learners import Learner
from bnb.solver.methods.probing import ProbeTargets
from bnb.solver.portfolios import project_portfolio as project
from bnb.solver.portfolios import shop_portfolio as shop
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger
from instances.compiled.vector import ints
from tests import strategies
from tests.oracles import optimum
from tests.races import checked_value, race_for, work_alone

EAGER = {"hold-back": False}


@given(
    strategies.one_resource() | strategies.projects() | strategies.shops() | strategies.constrained(),
    st.sampled_from([1, 2, 8]),
)
def test_all_methods_at_once_find_the_optimum(problem, threads):
    outcome = solve_problem(problem, Settings(threads=threads, rules=EAGER))
    assert outcome.lower == outcome.upper == optimum(problem)


@pytest.mark.parametrize(
    ("family", "parameters", "plan", "climbers"),
    [
        ("job-shop", {"jobs": 8, "machines": 8}, shop, shop.probes),
        ("flexible-shop", {"jobs": 6, "machines": 4, "families": 3}, shop, shop.probes),
        ("project", {"jobs": 20}, project, project.probes),
        ("project", {"jobs": 20}, project, project.chronological_probes),
    ],
)
def test_climbers_alone_pass_through_true_bounds_to_the_optimum(family, parameters, plan, climbers):
    rises = 0
    for seed in range(8):
        problem = bnb.generate(family, seed=seed, **parameters)
        best, race = solve_problem(problem, Settings(rules={"probing": False})).upper, race_for(problem)
        plan.root(race)
        if plan is project:
            solve_a_program(race)
        work_alone(race, climbers, 0)
        while not race.is_decided():
            lower = race.lower
            assert race.give_turn(10**6)
            assert race.lower <= best
            rises += lower < race.lower < best
        assert checked_value(race) == race.lower == best
    assert rises


def solve_a_program(race):
    programs = project.programs_in(race)
    program = programs.make(race.upper)
    assert programs.solve(program, 10**9)
    programs.passed[race.upper] = program


def learner_at(race, target, horizon):
    ledger = Ledger(len(race.lowered))
    ledger.upper, ledger.work_limit = target + 1, 10**10
    return Learner(race, shop.learners_in(race).formula, horizon, ledger, Census(0))


@pytest.fixture(scope="module")
def solved_shop():
    problem = bnb.generate("job-shop", jobs=10, machines=10, seed=1)
    return race_for(problem), bnb.solve(problem).objective


@pytest.mark.parametrize(("sender_spare", "reader_spare"), [(0, 500), (500, 0)])
def test_nogoods_cross_between_horizons_but_never_to_a_higher_target(solved_shop, sender_spare, reader_spare):
    (race, best), board = solved_shop, Board()
    sender, same, higher = (Subscriber(board) for _ in range(3))
    first = learner_at(race, best - 1, best + sender_spare)
    first.advance(sender)
    assert first.search.ledger.lower == best
    second = learner_at(race, best - 1, best + reader_spare)
    second.advance(same)
    assert second.search.ledger.lower == best
    assert second.search.engine.nogoods.clock < first.search.engine.nogoods.clock / 2
    third = learner_at(race, best, best + reader_spare)
    third.advance(higher)
    assert third.search.ledger.upper == best


def test_nogoods_of_another_formula_are_not_read(solved_shop):
    (race, best), board = solved_shop, Board()
    subscriber, everything_fails = Subscriber(board), np.array([5, 1, 0, 0, 0])
    for language, bound in ((b"other", best), (shop.learners_in(race).formula.language, best + 1)):
        Subscriber(board).post(Batch(language, best, everything_fails))
        learner = learner_at(race, best, best)
        learner.advance(subscriber)
        assert learner.search.ledger.lower == bound


def test_settling_the_root_keeps_the_news_that_is_not_yet_passed_on():
    trail = Trail(ints(6), np.full(3, 100))
    for variable, value in ((0, 1), (2, 1), (4, 1), (2, 5), (4, 2), (4, 3)):
        raise_bound(trail, variable, value, BY_ARC, 0, 0)
    trail.propagated = 3
    settle_root(trail)
    assert trail.entries[trail.propagated : trail.size, :2].tolist() == [[2, 5], [4, 3]]
    assert trail.latest[::2].tolist() == [NONE, 0, 1]
    assert trail.bound[::2].tolist() == [1, 5, 3]


def test_an_outdated_bound_never_takes_the_targets_back_under_what_is_refuted():
    targets = ProbeTargets()
    targets.aim(1000, 2000)
    targets.aim(1500, 2000)
    targets.work = 10**12
    assert targets.aim(1000, 2000) >= 1500


@pytest.mark.parametrize(("ticks", "first_work"), [(1, 10**6), (7, 10**5), (10**9, 10**7)])
def test_the_targets_keep_near_the_bound_that_its_work_could_buy(ticks, first_work):
    """Refuting takes e times as long for each `ticks` more."""
    targets, lower, spent = ProbeTargets(), 100 * ticks, 0
    while spent < 10**11:
        target = targets.aim(lower, 200 * ticks)
        assert lower <= target < 200 * ticks
        targets.work, spent = targets.work + 10**7, spent + 10**7
        if targets.work >= first_work * math.exp(min(50, target / ticks - 100)):
            lower = target + 1
            targets.note_refutation()
    assert lower / ticks - 100 > math.log(spent / first_work) - 2.5
    assert targets.is_far_from(200 * ticks)


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("job-shop", {"jobs": 8, "machines": 7}),
        ("job-shop", {"jobs": 6, "machines": 5, "max_wait": 0}),
        ("flexible-shop", {"jobs": 6, "machines": 4, "families": 12}),
    ],
)
def test_neighbourhoods_on_assumptions_improve_schedules_and_prove_only_what_is_true(family, parameters):
    for seed in range(4):
        problem = bnb.generate(family, seed=seed, **parameters)
        best, race = solve_problem(problem, Settings(search="learning")).upper, race_for(problem)
        shop.root(race)
        first = race.upper
        work_alone(race, shop.neighbourhoods, 10**8)
        assert race.lower <= best <= checked_value(race) < first
