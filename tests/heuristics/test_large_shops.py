"""The methods for large shops, each apart from all others."""

import itertools

import attrs
import numpy as np
import pytest
from hypothesis import given

import bnb
from bnb.solver.portfolios import shop_portfolio as shop
from tests import strategies
from tests.races import checked_value, race_for, work_alone


def rooted(problem):
    race = race_for(problem)
    race.holds_back = False
    shop.root(race)
    return race


@given(strategies.shops(10) | strategies.dated(strategies.shops(10)))
def test_looking_ahead_offers_only_valid_schedules(problem):
    race = rooted(problem)
    race.incumbent, race.lower, race.ceiling = None, 0, 10**9
    work_alone(race, shop.lookahead, 100_000)
    assert race.incumbent or problem.tasks.deadline is not None or not problem.tasks.duration.any()
    if race.incumbent:
        checked_value(race)


def test_a_machine_waits_for_a_long_job_that_is_on_its_way():
    race = rooted(bnb.job_shop([[(0, 1), (1, 1), (2, 20)], [(1, 10)]]))
    assert race.upper == 31
    work_alone(race, shop.lookahead, 10_000)
    assert checked_value(race) == 22


@pytest.mark.parametrize(
    ("family", "parameters"),
    [("job-shop", {}), ("job-shop", {"families": 4}), ("flexible-shop", {"families": 3})],
)
@pytest.mark.parametrize("threads", [1, 3])
def test_windows_improve_a_schedule_and_keep_it_valid(family, parameters, threads):
    race = rooted(bnb.generate(family, jobs=15, machines=12, **parameters))
    race.settings, first = attrs.evolve(race.settings, threads=threads), race.upper
    work_alone(race, shop.windows, 30_000_000)
    assert checked_value(race) < first


def test_a_shop_cut_from_a_full_schedule_is_put_together_again():
    """Long jobs with little slack, and too many pairs on each machine for all to have an order."""
    random, machines, length = np.random.default_rng(0), 40, 400_000
    cuts = [np.unique([0, length, *random.integers(length, size=150)]) for _ in range(machines)]
    pieces = sorted((a, b, machine) for machine, each in enumerate(cuts) for a, b in itertools.pairwise(each))
    jobs, ends = [], []
    for start, end, machine in pieces:
        free = [job for job in range(len(jobs)) if ends[job] <= start and jobs[job][-1][0] != machine]
        job = max(free, key=ends.__getitem__, default=len(jobs))
        if job == len(jobs):
            jobs, ends = [*jobs, []], [*ends, 0]
        jobs[job].append((machine, int(end - start)))
        ends[job] = end
    result = bnb.solve(bnb.job_shop(jobs), threads=1, node_limit=20_000)
    assert (result.status, result.objective, result.method) == ("optimal", length, "probing")
