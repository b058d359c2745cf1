"""The heuristics for plants, each alone. The checker sees what they find."""

import random

import attrs
import numpy as np
import pytest

import bnb
from bnb.solver.lowered_plants import is_stuck
from bnb.solver.settings import Settings
from bnb.solver.solve import solve_problem
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.setups import Setups
from instances.model.tasks import Tasks
from tests.heuristics.test_sum_searches import search_alone
from tests.plants import plant

MEMBERS = ("sum_lists", "plant_annealing", "dispatching")


@pytest.mark.parametrize("member", MEMBERS)
def test_any_mix_gets_valid_schedules_that_keep_their_ceilings(member):
    served = 0
    for seed in range(60):
        chance = random.Random(seed)
        problem = plant(chance, chance.choice([4, 6, 12, 30]))
        if problem.shortfall or is_stuck(problem) or not (found := search_alone(problem, member, 500_000)):
            continue
        held = attrs.evolve(problem, minimize=(*problem.levels, *plant(chance).levels), ceilings=found[:1])
        served += search_alone(held, member, 300_000, found[1]) is not None
    assert served > 30


@pytest.mark.parametrize("member", MEMBERS[:2])
@pytest.mark.parametrize("minimize", ["makespan", "max-lateness", "tardiness", "late-jobs"])
def test_tiny_plants_reach_the_optimum(member, minimize):
    for seed in range(3):
        problem = bnb.generate("plant", seed=seed, jobs=3, machines=3, steps=3, tardy=0.9, assemblies=0.5)
        problem = attrs.evolve(problem, minimize=minimize)
        best = solve_problem(problem, Settings(threads=1, search="learning"))
        assert (best.status, best.upper) == ("optimal", search_alone(problem, member, 20_000_000)[0])


def test_a_task_that_would_pause_starts_later_to_leave_the_crew_to_another():
    """From 0, the second would hold the crew through its machine's break, while the first needs it."""
    problem = make_problem(
        Tasks([4, 3], release=[2, 0], deadline=[6, NEVER]),
        job=[0, 1],
        machine=[0, 1],
        machine_calendars=[Availability(), Availability(closed=[(2, 8)])],
        capacity=[1],
        demand=[[1, 1]],
    )
    value, placement = search_alone(problem, "sum_lists", 0)
    assert (value, placement.start.tolist()) == (11, [2, 8])


def test_a_first_setup_takes_open_time():
    problem = make_problem(
        Tasks([2]),
        job=[0],
        machine=[0],
        machine_calendars=[Availability(closed=[(1, 10)])],
        setups=Setups([1], ("a", "b"), [(-1, 0, 1, 3)], [0]),
    )
    assert search_alone(problem, "sum_lists", 0)[0] == 14


def test_the_first_list_keeps_two_budgets_that_the_fastest_modes_would_overspend():
    size = 10
    spending = np.tile([[3, 2, 0], [3, 0, 2]], size)
    modes = Modes.listed(np.arange(size).repeat(3), [-1] * 3 * size, [1, 2, 3] * size, spending)
    problem = make_problem(Tasks(modes.least_durations()), machine=modes, capacity=[10, 10], budgets=[0, 1])
    assert np.bincount(search_alone(problem, "sum_lists", 0)[1].mode).tolist() == [0, 5, 5]


@pytest.mark.parametrize("member", MEMBERS[:2])
@pytest.mark.parametrize("more", [{}, {"no_idle": True}, {"arcs": [(2, 3), (8, 13)]}], ids=str)
def test_one_order_of_jobs_is_kept_though_some_operations_take_no_time(member, more):
    duration = np.random.default_rng(1).integers(0, 9, 18)
    job, machine = np.divmod(np.arange(18), 3)
    problem = make_problem(Tasks(duration), job=job, machine=machine, permutation=True, **more)
    best, found = (
        solve_problem(problem, Settings(threads=1, search="learning")),
        search_alone(problem, member, 10**7),
    )
    assert found[0] == best.upper or (member == "plant_annealing" and problem.no_idle)


def test_one_order_of_jobs_follows_a_link_against_the_due_dates():
    job, machine = np.divmod(np.arange(4), 2)
    tasks = Tasks([2, 2, 2, 2], due=[NEVER, 50, NEVER, 9])
    problem = make_problem(
        tasks, job=job, machine=machine, arcs=[(0, 2)], permutation=True, minimize="tardiness"
    )
    assert search_alone(problem, "sum_lists", 0)[1].start.tolist() == [0, 2, 2, 4]


def test_the_first_list_of_a_flow_shop_goes_by_slopes():
    duration, (job, machine) = [6, 1, 3, 3, 1, 6], np.divmod(np.arange(6), 2)
    problem = make_problem(Tasks(duration), job=job, machine=machine, permutation=True)
    assert search_alone(problem, "sum_lists", 0)[0] == 11


def test_each_method_improves_on_the_first_list_of_a_larger_plant():
    problem = bnb.generate("plant", jobs=130, machines=12, steps=5, crew=5, days=100, tardy=0.6)
    first = search_alone(problem, "sum_lists", 0)[0]
    values = {member: search_alone(problem, member, 30_000_000)[0] for member in MEMBERS}
    assert max(values.values()) < first
    assert values["dispatching"] < 0.9 * first
