import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from bounds.explicit.jpps_blocks import explicit_jpps
from bounds.explicit.preemptive import preemptive_optimum, source_side
from tests.oracles import on_resource, optimum
from tests.papers import BELOW_PREEMPTIVE, SEEDED, jobs_of
from tests.strategies import parallel


def fits(jobs, value):
    """Whether a linear programme can spread all the work over the slots of time."""
    begin, end = jobs.head, value - jobs.tail
    times = np.unique(np.concatenate([begin, end]))
    length = np.diff(times)
    most = ((begin[:, None] <= times[:-1]) & (times[1:] <= end[:, None])) * length
    by_job, by_slot = (
        np.kron(np.eye(len(jobs)), np.ones(len(length))),
        np.tile(np.eye(len(length)), len(jobs)),
    )
    bounds = [(0, limit) for limit in most.flat]
    return linprog(0 * most.ravel(), by_slot, jobs.capacity * length, by_job, jobs.duration, bounds).success


@pytest.mark.parametrize("factor", [1, 2**31, 10**12 + 1, 10**16 + 1])
def test_it_lies_between_jpps_and_the_optimum_at_any_scale(factor):
    problem = on_resource([[factor * time for time in row] for row in BELOW_PREEMPTIVE], 2)
    assert explicit_jpps(jobs_of(problem)).value == 5 * factor
    assert preemptive_optimum(jobs_of(problem)) == Fraction(16, 3) * factor
    assert optimum(problem) == 6 * factor


def test_one_tick_among_huge_times_counts():
    rows = [(0, 10**16, 0), (0, 10**16, 0), (0, 1, 0)]
    assert preemptive_optimum(jobs_of(on_resource(rows, 2))) == 10**16 + Fraction(1, 2)


def test_the_preemptive_j_heuristic_is_not_optimal_on_two_machines():
    """Running the two urgent jobs first gives 4."""
    assert preemptive_optimum(jobs_of(on_resource([(0, 1, 1), (0, 1, 1), (0, 3, 0)], 2))) == 3


@SEEDED
@given(parallel(8, shortest=1))
def test_it_is_the_least_value_that_a_linear_programme_accepts(problem):
    jobs = jobs_of(problem)
    value = preemptive_optimum(jobs)
    assert value >= explicit_jpps(jobs).value
    assert fits(jobs, float(value))
    assert not fits(jobs, float(value) - 0.01)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("bits", [2, 70])
def test_the_cut_is_a_minimum_with_capacities_of_any_size(seed, bits):
    random, pairs = np.random.default_rng(seed), list(itertools.combinations([0, 2, 3, 4, 5, 1], 2))
    capacity = [2**bits * int(random.integers(3)) + int(random.integers(4)) for _ in pairs]

    def cut(side):
        return sum(room for (a, b), room in zip(pairs, capacity, strict=True) if a in side and b not in side)

    sides = [{0, *more} for size in range(5) for more in itertools.combinations(range(2, 6), size)]
    room = np.zeros((6, 6), object if bits > 60 else np.int64)
    room[tuple(np.array(pairs).T)] = capacity
    found = set(np.flatnonzero(source_side(room)).tolist())
    assert found in sides
    assert cut(found) == min(map(cut, sides))
