import numpy as np
import pytest

from instances.errors import InputError
from instances.generators.families import FAMILIES, RANGES, generate, parameters_of
from tests.oracles import optimum

RANDOM = [family for family in FAMILIES if not family.startswith("jpps")]


def rows(problem):
    return np.column_stack((problem.tasks.release, problem.tasks.duration, problem.tasks.tail)).tolist()


@pytest.mark.parametrize("family", RANDOM)
def test_the_seed_decides_the_instance(family):
    assert generate(family, seed=3) == generate(family, seed=3)
    assert generate(family, seed=3).tasks != generate(family, seed=4).tasks


@pytest.mark.parametrize("family", FAMILIES)
def test_the_ends_of_each_range_give_a_problem_or_a_refusal(family):
    made = 0
    for name in parameters_of(family):
        _, least, most = RANGES[name]
        for value in (least, 2) if name in ("jobs", "machines", "rounds", "resources") else (least, most):
            try:
                made += len(generate(family, **{name: value}).tasks) > 0
            except InputError as error:
                assert any(word in str(error) for word in ("walls", "stairs", "capacity", "limit"))
    assert made >= 2


def test_the_name_records_the_arguments():
    problem = generate("parallel", spread=2.0, jobs=np.int64(7), seed=5)
    assert (problem.name, problem.kind, len(problem.tasks)) == ("parallel-jobs7-spread2-seed5", "parallel", 7)


def test_uniform_instances_fill_carliers_ranges():
    tasks = generate("uniform", jobs=5000, spread=0.02).tasks
    assert [(times.min(), times.max()) for times in (tasks.release, tasks.duration, tasks.tail)] == [
        (1, 100),
        (1, 50),
        (1, 100),
    ]


def test_vakhanias_instances_have_due_dates():
    tasks = generate("vakhania", jobs=400, longest=100).tasks
    assert 19_000 < tasks.due.max() < 20_000 and 19_000 < tasks.release.max() < 20_000
    assert tasks.duration.max() == 100


def test_in_narrow_windows_every_job_is_nearly_critical():
    assert np.ptp(np.sum(rows(generate("windows", jobs=500, width=20)), axis=1)) == 20


def test_in_a_mix_the_short_jobs_are_the_urgent_ones():
    tasks = generate("mixed", jobs=90).tasks
    is_long, span = tasks.duration >= 50, tasks.release + tasks.tail
    assert is_long.sum() == 30 and tasks.duration[~is_long].max() == 10
    assert span[is_long].max() < span[~is_long].min()


def test_no_packing_fills_the_gaps_between_walls():
    problem = generate("walls", jobs=7, walls=2)
    first, second = rows(problem)[-2:]
    assert sum(first) == sum(second) and first[0] % 2 == 1
    assert optimum(problem) > problem.tasks.duration.sum()


def test_the_worst_cases_of_jpps_are_the_papers():
    assert rows(generate("jpps-nested", jobs=4, machines=2)) == [[0, 14, 0], [2, 10, 2], [4, 6, 4], [7, 2, 6]]
    stairs = rows(generate("jpps-stairs", machines=4, rounds=2))
    assert stairs == [[0, 15, 0], [1, 15, 0], [2, 15, 0], *[[3, 3, 18], [9, 3, 18]] * 2]


def test_each_job_of_a_shop_visits_every_machine():
    routes = generate("job-shop", jobs=6, machines=4).machine.reshape(6, 4)
    assert (np.sort(routes) == np.arange(4)).all() and len(np.unique(routes, axis=0)) > 1


def test_strength_runs_from_the_largest_demand_to_no_shortage():
    tight, loose = (generate("project", jobs=7, strength=strength) for strength in (0, 1))
    assert tight.capacity.tolist() == tight.demand.max(axis=1).tolist()
    end = loose.tasks.duration.copy()
    for before, after in loose.arcs:
        end[after] = max(end[after], end[before] + loose.tasks.duration[after])
    assert optimum(loose) == end.max() < optimum(tight)


@pytest.mark.parametrize("factor", [0.25, 0.5, 1])
def test_the_factor_is_the_share_of_resources_used(factor):
    demand = generate("project", jobs=2000, factor=factor).demand
    assert (demand > 0).mean() == pytest.approx(factor, abs=0.02)


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("flow", {}, "no family 'flow'; the families are uniform"),
        ("uniform", {"machines": 2}, "no parameter machines; it takes jobs, longest, spread"),
        ("uniform", {"jobs": 1.5}, "jobs must be a whole number from 1 to 2,000,000"),
        ("uniform", {"spread": float("nan")}, "spread must be a number"),
        ("uniform", {"seed": -1}, "seed must be"),
        ("uniform", {"jobs": 2_000_000, "spread": 10**12}, "times pass the limit"),
        ("job-shop", {"jobs": 10**6, "machines": 10**6}, "too many jobs"),
        ("cumulative", {"largest_demand": 11}, "passes the capacity"),
    ],
)
def test_bad_arguments_are_refused(family, arguments, message):
    with pytest.raises(InputError, match=message):
        generate(family, **arguments)
