import pickle
from datetime import datetime
from decimal import Decimal

import numpy as np
import pytest

from instances.errors import InputError
from instances.model.clock import Clock, ClockTime
from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.tasks import Tasks


def test_due_dates_become_tails():
    problem = make_problem(Tasks([2, 3], due=[4, -1]))
    assert problem.tasks.tail.tolist() == [0, 5]
    assert problem.objective(8) == 4


def test_a_task_with_no_due_date_never_sets_the_value():
    tasks = Tasks([1, 50], release=[0, 20], due=[100, NEVER])
    assert tasks.tail[1] == 0
    assert tasks.duration[0] + tasks.tail[0] >= 20 + 1 + 50


def test_limits_that_no_task_has_are_none():
    tasks = Tasks([1], due=[NEVER], deadline=[NEVER])
    assert (tasks.due, tasks.deadline, tasks.due_origin) == (None, None, 0)


def test_problems_are_equal_by_value_and_own_their_arrays():
    duration = np.array([2, 3])
    problem = make_problem(Tasks(duration), machines=2)
    duration[0] = 9
    assert problem == pickle.loads(pickle.dumps(problem)) == make_problem(Tasks([2, 3]), machines=2)
    assert problem != make_problem(Tasks([2, 3], deadline=[9, 9]), machines=2)


@pytest.mark.parametrize(
    ("settings", "kind"),
    [({}, "one-machine"), ({"machines": 2}, "parallel"), ({"capacity": 2, "demand": [2]}, "cumulative")],
)
def test_kind(settings, kind):
    assert make_problem(Tasks([1]), **settings).kind == kind


def test_the_limit_on_times_is_exact():
    make_problem(Tasks([2**58, 2**58 - 1]), machines=2)
    for duration, capacity in (([2**58, 2**58], 2), ([2**62] * 4, 1)):
        with pytest.raises(InputError, match=r"2\^60"):
            make_problem(Tasks(duration), machines=capacity)


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ({"duration": []}, "no jobs"),
        ({"duration": [1.5]}, "whole numbers"),
        ({"duration": [1, -2]}, "job 2 has a negative duration"),
        ({"duration": [1], "release": [0, 0]}, "2 values of release"),
        ({"duration": [1], "tail": [3], "due": [4]}, "not both"),
    ],
)
def test_bad_tasks(times, cause):
    with pytest.raises(InputError, match=cause):
        Tasks(**times)


def test_a_shop_chains_each_job_by_its_steps():
    shop = make_problem(Tasks([1] * 4), job=[0, 1, 0, 0], machine=[0, 1, 1, 0], step=[2, 0, 0, 1])
    assert shop.arcs.tolist() == [[2, 3], [3, 0]]
    assert shop.mention(0) == "operation 3 of job 1"


@pytest.mark.parametrize(
    ("arcs", "cycle"),
    [([(1, 1)], "2 → 2"), ([(4, 1), (1, 3), (3, 2), (2, 1), (2, 0)], "2 → 4 → 3 → 2")],
)
def test_a_cycle_is_named_without_the_tasks_around_it(arcs, cycle):
    with pytest.raises(InputError, match=f"cycle: {cycle}$"):
        make_problem(Tasks([1] * 5), capacity=[1], demand=[[1] * 5], arcs=arcs)


def test_arcs_may_point_backwards_and_count_once():
    project = make_problem(Tasks([1] * 3), capacity=[1], demand=[[1] * 3], arcs=[(2, 1), (1, 0), (2, 1)])
    assert project.arcs.tolist() == [[1, 0], [2, 1]]


def test_clocks_give_the_users_units():
    assert Clock(2).span(-(10**17) - 5) == Decimal("-1000000000000000.05")
    assert Clock(1, datetime(2031, 5, 14)).instant(905) == datetime(2031, 5, 14, 0, 1, 30, 500_000)
    assert Clock(0, ClockTime(hours=8)).instant(63_000).isoformat() == "25:30:00"
    assert Clock(1, ClockTime()).instant(-605).isoformat() == "-00:01:00.5"


@pytest.mark.parametrize("origin", [None, datetime(2031, 5, 14), ClockTime(hours=8)])
def test_times_turn_back_into_ticks(origin):
    clock = Clock(1, origin)
    assert clock.instant_ticks(clock.instant(905)) == clock.span_ticks(clock.span(905)) == 905
    with pytest.raises(InputError, match=r"steps of 0\.1"):
        clock.span_ticks(Decimal("0.25"))
