"""Dense schedules of an open shop, drawn at random: no machine waits while a job that needs it is free.

Of the operations that can start soonest, the one goes first whose job and machine have the most work left,
give or take some noise. Large open shops are nearly always closed by one of the first few. O(n²) a schedule.
"""

import numpy as np

from instances.compiled.chance import Chance, fraction
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.shop import Shop, modes_of, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

NOISE = 2
"""In mean durations."""


class Dense(Struct):
    ledger: Ledger
    shop: Shop
    chance: Chance
    noise: float
    schedule: Ints
    value: int
    waiting: Ints
    count: int
    """Of the operations still waiting."""
    job_free: Ints
    job_work: Ints
    machine_free: Ints
    machine_work: Ints
    """Each operation counts on its fastest machine."""
    last: Ints

    def __init__(self, shop: Shop, seed: int) -> None:
        self.shop, self.chance, self.noise = shop, Chance(seed), NOISE * float(shop.duration.mean())
        self.schedule, self.waiting = shop.modes.schedule_of(shop.head[0]), np.arange(len(shop.duration))
        self.ledger = Ledger(len(self.schedule))
        self.job_free, self.job_work = ints(2, int(shop.open_job.max()) + 1)
        self.machine_free, self.machine_work, self.last = ints(3, shop.modes.machines)


@jit
def draw_dense(state: Dense) -> None:
    while may_continue(state.ledger):
        if not state.count:
            begin(state)
        state.ledger.work += 30 + 4 * state.count
        position, mode, start = most_pressing(state)
        if not place(state, position, mode, start):
            state.count = 0
        elif not state.count:
            offer(state.ledger, state.schedule, state.value)


@jit
def begin(state: Dense) -> None:
    shop, state.count, state.value = state.shop, len(state.waiting), 0
    for each in (state.job_free, state.job_work, state.machine_free, state.machine_work):
        each[:] = 0
    state.last[:] = NONE
    for operation in state.waiting:
        count_work(state, operation, shop.duration[operation])


@jit
def count_work(state: Dense, operation: int, work: int) -> None:
    modes = state.shop.modes
    state.job_work[state.shop.open_job[operation]] += work
    state.machine_work[modes.machine[modes.first[operation]]] += work


@jit
def most_pressing(state: Dense) -> tuple[int, int, int]:
    """A position among the waiting operations, a mode and a start."""
    shop, modes, chosen, greatest = state.shop, state.shop.modes, (NONE, NONE, INFINITY), 0.0
    for position, operation in enumerate(state.waiting[: state.count]):
        job = shop.open_job[operation]
        for mode in modes_of(modes, operation):
            machine, start = modes.machine[mode], shop.head[0, operation]
            if modes.duration[mode]:
                last = state.last[machine]
                setup = 0 if last == NONE else setup_time(shop.setups, machine, last, operation)
                start = max(start, state.job_free[job], state.machine_free[machine] + setup)
            if start <= chosen[2]:
                slowness = modes.duration[mode] - shop.duration[operation]
                work = state.job_work[job] + state.machine_work[machine] + shop.head[1, operation] - slowness
                pressure = work + state.noise * fraction(state.chance)
                if start < chosen[2] or pressure > greatest:
                    chosen, greatest = (position, mode, start), pressure
    return chosen


@jit
def place(state: Dense, position: int, mode: int, start: int) -> bool:
    """Start a waiting operation. False once the schedule has missed a deadline, or cannot be the best."""
    shop, waiting, operation = state.shop, state.waiting, state.waiting[position]
    machine = shop.modes.machine[mode]
    end = start + shop.modes.duration[mode]
    state.count = state.count - 1
    waiting[position], waiting[state.count] = waiting[state.count], operation
    state.schedule[operation], state.value = start, max(state.value, end + shop.head[1, operation])
    if shop.modes.has_choice:
        state.schedule[len(waiting) + operation] = mode
    count_work(state, operation, -shop.duration[operation])
    if end > start:
        state.job_free[shop.open_job[operation]] = state.machine_free[machine] = end
        state.last[machine] = operation
    return end <= shop.deadline[operation] and state.value < state.ledger.upper
