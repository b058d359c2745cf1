"""List schedules under any constraints: each task in turn takes the place at which it ends soonest.

Its start then raises heads along all arcs. A placed task whose head rises, as a greatest lag can make it, is
taken out and waits for its turn again, as in the scheme of Franck, Neumann and Schwindt. Heads never fall,
so tasks that don't fit together in the order of their turns drift on. On pools, a task that takes others out
therefore gets an earlier turn. A pass gives up after so many placings.
"""

from heuristics.lanes import Lanes, clear, enter, first_gap, leave
from heuristics.serial import Profile, empty_profile, place, vacate
from instances.compiled.chance import Chance, below
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.network import Network
from instances.compiled.shop import SetupTable, Shop, modes_of
from instances.compiled.structs import Struct
from instances.compiled.timeline import LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints, ints

KEY_SPACING = 16
"""Between neighbours in a first list, so that a move can put a task between them."""
PROMOTION = 6 * KEY_SPACING
"""The most by which a task's key falls when it takes others out yet again."""
PATIENCE = 5
"""So often a task may take others out and keep its key, since chance blurs the effect of a move."""
FORESIGHT = 64 * KEY_SPACING
"""On pools, a raised head is passed on only once its task's key is so near. Each placing would otherwise
raise the heads of the whole rest of a project."""
PLACINGS = 30
"""For each task, in one pass."""
REACH, TOTAL_REACH = 300, 20_000_000
"""How far back on a machine gaps are sought: for one mode, and for all of them together."""
HURRIED_REACH = 12
"""The same, for a task that has taken others out in a hurried pass."""


class Insertion(Struct):
    network: Network
    shop: Shop
    timeline: Timeline
    horizon: int
    key: Ints
    """Tasks take their turns by increasing key."""
    waiting: Heap
    is_placed: Ints
    oustings: Ints
    """For each task, how often in this pass it has taken others out."""
    placings: int
    reach: int
    is_hurried: bool
    """Whether any valid schedule will do. Then tasks are promoted sooner, and a job that fails at one gap
    skips to the last few."""
    head: Ints
    task_of: Ints
    """For each point."""
    raised: Heap
    put_off: Heap
    """The raised points whose turns are still far off."""
    is_raised: Ints
    start: Ints
    end: Ints
    mode: Ints
    machines: Lanes
    jobs: Lanes
    profile: Profile
    step: Ints
    """For each task, a shortcut into the profile: where it or its latest predecessor was placed."""
    chance: Chance
    work: int

    def __init__(self, network: Network, shop: Shop, timeline: Timeline, horizon: int, seed: int = 0) -> None:
        size, points = len(network), len(timeline)
        self.network, self.shop, self.timeline, self.horizon = network, shop, timeline, horizon
        self.key, self.is_placed, self.start, self.end, self.mode = ints(5, size)
        self.step, self.oustings = ints(2, size)
        self.waiting, self.raised, self.put_off = Heap(size), Heap(points), Heap(points)
        self.chance = Chance(seed)
        self.head, self.task_of, self.is_raised = ints(3, points)
        self.task_of[:size] = self.task_of[timeline.end] = range(size)
        self.machines = Lanes(self.start, self.end, shop.modes.machines, shop.setups)
        self.jobs = Lanes(self.start, self.end, int(shop.open_job.max()) + 1, SetupTable.none(0, 0))
        self.reach = min(REACH, TOTAL_REACH // (1 + len(shop.modes.task)))
        self.profile = Profile(network, placings=0 if shop.modes.machines else PLACINGS * size)


@jit
def begin_pass(state: Insertion) -> None:
    """In the order of `key`."""
    state.head[:], state.is_placed[:], state.placings, state.waiting.size = state.timeline.head, 0, 0, 0
    state.step[:], state.oustings[:], state.is_raised[:], state.put_off.size = 0, 0, 0, 0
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
    if state.shop.modes.machines:
        take_machine(state, task)
    else:
        take_pools(state, task)
    if state.end[task] > state.horizon:
        return False
    lift(state, task, state.start[task])
    lift(state, state.timeline.end[task], state.end[task] - network.duration[task])
    state.is_placed[task], state.placings = 1, state.placings + 1
    waiting = state.waiting.size
    pass_on(state)
    if state.waiting.size > waiting:
        state.oustings[task] += 1
        if state.oustings[task] > (1 if state.is_hurried else PATIENCE) and not state.shop.modes.machines:
            state.key[task] -= below(state.chance, PROMOTION)
    state.work += 100 + state.machines.work + state.jobs.work + state.profile.work
    state.machines.work = state.jobs.work = state.profile.work = 0
    return state.placings < PLACINGS * len(state.key)


@jit
def take_pools(state: Insertion, task: int) -> None:
    network, profile, start = state.network, state.profile, state.head[task]
    if state.step[task]:
        profile.latest = state.step[task]
    if network.duration[task]:
        start = place(network, task, start, profile)
    state.start[task], state.end[task] = start, start + network.duration[task]
    state.step[task] = profile.latest
    for arc in arcs_from(state.timeline, task):
        later = state.timeline.arcs[arc, LATER]
        if state.timeline.arcs[arc, LENGTH] >= 0 and profile.time[state.step[later]] < start:
            state.step[later] = profile.latest


@jit
def take_machine(state: Insertion, task: int) -> None:
    """A job that may not wait can try gap after gap. While placings run short, it goes behind all others."""
    is_short = 2 * state.placings > PLACINGS * (PLACINGS + len(state.key) - state.waiting.size)
    reach = HURRIED_REACH if state.is_hurried and state.oustings[task] else state.reach
    state.machines.reach = state.jobs.reach = 0 if is_short else reach
    modes, job, soonest, followers = state.shop.modes, state.shop.open_job[task], INFINITY, (NONE, NONE)
    least_end = state.head[state.timeline.end[task]] + state.network.duration[task]
    for mode in modes_of(modes, task):
        duration, on_machine, in_job, ready = modes.duration[mode], NONE, NONE, NONE
        start = max(state.head[task], least_end - duration)
        while duration and ready < start < soonest - duration:
            start, on_machine = first_gap(state.machines, modes.machine[mode], task, start, duration)
            ready = start
            if job != NONE:
                start, in_job = first_gap(state.jobs, job, task, ready, duration)
        if start + duration < soonest:
            soonest, followers = start + duration, (on_machine, in_job)
            state.start[task], state.end[task], state.mode[task] = start, soonest, mode
    if soonest > state.start[task]:
        enter(state.machines, modes.machine[state.mode[task]], task, followers[0])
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
    arcs, waiting, put_off = state.timeline.arcs, state.waiting, state.put_off
    near = FORESIGHT - waiting.key[0] if waiting.size and not state.shop.modes.machines else INFINITY
    while put_off.size and -put_off.key[0] <= near:
        point = pop(put_off)
        push(state.raised, -state.timeline.head[point], point)
    while state.raised.size:
        point = pop(state.raised)
        key = state.key[state.task_of[point]]
        if key > near:
            push(put_off, -key, point)
            continue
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
        if not state.shop.modes.machines:
            state.profile.latest = state.step[task]
            vacate(state.network, task, state.start[task], state.profile)
        leave(state.jobs, task)
        task = leave(state.machines, task)


@jit
def write_schedule(state: Insertion, schedule: Ints) -> tuple[int, int]:
    """Return its value, and by how much it misses the deadlines in all."""
    size, value, excess = len(state.key), 0, 0
    schedule[:size] = state.start
    schedule[size:] = state.mode[: len(schedule) - size]
    for task, end in enumerate(state.end):
        value = max(value, end + state.network.tail[task])
        excess = min(INFINITY, excess + max(0, end - state.shop.deadline[task]))
    return value, excess
