"""Conflicts, the second stage, levels and replans on tiny plants, against all their schedules."""

import random

import attrs
import numpy as np
import pytest

import bnb
from bnb.planning import second_stage
from bnb.planning.conflicts import with_ties_of
from bnb.planning.relaxations import without
from instances.checker import check
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.editing import only, with_times
from instances.model.features import OF_PLANTS
from instances.model.limits import NEVER
from instances.model.modes import Modes
from instances.model.terms import TERMS
from tests import plants
from tests.oracles.small_plants import Schedules

pytestmark = pytest.mark.filterwarnings("ignore::bnb.InputNote")

SIZE, MOST_CHOICES, UNTIL, SEEDS = 3, 10, 30, range(25)


def with_downtime(problem, chance, until=None):
    """One more closed time on a machine or a pool, unless a task would then fit nowhere."""
    part = "machines" if problem.machines.count else "pools"
    owners, begin = getattr(problem, part), chance.randrange(12)
    calendars = list(owners.calendars or [Availability()] * (problem.machines.count or len(owners)))
    if not calendars:
        return problem
    own = calendars[which := chance.randrange(len(calendars))]
    calendars[which] = Availability(own.shifts, [*own.closed, (begin, until or begin + chance.randint(1, 5))])
    try:
        return attrs.evolve(problem, **{part: attrs.evolve(owners, calendars=calendars)})
    except bnb.InputError:
        return problem


def any_plant(chance):
    """Also with no numbered modes, or with no jobs, or with a calendar that closes for good."""
    while np.bincount((problem := plants.plant(chance, SIZE)).modes.task).prod() > MOST_CHOICES:
        pass
    modes, machines, form = problem.modes, problem.machines, chance.randrange(6)
    if form == 0 and machines.count:
        parts = {"setups": machines.setups, "machine_calendars": machines.calendars}
        simple = make_problem(problem.tasks, machines=machines.count, minimize=problem.minimize, **parts)
        problem = simple if simple.features & OF_PLANTS else problem
    if form == 1 and modes.machine.min() >= 0:
        modes = modes.take(np.unique(modes.task * machines.count + modes.machine, return_index=True)[1])
        modes = Modes(modes.task, modes.machine, modes.duration)
        problem = attrs.evolve(
            problem, tasks=attrs.evolve(problem.tasks, duration=modes.least_durations()), modes=modes
        )
    return with_downtime(problem, chance, NEVER) if chance.random() < 0.15 else problem


def is_feasible(problem):
    return len(Schedules(problem, UNTIL)) > 0 or solved(problem).objective is not None


def solved(problem, **keywords):
    result = bnb.solve(problem, **{"threads": 1} | keywords)
    assert result.status in ("optimal", "infeasible")
    assert str(result) and result.to_json()
    assert result.objective is None or not check(problem, *result.outcome.placement).faults
    return result


@pytest.mark.parametrize("seed", SEEDS)
def test_a_conflict_needs_each_job_and_all_that_it_says_would_help_does(seed):
    chance = random.Random(seed)
    problem = any_plant(chance)
    tasks, job, clock = problem.tasks, problem.job_of_task, problem.tasks.clock
    slack = np.array(chance.choices([0, 2, 4, 7, NEVER], k=SIZE))
    deadline = np.minimum(NEVER, tasks.release + tasks.duration + slack)
    problem = with_times(problem, deadline=deadline)
    if (conflict := solved(problem).reasons) is None:
        return
    blamed, excused = conflict.tasks, with_ties_of if problem.machines.setups else only
    assert conflict.is_minimal and not is_feasible(problem)
    loose = with_times(problem, deadline=np.where(np.isin(job, job[blamed]), deadline, NEVER))
    assert not is_feasible(loose if problem.machines.setups else only(problem, blamed))
    for rest in (blamed[job[blamed] != each] for each in set(job[blamed])):
        assert not len(rest) or is_feasible(excused(problem, rest))
    assert all(is_feasible(excused(without(problem, cause), blamed)) for cause in conflict.causes)
    if conflict.delay:
        later = clock.last_within(np.minimum(NEVER, clock.working_time(deadline) + conflict.delay - 1)) + 1
        assert is_feasible(with_times(problem, deadline=np.minimum(NEVER, later)))
    if conflict.elapsed_delay:
        assert is_feasible(with_times(problem, deadline=np.minimum(NEVER, deadline + conflict.elapsed_delay)))
    assert bool(conflict.delay or conflict.elapsed_delay) == is_feasible(with_times(problem, deadline=None))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_second_stage_has_the_fewest_late_jobs_and_then_the_least_lateness(seed):
    problem = attrs.evolve(any_plant(random.Random(seed)), minimize=None, weights=None)
    result, schedules = solved(problem, threads=1 + seed % 2), Schedules(problem, UNTIL)
    if result.objective is None:
        assert not len(schedules)
        return
    lateness = schedules.lateness()
    best = schedules.best(
        lateness.max(axis=0), (lateness > 0).sum(axis=0), np.maximum(0, lateness).sum(axis=0)
    )
    assert_as_good((result.objective, result.late_jobs, result.total_lateness), best, result)
    assert result.late_jobs_proved


def assert_as_good(values, best, result):
    assert values == best if result.outcome.start.max() < UNTIL else values <= best


@pytest.mark.parametrize("seed", SEEDS)
def test_each_level_is_the_best_among_those_that_are_best_before(seed):
    chance = random.Random(seed)
    problem = attrs.evolve(any_plant(chance), minimize=",".join(chance.sample(list(TERMS), 3)))
    result, schedules = solved(problem, threads=1 + seed % 2), Schedules(problem, UNTIL)
    if result.objective is None:
        assert not len(schedules)
        return
    best = schedules.best(*map(schedules.values, problem.levels))
    assert_as_good(problem.values(*result.outcome.placement), best, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replan_after_a_breakdown_keeps_begun_work_and_moves_the_fewest_jobs(seed, monkeypatch):
    chance = random.Random(seed)
    if seed % 2:  # The local search would hide the faults of the exact one.
        monkeypatch.setattr(second_stage, "lists", attrs.evolve(second_stage.lists, supports=frozenset()))
    before = any_plant(chance)
    if (old := solved(before, minimize=chance.choice(list(TERMS)))).objective is None:
        return
    problem, now = with_downtime(before, chance), chance.randrange(7)
    problem = attrs.evolve(problem, minimize=None) if chance.random() < 0.5 else problem
    job, (_, machine, mode), clock = problem.job_of_task, old.outcome.placement, problem.tasks.clock
    start, old_end = np.array(
        [[clock.instant_ticks(each[key]) for each in old.schedule] for key in ("start", "end")]
    )
    is_known = (job != chance.randrange(2 * SIZE)) | (job == 0)
    entries = [
        {key: each[key] for key in each if key != "lateness"}
        for each, known in zip(old.schedule, is_known, strict=True)
        if known
    ]

    def moved(starts, rows):
        has_rows = problem.machines.count or problem.modes
        return is_known[:, None] & (
            (starts != start[:, None]) | (bool(has_rows) & (rows != rows_of(machine, mode)[:, None]))
        )

    def rows_of(machine, mode):
        return problem.every_mode.rows_of(machine, mode)

    has_begun, schedules = is_known & (start < now), Schedules(problem, UNTIL)
    schedules.keep(
        np.where(has_begun[:, None], ~moved(schedules.start, schedules.row), schedules.start >= now).all(
            axis=0
        )
    )
    try:
        result = solved(problem, start=entries, now=clock.instant(now), threads=1 + seed % 3 // 2)
    except bnb.InputError as error:
        assert "work that has begun contradicts" in str(error) and not len(schedules), error
        return
    if result.objective is None:
        assert not len(schedules)
        return
    new = result.outcome.placement
    has_moved = moved(new.start[:, None], rows_of(*new[1:])[:, None])[:, 0]
    assert np.where(has_begun, ~has_moved, new.start >= now).all()
    assert len(result.moved) == len(set(job[has_moved]))
    ranks, values = [*map(schedules.values, problem.levels)], problem.values(*new)
    if problem.minimize is None:
        was_late = is_known & (clock.working_time(old_end) > problem.tasks.working_due)
        only_grew = (old_end == problem.ends(start, machine, mode))[is_known].all()
        tolerated = len(set(job[was_late])) * only_grew
        ranks.append(np.maximum(tolerated, (schedules.lateness() > 0).sum(axis=0)))
        values += (max(tolerated, result.late_jobs),)
    best = schedules.best(*ranks, schedules.by_job(moved(schedules.start, schedules.row)).sum(axis=0))
    assert_as_good((*values, len(result.moved)), best, result)
