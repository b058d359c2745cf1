"""List schedules under any constraints: each task in turn takes the place at which it ends soonest.

Its start then raises heads along all arcs. A placed task whose head rises, as a greatest lag can make it, is
taken out and waits for its turn again, as in the scheme of Franck, Neumann and Schwindt. Heads never fall,
so tasks that cannot be fitted together drift on for ever: a pass gives up after so many placings.
"""

from heuristics.lanes import Lanes, clear, enter, first_gap, leave
from heuristics.serial import Profile, empty_profile, place, vacate
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.network import Network
from instances.compiled.shop import Changeovers, Shop, options_of
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints, ints

PLACINGS = 30
"""For each task, in one pass."""
REACH, TOTAL_REACH = 300, 20_000_000
"""How far back on a machine gaps are sought: for one option, and for all of them together."""


class Insertion(Struct):
    network: Network
    shop: Shop
    timeline: Timeline
    horizon: int
    key: Ints
    """Tasks take their turns by increasing key."""
    waiting: Heap
    is_placed: Ints
    placings: int
    reach: int
    head: Ints
    task_of: Ints
    """For each point."""
    raised: Heap
    is_raised: Ints
    start: Ints
    end: Ints
    option: Ints
    machines: Lanes
    jobs: Lanes
    profile: Profile
    work: int

    def __init__(self, network: Network, shop: Shop, timeline: Timeline, horizon: int) -> None:
        size, points = len(network), len(timeline)
        self.network, self.shop, self.timeline, self.horizon = network, shop, timeline, horizon
        self.key, self.is_placed, self.start, self.end, self.option = ints(5, size)
        self.waiting, self.raised = Heap(size), Heap(points)
        self.head, self.task_of, self.is_raised = ints(3, points)
        self.task_of[:size] = self.task_of[timeline.end] = range(size)
        self.machines = Lanes(self.start, self.end, shop.choices.machines, shop.setups)
        self.jobs = Lanes(self.start, self.end, int(shop.open_job.max()) + 1, Changeovers.none(0, 0))
        self.reach = min(REACH, TOTAL_REACH // (1 + len(shop.choices.task)))
        self.profile = Profile(network, placings=0 if shop.choices.machines else PLACINGS * size)


@jit
def begin_pass(state: Insertion) -> None:
    """In the order of `key`."""
    state.head[:], state.is_placed[:], state.placings, state.waiting.size = state.timeline.head, 0, 0, 0
    clear(state.machines)
    clear(state.jobs)
    empty_profile(state.network, state.profile)
    for task, key in enumerate(state.key):
        push(state.waiting, -key, task)
    state.work += 30 * len(state.key)


@jit
def place_next(state: Insertion) -> bool:
    """False if the pass has failed. It has succeeded once no task is `waiting`."""
    task, network = pop(state.waiting), state.network
    if state.shop.choices.machines:
        take_machine(state, task)
    else:
        ready, duration = state.head[task], network.duration[task]
        state.start[task] = place(network, task, ready, state.profile) if duration else ready
        state.end[task] = state.start[task] + duration
    if state.end[task] > state.horizon:
        return False
    lift(state, task, state.start[task])
    lift(state, state.timeline.end[task], state.end[task] - network.duration[task])
    state.is_placed[task], state.placings = 1, state.placings + 1
    pass_on(state)
    state.work += 100 + state.machines.work + state.jobs.work + state.profile.work
    state.machines.work = state.jobs.work = state.profile.work = 0
    return state.placings < PLACINGS * len(state.key)


@jit
def take_machine(state: Insertion, task: int) -> None:
    """A job that may not wait can try gap after gap. While placings run short, it goes behind all others."""
    is_short = 2 * state.placings > PLACINGS * (PLACINGS + len(state.key) - state.waiting.size)
    state.machines.reach = state.jobs.reach = 0 if is_short else state.reach
    choices, job, soonest, followers = state.shop.choices, state.shop.open_job[task], INFINITY, (NONE, NONE)
    least_end = state.head[state.timeline.end[task]] + state.network.duration[task]
    for option in options_of(choices, task):
        duration, on_machine, in_job, ready = choices.duration[option], NONE, NONE, NONE
        start = max(state.head[task], least_end - duration)
        while duration and ready < start < soonest - duration:
            start, on_machine = first_gap(state.machines, choices.machine[option], task, start, duration)
            ready = start
            if job != NONE:
                start, in_job = first_gap(state.jobs, job, task, ready, duration)
        if start + duration < soonest:
            soonest, followers = start + duration, (on_machine, in_job)
            state.start[task], state.end[task], state.option[task] = start, soonest, option
    if soonest > state.start[task]:
        enter(state.machines, choices.machine[state.option[task]], task, followers[0])
        if job != NONE:
            enter(state.jobs, job, task, followers[1])


@jit
def lift(state: Insertion, point: int, time: int) -> None:
    if time > state.head[point]:
        state.head[point] = time
        take_out(state, state.task_of[point])
        if not state.is_raised[point]:
            state.is_raised[point] = 1
            push(state.raised, -state.timeline.head[point], point)


@jit
def pass_on(state: Insertion) -> None:
    arcs = state.timeline.arcs
    while state.raised.size:
        point = pop(state.raised)
        state.is_raised[point], state.work = 0, state.work + 20
        for arc in arcs_from(state.timeline, point):
            lift(state, arcs[arc, LATER], state.head[point] + arcs[arc, LENGTH])
            state.work += 3


@jit
def take_out(state: Insertion, task: int) -> None:
    """With it go the tasks after it on its machine whose set-ups no longer fit."""
    while task != NONE and state.is_placed[task]:
        state.is_placed[task] = 0
        push(state.waiting, -state.key[task], task)
        if not state.shop.choices.machines:
            vacate(state.network, task, state.start[task], state.profile)
        leave(state.jobs, task)
        task = leave(state.machines, task)


@jit
def write_schedule(state: Insertion, schedule: Ints) -> tuple[int, int]:
    """Return its value, and by how much it misses the deadlines in all."""
    size, value, excess = len(state.key), 0, 0
    schedule[:size] = state.start
    schedule[size:] = state.option[: len(schedule) - size]
    for task, end in enumerate(state.end):
        value = max(value, end + state.network.tail[task])
        excess = min(INFINITY, excess + max(0, end - state.shop.deadline[task]))
    return value, excess
