"""Dispatching on one stage: the machine that is free first takes the waiting job of the highest priority.

The rules are the earliest due date, Moore and Hodgson's (1968), and the apparent tardiness cost (Vepsalainen
and Morton, 1987) with set-ups (Lee, Bhaskaran and Pinedo, 1997). With no haste, that is Smith's ratio.

The logarithm of the apparent cost rises at one rate for all jobs that have slack, and then stays. So each
family keeps two heaps, and a pass takes O(n (log n + families)).
"""

import math

import numpy as np

from heuristics.job_stage import JobStage
from heuristics.skew_heaps import SkewHeaps, with_item, without_top
from instances.compiled.heap import Heap, pop, push, replace_top
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, order_of
from instances.compiled.shop import modes_of, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import FloatGrid, Floats, Grid, Ints, ints

APPARENT_COST, DEADLINES_FIRST, DUE_DATE, DUE_DATE_LIST, MOORE_HODGSON = range(5)
"""DEADLINES_FIRST is APPARENT_COST among the other jobs. DUE_DATE_LIST waits for releases."""
SLACK, URGENT = range(2)
LEAST_PRICE = 1e-9
"""Stands in for a price of 0, which has no logarithm."""
VAST = 1e40
"""Divided by any time or price, it is still beyond every other priority."""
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
    free: Ints
    last: Ints
    """This and `free` go by machine."""
    heap: Heap
    priority: Floats
    """While a job has slack, that at time 0."""
    waiting: SkewHeaps
    top: Grid
    """This and the next go by SLACK or URGENT, then family."""
    top_priority: FloatGrid

    def __init__(self, stage: JobStage) -> None:
        size, jobs, families = len(stage.duration), stage.duration.nonzero()[0], len(stage.setups.time[0])
        self.stage, self.heap, self.priority = stage, Heap(size), np.zeros(size)
        self.by_release = jobs[order_of(stage.release[jobs])]
        self.by_due = jobs[order_of(stage.costs.due[jobs])]
        self.order, self.machine = ints(len(jobs)), ints(size)
        self.free, self.last = ints(2, stage.machines)
        self.waiting, self.top = SkewHeaps(size), np.full((2, families), NONE)
        self.top_priority = np.full((2, families), -math.inf)


@jit
def dispatch_by(state: Dispatcher, rule: int, haste: float, aversion: float) -> None:
    """A unit of slack lowers the logarithm of a job's apparent cost by `haste`, and a unit of set-up by
    `aversion`. Other rules take 0 for both."""
    stage, jobs = state.stage, state.by_release
    set_priorities(state, rule, haste)
    state.heap.size = released = time = machine = 0
    for each in range(stage.machines):
        state.free[each], state.last[each] = 0, len(stage.duration) + each
        if stage.is_pooled:
            push(state.heap, 0, each)
    for taken in range(len(jobs)):
        time = max(time, state.free[machine], stage.release[jobs[taken]])
        while released < len(jobs) and (rule == DUE_DATE_LIST or stage.release[jobs[released]] <= time):
            job = jobs[released]
            enqueue(state, SLACK if haste and not comes_first(stage, rule, job) else URGENT, job)
            released += 1
        state.order[taken] = take_best(state, machine, time, haste, aversion)
        machine = place(state, state.order[taken], machine)


@jit
def set_priorities(state: Dispatcher, rule: int, haste: float) -> None:
    stage = state.stage
    for job in range(len(stage.duration)):
        if comes_first(stage, rule, job):
            state.priority[job] = VAST / max(1, stage.deadline[job])
        elif rule in (APPARENT_COST, DEADLINES_FIRST):
            state.priority[job] = log_ratio(stage, job, False) - haste * last_start(stage, job)
        elif not is_dated(stage, job):
            state.priority[job] = last_priority(stage, job)
        else:
            state.priority[job] = -min(stage.deadline[job], stage.costs.due[job])
    if rule == MOORE_HODGSON:
        give_up_jobs(state)


@jit
def comes_first(stage: JobStage, rule: int, job: int) -> bool:
    return rule == DEADLINES_FIRST and stage.deadline[job] < INFINITY


@jit
def is_dated(stage: JobStage, job: int) -> bool:
    return stage.costs.tardy[0, job] + stage.costs.early[0, job] + stage.costs.late[0, job] > 0


@jit
def log_ratio(stage: JobStage, job: int, is_late: bool) -> float:
    """Of what is at stake in a job, to its duration."""
    costs = stage.costs
    price = costs.rate[0, job] + costs.tardy[0, job] + (0 if is_late else costs.late[0, job])
    return math.log(max(LEAST_PRICE, price) / max(1, stage.duration[job]))


@jit
def last_priority(stage: JobStage, job: int) -> float:
    """Among jobs that go by due dates: at its deadline, or else after all by its ratio."""
    has_deadline = stage.deadline[job] < INFINITY
    return -stage.deadline[job] if has_deadline else -VAST * math.exp(-log_ratio(stage, job, True))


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
            push(kept, int(-RATIO_STEPS * log_ratio(stage, job, False)), job)
            load += stage.duration[job]
            while kept.size and -(-load // stage.machines) > stage.costs.due[job]:
                dropped = pop(kept)
                load -= stage.duration[dropped]
                state.priority[dropped] = last_priority(stage, dropped)


@jit
def enqueue(state: Dispatcher, side: int, job: int) -> None:
    family = state.stage.setups.family[job]
    set_top(state, side, family, with_item(state.waiting, state.priority, state.top[side, family], job))


@jit
def set_top(state: Dispatcher, side: int, family: int, job: int) -> None:
    state.top[side, family] = job
    state.top_priority[side, family] = -math.inf if job == NONE else state.priority[job]


@jit
def take_best(state: Dispatcher, machine: int, time: int, haste: float, aversion: float) -> int:
    """A job whose slack has run out is overrated, so it changes heaps only once it seems the best."""
    stage, setups = state.stage, state.stage.setups
    setup_to = setups.time[setups.table[machine] + setups.family[state.last[machine]]]
    while True:
        highest, side, family = -math.inf, 0, 0
        for each_side, rise in ((SLACK, haste * time), (URGENT, 0.0)):
            for each, top_priority in enumerate(state.top_priority[each_side]):
                priority = top_priority + rise - aversion * setup_to[each]
                if priority > highest:
                    highest, side, family = priority, each_side, each
        job = state.top[side, family]
        set_top(state, side, family, without_top(state.waiting, state.priority, job))
        if side == URGENT or last_start(stage, job) >= time:
            return job
        state.priority[job] = log_ratio(stage, job, True)
        enqueue(state, URGENT, job)


@jit
def start_on(state: Dispatcher, job: int, machine: int) -> int:
    setup = setup_time(state.stage.setups, machine, state.last[machine], job)
    return max(state.free[machine] + setup, state.stage.release[job])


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
    state.machine[job] = machine
    if end <= stage.cutoff[job]:
        state.free[machine], state.last[machine] = end, job
    if stage.is_pooled:
        replace_top(state.heap, -state.free[machine], machine)
        return state.heap.item[0]
    for mode in modes_of(modes, job):
        if state.free[modes.machine[mode]] < state.free[machine]:
            machine = modes.machine[mode]
    return machine
