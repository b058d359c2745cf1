"""Time-tabling: a task cannot run where the parts that others must run leave it no room.

A task whose latest start is before its earliest end must run between the two. A task is pushed past one
step of that profile at a time, and the reason names only a short stretch of the step, after Schutt,
Feydy, Stuckey and Wallace's pointwise explanations. O(n × steps) a resource.
"""

import numpy as np

from bnb.search.learning.trail import (
    BY_TIME_TABLING,
    DETAIL,
    SOURCE,
    VARIABLE,
    Literals,
    Trail,
    add,
    entry_of,
    must_pause,
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, order_of, sort_by
from instances.compiled.network import Adjacency, Resource, capacities, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class TimeTabling(Struct):
    tasks: Adjacency
    """For each resource, its tasks by decreasing demand."""
    demands: Adjacency
    capacity: Ints
    duration: Ints
    horizon: int
    time: Ints
    """Step k of the profile runs from time[k] to time[k + 1]."""
    load: Ints
    steps: int
    peak: int
    events: Adjacency
    """For each resource, the begins (2k) and ends (2k + 1) of the parts that its tasks must run."""
    moment: Ints
    change: Ints
    resume_at: int
    """After a pause, the position of the next task; else 0."""

    def __init__(self, resources: list[Resource], duration: Ints, horizon: int) -> None:
        self.tasks = Adjacency.of_lists([each.tasks[order_of(-each.demand)] for each in resources])
        self.demands = Adjacency.of_lists([np.sort(each.demand)[::-1] for each in resources])
        self.capacity = capacities(resources)
        self.duration, self.horizon = duration, horizon
        self.events = Adjacency.of_lists([np.arange(2 * len(each.tasks)) for each in resources])
        self.time, self.load, self.moment, self.change = ints(4, 2 * len(duration) + 2)


@jit
def time_table(rule: TimeTabling, trail: Trail, resource: int) -> bool:
    """If it pauses, the next call must be for the same resource, with no bound changed in between."""
    tasks, demands = linked(rule.tasks, resource), linked(rule.demands, resource)
    first, rule.resume_at = rule.resume_at, 0
    if first == 0:
        build_profile(rule, trail, resource)
    capacity, peak = rule.capacity[resource], rule.peak
    for position in range(first, len(tasks)):
        task, room = tasks[position], capacity - demands[position]
        if peak <= room:
            break
        if position > first and must_pause(trail):
            rule.resume_at = position
            break
        head, latest = trail.bound[2 * task], trail.room[task] - trail.bound[2 * task + 1]
        if head == latest and peak <= capacity:
            continue
        own = latest, head + rule.duration[task], demands[position]
        if not push_right(rule, trail, resource, task, room, own):
            return False
        if not push_left(rule, trail, resource, task, room, own):
            return False
    return True


@jit
def build_profile(rule: TimeTabling, trail: Trail, resource: int) -> None:
    """The events are nearly in order from the last time, so this is about O(n)."""
    tasks, demands = linked(rule.tasks, resource), linked(rule.demands, resource)
    events, moment, change = linked(rule.events, resource), rule.moment, rule.change
    for position, task in enumerate(tasks):
        begin, end = trail.room[task] - trail.bound[2 * task + 1], trail.bound[2 * task] + rule.duration[task]
        demand = demands[position] if begin < end else 0
        moment[2 * position], change[2 * position] = begin, demand
        moment[2 * position + 1], change[2 * position + 1] = end, -demand
    count = 0
    for position, event in enumerate(events):  # Those that change the load move to the front, in order.
        if change[event]:
            events[position], events[count], count = events[count], event, count + 1
    sort_by(events[:count], moment)
    step = load = peak = 0
    rule.time[0], rule.load[0] = -INFINITY, 0
    for event in events[:count]:
        step += moment[event] > rule.time[step]
        load += change[event]
        rule.time[step], rule.load[step] = moment[event], load
    for load in rule.load[: step + 1]:
        peak = max(peak, load)
    rule.steps, rule.peak, rule.time[step + 1] = step + 1, peak, INFINITY
    trail.work += 20 + 10 * len(tasks) + 4 * count


@jit
def step_at(rule: TimeTabling, time: int) -> int:
    step, count = 0, rule.steps
    while count > 1:
        half = count >> 1
        step += half if rule.time[step + half] <= time else 0
        count -= half
    return step


@jit
def is_blocked(rule: TimeTabling, step: int, room: int, own: tuple[int, int, int]) -> bool:
    """`own` is the begin, end and demand of the task's own part of the profile."""
    return rule.load[step] - (own[2] if own[0] <= rule.time[step] < own[1] else 0) > room


@jit
def push_right(
    rule: TimeTabling, trail: Trail, resource: int, task: int, room: int, own: tuple[int, int, int]
) -> bool:
    end = trail.bound[2 * task] + rule.duration[task]
    first = step = step_at(rule, trail.bound[2 * task])
    while rule.time[step] < end:
        if is_blocked(rule, step, room, own):
            head = rule.time[step + 1]
            if not raise_bound(trail, 2 * task, head, BY_TIME_TABLING, resource, min(head, end) - 1):
                return False
            end = head + rule.duration[task]
        step += 1
    trail.work += 8 + 2 * (step - first)
    return True


@jit
def push_left(
    rule: TimeTabling, trail: Trail, resource: int, task: int, room: int, own: tuple[int, int, int]
) -> bool:
    begin = own[0]
    last = step = step_at(rule, begin + rule.duration[task] - 1)
    while rule.time[step + 1] > begin:
        if is_blocked(rule, step, room, own):
            deadline = rule.time[step]
            moment = rule.horizon - max(deadline, begin) - 1
            if not raise_bound(
                trail, 2 * task + 1, rule.horizon - deadline, BY_TIME_TABLING, resource, moment
            ):
                return False
            begin = deadline - rule.duration[task]
        step -= 1
    trail.work += 8 + 2 * (last - step)
    return True


@jit
def explain_time_tabling(
    rule: TimeTabling, trail: Trail, position: int, value: int, reason: Literals
) -> None:
    """The task could not end by a moment, and others had to run from that moment until `value`."""
    entry = trail.entries[position]
    variable, resource, moment = entry[VARIABLE], entry[SOURCE], entry[DETAIL]
    tasks, demands = linked(rule.tasks, resource), linked(rule.demands, resource)
    until = max(value, moment + 1)
    add(reason, variable, moment + 1 - rule.duration[variable >> 1])
    room = rule.capacity[resource]
    for index, task in enumerate(tasks):
        if task == variable >> 1:
            room -= demands[index]
    trail.work += 4 * len(tasks)
    for index, task in enumerate(tasks):
        head, tail = 2 * task + (variable & 1), 2 * task + (variable & 1 ^ 1)
        least_head, least_tail = until - rule.duration[task], trail.room[task] - moment
        if head == variable or trail.bound[head] < least_head or trail.bound[tail] < least_tail:
            continue
        if max(entry_of(trail, head, least_head), entry_of(trail, tail, least_tail)) < position:
            add(reason, head, least_head)
            add(reason, tail, least_tail)
            room -= demands[index]
            if room < 0:
                return
