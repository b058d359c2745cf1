import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from instances.checker import check
from instances.model.kinds import shop_problem
from instances.model.tasks import NEVER, Tasks
from tests import strategies
from tests.oracles import Plain, on_resource


@given(st.data(), strategies.one_resource(4) | strategies.projects(4) | strategies.shops(4))
def test_the_checker_agrees_with_the_obvious_one(data, problem):
    plain = Plain(problem)
    start = data.draw(strategies.numbers(plain.size, 0, 16))
    is_feasible = all(
        start[first] + plain.duration[first] <= start[second] for first, second in plain.arcs
    ) and all(
        start[task] >= plain.release[task] and plain.fits(task, start[task], dict(enumerate(start[:task])))
        for task in range(plain.size)
    )
    verdict = check(problem, np.array(start))
    assert (not verdict.faults) == is_feasible
    assert verdict.value == plain.value(dict(enumerate(start)))


def test_every_job_inside_a_long_one_is_named():
    faults = check(on_resource([(0, 10, 0), (0, 1, 0), (0, 1, 0)]), np.array([0, 2, 5])).faults
    assert faults == ("job 1 and job 2 share a machine at 2", "job 1 and job 3 share a machine at 5")


def test_the_machines_given_are_checked():
    problem, start = on_resource([(0, 2, 0), (0, 2, 0)], 2), np.array([0, 0])
    assert check(problem, start, np.array([0, 1])).faults == ()
    assert check(problem, start, np.array([1, 1])).faults == ("job 1 and job 2 share a machine at 0",)
    assert check(problem, start, np.array([0, 2])).faults == ("job 2 is on machine 3 of 2",)


def test_deadlines_and_idle_time():
    shop = shop_problem(
        tasks=Tasks([2, 0, 2], deadline=[NEVER, NEVER, 4]), job=[0, 1, 2], machine=[0, 0, 0], no_idle=True
    )
    assert check(shop, np.array([0, 9, 2])).faults == ()
    late, idle = check(shop, np.array([0, 2, 3])).faults
    assert "ends at 5, after its deadline at 4" in late
    assert idle.startswith("machine 0 is idle from 2")
