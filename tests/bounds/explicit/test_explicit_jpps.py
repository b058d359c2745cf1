import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given

from bounds.explicit.jpps_blocks import explicit_jpps, jpps_components
from bounds.jpps import Jpps, jpps_value
from instances.generators.families import generate
from tests.oracles import jpps_by_windows, on_resource
from tests.papers import SEEDED, TABLE_1, jobs_of
from tests.strategies import one_resource, parallel


def ends_of(schedule):
    return {job: block.end for block in schedule.blocks for job in (*block.partial, *block.total)}


def g_prime(jobs, members):
    """Theorem 2's bound for one set, in which a job counts once for each unit of its demand."""
    copies = [job for job in members for _ in range(jobs.demand[job])]
    if len(copies) < jobs.capacity:
        return 0
    heads, tails = (sorted(times[copies].tolist())[: jobs.capacity] for times in (jobs.head, jobs.tail))
    return Fraction(sum(heads) + int(jobs.duration[copies].sum()) + sum(tails), jobs.capacity)


def longest(jobs):
    return int((jobs.head + jobs.duration + jobs.tail).max())


def parts(schedule):
    return sum(len(block.partial) + len(block.total) for block in schedule.blocks)


def test_table_1():
    schedule = explicit_jpps(jobs_of(on_resource(TABLE_1, 2)))
    assert (schedule.value, len(schedule.blocks)) == (20, 12)
    assert [(b.begin, b.partial, b.total, b.rate) for b in schedule.blocks[:4]] == [
        (0, (0,), (), 0),
        (1, (0, 1), (), 0),
        (3, (0,), (1, 2), Fraction(1, 2)),
        (5, (), (0, 1, 2), Fraction(2, 3)),
    ]
    assert ends_of(schedule) == {0: 8, 1: 9, 2: Fraction(19, 2), 3: Fraction(33, 2), 4: 16, 5: 14, 6: 16}
    assert [block.makespans for block in schedule.blocks[2:5]] == [(14, 14), (14, 15), (15, 15)]


@SEEDED
@given(one_resource(7, shortest=1))
def test_the_value_is_theorem_2_and_rounds_up_to_the_jitted_one(problem):
    jobs = jobs_of(problem)
    subsets = (s for size in range(len(jobs)) for s in itertools.combinations(range(len(jobs)), size + 1))
    value = explicit_jpps(jobs).value
    assert value == max(longest(jobs), *(g_prime(jobs, subset) for subset in subsets))
    assert math.ceil(value) == jpps_value(jobs, Jpps(len(jobs))) == jpps_by_windows(problem)


@SEEDED
@given(one_resource(9, shortest=1))
def test_the_blocks_follow_the_rules_of_a_pseudo_preemptive_schedule(problem):
    jobs = jobs_of(problem)
    head, duration, tail, demand = (a.tolist() for a in (jobs.head, jobs.duration, jobs.tail, jobs.demand))
    schedule, left = explicit_jpps(jobs), list(duration)
    for block in schedule.blocks:
        rates = dict.fromkeys(block.partial, 1) | dict.fromkeys(block.total, block.rate)
        waiting = [j for j in range(len(left)) if j not in rates and left[j] and head[j] < block.end]
        load = sum(rate * demand[job] for job, rate in rates.items())
        assert load == jobs.capacity if block.is_full else load < jobs.capacity and not waiting
        assert all(duration[job] - left[job] == block.begin - head[job] for job in block.partial)
        assert block.makespans[0] == block.begin + max(left[job] + tail[job] for job in rates)
        for job, rate in rates.items():
            left[job] -= rate * (block.end - block.begin)
            assert max(0, duration[job] - (block.end - head[job])) <= left[job]
            assert (left[job] == 0) == (ends_of(schedule)[job] == block.end)
        assert block.floor == min(left[job] + tail[job] for job in rates)
        assert all(left[job] + tail[job] <= block.floor for job in waiting)
    assert not any(left)
    assert schedule.value == max(end + tail[job] for job, end in ends_of(schedule).items())


@SEEDED
@given(one_resource(9, shortest=1))
def test_components_nest_and_give_the_value_as_in_theorem_4(problem):
    jobs = jobs_of(problem)
    schedule = explicit_jpps(jobs)
    components = list(jpps_components(jobs, schedule))
    for component in components:
        inside = [block for block in schedule.blocks if component.begin <= block.begin < component.end]
        assert set(component.jobs) == {job for block in inside for job in block.partial + block.total}
        assert component.end == ends_of(schedule)[component.job]
    for a, b in itertools.combinations(components, 2):
        assert a.end <= b.begin or b.begin <= a.begin
    assert schedule.value == max([longest(jobs), *(g_prime(jobs, each.jobs) for each in components)])


@SEEDED
@given(parallel(6, shortest=1))
def test_huge_times_scale_exactly(problem):
    tasks, factor = problem.tasks, 10**15 + 1
    rows = zip(tasks.release * factor, tasks.duration * factor, tasks.tail * factor, strict=True)
    scaled = on_resource(list(rows), problem.capacity)
    assert explicit_jpps(jobs_of(scaled)).value == factor * explicit_jpps(jobs_of(problem)).value


@pytest.mark.parametrize(("size", "machines"), [(3, 2), (20, 2), (40, 3)])
def test_nested_jobs_have_quadratically_many_parts(size, machines):
    jobs = jobs_of(generate("jpps-nested", jobs=size, machines=machines))
    schedule = explicit_jpps(jobs)
    assert size * (size - 1) <= parts(schedule) <= size**2
    assert math.ceil(schedule.value) == jpps_value(jobs, Jpps(size))


@pytest.mark.parametrize(("machines", "rounds"), [(7, 1), (7, 6), (14, 6)])
def test_stairs_have_rounds_times_machines_squared_parts(machines, rounds):
    jobs = jobs_of(generate("jpps-stairs", machines=machines, rounds=rounds))
    schedule = explicit_jpps(jobs)
    assert rounds * (machines - 1) * (machines - 2) <= parts(schedule) <= 3 * len(jobs) * machines**2
    assert math.ceil(schedule.value) == jpps_value(jobs, Jpps(len(jobs)))
