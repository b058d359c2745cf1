import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from instances.checker import check
from instances.errors import InputError
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import SF
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks
from tests import strategies
from tests.oracles import Plain, all_placements, best_placement, choices_of_machines, on_resource, optimum

COMBINATIONS = strategies.combinations(5)


@given(st.data(), strategies.one_resource(4) | strategies.projects(4) | strategies.shops(4))
def test_the_checker_agrees_with_the_obvious_one(data, problem):
    plain = Plain(problem)
    start = data.draw(strategies.numbers(plain.size, 0, 16))
    verdict = check(problem, np.array(start))
    assert (not verdict.faults) == plain.is_valid(start)
    assert verdict.value + problem.tasks.due_origin == plain.value(dict(enumerate(start)))


@pytest.mark.parametrize("combination", COMBINATIONS)
@settings(max_examples=8)
@given(data=st.data(), random=st.randoms(use_true_random=True))
def test_the_checkers_agree_on_either_side_of_each_constraint(combination, data, random):
    """A walk from a valid schedule, by small steps that are taken back where they break it."""
    problem = data.draw(COMBINATIONS[combination])
    choices, size = choices_of_machines(problem), len(problem.tasks)
    start, machine, *_ = best_placement(problem)[1] or (np.zeros(size, int), choices[0])
    for _ in range(25):
        moved = start + random.choices([0, 0, 0, 0, 1, -1, 2, 5], k=size)
        chosen = random.choice(choices) if random.random() < 0.2 else machine
        plain, verdict = (
            Plain(problem, chosen),
            check(problem, moved, None if chosen is None else np.array(chosen)),
        )
        assert (not verdict.faults) == plain.is_valid(moved.tolist())
        assert verdict.value + problem.tasks.due_origin == plain.value(dict(enumerate(moved.tolist())))
        if not verdict.faults:
            start, machine = moved, chosen


@settings(max_examples=40)
@given(strategies.constrained(3))
def test_the_enumerated_schedules_are_valid_and_the_best_is_the_optimum(problem):
    assume(problem.tasks.due is None)
    best = optimum(problem)
    verdicts = {
        check(problem, *placement) for placement in all_placements(problem, 20 if best is None else best, 200)
    }
    assert verdicts == (set() if best is None else {(best, ())})


def test_a_choice_of_machines_is_checked():
    shop = make_problem(Tasks([2, 1]), job=[0, 1], machine=Modes([0, 0, 1], [0, 1, 2], [2, 5, 1]))
    start = np.array([0, 0])
    assert check(shop, start, np.array([1, 2])) == (5, ())
    assert (
        check(shop, start, np.array([2, 2])).faults[0]
        == "operation 1 of job 1 is on machine 2, but needs 0 or 1"
    )
    with pytest.raises(InputError, match="must give each entry's machine"):
        check(shop, start)


def test_only_neighbours_that_take_time_need_a_set_up():
    setups = Setups([0, 1, 2], ("red", "clear", "white"), [(ALL_MACHINES, 0, 2, 9)])
    start = np.array([0, 2, 3])
    assert check(make_problem(Tasks([2, 1, 2]), setups=setups), start).faults == ()
    assert check(make_problem(Tasks([2, 0, 2]), setups=setups), start).faults == (
        "job 3 starts at 3, but the set-up after job 1 on machine 1 takes 9 from 2",
    )


def test_waits_lags_and_open_jobs_are_named():
    chain = {"tasks": Tasks([2, 2]), "job": [0, 0], "machine": [0, 1]}
    (wait,) = check(make_problem(**chain, max_wait=[0, 1]), np.array([0, 4])).faults
    assert wait.endswith("a wait of 2, where the most is 1")
    (clash,) = check(make_problem(**chain, is_open=True), np.array([1, 0])).faults
    assert clash == "operation 2 of job 1 and operation 1 of job 1 run together at 1"
    project = make_problem(Tasks([2, 2]), capacity=[1], demand=[[0, 0]], lags=[(0, 1, SF, -1, NEVER)])
    (lag,) = check(project, np.array([5, 1])).faults
    assert lag == "task 2 ends at 3 and task 1 starts at 5: a lag of -2, where the least is -1"


def test_every_job_inside_a_long_one_is_named():
    faults = check(on_resource([(0, 10, 0), (0, 1, 0), (0, 1, 0)]), np.array([0, 2, 5])).faults
    assert faults == ("job 1 and job 2 share a machine at 2", "job 1 and job 3 share a machine at 5")


def test_the_machines_given_are_checked():
    problem, start = on_resource([(0, 2, 0), (0, 2, 0)], 2), np.array([0, 0])
    assert check(problem, start, np.array([0, 1])).faults == ()
    assert check(problem, start, np.array([1, 1])).faults == ("job 1 and job 2 share a machine at 0",)
    assert check(problem, start, np.array([0, 2])).faults == ("job 2 is on machine 3 of 2",)


def test_deadlines_and_idle_time():
    shop = make_problem(
        Tasks([2, 0, 2], deadline=[NEVER, NEVER, 4]), job=[0, 1, 2], machine=[0, 0, 0], no_idle=True
    )
    assert check(shop, np.array([0, 9, 2])).faults == ()
    late, idle = check(shop, np.array([0, 2, 3])).faults
    assert "ends at 5, after its deadline at 4" in late
    assert idle.startswith("machine 0 is idle from 2")
