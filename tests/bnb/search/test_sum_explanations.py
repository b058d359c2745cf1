"""The rules for sums under audit, and the bounds on sums against all schedules."""

import random

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings

import bnb
from bnb.search.learning import trail as columns
from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.methods import cost_steps, mode_steps
from bnb.solver.race import Race
from bnb.solver.settings import Settings
from bnb.solver.solve import run_for, solve_problem
from instances.checker import check
from instances.model.editing import with_times, without_objective
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.problems import Placement
from instances.model.terms import TERMS
from tests import strategies
from tests.bnb.search.test_explanations import Audit, world_of
from tests.oracles import all_placements
from tests.races import work_alone

PROBLEMS = (
    strategies.one_resource(4, shortest=1)
    | strategies.projects(4)
    | strategies.shops(5)
    | strategies.shops(4, True)
    | strategies.constrained(4)
    | strategies.constrained(4)
)


def with_sums(problem, chance, terms=tuple(TERMS), levels=1):
    """With due dates on some tasks, weights, perhaps initial set-ups, and an objective of these terms."""
    tasks, setups = problem.tasks, problem.machines.setups
    slack = [chance.choice([-2, 0, 1, 3, 6]) for _ in range(len(tasks))]
    has_due = [task == 0 or chance.random() < 0.7 for task in range(len(tasks))]
    problem = with_times(
        problem, due=np.where(has_due, tasks.release + tasks.duration + slack, NEVER), tail=None
    )
    if setups and chance.random() < 0.5:
        initial = chance.choices(range(-1, len(setups.names)), k=problem.machines.count)
        machines = attrs.evolve(problem.machines, setups=attrs.evolve(setups, initial=initial))
        problem = attrs.evolve(problem, machines=machines)
    sums = [
        "+".join(
            f"{factor}*{term}" for term in chance.sample(terms, min(len(terms), chance.choice([1, 1, 2, 3])))
        )
        for factor in range(2, 2 + levels)
    ]
    weight = np.array(chance.choices([0, 1, 1, 2, 5], k=len(tasks)))[problem.job_of_task]
    return attrs.evolve(problem, minimize=",".join(sums), weights=Weights(weight))


def race_for(problem):
    return Race(
        run_for(problem, Settings(threads=1, rules={"adjustment": True}), None, None), LoweredSums(problem)
    )


def audit_of(problem, placements):
    """With the target that admits all these schedules."""
    race = race_for(problem)
    mode_steps.add_surrogates(race)
    (method,) = cost_steps.learning.build(race)
    formula, search, lowered, worlds = method.state.formula, method.state.search, race.lowered, []
    method.ledger.upper = 1 + max(lowered.lower_incumbent(each)[0] for each in placements)
    extra, setups = len(formula.setup_points), problem.machines.setups
    for start, machine, mode in placements:
        worlds.append(world := world_of(formula, search, lowered, Placement(start, machine, mode)))
        if extra or (setups and setups.initial is not None):
            times = np.append(
                0, setups.before_each(start, problem.ends(start, machine, mode), machine)[:extra]
            )
            world[formula.true - 2 * len(times) : formula.true] = np.c_[times, search.horizon - times].ravel()
    return Audit(search, worlds)


def valid_placements(problem):
    bare = with_times(without_objective(problem), due=None)
    found = all_placements(bare, problem.horizon, most=400, tries=10_000)
    return [each for each in found if not check(problem, *each).faults]


@settings(max_examples=120)
@given(PROBLEMS, strategies.CHANCE)
def test_reasons_and_nogoods_hold_in_every_schedule_within_the_target_and_the_ceiling(problem, chance):
    problem = with_sums(problem, chance, levels=chance.choice([1, 1, 2]))
    assume(LoweredSums(problem).scale == 1 and (placements := valid_placements(problem)))
    chosen = problem.values(*chance.choice(placements))
    problem = attrs.evolve(problem, ceilings=chosen[:-1])
    kept = [each for each in placements if all(map(int.__le__, problem.values(*each), chosen))]
    audit_of(problem, kept).run(conflicts=10)


@pytest.mark.parametrize(
    ("family", "parameters", "terms", "kinds"),
    [
        ("job-shop", {"jobs": 8, "machines": 3}, ("tardiness", "completion"), {columns.BY_ENERGY}),
        ("flexible-shop", {"jobs": 4, "machines": 3, "families": 3}, ("flow-time",), {columns.BY_ENERGY}),
        ("job-shop", {"jobs": 5, "machines": 2, "families": 4}, ("setup-time",), {columns.BY_NEIGHBOURS}),
        ("project", {"jobs": 18, "strength": 0.1}, ("earliness", "tardiness"), {columns.BY_ARC}),
    ],
)
def test_reasons_and_nogoods_hold_in_an_optimal_schedule(family, parameters, terms, kinds):
    audits = []
    for seed in range(4):
        problem = with_sums(bnb.generate(family, seed=seed, **parameters), random.Random(seed), terms)
        best = solve_problem(problem, Settings(threads=1, search="learning", node_limit=3000))
        if LoweredSums(problem).scale == 1:
            audits.append(
                audit_of(problem, [Placement(best.start, best.machine)]).run(conflicts=25, seed=seed)
            )
    assert set.union(*(audit.kinds for audit in audits)) >= kinds | {columns.BY_SUM}
    assert sum(audit.nogoods for audit in audits) > 20


def test_the_root_proves_the_least_set_ups_of_many_jobs_in_few_families():
    """From white, the cheapest way is through yellow to red and then black."""
    times = {("white", "yellow"): 1, ("yellow", "red"): 2, ("red", "black"): 3}
    colours = "white", "yellow", "red", "black"
    setups = {
        (one, other): times.get((one, other), 20) for one in colours for other in colours if one != other
    }
    problem = bnb.problem(
        range(1, 31), family=colours[1:] * 10, setups=setups, initial_family="white", minimize="setup-time"
    )
    cost_steps.bound_by_heads(race := race_for(problem))
    assert race.lowered.lift_value(race.lower) == bnb.solve(problem).objective == 6


def bound_by_prices(problem, best):
    """It is told of a value far above that of its schedule, so that it could prove too much."""
    race = race_for(problem)
    value, schedule = race.lowered.lower_incumbent(Placement(best.start, best.machine))
    race.ceiling = 2 * value + 10
    race.offer(race.ceiling - 1, schedule, "test")
    work_alone(race, cost_steps.capacity_prices, 3_000_000)
    return race.lowered.lift_value(race.lower)


@settings(max_examples=100)
@given(PROBLEMS, strategies.CHANCE)
def test_prices_on_capacity_never_prove_too_much(problem, chance):
    tasks = problem.tasks
    if not (problem.modes or problem.links.lags.size or tasks.deadline is not None) and chance.random() < 0.5:
        longer = tasks.duration * 37 + (tasks.duration > 0) * chance.randrange(5)
        problem = with_times(problem, duration=longer, release=tasks.release * 31)
    problem = with_sums(problem, chance)
    best = solve_problem(problem, Settings(threads=1, search="learning", node_limit=2000))
    assume(best.upper is not None)
    assert bound_by_prices(problem, best) <= best.upper


def test_prices_on_capacity_come_near_the_optimum_on_a_busy_machine():
    """Smith's rule gives 10 + 30 + 60 + 100 + 150, and each route has 7 more to go."""
    shop = bnb.job_shop([[("Saw", 10 * job), (job, 7)] for job in range(1, 6)], minimize="completion")
    best = solve_problem(shop, Settings(threads=1))
    assert best.upper == 385
    assert 365 <= bound_by_prices(shop, best) <= 385
