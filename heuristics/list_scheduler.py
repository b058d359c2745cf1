"""List schedules under any constraints: each task in turn takes the place at which it ends soonest.

Its start then raises heads along all arcs. A placed task whose head rises, as a greatest lag can make it, is
taken out and waits for its turn again, as in the scheme of Franck, Neumann and Schwindt. Heads never fall,
so tasks that don't fit together in the order of their turns drift on. On pools, a task that takes others out
therefore gets an earlier turn. A pass gives up after so many placings.

The list has all tasks, or only those of one window of a schedule, around which the others are fixed.

In a plant a task takes a machine, pools and budgets at once, in open time. Under one order of jobs, the list
is first sorted job by job, and each machine keeps that order.
"""

import math

import numpy as np

from heuristics.lanes import Lanes, clear, enter, first_gap, leave, overrun_of
from heuristics.plant_places import Occupancy, book_pools, first_place, take_place
from heuristics.serial import Profile, empty_profile, place, vacate
from heuristics.spending import Budgets, hold, overdraft
from instances.compiled.chance import Chance, below
from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, sort_by
from instances.compiled.network import Adjacency, Network, linked
from instances.compiled.open_time import first_fit, later_by, ready_to_end_from
from instances.compiled.plant import FROM_END, FROM_TASK, TO_END, TO_TASK, WORK
from instances.compiled.ranking import Places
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
"""How far back they are sought for a task that has taken others out in a hurried pass."""
WAITING, PLACED, FIXED = range(3)
NO_LAGS = Adjacency.of_lists([])


class TaskList(Struct):
    tasks: Ints
    """The first `size` are listed. A pass sorts them, and they take their turns by increasing key."""
    size: int
    key: Ints
    """This and the next two go by task."""
    mode: Ints
    """NONE for the one in which the task ends soonest, of those that overspend the budgets least."""
    not_before: Ints

    def __init__(self, size: int) -> None:
        self.tasks, self.size, self.mode = np.arange(size), size, np.full(size, NONE)
        self.key, self.not_before = ints(2, size)


@jit
def listed(turns: TaskList) -> Ints:
    return turns.tasks[: turns.size]


@jit
def copy_list(source: TaskList, target: TaskList) -> None:
    target.size = source.size
    for position, task in enumerate(listed(source)):
        target.tasks[position], target.key[task] = task, source.key[task]
        target.mode[task], target.not_before[task] = source.mode[task], source.not_before[task]


class Scheduler(Struct):
    network: Network
    shop: Shop
    timeline: Timeline
    horizon: int
    turns: TaskList
    places: Places
    state: Ints
    taken: int
    """So many of the list have had their first turn."""
    ousted: Heap
    """Those of them that wait for another."""
    oustings: Ints
    """For each task, how often in this pass it has taken others out."""
    placings: int
    overrun: float
    """By how much the pass runs into fixed tasks. With 0, its schedule is valid but for deadlines and
    budgets."""
    reach: int
    is_hurried: bool
    """Whether any valid schedule will do. Then tasks are promoted sooner, and a job that fails at one gap
    skips to the last few."""
    looks_ahead: bool
    """With greatest lags, a waiting task passes on its head too, so that a clash shows early."""
    task_of: Ints
    """This and the next three go by point."""
    earliest: Ints
    head: Ints
    is_raised: Ints
    raised: Heap
    put_off: Heap
    """The raised points whose turns are still far off."""
    machines: Lanes
    jobs: Lanes
    around: Profile
    """What the fixed tasks leave of the pools, up to the time `until`."""
    until: int
    profile: Profile
    step: Ints
    """For each task, a shortcut into the profile: where it or its latest predecessor was placed."""
    is_plant: bool
    occupancy: Occupancy
    budgets: Budgets
    working_lags: Adjacency
    """The rows of those from each task, if there are any."""
    job_turn: Ints
    """Under one order of jobs, it goes by job while a list is sorted."""
    chance: Chance
    work: int

    def __init__(self, network: Network, shop: Shop, timeline: Timeline, horizon: int, seed: int = 0) -> None:
        size, points, modes = len(network), len(timeline), shop.modes
        self.network, self.shop, self.timeline, self.horizon = network, shop, timeline, horizon
        self.turns, self.places = TaskList(size), Places(modes.schedule_of(network.head), size)
        self.state, self.step, self.oustings = ints(3, size)
        self.ousted, self.raised, self.put_off = Heap(size), Heap(points), Heap(points)
        self.head, self.task_of, self.is_raised = ints(3, points)
        self.task_of[:size] = self.task_of[timeline.end] = np.arange(size)
        self.earliest, self.until, self.chance = timeline.head.copy(), INFINITY, Chance(seed)
        self.looks_ahead = int((timeline.arcs[:, LENGTH] < 0).sum()) > points - size
        times = self.places.start, self.places.end
        self.machines = Lanes(*times, modes.machines, shop.setups, shop.plant)
        self.jobs = Lanes(*times, int(shop.open_job.max()) + 1, SetupTable.none(0, 0))
        self.reach = min(REACH, TOTAL_REACH // (1 + len(modes.task)))
        on_pools = size if len(network.capacity) or not modes.machines else 0
        self.around, self.profile = Profile(network, on_pools), Profile(network, (1 + PLACINGS) * on_pools)
        empty_profile(network, self.around)
        self.is_plant, self.occupancy = (
            shop.plant.exists,
            Occupancy(shop, self.machines, self.jobs, self.profile),
        )
        self.budgets, self.job_turn = Budgets.of(shop), ints(len(shop.plant.job))
        origin = shop.plant.working_lags[:, FROM_TASK]
        self.working_lags = Adjacency(size, origin.copy(), np.arange(len(origin))) if len(origin) else NO_LAGS


@jit
def end_of(scheduler: Scheduler, task: int) -> int:
    """From its start and its mode."""
    modes, plant, places = scheduler.shop.modes, scheduler.shop.plant, scheduler.places
    start, mode = places.start[task], places.mode[task]
    if plant.exists:
        return first_fit(plant.calendars, plant.calendar[mode], start, modes.duration[mode], True)[1]
    return start + (modes.duration[mode] if modes.machines else scheduler.network.duration[task])


@jit
def schedule_list(scheduler: Scheduler, most_work: int) -> bool:
    """One whole pass. False if it fails, overspends a budget, or takes more work."""
    begin_pass(scheduler)
    is_done = place_tasks(scheduler, most_work) and next_task(scheduler) == NONE
    return is_done and not overdraft(scheduler.budgets)


@jit
def begin_pass(scheduler: Scheduler) -> None:
    turns, head, around, profile = scheduler.turns, scheduler.head, scheduler.around, scheduler.profile
    sort_by(listed(turns), turns.key)
    for task in listed(turns):
        end = scheduler.timeline.end[task]
        head[end] = scheduler.earliest[end]
        head[task] = max(scheduler.earliest[task], turns.not_before[task])
        scheduler.state[task], scheduler.step[task], scheduler.oustings[task] = WAITING, 0, 0
    while scheduler.put_off.size:
        scheduler.is_raised[pop(scheduler.put_off)] = 0
    scheduler.taken, scheduler.ousted.size, scheduler.placings, scheduler.overrun = 0, 0, 0, 0.0
    clear(scheduler.machines, listed(turns))
    clear(scheduler.jobs, listed(turns))
    profile.steps, profile.latest = around.steps, 0
    for step in range(around.steps):
        profile.time[step], profile.following[step] = around.time[step], around.following[step]
        profile.room[step] = around.room[step]
    scheduler.work += 25 * turns.size + 3 * around.steps
    if scheduler.is_plant:
        begin_in_plant(scheduler)


@jit
def begin_in_plant(scheduler: Scheduler) -> None:
    turns, budgets, steps = scheduler.turns, scheduler.budgets, scheduler.around.steps
    scheduler.profile.preceding[:steps] = scheduler.around.preceding[:steps]
    if budgets.exist:
        for task in listed(turns):
            hold(budgets, task, budgets.thrifty[task] if turns.mode[task] == NONE else turns.mode[task])
    if len(scheduler.job_turn):
        sort_by_job(scheduler)


@jit
def sort_by_job(scheduler: Scheduler) -> None:
    """Each job goes where its last task is, so that parts stay before their assemblies."""
    turns, job, job_turn = scheduler.turns, scheduler.shop.plant.job, scheduler.job_turn
    for position, task in enumerate(listed(turns)):
        job_turn[job[task]] = position
    for task in listed(turns):
        turns.key[task] = job_turn[job[task]]
    sort_by(listed(turns), turns.key)
    for position, task in enumerate(listed(turns)):
        turns.key[task] = KEY_SPACING * position
    scheduler.work += 5 * turns.size


@jit
def next_task(scheduler: Scheduler) -> int:
    """The task whose turn it is, or NONE once all are placed."""
    if scheduler.ousted.size:
        return scheduler.ousted.item[0]
    return scheduler.turns.tasks[scheduler.taken] if scheduler.taken < scheduler.turns.size else NONE


@jit
def place_tasks(scheduler: Scheduler, work: int) -> bool:
    """Go on with the pass for about so much work. False if it has failed."""
    while scheduler.work < work and next_task(scheduler) != NONE:
        if not place_next(scheduler):
            return False
    if next_task(scheduler) == NONE:
        scheduler.overrun += overrun_of(scheduler.machines) + overrun_of(scheduler.jobs)
    return True


@jit
def count_placing(scheduler: Scheduler) -> None:
    machines, jobs, profile = scheduler.machines, scheduler.jobs, scheduler.profile
    scheduler.work += 15 + machines.work + jobs.work + profile.work
    machines.work = jobs.work = profile.work = 0


@jit
def place_next(scheduler: Scheduler) -> bool:
    task, places, head = next_task(scheduler), scheduler.places, scheduler.head
    if scheduler.ousted.size:
        pop(scheduler.ousted)
    else:
        scheduler.taken += 1
    if scheduler.is_plant:
        if not take_in_plant(scheduler, task):
            return False
    elif scheduler.shop.modes.machines:
        take_machine(scheduler, task)
    else:
        take_pools(scheduler, task)
    if places.end[task] > scheduler.horizon:
        return False
    end, ousted = scheduler.timeline.end[task], scheduler.ousted.size
    head[task], head[end] = places.start[task], places.end[task] - scheduler.network.duration[task]
    scheduler.state[task], scheduler.placings = PLACED, scheduler.placings + 1
    for side in range(1 + (end != task)):
        pass_on(scheduler, end if side else task)
    if scheduler.is_plant and len(scheduler.working_lags.entries):
        pass_on_working_lags(scheduler, task)
    if scheduler.looks_ahead:
        look_ahead(scheduler)
    if scheduler.ousted.size > ousted:
        scheduler.oustings[task] += 1
        patience = 1 if scheduler.is_hurried else PATIENCE
        if scheduler.oustings[task] > patience and not scheduler.shop.modes.machines:
            scheduler.turns.key[task] -= below(scheduler.chance, PROMOTION)
    if scheduler.placings >= PLACINGS * scheduler.turns.size:
        return False
    count_placing(scheduler)
    return True


@jit
def take_pools(scheduler: Scheduler, task: int) -> None:
    network, profile, step, start = scheduler.network, scheduler.profile, scheduler.step, scheduler.head[task]
    if step[task]:
        profile.latest = step[task]
    if network.duration[task]:
        start = place(network, task, start, profile)
    scheduler.places.start[task], scheduler.places.end[task] = start, start + network.duration[task]
    scheduler.overrun += max(0, scheduler.places.end[task] - scheduler.until)
    step[task] = profile.latest
    for arc in arcs_from(scheduler.timeline, task):
        later = scheduler.timeline.arcs[arc, LATER]
        if scheduler.timeline.arcs[arc, LENGTH] >= 0 and profile.time[step[later]] < start:
            step[later] = profile.latest


@jit
def set_reach(scheduler: Scheduler, task: int) -> None:
    """A job that may not wait can try gap after gap. While placings run short, it goes behind all others."""
    is_short = 2 * scheduler.placings > PLACINGS * (PLACINGS + scheduler.taken - scheduler.ousted.size)
    reach = HURRIED_REACH if scheduler.is_hurried and scheduler.oustings[task] else scheduler.reach
    scheduler.machines.reach = scheduler.jobs.reach = 0 if is_short else reach


@jit
def take_machine(scheduler: Scheduler, task: int) -> None:
    machines, jobs, places, modes = scheduler.machines, scheduler.jobs, scheduler.places, scheduler.shop.modes
    set_reach(scheduler, task)
    job, given = scheduler.shop.open_job[task], scheduler.turns.mode[task]
    least_end = scheduler.head[scheduler.timeline.end[task]] + scheduler.network.duration[task]
    soonest, followers = INFINITY, (NONE, NONE)
    for mode in modes_of(modes, task) if given == NONE else range(given, given + 1):
        duration, on_machine, in_job, ready = modes.duration[mode], NONE, NONE, NONE
        start, machines.work = max(scheduler.head[task], least_end - duration), machines.work + 5
        while duration and ready < start < soonest - duration:
            start, on_machine = first_gap(machines, modes.machine[mode], task, start, duration)
            ready = start
            if job != NONE:
                start, in_job = first_gap(jobs, job, task, ready, duration)
        if start + duration < soonest:
            soonest, followers = start + duration, (on_machine, in_job)
            places.start[task], places.end[task], places.mode[task] = start, soonest, mode
    if soonest > places.start[task]:
        enter(machines, modes.machine[places.mode[task]], task, followers[0])
        if job != NONE:
            enter(jobs, job, task, followers[1])


@jit
def take_in_plant(scheduler: Scheduler, task: int) -> bool:
    """False if its calendars end too soon."""
    places, budgets, given = scheduler.places, scheduler.budgets, scheduler.turns.mode[task]
    set_reach(scheduler, task)
    if len(scheduler.job_turn):
        keep_job_order(scheduler, task)
    least_debt, soonest, follower = math.inf, INFINITY, NONE
    for mode in modes_of(scheduler.shop.modes, task) if given == NONE else range(given, given + 1):
        hold(budgets, task, mode)
        debt = overdraft(budgets)
        if debt > least_debt:
            continue
        limit = soonest if debt == least_debt else INFINITY
        start, end, following = first_place(scheduler.occupancy, mode, ready_in(scheduler, task, mode), limit)
        if end < INFINITY:
            least_debt, soonest, follower = debt, end, following
            places.start[task], places.end[task], places.mode[task] = start, end, mode
    if soonest == INFINITY:
        return False
    hold(budgets, task, places.mode[task])
    take_place(scheduler.occupancy, places.mode[task], follower)
    if scheduler.occupancy.takes_pools[places.mode[task]]:
        scheduler.overrun += max(0, soonest - scheduler.until)
    return True


@jit
def ready_in(scheduler: Scheduler, task: int, mode: int) -> int:
    """The time from which a task, in this mode, neither starts nor ends too soon."""
    head, plant, duration = scheduler.head, scheduler.shop.plant, scheduler.shop.modes.duration[mode]
    least_end = head[scheduler.timeline.end[task]] + scheduler.network.duration[task]
    if head[task] + duration >= least_end:
        return head[task]
    return max(head[task], ready_to_end_from(plant.calendars, plant.calendar[mode], least_end, duration))


@jit
def keep_job_order(scheduler: Scheduler, task: int) -> None:
    """Take the later jobs off the task's machine, so that it can go behind all others."""
    machines, modes, key = scheduler.machines, scheduler.shop.modes, scheduler.turns.key
    machine, machines.reach = modes.machine[modes.first[task]], 0
    if machine == NONE or not modes.duration[modes.first[task + 1] - 1]:
        return
    while machines.last[machine] != machines.floor[machine] and key[machines.last[machine]] > key[task]:
        take_out(scheduler, machines.last[machine])


@jit
def pass_on(scheduler: Scheduler, point: int) -> None:
    """Raise heads along the arcs from this point."""
    arcs, head = scheduler.timeline.arcs, scheduler.head
    for arc in arcs_from(scheduler.timeline, point):
        later, time, scheduler.work = arcs[arc, LATER], head[point] + arcs[arc, LENGTH], scheduler.work + 4
        if time > head[later]:
            raise_head(scheduler, later, time)


@jit
def pass_on_working_lags(scheduler: Scheduler, task: int) -> None:
    """Only placed tasks do so, since no check has ruled out that these lags go round for ever."""
    for lag in linked(scheduler.working_lags, task):
        later, time = working_head(scheduler, lag)
        scheduler.work += 40
        if time > scheduler.head[later]:
            raise_head(scheduler, later, time)


@jit
def working_head(scheduler: Scheduler, lag: int) -> tuple[int, int]:
    """The point that a working lag leads to, and the head that it gives it from its first task's place."""
    plant, places = scheduler.shop.plant, scheduler.places
    row = plant.working_lags[lag]
    since = places.end[row[FROM_TASK]] if row[FROM_END] else places.start[row[FROM_TASK]]
    time, task = later_by(plant.calendars, plant.working, since, row[WORK]), row[TO_TASK]
    if row[TO_END]:
        return scheduler.timeline.end[task], time - scheduler.network.duration[task]
    return task, time


@jit
def raise_head(scheduler: Scheduler, point: int, time: int) -> None:
    task = scheduler.task_of[point]
    if scheduler.state[task] == FIXED:
        scheduler.overrun += time - scheduler.head[point]
        return
    scheduler.head[point] = time
    if scheduler.state[task] == PLACED:
        take_out(scheduler, task)
    if scheduler.looks_ahead and not scheduler.is_raised[point]:
        scheduler.is_raised[point] = 1
        push(scheduler.raised, -scheduler.timeline.head[point], point)


@jit
def look_ahead(scheduler: Scheduler) -> None:
    """Pass on the raised heads of the waiting tasks."""
    raised, put_off = scheduler.raised, scheduler.put_off
    key, task = scheduler.turns.key, next_task(scheduler)
    near = INFINITY if task == NONE or scheduler.shop.modes.machines else key[task] + FORESIGHT
    while put_off.size and -put_off.key[0] <= near:
        point = pop(put_off)
        push(raised, -scheduler.timeline.head[point], point)
    while raised.size:
        point = pop(raised)
        if key[scheduler.task_of[point]] > near:
            push(put_off, -key[scheduler.task_of[point]], point)
        else:
            scheduler.is_raised[point], scheduler.work = 0, scheduler.work + 20
            pass_on(scheduler, point)


@jit
def take_out(scheduler: Scheduler, task: int) -> None:
    """With it go the tasks after it on its machine whose set-ups no longer fit."""
    while task != NONE:
        scheduler.state[task], scheduler.work = WAITING, scheduler.work + 50
        push(scheduler.ousted, -scheduler.turns.key[task], task)
        if scheduler.is_plant:
            book_pools(scheduler.occupancy, scheduler.profile, scheduler.places.mode[task], -1)
        elif not scheduler.shop.modes.machines:
            scheduler.profile.latest = scheduler.step[task]
            vacate(scheduler.network, task, scheduler.places.start[task], scheduler.profile)
        leave(scheduler.jobs, task)
        task = leave(scheduler.machines, task)
