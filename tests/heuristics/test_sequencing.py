"""First schedules and the local search for sums on one stage, against the checker and brute force."""

import itertools
import math

import attrs
import numpy as np
import pytest

from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.methods.sequence_steps import first_sequences, sequences
from bnb.solver.race import Race
from bnb.solver.settings import Settings
from bnb.solver.solve import judge, run_for
from instances.model.constructor import make_problem
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks

TERMS = ("tardiness", "earliness", "late-jobs", "completion", "flow-time", "setup-time")


def random_stage(rng, size, least_duration=0):
    """A random mix of all features, and its factor for each term."""
    machines, span = int(rng.integers(1, 4)), 2 * size
    factors = dict.fromkeys(TERMS, 0)
    factors |= {str(term): int(rng.integers(1, 4)) for term in rng.choice(TERMS, rng.integers(1, 4))}
    duration, parts = rng.integers(least_duration, 7, size), {"machines": machines}
    if rng.random() < 0.4:
        may_use = (rng.random((size, machines)) < 0.5) | (
            rng.integers(machines, size=(size, 1)) == np.arange(machines)
        )
        task, machine = may_use.nonzero()
        modes = Modes(task, machine, duration[task] + (duration[task] > 0) * rng.integers(0, 3, len(task)))
        duration = modes.least_durations()
        parts = {"job": range(size), "machine": modes, "machine_labels": tuple(range(machines))}
    if rng.random() < 0.5:
        tables = (ALL_MACHINES, 0)[: rng.integers(1, 3)]
        rows = [(*row, rng.integers(5)) for row in itertools.product(tables, range(3), range(3))]
        initial = rng.integers(-1, 3, machines) if rng.random() < 0.5 else None
        parts["setups"] = Setups(rng.integers(-1, 3, size), tuple("abc"), rows, initial)
    release = rng.integers(0, span, size) * rng.integers(2)
    due = np.where(
        rng.random(size) < 0.1 * np.sign(np.arange(size)), NEVER, release + rng.integers(-2, span, size)
    )
    deadline = np.where(
        rng.random(size) < 0.3 * rng.integers(2), release + rng.integers(6, 8 + span, size), NEVER
    )
    minimize = "+".join(f"{factor}*{term}" for term, factor in factors.items() if factor)
    tasks, weights = (
        Tasks(duration, release=release, due=due, deadline=deadline),
        Weights(rng.integers(0, 5, size)),
    )
    return make_problem(tasks, minimize=minimize, weights=weights, **parts), factors


def brute_force(problem, factors):
    """Every order of every set of jobs on every machine, each with every choice of ends."""
    tasks, setups, size = problem.tasks, problem.machines.setups, len(problem.tasks)
    end = np.arange(problem.horizon + 1.0)

    def cost_of(job, duration):
        lateness = (end - tasks.due[job]) * (tasks.due[job] != NEVER)
        terms = lateness.clip(0), (-lateness).clip(0), lateness > 0, end, end - tasks.release[job], 0
        cost = problem.weights.ticks[job] * sum(map(np.multiply, factors.values(), terms))
        deadline = NEVER if tasks.deadline is None else tasks.deadline[job]
        return np.where((end - duration >= tasks.release[job]) & (end <= deadline), cost, math.inf)

    def extend(machine, order, by_end):
        key = machine, frozenset(order)
        least[key] = min(least.get(key, math.inf), by_end[-1])
        on = np.array([machine])
        for job in set(jobs) - set(order):
            if problem.modes and problem.modes.rows_of(np.full(size, machine))[job] < 0:
                continue
            setup, duration, after = 0, problem.durations(np.full(size, machine))[job], np.array([job])
            if setups:
                [setup] = setups.between(on, order[-1:], after) if order else setups.at_first(on, after)
            before = np.append(np.full(setup + duration, math.inf), by_end)[: len(end)]
            cost = before + costs[job, duration] + factors["setup-time"] * setup
            extend(machine, [*order, job], np.minimum.accumulate(cost))

    jobs, machines, least = tasks.duration.nonzero()[0], range(problem.machines.count), {}
    costs = {
        (job, more): cost_of(job, more) for job in range(size) for more in tasks.duration[job] + range(3)
    }
    for machine in machines:
        extend(machine, [], np.zeros_like(end))
    return sum(costs[job, 0].min() for job in range(size) if job not in jobs) + min(
        sum(
            least.get((machine, frozenset(jobs[np.equal(choice, machine)])), math.inf) for machine in machines
        )
        for choice in itertools.product(machines, repeat=len(jobs))
    )


def race_for(problem):
    return Race(run_for(problem, Settings(threads=1), None, None), LoweredSums(problem))


def checked_value(race):
    if race.incumbent is None:
        return math.inf
    value, placement = race.lowered.lift_incumbent(*race.incumbent[:2])
    judge(race.lowered.stated, value, placement)
    return value


def search(race, work, enough=-math.inf):
    """The value after so much work, with each new schedule checked."""
    race.admit(sequences(race), 1)
    while race.work < work and checked_value(race) > enough and race.give_turn(work // 20):
        pass
    return checked_value(race)


@pytest.mark.parametrize("seed", range(10))
def test_tiny_instances_reach_the_optimum(seed):
    rng = np.random.default_rng(seed)
    for _ in range(12):
        problem, factors = random_stage(rng, rng.integers(1, 6))
        race, optimum = race_for(problem), brute_force(problem, factors)
        first_sequences(race)
        assert search(race, 10**7, optimum) == optimum


@pytest.mark.parametrize("size", [20, 150, 1500])
def test_the_checker_agrees_with_every_value(size):
    rng = np.random.default_rng(size)
    for _ in range(20):
        race = race_for(random_stage(rng, size)[0])
        first_sequences(race)
        assert checked_value(race) >= search(race, 5 * 10**6)


def test_a_later_level_keeps_the_ceilings():
    rng, improved = np.random.default_rng(0), 0
    for _ in range(20):
        levels = rng.choice(TERMS[:-1], 3, replace=False)
        problem, best = attrs.evolve(random_stage(rng, 10)[0], minimize=",".join(levels)), None
        for level in range(3):
            race = race_for(problem)
            if best:
                race.offer(*race.lowered.lower_incumbent(best), "start")
            first_sequences(race)
            before, value = checked_value(race), search(race, 10**6)
            if value == math.inf:
                break
            improved += level > 0 and value < before
            best = race.lowered.lift_schedule(race.start)
            problem = attrs.evolve(problem, ceilings=(*problem.ceilings, value)[:2])
    assert improved > 3


def order_book(size, machines, minimize, weights, longest=100):
    rng = np.random.default_rng(size)
    duration = rng.integers(1, longest, size)
    due = rng.integers(0, duration.sum() // machines, size)
    return make_problem(
        Tasks(duration, due=due), machines=machines, minimize=minimize, weights=Weights(weights)
    )


def first_value(problem):
    first_sequences(race := race_for(problem))
    return checked_value(race)


@pytest.mark.parametrize("machines", [1, 4])
def test_the_first_schedule_is_as_good_as_the_usual_rules(machines):
    weight = np.random.default_rng(0).integers(1, 10, 250)
    problem = order_book(250, machines, "tardiness", weight, longest=10**6)
    duration, due = problem.tasks.duration, problem.tasks.due
    for priority in (
        lambda time: -due,
        lambda time: weight / duration,
        lambda time: weight / duration * np.exp(-(due - duration - time).clip(0) / (2 * duration.mean())),
    ):
        free, end = np.zeros(machines, int), np.zeros_like(due)
        while not end.all():
            job = np.where(end, -math.inf, priority(free.min())).argmax()
            end[job] = free[free.argmin()] = free.min() + duration[job]
        assert first_value(problem) <= weight @ (end - due).clip(0)


def test_the_first_schedule_has_the_fewest_late_jobs_on_one_machine():
    problem = order_book(80, 1, "late-jobs", np.ones(80, int))
    least_load = np.append(0, np.full(80, math.inf))  # By the number of jobs on time.
    for due, duration in sorted(zip(problem.tasks.due, problem.tasks.duration, strict=True)):
        load = least_load[:-1] + duration
        least_load[1:] = np.minimum(least_load[1:], np.where(load <= due, load, math.inf))
    assert first_value(problem) == np.isinf(least_load).sum()


@pytest.mark.parametrize("minimize", ["tardiness", "earliness+tardiness", "late-jobs"])
def test_values_near_the_limit_are_exact(minimize):
    race = race_for(order_book(30, 2, minimize, np.arange(30) * 1009 + 1, longest=10**10))
    first_sequences(race)
    assert checked_value(race) >= search(race, 10**6)


def test_the_search_goes_on_from_a_better_schedule():
    problem = order_book(300, 3, "tardiness", np.arange(300) % 9 + 1)
    ahead, race = race_for(problem), race_for(problem)
    first_sequences(ahead)
    first_sequences(race)
    [method] = sequences(race)
    race.admit([method], 1)
    search(ahead, 10**7)
    race.offer(*ahead.incumbent)
    race.give_turn(1)
    assert method.state.line.cost.sum() <= ahead.upper
