"""The priced paths and the chronological search for sums on one stage, against plain dynamic programming."""

import itertools
import math

import numpy as np
import pytest

from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.methods import beam_passes, priced_paths
from bnb.solver.portfolios.sequencing_portfolio import chronological, is_for_sequencing, paths
from bnb.solver.race import Race
from bnb.solver.settings import Settings
from bnb.solver.solve import judge, run_for, solve_problem
from instances.model.constructor import make_problem
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks

TERMS = ("tardiness", "earliness", "late-jobs", "completion", "flow-time")


def random_stage(rng, size, longest, heaviest=4):
    """A random mix of all features, and its factor for each term. Small numbers make many ties."""
    machines = int(rng.choice([1, 1, 2, 3, 4]))
    span, parts = 1 + longest * size // (2 * machines), {"machines": machines}
    factors = dict.fromkeys(TERMS, 0)
    factors |= {str(term): int(rng.integers(1, 3)) for term in rng.choice(TERMS, rng.choice([1, 1, 2, 3]))}
    duration = rng.integers(rng.random() < 0.8, longest + 1, size)
    duration[rng.random(size) < 0.1] = 1
    if machines == 1 and rng.random() < 0.4:
        rows = [
            (ALL_MACHINES, *pair, rng.integers(longest)) for pair in itertools.product(range(3), repeat=2)
        ]
        initial = rng.integers(-1, 3, 1) if rng.random() < 0.5 else None
        parts["setups"] = Setups(rng.integers(-1, 3, size), tuple("abc"), rows, initial)
    release = rng.integers(0, span, size) * rng.integers(2) + rng.integers(2)
    due = release + rng.integers(-1, span, size)
    due[1:][rng.random(size - 1) < 0.1] = NEVER
    has_deadline = rng.random(size) < rng.choice([0, 0, 0.4])
    deadline = np.where(has_deadline, release + duration + rng.integers(0, span, size), NEVER)
    tasks = Tasks(duration, release=release, due=due, deadline=deadline)
    minimize = "+".join(f"{factor}*{term}" for term, factor in factors.items() if factor)
    weights = Weights(rng.integers(rng.integers(2), heaviest, size))
    return make_problem(tasks, minimize=minimize, weights=weights, **parts), factors


def least_cost(problem, factors):
    """By the least cost of each set of jobs on one machine, for each last job and each end."""
    tasks, setups, size = problem.tasks, problem.machines.setups, len(problem.tasks)
    end, machine = np.arange(problem.horizon + 1.0), np.array([0])

    def cost_of(job):
        lateness = (end - tasks.due[job]) * (tasks.due[job] != NEVER)
        terms = lateness.clip(0), (-lateness).clip(0), lateness > 0, end, end - tasks.release[job]
        cost = problem.weights.ticks[job] * sum(map(np.multiply, factors.values(), terms))
        deadline = NEVER if tasks.deadline is None else tasks.deadline[job]
        return np.where((end - tasks.duration[job] >= tasks.release[job]) & (end <= deadline), cost, math.inf)

    def setup(last, job):
        if last is None:
            return setups.at_first(machine, np.array([job]))[0] if setups else 0
        return setups.between(machine, np.array([last]), np.array([job]))[0]

    costs, jobs = list(map(cost_of, range(size))), np.flatnonzero(tasks.duration)
    by_end = [{None: 0 * end}] + [{} for _ in range(2 ** len(jobs) - 1)]
    for done, by_last in enumerate(by_end):
        for (last, before), (bit, job) in itertools.product(by_last.items(), enumerate(jobs)):
            if not done >> bit & 1:
                cost = np.append(np.full(setup(last, job) + tasks.duration[job], math.inf), before)[
                    : len(end)
                ]
                after, key = by_end[done | 1 << bit], job if setups else None
                after[key] = np.minimum(after.get(key, math.inf), np.minimum.accumulate(cost + costs[job]))
    least = alone = np.array([min(cost[-1] for cost in by_last.values()) for by_last in by_end])
    sets = np.arange(len(alone))
    for _ in range(problem.machines.count - 1):
        least = np.where(sets[:, None] & sets == sets, least[sets[:, None] ^ sets] + alone, math.inf).min(
            axis=1
        )
    return least[-1] + sum(costs[job].min() for job in range(size) if job not in jobs)


def value_found(problem, prices=True, under=math.inf, is_mirrored=False):
    """The least value under a limit, as the search from one end proves it once the prices are final."""
    race = race_for(problem)
    if under < math.inf:
        race.ceiling = race.lowered.lower_value(int(under) - 1) + 1
    for methods in (paths(race)[:prices], chronological(race)[-is_mirrored:][:1]):
        race.methods = methods
        while not race.is_decided() and race.work < 10**9 and race.give_turn(1000):
            pass
    assert race.lower == race.upper
    if not race.incumbent:
        return math.inf
    value, placement = race.lowered.lift_incumbent(*race.incumbent[:2])
    judge(problem, value, placement)
    return value


def race_for(problem):
    return Race(run_for(problem, Settings(threads=1), None, None), LoweredSums(problem))


def check_against_least_cost(problem, factors):
    optimum = least_cost(problem, factors)
    if not is_for_sequencing(race_for(problem)):
        return
    if not factors["earliness"] or problem.horizon < 60:
        assert value_found(problem, prices=False) == optimum
    for under, is_mirrored in itertools.product((optimum + 1, 1.2 * optimum + 3, math.inf), (False, True)):
        assert value_found(problem, under=under, is_mirrored=is_mirrored) == optimum


@pytest.mark.parametrize(
    ("longest", "heaviest", "cells"),
    [(2, 2, None), (6, 4, None), (6, 10**10, None), (30, 10, None), (30, 4, 200), (30, 4, 50)],
)
def test_each_method_keeps_the_optimum(longest, heaviest, cells, monkeypatch):
    """Few cells keep the clock coarse, and the narrowest beam loses labels even here."""
    monkeypatch.setattr(priced_paths, "MOST_CELLS", cells or priced_paths.MOST_CELLS)
    monkeypatch.setattr(beam_passes, "FIRST_WIDTH", 1)
    rng = np.random.default_rng([longest, heaviest, cells or 0])
    for _ in range(35):
        check_against_least_cost(*random_stage(rng, int(rng.integers(1, 8)), longest, heaviest))


@pytest.mark.parametrize("threads", [1, 2])
def test_the_portfolio_proves_the_optimum(threads):
    rng = np.random.default_rng(threads)
    for _ in range(15):
        problem, factors = random_stage(rng, 8, 10)
        outcome = solve_problem(problem, Settings(threads=threads, rules={"hold-back": threads == 1}))
        optimum = least_cost(problem, factors)
        assert (outcome.lower, outcome.upper) == ((None, None) if optimum == math.inf else (optimum, optimum))


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize("longest", [20, 10**9])
def test_many_jobs_end_in_smiths_order(longest, is_mirrored):
    duration, weight = np.random.default_rng(0).integers(
        1, [[longest], [10]], (2, 66 if longest < 99 else 14)
    )
    order = np.argsort(duration / weight)
    problem = make_problem(Tasks(duration), minimize="completion", weights=Weights(weight))
    assert value_found(problem, is_mirrored=is_mirrored) == weight[order] @ duration[order].cumsum()


def test_a_graph_with_no_room_for_its_links_leaves_the_search_its_prices(monkeypatch):
    monkeypatch.setattr(priced_paths, "MOST_ARCS", 40)
    rng = np.random.default_rng(0)
    for _ in range(10):
        check_against_least_cost(*random_stage(rng, 6, 6))


def test_prices_from_another_thread_prove_no_more_than_the_schedule_that_they_had_to_beat():
    """The search is in a turn that began before that schedule was found."""
    problem = make_problem(Tasks([4, 3, 4, 4, 6], due=[13, 2, 14, 8, 6]), minimize="tardiness")
    optimum, race = value_found(problem), race_for(problem)
    pricing, search = paths(race)[0], chronological(race)[0]
    pricing.ledger.upper, search.ledger.upper = optimum, optimum + 1
    for method in (pricing, search):
        method.ledger.work_limit = 10**7
        method.advance(method.state)
    assert search.ledger.lower == optimum
