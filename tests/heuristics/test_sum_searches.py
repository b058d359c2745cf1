"""The local searches for weighted sums, each alone, over random mixes of constraints and terms."""

import attrs
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bnb.solver.lowered_sums import LoweredSums
from bnb.solver.methods import cost_steps, sum_steps
from bnb.solver.race import Race
from bnb.solver.settings import Settings
from bnb.solver.solve import run_for
from instances.model.editing import with_times
from instances.model.jobs import Weights
from instances.model.limits import NEVER
from instances.model.terms import TERMS
from tests import strategies

SMALL = st.one_of(
    strategies.constrained(7),
    strategies.one_resource(7),
    strategies.shops(8),
    strategies.shops(6, no_idle=True),
    strategies.projects(7),
)


def with_sums(problem, random, terms=tuple(TERMS)):
    """With due dates, weights, two random levels, and perhaps initial set-ups."""
    job, size, setups = problem.job_of_task, len(problem.tasks), problem.machines.setups
    due = [random.randrange(20), *(random.choice([NEVER, random.randrange(-3, 30)]) for _ in range(size - 1))]
    weight = np.array([random.randrange(4) for _ in range(size)])[job]
    if setups and random.random() < 0.5:
        initial = np.array([random.randrange(-1, len(setups.names)) for _ in range(problem.machines.count)])
        machines = attrs.evolve(problem.machines, setups=attrs.evolve(setups, initial=initial))
        problem = attrs.evolve(problem, machines=machines)
    levels = [
        "+".join(f"{random.randrange(1, 4)}*{term}" for term in random.sample(terms, random.randrange(1, 3)))
        for _ in range(2)
    ]
    assume(levels[0] != levels[1])
    problem = with_times(problem, due=np.array(due), tail=None)
    return attrs.evolve(problem, minimize=",".join(levels), weights=Weights(weight))


def race_for(problem):
    return Race(run_for(problem, Settings(threads=1), None, None), LoweredSums(problem))


def checked(problem, race):
    value, placement = race.lowered.lift_incumbent(*race.incumbent[:2])
    race.run.judge(value, placement)
    return value, placement


def search_alone(problem, member, work, start=None):
    """The best value and schedule, or None. The checker sees the best after each turn."""
    race = race_for(problem)
    if start:
        race.offer(*race.lowered.lower_incumbent(start), "start")
    cost_steps.bound_by_heads(race)
    sum_steps.first_sum_list(race)
    race.admit([] if race.is_decided() else member(race) or [], share=1)
    while race.work < work and not race.is_decided() and race.give_turn(work // 10):
        if race.incumbent:
            checked(problem, race)
    return race.incumbent and checked(problem, race)


@pytest.mark.parametrize("member", [sum_steps.sum_lists, sum_steps.annealing, sum_steps.dispatching])
@settings(max_examples=300)
@given(strategies.dated(SMALL), strategies.CHANCE)
def test_values_agree_with_the_checker_and_ceilings_are_kept(member, problem, random):
    problem = with_sums(problem, random)
    assume(not problem.shortfall)
    if found := search_alone(problem, member, 200_000):
        value, start = found
        assert search_alone(attrs.evolve(problem, ceilings=(value,)), member, 200_000, start)
