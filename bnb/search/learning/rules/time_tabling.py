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
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY
from instances.compiled.network import Links, Resource, capacities, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class TimeTabling(Struct):
    tasks: Links
    """For each resource, its tasks by decreasing demand."""
    demands: Links
    capacity: Ints
    duration: Ints
    horizon: int
    time: Ints
    """Step k of the profile runs from time[k] to time[k + 1]."""
    load: Ints
    steps: int

    def __init__(self, resources: list[Resource], duration: Ints, horizon: int) -> None:
        self.tasks = Links.of_lists([each.tasks[(-each.demand).argsort(kind="stable")] for each in resources])
        self.demands = Links.of_lists([np.sort(each.demand)[::-1] for each in resources])
        self.capacity = capacities(resources)
        self.duration, self.horizon = duration, horizon
        self.time, self.load = ints(2, 2 * len(duration) + 2)


@jit
def time_table(rule: TimeTabling, trail: Trail, resource: int) -> bool:
    tasks, demands, capacity = (
        linked(rule.tasks, resource),
        linked(rule.demands, resource),
        rule.capacity[resource],
    )
    peak = build_profile(rule, trail, resource)
    trail.work += 20 + len(tasks) * (10 + rule.steps // 2)
    for position, task in enumerate(tasks):
        room = capacity - demands[position]
        if peak <= room:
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
def build_profile(rule: TimeTabling, trail: Trail, resource: int) -> int:
    """Return the highest load."""
    demands, rule.steps = linked(rule.demands, resource), 1
    rule.time[0], rule.load[0] = -INFINITY, 0
    for position, task in enumerate(linked(rule.tasks, resource)):
        begin, end = trail.room[task] - trail.bound[2 * task + 1], trail.bound[2 * task] + rule.duration[task]
        if begin < end:
            add_change(rule, begin, demands[position])
            add_change(rule, end, -demands[position])
    load = peak = 0
    for step in range(rule.steps):
        load += rule.load[step]
        rule.load[step], peak = load, max(peak, load)
    rule.time[rule.steps] = INFINITY
    return peak


@jit
def add_change(rule: TimeTabling, time: int, change: int) -> None:
    step = step_at(rule, time)
    if rule.time[step] < time:
        step += 1
        for later in range(rule.steps, step, -1):
            rule.time[later], rule.load[later] = rule.time[later - 1], rule.load[later - 1]
        rule.time[step], rule.load[step], rule.steps = time, 0, rule.steps + 1
    rule.load[step] += change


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
    step = step_at(rule, trail.bound[2 * task])
    while rule.time[step] < end:
        if is_blocked(rule, step, room, own):
            head = rule.time[step + 1]
            if not raise_bound(trail, 2 * task, head, BY_TIME_TABLING, resource, min(head, end) - 1):
                return False
            end = head + rule.duration[task]
        step += 1
    return True


@jit
def push_left(
    rule: TimeTabling, trail: Trail, resource: int, task: int, room: int, own: tuple[int, int, int]
) -> bool:
    begin = own[0]
    step = step_at(rule, begin + rule.duration[task] - 1)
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
    return True


@jit
def explain_time_tabling(
    rule: TimeTabling, trail: Trail, position: int, value: int, reason: Literals
) -> None:
    """The task could not end by a moment, and others had to run from that moment until `value`."""
    entry = trail.entries[position]
    variable, resource, moment = entry[VARIABLE], entry[SOURCE], entry[DETAIL]
    tasks, demands, until = (
        linked(rule.tasks, resource),
        linked(rule.demands, resource),
        max(value, moment + 1),
    )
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
