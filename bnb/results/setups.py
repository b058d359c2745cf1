"""The set-ups that a schedule needs."""

import numpy as np

from instances.model.arrays import Integers
from instances.model.problems import Problem


def neighbours(problem: Problem, start: Integers, machine: Integers) -> tuple[Integers, Integers]:
    """Tasks, and the next of each on its machine, in order of machine and start. Those of no duration have
    no neighbour."""
    order = np.lexsort((start, machine))
    order = order[problem.durations(machine)[order] > 0]
    is_pair = machine[order[:-1]] == machine[order[1:]]
    return order[:-1][is_pair], order[1:][is_pair]


def setups_before(problem: Problem, start: Integers, machine: Integers | None) -> Integers:
    """For each task, the time that its machine needs after the task before it."""
    times, setups = np.zeros_like(start), problem.machines.setups
    if setups and machine is not None:
        first, second = neighbours(problem, start, machine)
        times[second] = setups.between(machine[second], first, second)
    return times


def delayed_for_setups(problem: Problem, start: Integers, machine: Integers) -> Integers:
    """For jobs with no links: the same order on each machine, with starts put off as far as set-ups need."""
    first, second = neighbours(problem, start, machine)
    distance = problem.tasks.duration[first] + setups_before(problem, start, machine)[second]
    delayed = start.tolist()
    for earlier, later, least in zip(first.tolist(), second.tolist(), distance.tolist(), strict=True):
        delayed[later] = max(delayed[later], delayed[earlier] + least)
    return np.array(delayed, np.int64)
