"""Dispatching on one stage: the machine that is free first takes the waiting job of the highest priority.

The rules are the earliest due date, the earliest deadline, Moore and Hodgson's (1968), and the apparent
tardiness cost (Vepsalainen and Morton, 1987) with set-ups (Lee, Bhaskaran and Pinedo, 1997). With no
look-ahead that is Smith's ratio.

The logarithm of the apparent cost rises at one rate for all jobs that have slack, and then stays. So each
family keeps two heaps, and a pass takes O(n (log n + families)).
"""

import math

import numpy as np

from heuristics.job_stage import JobStage
from instances.compiled.heap import Heap, pop, push, replace_top
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, order_of
from instances.compiled.shop import modes_of, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Floats, Grid, Ints, ints

APPARENT_COST, DUE_DATE, DEADLINE, MOORE_HODGSON = range(4)
SLACK, URGENT = range(2)
LEAST_PRICE = 1e-9
"""Stands in for a price of 0, which has no logarithm."""
RATIO_STEPS = 2**32
"""Makes whole keys of the logarithms of ratios."""


class Dispatcher(Struct):
    stage: JobStage
    by_release: Ints
    """The jobs that take time."""
    by_due: Ints
    order: Ints
    """The result, with `machine`: the jobs as they were placed."""
    machine: Ints
    placed: int
    free: Ints
    last: Ints
    """This and `free` go by machine."""
    heap: Heap
    priority: Floats
    """While a job has slack, that at time 0."""
    growth: float
    """What a unit of time adds to it."""
    top: Grid
    """Of the skew heaps of the waiting jobs, by family, then SLACK or URGENT."""
    left: Ints
    right: Ints

    def __init__(self, stage: JobStage) -> None:
        size, jobs = len(stage.duration), stage.duration.nonzero()[0]
        self.stage, self.heap, self.priority = stage, Heap(size), np.zeros(size)
        self.by_release = jobs[order_of(stage.release[jobs])]
        self.order, self.by_due = ints(len(jobs)), jobs[order_of(stage.costs.due[jobs])]
        self.machine, self.left, self.right = ints(3, size)
        (self.free, self.last), self.top = (
            ints(2, stage.machines),
            np.full((len(stage.setups.time[0]), 2), NONE),
        )


@jit
def dispatch_by(state: Dispatcher, rule: int, growth: float, aversion: float, waits: bool) -> None:
    """A unit of slack lowers the logarithm of a job's apparent cost by `growth`, and a unit of set-up by
    `aversion`. A machine that `waits` also takes jobs that are not yet released."""
    stage, jobs, state.growth = state.stage, state.by_release, growth
    set_priorities(state, rule)
    state.heap.size = state.placed = released = taken = time = machine = 0
    for each in range(stage.machines):
        state.free[each], state.last[each] = 0, len(stage.duration) + each
        if stage.is_pooled:
            push(state.heap, 0, each)
    put_off = len(jobs)
    for taken in range(len(jobs)):
        time = max(time, state.free[machine], stage.release[jobs[taken]] * (not waits))
        while released < len(jobs) and (waits or stage.release[jobs[released]] <= time):
            enqueue(state, jobs[released], SLACK if growth else URGENT)
            released += 1
        job = take_best(state, machine, time, aversion)
        if is_lost(state, job, machine):
            put_off -= 1
            state.order[put_off] = job
        else:
            machine = place(state, job, machine)
    for job in state.order[put_off:]:
        machine = place(state, job, machine)


@jit
def set_priorities(state: Dispatcher, rule: int) -> None:
    stage, costs = state.stage, state.stage.costs
    for job in state.by_release:
        if rule == APPARENT_COST:
            state.priority[job] = log_ratio(stage, job) - state.growth * last_start(stage, job)
        elif rule == DEADLINE:
            state.priority[job] = -stage.deadline[job]
        else:
            state.priority[job] = -min(
                stage.deadline[job], costs.due[job] if is_dated(stage, job) else INFINITY
            )
    if rule == MOORE_HODGSON:
        give_up_jobs(state)


@jit
def is_dated(stage: JobStage, job: int) -> bool:
    return stage.costs.tardy[0, job] + stage.costs.early[0, job] + stage.costs.late[0, job] > 0


@jit
def log_ratio(stage: JobStage, job: int) -> float:
    price = stage.costs.rate[0, job] + stage.costs.tardy[0, job] + stage.costs.late[0, job]
    return math.log(max(LEAST_PRICE, price) / stage.duration[job])


@jit
def last_start(stage: JobStage, job: int) -> int:
    return min(stage.costs.due[job], stage.deadline[job]) - stage.duration[job]


@jit
def give_up_jobs(state: Dispatcher) -> None:
    """Go by due date on one machine as fast as all. While a job is late, drop that of the least ratio."""
    stage, kept = state.stage, state.heap
    kept.size = load = 0
    for job in state.by_due:
        if is_dated(stage, job):
            push(kept, int(-RATIO_STEPS * log_ratio(stage, job)), job)
            load += stage.duration[job]
            while kept.size and -(-load // stage.machines) > stage.costs.due[job]:
                dropped = pop(kept)
                load -= stage.duration[dropped]
                state.priority[dropped] = -stage.deadline[dropped]


@jit
def enqueue(state: Dispatcher, job: int, side: int) -> None:
    tops = state.top[state.stage.setups.family[job]]
    state.left[job] = state.right[job] = NONE
    tops[side] = meld(state, tops[side], job)


@jit
def dequeue(state: Dispatcher, family: int, side: int) -> int:
    job = state.top[family, side]
    state.top[family, side] = meld(state, state.left[job], state.right[job])
    return job


@jit
def meld(state: Dispatcher, one: int, other: int) -> int:
    root = parent = NONE
    while one != NONE or other != NONE:
        if one == NONE or (other != NONE and state.priority[other] > state.priority[one]):
            one, other = other, one
        if parent == NONE:
            root = one
        else:
            state.left[parent] = one
        if other == NONE:
            break
        parent, one = one, state.right[one]
        state.right[parent] = state.left[parent]
    return root


@jit
def take_best(state: Dispatcher, machine: int, time: int, aversion: float) -> int:
    stage, highest, best_family, best_side = state.stage, -math.inf, 0, 0
    for family in range(len(state.top)):
        tops = state.top[family]
        while tops[SLACK] != NONE and last_start(stage, tops[SLACK]) <= time:
            job = dequeue(state, family, SLACK)
            state.priority[job] = log_ratio(stage, job)
            enqueue(state, job, URGENT)
        for side, job in enumerate(tops):
            if job != NONE:
                priority = state.priority[job] + state.growth * time * (side == SLACK)
                priority -= aversion * setup_time(stage.setups, machine, state.last[machine], job)
                if priority > highest:
                    highest, best_family, best_side = priority, family, side
    return dequeue(state, best_family, best_side)


@jit
def start_on(state: Dispatcher, job: int, machine: int) -> int:
    setup = setup_time(state.stage.setups, machine, state.last[machine], job)
    return max(state.free[machine] + setup, state.stage.release[job])


@jit
def is_lost(state: Dispatcher, job: int, machine: int) -> bool:
    """Whether the job would be late, and costs no more for coming last."""
    stage, costs = state.stage, state.stage.costs
    if not costs.late[0, job] or costs.rate[0, job] or costs.tardy[0, job] or stage.deadline[job] < INFINITY:
        return False
    return start_on(state, job, machine) + stage.duration[job] > costs.due[job]


@jit
def place(state: Dispatcher, job: int, machine: int) -> int:
    """Put a job where it ends first. `machine` is free first, and the one that is so next is returned."""
    stage, modes = state.stage, state.stage.modes
    end = start_on(state, job, machine) + stage.duration[job] if stage.is_pooled else INFINITY
    if not stage.is_pooled:
        for mode in modes_of(modes, job):
            there = start_on(state, job, modes.machine[mode]) + modes.duration[mode]
            if there < end:
                end, machine = there, modes.machine[mode]
    state.order[state.placed], state.machine[job] = job, machine
    state.free[machine], state.last[machine], state.placed = end, job, state.placed + 1
    if stage.is_pooled:
        replace_top(state.heap, -end, machine)
        return state.heap.item[0]
    for mode in modes_of(modes, job):
        if state.free[modes.machine[mode]] < state.free[machine]:
            machine = modes.machine[mode]
    return machine
