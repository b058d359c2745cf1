from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heuristics.relatives.approximations import adaptive, backward, forward, hall_shmoys, potts
from heuristics.relatives.kernel_analysis import analyse
from instances.checker import check
from tests.oracles import on_resource, optimum
from tests.papers import CARLIER, FIGURE_1, LONG_EMERGING_JOB, MODERATE_EMERGING_JOB, SEEDED, jobs_of
from tests.strategies import cumulative, one_machine, parallel

RATIOS = {potts: Fraction(3, 2), adaptive: Fraction(3, 2), hall_shmoys: Fraction(4, 3)}

lopsided_times = st.sampled_from([0, 0, 1, 2, 10, 20, 21, 30, 41])
lopsided = st.lists(
    st.tuples(lopsided_times, st.sampled_from([1, 1, 2, 10, 19, 20]), lopsided_times), min_size=2, max_size=5
).map(on_resource)
"""Long jobs beside short urgent ones, which is where these heuristics do badly."""


def value(heuristic, problem):
    verdict = check(problem, heuristic(jobs_of(problem)))
    assert not verdict.faults
    return verdict.value


@SEEDED
@given(one_machine(shortest=1) | lopsided)
def test_each_heuristic_keeps_its_ratio(problem):
    best, first = optimum(problem), value(forward, problem)
    for heuristic, ratio in RATIOS.items():
        assert best <= value(heuristic, problem) <= min(first, ratio * best)
    assert value(hall_shmoys, problem) <= min(value(potts, problem), value(backward, problem))
    assert value(backward, problem) <= analyse(jobs_of(problem).mirror()).guarantee * best


@SEEDED
@given(one_machine(shortest=1) | lopsided)
def test_the_analysis_bounds_the_optimum(problem):
    analysis, best = analyse(jobs_of(problem)), optimum(problem)
    assert analysis.bound_by_length <= analysis.bound_by_delay <= best
    assert analysis.value <= analysis.guarantee * best < 2 * best
    assert [None, *analysis.emerging_jobs][-1] == analysis.live_emerging_job
    if analysis.delay == 0:
        assert (analysis.value, analysis.kappa_by_delay) == (best, None)
    else:
        assert analysis.delay < analysis.emerging_length
        assert analysis.value < (1 + 1 / analysis.kappa_by_length) * best
        assert analysis.guarantee == 1 + 1 / analysis.kappa_by_delay


@SEEDED
@given(parallel(6, shortest=1) | cumulative(shortest=1))
def test_on_a_resource_both_directions_give_schedules(problem):
    values = value(forward, problem), value(backward, problem)
    assert problem.cumulative or max(values) < 2 * optimum(problem)


def test_a_heuristic_leaves_its_jobs_alone():
    jobs = jobs_of(on_resource(CARLIER))
    for heuristic in RATIOS:
        heuristic(jobs)
    assert list(zip(jobs.head, jobs.duration, jobs.tail, strict=True)) == CARLIER


def test_potts_nears_its_ratio_where_hall_and_shmoys_do_not():
    problem = on_resource([(0, 100, 0), (1, 100, 100), (102, 1, 101)])
    assert (optimum(problem), value(potts, problem), value(hall_shmoys, problem)) == (204, 302, 204)


def test_hall_and_shmoys_try_two_long_jobs_in_either_order():
    """Potts's heuristic gives 101 at best, from either end."""
    problem = on_resource([(20, 20, 21), (1, 18, 20), (22, 20, 38), (42, 1, 41)])
    assert value(hall_shmoys, problem) == optimum(problem) == 84 < value(potts, problem)


def test_carliers_example():
    problem = on_resource(CARLIER)
    analysis = analyse(jobs_of(problem))
    assert [block.tolist() for block in analysis.blocks] == [[5], [0, 1, 2, 3, 4, 6]]
    assert (analysis.value, analysis.kernel.tolist(), analysis.overflow_job) == (53, [1, 2, 3], 3)
    assert (analysis.live_emerging_job, analysis.delay) == (0, 4)
    assert [value(heuristic, problem) for heuristic in RATIOS] == [50, 50, 50]


def test_a_long_emerging_job():
    problem = on_resource(LONG_EMERGING_JOB)
    assert [value(heuristic, problem) for heuristic in (forward, *RATIOS)] == [210, 120, 120, 120]
    assert analyse(jobs_of(problem)).bound_by_delay == 120


def test_a_moderate_emerging_job():
    problem = on_resource(MODERATE_EMERGING_JOB)
    analysis = analyse(jobs_of(problem))
    assert (analysis.value, analysis.bound_by_length, analysis.bound_by_delay) == (120, 110, 115)
    assert (analysis.kappa_by_length, analysis.kappa_by_delay) == (Fraction(23, 2), 23)
    assert value(adaptive, problem) == 115


def test_three_machines():
    assert value(forward, on_resource(FIGURE_1, 3)) == 54


def test_a_job_that_starts_at_its_release_does_not_begin_a_block():
    problem = on_resource([(0, 10, 0), (1, 5, 10), (10, 1, 11)])
    analysis = analyse(jobs_of(problem))
    assert (len(analysis.blocks), analysis.value, analysis.live_emerging_job) == (1, 26, 0)
    assert optimum(problem) == 22


@pytest.mark.parametrize("heuristic", [forward, backward])
def test_no_emerging_job_proves_nothing_on_two_machines(heuristic):
    problem = on_resource([(0, duration, 0) for duration in (3, 3, 2, 2, 2)], 2)
    assert (value(heuristic, problem), optimum(problem)) == (7, 6)
