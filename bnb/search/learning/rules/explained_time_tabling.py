"""Time-tabling: a task cannot run where the parts that others must run leave it no room.

A task whose latest start is before its earliest end must run between the two, and takes what the modes that
it has left take at least. It loses any mode for which that stretch has no room. A task is pushed past one
step of that profile at a time, and the reason names only a short stretch of the step, after Schutt, Feydy,
Stuckey and Wallace's pointwise explanations. O(n × steps) a resource.
"""

import numpy as np

from bnb.search.learning.formula import Formula
from bnb.search.learning.ladders import (
    Ladders,
    amount_at,
    amount_now,
    open_rung_above,
    rung_before,
    rungs_of,
    users_of,
)
from bnb.search.learning.trail import (
    BY_TIME_TABLING,
    DETAIL,
    SOURCE,
    VARIABLE,
    Literals,
    Trail,
    add,
    bound_before,
    bounds_of,
    entry_of,
    must_pause,
    raise_bound,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, sort_by
from instances.compiled.network import Adjacency, linked
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class TimeTabling(Struct):
    ladders: Ladders
    end: Ints
    """By task: the point with which it ends."""
    duration: Ints
    demand: Ints
    """By user, as in the profile."""
    true: int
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

    def __init__(self, formula: Formula, horizon: int) -> None:
        self.ladders = Ladders(formula.tabled)
        self.end, self.duration = formula.timeline.end, formula.timeline.duration
        self.demand, self.true, self.horizon = self.ladders.least.copy(), formula.true, horizon
        self.events = Adjacency.of_lists([np.arange(2 * len(each.least.tasks)) for each in formula.tabled])
        self.time, self.load, self.moment, self.change = ints(4, 2 * len(self.end) + 2)


@jit
def time_table(rule: TimeTabling, trail: Trail, resource: int) -> bool:
    """If it pauses, the next call must be for the same resource, with no bound changed in between."""
    ladders, first, rule.resume_at = rule.ladders, rule.resume_at, 0
    if first == 0:
        build_profile(rule, trail, resource)
    capacity, peak, base = ladders.capacity[resource], rule.peak, ladders.first_user[resource]
    for position in range(first, ladders.first_user[resource + 1] - base):
        user = base + position
        task, demand, greatest = ladders.task[user], rule.demand[user], ladders.greatest[user]
        if peak + greatest <= capacity:
            break
        if position > first and must_pause(trail):
            rule.resume_at = position
            break
        own, room = (rule.moment[2 * position], rule.moment[2 * position + 1], demand), capacity - demand
        if demand < greatest and own[0] < own[1] and not limit_demand(rule, trail, resource, user, own):
            return False
        if (
            peak <= room
            or not demand
            or (own[0] == trail.bound[2 * task] and peak <= capacity and rule.end[task] == task)
        ):
            continue
        if not push_right(rule, trail, resource, task, room, own):
            return False
        if not push_left(rule, trail, resource, task, room, own):
            return False
    return True


@jit
def build_profile(rule: TimeTabling, trail: Trail, resource: int) -> None:
    """The events are nearly in order from the last time, so this is about O(n)."""
    ladders, events, moment, change = rule.ladders, linked(rule.events, resource), rule.moment, rule.change
    users = users_of(ladders, resource)
    for user in users if len(ladders.flag) else range(0):
        rule.demand[user] = amount_now(ladders, trail, user)
    for position, user in enumerate(users):
        task = ladders.task[user]
        begin = trail.room[task] - trail.bound[2 * task + 1]
        end = trail.bound[2 * rule.end[task]] + rule.duration[task]
        demand = rule.demand[user] if begin < end else 0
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
    trail.work += 20 + 10 * len(users) + 4 * count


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
    end = own[1]
    first = step = step_at(rule, trail.bound[2 * task])
    while rule.time[step] < end:
        if is_blocked(rule, step, room, own):
            head = rule.time[step + 1]
            if not raise_bound(trail, 2 * task, head, BY_TIME_TABLING, resource, min(head, end) - 1):
                return False
            end = max(end, head + rule.duration[task])
        step += 1
    trail.work += 8 + 2 * (step - first)
    return True


@jit
def push_left(
    rule: TimeTabling, trail: Trail, resource: int, task: int, room: int, own: tuple[int, int, int]
) -> bool:
    begin, tail = own[0], 2 * rule.end[task] + 1
    last = step = step_at(rule, rule.horizon - trail.bound[tail] - 1)
    while rule.time[step + 1] > begin:
        if is_blocked(rule, step, room, own):
            deadline = rule.time[step]
            moment = rule.horizon - max(deadline, begin) - 1
            if not raise_bound(trail, tail, rule.horizon - deadline, BY_TIME_TABLING, resource, moment):
                return False
            begin = min(begin, deadline - rule.duration[task])
        step -= 1
    trail.work += 8 + 2 * (last - step)
    return True


@jit
def limit_demand(
    rule: TimeTabling, trail: Trail, resource: int, user: int, own: tuple[int, int, int]
) -> bool:
    first = fullest = step = step_at(rule, own[0])
    while rule.time[step] < own[1]:
        fullest, step = step if rule.load[step] > rule.load[fullest] else fullest, step + 1
    trail.work += 12 + 2 * (step - first)
    rung = open_rung_above(
        rule.ladders, trail, user, rule.ladders.capacity[resource] - rule.load[fullest] + own[2]
    )
    moment = (max(own[0], rule.time[fullest]) + min(own[1], rule.time[fullest + 1]) - 1) >> 1
    return rung == NONE or raise_bound(
        trail, rule.ladders.flag[rung] ^ 1, 1, BY_TIME_TABLING, resource, moment
    )


@jit
def explain_time_tabling(
    rule: TimeTabling, trail: Trail, position: int, value: int, reason: Literals
) -> None:
    """The task could not end by a moment, and others had to run from that moment until `value`. If it lost
    modes instead, all had to run at that moment."""
    ladders, entry = rule.ladders, trail.entries[position]
    variable, resource, moment = entry[VARIABLE], entry[SOURCE], entry[DETAIL]
    side, until = (variable & 1, max(value, moment + 1)) if variable < rule.true else (0, moment + 1)
    own, demand = explain_own_part(rule, trail, position, reason)
    room = ladders.capacity[resource] - demand
    trail.work += 4 * len(users_of(ladders, resource))
    for user in users_of(ladders, resource):
        task = ladders.task[user]
        on_start, head = bounds_of(rule.end, task, side)
        tail, least_head, least_tail = on_start ^ 1, until - rule.duration[task], trail.room[task] - moment
        if user == own or trail.bound[head] < least_head or trail.bound[tail] < least_tail:
            continue
        rung = rung_before(ladders, trail, user, position)
        demand = amount_at(ladders, user, rung)
        if demand and max(entry_of(trail, head, least_head), entry_of(trail, tail, least_tail)) < position:
            add(reason, head, least_head)
            add(reason, tail, least_tail)
            add_rung(ladders, user, min(demand, room + 1), reason)
            room -= demand
            if room < 0:
                return


@jit
def add_rung(ladders: Ladders, user: int, amount: int, reason: Literals) -> None:
    """The lowest by which a user takes so much, if it needs one for that."""
    for rung in rungs_of(ladders, user) if ladders.least[user] < amount else range(0):
        if ladders.amount[rung] >= amount:
            add(reason, ladders.flag[rung], 1)
            return


@jit
def explain_own_part(rule: TimeTabling, trail: Trail, position: int, reason: Literals) -> tuple[int, int]:
    """Add what an entry assumed of its own task. Return that user, and the demand for which it had no
    room."""
    ladders, entry = rule.ladders, trail.entries[position]
    variable, moment = entry[VARIABLE], entry[DETAIL]
    for user in users_of(ladders, entry[SOURCE]):
        task = ladders.task[user]
        on_start, on_end = bounds_of(rule.end, task, variable & 1)
        if on_start == variable:
            least = moment + 1 - rule.duration[task]
            is_by_end = on_end != variable and bound_before(trail, on_end, position) >= least
            add(reason, on_end if is_by_end else variable, least)
            demand = amount_at(ladders, user, rung_before(ladders, trail, user, position))
            add_rung(ladders, user, demand, reason)
            return user, demand
        for rung in rungs_of(ladders, user) if variable >= rule.true else range(0):
            if ladders.flag[rung] == variable ^ 1:
                add(reason, 2 * rule.end[task], moment + 1 - rule.duration[task])
                add(reason, 2 * task + 1, trail.room[task] - moment)
                return user, ladders.amount[rung]
    return NONE, 0
