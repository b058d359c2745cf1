"""The judge of schedules. It shares no code with the searches, and every answer passes through it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from instances.errors import InputError
from instances.model.arrays import Integers
from instances.model.problems import Problem
from instances.model.tasks import NEVER


class Verdict(NamedTuple):
    value: int
    """The largest start + duration + tail, in ticks, over the tasks that count for the objective."""
    faults: tuple[str, ...]
    """A sentence for each broken constraint."""


def check(problem: Problem, start: Integers, machine: Integers | None = None) -> Verdict:
    """Judge the starts, in ticks. Also judge the machines (from 0) if they are given."""
    tasks = problem.tasks
    if start.shape != tasks.duration.shape:
        raise InputError(f"the schedule has {start.size} starts for {len(tasks)} tasks")
    if start[start.argmax()] >= NEVER:
        raise InputError(f"the start of {problem.mention(int(start.argmax()))} passes the limit of 2^62")
    end = start + tasks.duration
    finish = end + tasks.tail if tasks.due is None else (end + tasks.tail)[tasks.due != NEVER]
    faults = (*untimely(problem, start, end), *broken_sharing(problem, start, end, machine))
    return Verdict(int(finish[finish.argmax()]), faults)


def where(condition: np.ndarray) -> list[int]:
    return condition.nonzero()[0].tolist()


def untimely(problem: Problem, start: Integers, end: Integers) -> Iterator[str]:
    tasks, at, who = problem.tasks, problem.tasks.clock.instant, problem.mention
    for task in where(start < tasks.release):
        yield f"{who(task)} starts at {at(start[task])}, before its release at {at(tasks.release[task])}"
    if tasks.deadline is not None:
        for task in where((end > tasks.deadline) & (tasks.deadline != NEVER)):
            yield f"{who(task)} ends at {at(end[task])}, after its deadline at {at(tasks.deadline[task])}"
    before, after = problem.arcs.T
    for first, second in problem.arcs[end[before] > start[after]].tolist() if len(before) else ():
        yield f"{who(second)} starts at {at(start[second])}, before {who(first)} ends at {at(end[first])}"


def broken_sharing(
    problem: Problem, start: Integers, end: Integers, machine: Integers | None
) -> Iterator[str]:
    machines, pools, who, label = problem.machines, problem.pools, problem.mention, problem.machines.label
    for pool, capacity in enumerate(pools.capacity.tolist()):
        resource = f"resource {pools.names[pool]}" if pools.names else "the resource"
        yield from overloads(problem, start, end, pools.demand[pool], capacity, resource)
    if machines.options is not None:
        needed = machines.options.machine
        machine = needed if machine is None else machine
        for task in where(machine != needed):
            yield f"{who(task)} is on machine {label(machine[task])}, but needs {label(needed[task])}"
        yield from clashes(problem, start, end, needed)
    elif machine is None and machines.count > 1:
        yield from overloads(problem, start, end, np.ones_like(start), machines.count, "the resource")
    elif machines.count:
        machine = np.zeros_like(start) if machine is None else machine
        for task in where(machine.view(np.uint64) >= machines.count):
            yield f"{who(task)} is on machine {label(machine[task])} of {machines.count}"
        yield from clashes(problem, start, end, machine)


def clashes(problem: Problem, start: Integers, end: Integers, machine: Integers) -> Iterator[str]:
    """Tasks that overlap on a machine, and in a no-idle shop, tasks with a gap between them."""
    at, who = problem.tasks.clock.instant, problem.mention
    order, has_several = start.argsort(), np.count_nonzero(machine) > 0
    if has_several:
        order = order[machine[order].argsort(kind="stable")]
    if np.count_nonzero(problem.tasks.duration) < len(order):
        order = order[problem.tasks.duration[order] > 0]
    first, second = order[:-1], order[1:]
    same_machine = machine[first] == machine[second] if has_several else True
    gap = start[second] - end[first]
    for pair in where(same_machine & (gap < 0)):
        earlier, position = first[pair], pair + 1
        while position < len(order) and machine[order[position]] == machine[earlier]:
            later, position = order[position], position + 1
            if start[later] >= end[earlier]:
                break
            yield f"{who(earlier)} and {who(later)} share a machine at {at(start[later])}"
            if position < len(order) and end[later] >= end[earlier]:
                break  # Whatever else overlaps the earlier task is reported with the later one.
    if problem.machines.no_idle:
        for pair in where(same_machine & (gap > 0)):
            earlier, later = first[pair], second[pair]
            label = problem.machines.label(machine[earlier])
            since, until = at(end[earlier]), at(start[later])
            yield f"machine {label} is idle from {since} until {who(later)} starts at {until}"


def overloads(
    problem: Problem, start: Integers, end: Integers, demand: Integers, capacity: int, resource: str
) -> Iterator[str]:
    """Each start that takes a resource beyond its capacity."""
    taken = demand * (end > start)
    events = np.concatenate((end, start)).argsort(kind="stable")  # At equal times, ends come first.
    load = np.concatenate((-taken, taken))[events].cumsum()
    for position in where(load > capacity):
        task = int(events[position]) - len(start)
        if task >= 0 and taken[task]:
            who, time = problem.mention(task), problem.tasks.clock.instant(start[task])
            yield f"{who} starts at {time} and takes {resource} to {load[position]} of {capacity}"
