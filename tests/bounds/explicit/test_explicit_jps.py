import itertools

from hypothesis import given

from bounds.explicit.jps_pieces import explicit_jps
from bounds.jps import Jps, jps_value
from tests.oracles import on_resource
from tests.papers import CARLIER, SEEDED, jobs_of
from tests.strategies import one_machine


def length_of(jobs, members):
    members = list(members)
    return jobs.head[members].min() + jobs.duration[members].sum() + jobs.tail[members].min()


def test_carliers_example():
    schedule = explicit_jps(jobs_of(on_resource(CARLIER)))
    assert schedule.value == 49
    assert schedule.pieces == [
        (5, 0, 6),
        (0, 10, 11),
        (2, 11, 13),
        (1, 13, 19),
        (2, 19, 24),
        (3, 24, 28),
        (0, 28, 30),
        (4, 30, 33),
        (0, 33, 35),
        (6, 35, 37),
    ]
    assert schedule.critical.jobs.tolist() == [1, 2, 3]


@SEEDED
@given(one_machine(7, shortest=1))
def test_the_value_is_the_subset_formula_and_the_critical_set_attains_it(problem):
    jobs = jobs_of(problem)
    subsets = (s for size in range(len(jobs)) for s in itertools.combinations(range(len(jobs)), size + 1))
    schedule = explicit_jps(jobs)
    assert schedule.value == max(length_of(jobs, subset) for subset in subsets)
    assert schedule.value == length_of(jobs, schedule.critical.jobs) == jps_value(jobs, Jps(len(jobs)))


@SEEDED
@given(one_machine(8, shortest=1))
def test_the_pieces_are_a_preemptive_schedule(problem):
    jobs = jobs_of(problem)
    pieces, done = explicit_jps(jobs).pieces, [0] * len(jobs)
    for job, begin, end in pieces:
        assert jobs.head[job] <= begin < end
        done[job] += end - begin
    assert done == jobs.duration.tolist()
    assert all(a.end <= b.begin and a.job != b.job for a, b in itertools.pairwise(pieces))


@SEEDED
@given(one_machine(8, shortest=1))
def test_components_meet_definition_1_and_proposition_6(problem):
    jobs = jobs_of(problem)
    components = explicit_jps(jobs).components
    assert sorted(component.job for component in components) == list(range(len(jobs)))
    for job, members, begin, end in components:
        assert job in members
        assert (begin, end + jobs.tail[job]) == (jobs.head[members].min(), length_of(jobs, members))
    for a, b in itertools.combinations([set(component.jobs) for component in components], 2):
        assert a <= b or b <= a or not a & b
