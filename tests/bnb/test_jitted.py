"""The building blocks over plain arrays, from Python and from a caller's numba code."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given

import bnb
from bnb import jitted
from instances.checker import check
from tests import strategies
from tests.oracles import earliest_starts, optimum


def arrays_of(problem):
    tasks = problem.tasks
    return tasks.release.copy(), tasks.duration.copy(), tasks.tail.copy()


def resource_of(problem):
    return problem.capacity, problem.demand.copy()


@given(strategies.one_machine())
def test_on_one_machine(problem):
    arrays, best = arrays_of(problem), optimum(problem)
    solution = jitted.solve_one_machine(*arrays)
    assert solution.value == solution.lower_bound == best
    assert (check(problem, solution.start).faults, check(problem, solution.start).value) == ((), best)
    assert jitted.jps(*arrays) == bnb.jps(problem).value <= best
    assert all(map(np.array_equal, arrays, arrays_of(problem)))


@given(strategies.one_resource())
def test_the_j_heuristic_and_jpps(problem):
    arguments = *arrays_of(problem), *resource_of(problem)
    value, start = jitted.j_heuristic(*arguments)
    assert (check(problem, start).faults, check(problem, start).value) == ((), value)
    assert value == bnb.j_heuristic(problem).value
    assert jitted.jpps(*arguments) == math.ceil(bnb.jpps(problem).value) <= optimum(problem)


@given(strategies.one_resource(5, shortest=1))
def test_adjusted_heads_cut_off_no_schedule(problem):
    target = optimum(problem)
    heads = jitted.adjust_heads(*arrays_of(problem), target, *resource_of(problem))
    assert (problem.tasks.release <= heads).all() and (heads <= earliest_starts(problem, target)).all()
    raised = {str(job + 1): head for job, head in enumerate(heads) if head > problem.tasks.release[job]}
    assert raised == bnb.adjust(problem, target).heads


@given(strategies.one_resource(shortest=1))
def test_the_unrounded_jpps_of_the_study_is_exact(problem):
    assert bnb.compare_bounds(problem, node_limit=0).bounds["jpps"].unrounded == bnb.jpps(problem).value


def test_inside_a_caller_s_numba_code():
    @numba.njit
    def all_five(head, duration, tail):
        best = jitted.solve_one_machine(head, duration, tail).value
        first = jitted.j_heuristic(head, duration, tail, 1, np.ones_like(head))[0]
        bounds = jitted.jps(head, duration, tail), jitted.jpps(head, duration, tail, 1, np.ones_like(head))
        return best, first, bounds, jitted.adjust_heads(head, duration, tail, best, 1, np.ones_like(head))[0]

    assert all_five(*np.array([[0, 1, 10], [10, 5, 1], [0, 10, 11]])) == (22, 26, (22, 22), 11)


def test_a_node_limit_leaves_a_schedule_and_a_bound():
    problem = bnb.generate("walls", jobs=30, walls=5)
    solution = jitted.solve_one_machine(*arrays_of(problem), 3)
    assert solution.nodes <= 3
    assert solution.lower_bound <= bnb.solve(problem).objective < solution.value
    assert check(problem, solution.start).value == solution.value


def test_no_jobs():
    nothing = np.zeros((3, 0), np.int64)
    assert (jitted.jps(*nothing), jitted.solve_one_machine(*nothing).value) == (0, 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"tail": [1]}, "equally long"),
        ({"demand": [1]}, "equally long"),
        ({"tail": [1, -1]}, "whole numbers, from 0"),
        ({"head": [0.5, 1]}, "whole numbers"),
        ({"capacity": 0}, "1 or more"),
        ({"demand": [1, 3]}, "exceeds the capacity"),
        ({"duration": [2**59, 1]}, "pass the limit"),
    ],
)
def test_bad_arrays_are_refused(change, cause):
    given = {"head": [0, 1], "duration": [2, 2], "tail": [1, 0], "capacity": 2, "demand": [1, 1]} | change
    with pytest.raises(bnb.InputError, match=cause):
        jitted.jpps(*(value if name == "capacity" else np.array(value) for name, value in given.items()))
