"""No bound passes the optimum, and JPS and JPPS are exactly what their formulas say."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bnb.solver.networks import network_of
from bounds.counting import Counting, counting_bound
from bounds.critical import critical_set
from bounds.dual_feasible import FAMILIES, PARAMETERS, DualFeasible, map_demands, try_functions
from bounds.ends import Ends, ends_bound
from bounds.energetic import Energetic, energetic_bound
from bounds.exclusive import Exclusions, exclusive_bound, relate
from bounds.gaps import gaps_refute
from bounds.jpps import Jpps, jpps_value, sweep_length
from bounds.jps import Jps, jps_value
from bounds.linear.patterns import Patterns, solve_patterns
from bounds.linear.routes import Routes, solve_routes
from instances.compiled.job_arrays import Jobs, longest_job
from instances.compiled.network import Network
from tests import strategies
from tests.jobs import jobs_of
from tests.oracles import jpps_by_windows, on_resource, optimum


@given(strategies.one_machine(8, shortest=1))
def test_jps_is_the_best_set_of_jobs(problem):
    jobs = jobs_of(problem)
    sets = [
        list(each) for size in range(len(jobs)) for each in itertools.combinations(range(len(jobs)), size + 1)
    ]
    best = max(jobs.head[each].min() + jobs.duration[each].sum() + jobs.tail[each].min() for each in sets)
    assert jps_value(jobs, Jps(len(jobs))) == best
    critical = critical_set(jobs)
    assert (
        jobs.head[critical.jobs].min() + jobs.duration[critical.jobs].sum() + jobs.tail[critical.jobs].min()
        == best
    )


@pytest.mark.parametrize("scale", [1, 7, 10**14])
def test_jpps_is_the_fullest_window_and_its_set_proves_it(scale):
    random = np.random.default_rng(scale)
    for _ in range(400):
        size, capacity = random.integers(1, 16), int(random.integers(1, 8))
        release, tail = random.integers(0, scale * random.integers(1, 30), (2, size))
        demand = random.integers(1, random.integers(1, capacity + 1) + 1, size)
        rows = np.column_stack((release, random.integers(1, 12 * scale, size), tail, demand))
        problem = on_resource(rows, capacity)
        critical = critical_set(jobs_of(problem))
        assert jpps_value(jobs_of(problem), Jpps(size)) == critical.value == jpps_by_windows(problem)
        assert jpps_by_windows(on_resource(rows[critical.jobs], capacity)) == critical.value


@pytest.mark.parametrize("capacity", [*range(1, 26), 100, 999])
def test_demands_that_fit_together_still_fit_when_mapped(capacity):
    jobs = jobs_of(on_resource([(0, 1, 0, demand) for demand in range(1, capacity + 1)], capacity))
    mapped = jobs.reweighted()
    for function in range(FAMILIES * PARAMETERS):
        if map_demands(jobs, function, mapped):
            heaviest = np.zeros(capacity + 1, np.int64)
            for room in range(1, capacity + 1):
                heaviest[room] = (heaviest[:room][::-1] + mapped.demand[:room]).max()
            assert heaviest[capacity] <= mapped.capacity <= capacity


def refutes(program, solve):
    assert solve(program, 10**10)
    return program.simplex.refutes(program.need, program.limit)


def patterns_for(network, target):
    table = Exclusions(network)
    relate(table)
    return Patterns(network, table.relation, target)


@settings(max_examples=300)
@given(strategies.one_resource(6, shortest=1), st.sampled_from([1, 1000]))
def test_no_bound_on_one_resource_passes_the_optimum(problem, scale):
    jobs, best = jobs_of(problem, scale), optimum(problem) * scale
    assert jpps_value(jobs, Jpps(len(jobs))) <= energetic_bound(Energetic(jobs), 0, 2 * best) <= best
    assert jpps_value(jobs, Jpps(len(jobs), allowance=0)) <= jpps_value(jobs, Jpps(len(jobs)))
    assert try_functions(jobs, 0, FAMILIES * PARAMETERS, DualFeasible(jobs)) <= best
    for lower in (longest_job(jobs), best):
        assert ends_bound(Ends(jobs), lower) <= best
    assert not jobs.have_unit_demands() or counting_bound(Counting(jobs)) <= best
    assert not refutes(patterns_for(Network.of_jobs(jobs), best), solve_patterns)
    assert not (jobs.have_unit_demands() and refutes(Routes(jobs, best), solve_routes))


@pytest.mark.parametrize("machines", [2, 3])
def test_counting_and_ends_often_pass_jpps_and_never_the_optimum(machines):
    random, passed = np.random.default_rng(machines), {"counting": 0, "ends": 0}
    for _ in range(250):
        shortest, reach, size = random.choice([1, 20, 27]), random.choice([1, 6, 25]), random.integers(2, 7)
        problem = on_resource(random.integers((0, shortest, 0), (reach, 30, reach), (size, 3)), machines)
        jobs, best = jobs_of(problem), optimum(problem)
        jpps = jpps_value(jobs, Jpps(size))
        values = {"counting": counting_bound(Counting(jobs)), "ends": ends_bound(Ends(jobs), jpps)}
        for name, value in values.items():
            assert value <= best, name
            passed[name] += value > jpps
    assert min(passed.values()) > 0


def test_one_of_three_machines_takes_four_of_ten_jobs():
    jobs = jobs_of(on_resource([(0, 100 + job, 0) for job in range(10)], 3))
    assert (jpps_value(jobs, Jpps(10)), counting_bound(Counting(jobs))) == (349, 100 + 101 + 102 + 103)


def test_one_job_cannot_fill_both_ends():
    problem = on_resource([(0, 10, 0)] + [(5, 5, 5)] * 8, 2)
    jobs = jobs_of(problem)
    assert (jpps_value(jobs, Jpps(9)), ends_bound(Ends(jobs), 30)) == (30, 33)


@given(strategies.projects(7))
def test_no_bound_on_a_project_passes_the_optimum(problem):
    tasks, best = problem.tasks, optimum(problem)
    network = network_of(problem, tasks.release.copy(), tasks.duration.copy(), tasks.tail.copy())
    table = Exclusions(network)
    relate(table)
    assert exclusive_bound(table) <= best
    assert not tasks.duration.any() or not refutes(patterns_for(network, best), solve_patterns)


def test_each_stronger_bound_sees_what_jpps_misses():
    three_on_two = jobs_of(on_resource([(0, 4, 0)] * 3, 2))
    assert jpps_value(three_on_two, Jpps(3)) == 6
    assert energetic_bound(Energetic(three_on_two), longest_job(three_on_two), 20) == 8
    assert refutes(Routes(three_on_two, 7), solve_routes)
    just_over_half = jobs_of(on_resource([(0, 4, 0, 6)] * 3, 10))
    assert jpps_value(just_over_half, Jpps(3)) == 8
    assert try_functions(just_over_half, 0, FAMILIES * PARAMETERS, DualFeasible(just_over_half)) == 12
    assert refutes(patterns_for(Network.of_jobs(just_over_half), 11), solve_patterns)


@given(
    st.lists(st.integers(1, 4), min_size=1, max_size=4),
    st.lists(st.integers(0, 18), max_size=2),
    st.integers(0, 2),
)
def test_gaps_refute_only_what_is_out_of_reach(halves, walls, edge):
    problem = on_resource(
        [(edge, 2 * half, edge) for half in halves] + [(head, 1, 18 - head) for head in walls]
    )
    assert not gaps_refute(jobs_of(problem), optimum(problem))


def test_even_jobs_cannot_fill_odd_gaps():
    jobs = jobs_of(on_resource([(0, 2, 0), (0, 2, 0), (0, 2, 0), (3, 1, 3)]))
    assert jps_value(jobs, Jps(4)) == 7
    assert gaps_refute(jobs, 7)


def test_jpps_keeps_to_its_allowance_where_a_few_wide_jobs_hide_many_narrow_ones():
    random, size = np.random.default_rng(0), 2000
    is_wide, head = np.arange(size) % 2 == 0, random.integers(0, 10**4, size)
    duration, demand = np.where(is_wide, 1, 10**4 + head), np.where(is_wide, 5000, 1)
    jobs, exact, bounded = Jobs(head, duration, 0 * head, demand, 5000), Jpps(size), Jpps(size, 10_000)
    assert sweep_length(jobs) == size // 2
    assert jobs.total_load() <= jpps_value(jobs, bounded) <= jpps_value(jobs, exact)
    assert bounded.resumed <= 10_000 + 2 * size < exact.resumed / 10
