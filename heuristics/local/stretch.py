"""A stretch of consecutive tasks of a schedule, placed anew from a list while all the others stay put.

On machines, each task in turn goes behind the last one there. On pools it takes the first gap. A lag that
reaches back to a placed task raises that task's head, and the pass begins again. O(stretch) a pass.
"""

import numpy as np

from heuristics.serial import Profile, empty_profile, place
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.network import Network
from instances.compiled.shop import Shop, modes_of, setup_time
from instances.compiled.structs import Struct
from instances.compiled.timeline import EARLIER, LATER, LENGTH, Timeline, arcs_from
from instances.compiled.vector import Ints, ints
from instances.compiled.wishes import Places, Wishes

PASSES = 12
"""A list whose lags still reach back after so many is given up."""
OUTSIDE, WAITING, PLACED = range(3)


class Stretch(Struct):
    network: Network
    shop: Shop
    timeline: Timeline
    wishes: Wishes
    places: Places
    choice: Ints
    """For each task, the mode that it is to take, or NONE for the one on which it ends soonest."""
    stays: Ints
    """For each task, whether it waits for its old start."""
    may_change_machines: bool
    task_of: Ints
    """This and the next four go by point."""
    state: Ints
    earliest: Ints
    latest: Ints
    head: Ints
    lanes: Ints
    """The machines, and after them the jobs of an open shop, that the stretch may use."""
    lane_count: int
    is_listed: Ints
    before: Ints
    """For each lane, the task before the stretch, or NONE."""
    after: Ints
    last: Ints
    around: Profile
    """What the tasks around the stretch leave of the pools."""
    profile: Profile
    work: int

    def __init__(
        self, network: Network, shop: Shop, timeline: Timeline, wishes: Wishes, places: Places
    ) -> None:
        self.network, self.shop, self.timeline = network, shop, timeline
        self.wishes, self.places = wishes, places
        size, lanes = len(network), shop.modes.machines + int(shop.open_job.max()) + 1
        self.choice, self.stays = ints(2, size)
        self.task_of, self.state, self.earliest, self.latest, self.head = ints(5, len(timeline))
        self.task_of[:size] = self.task_of[timeline.end] = np.arange(size)
        self.lanes, self.is_listed, self.before, self.after, self.last = ints(5, lanes)
        self.around, self.profile = (Profile(network, placings=0 if lanes else size) for _ in range(2))


@jit
def mark_out(stretch: Stretch, order: Ints, first: int, end: int) -> None:
    """Take `order[first:end]` as the stretch. The order is that of the starts. O(tasks + arcs)."""
    timeline = stretch.timeline
    stretch.state[:], stretch.earliest[:], stretch.latest[:] = OUTSIDE, timeline.head, INFINITY
    for task in order[first:end]:
        stretch.state[task] = stretch.state[timeline.end[task]] = WAITING
    for row in range(len(timeline.arcs)):
        arc = timeline.arcs[row]
        earlier, later = arc[EARLIER], arc[LATER]
        if stretch.state[earlier] == OUTSIDE and stretch.state[later] != OUTSIDE:
            stretch.earliest[later] = max(stretch.earliest[later], time_of(stretch, earlier) + arc[LENGTH])
        elif stretch.state[later] == OUTSIDE and stretch.state[earlier] != OUTSIDE:
            stretch.latest[earlier] = min(stretch.latest[earlier], time_of(stretch, later) - arc[LENGTH])
    if stretch.shop.modes.machines:
        mark_lanes(stretch, order, first, end)
    else:
        mark_pools(stretch, order, first, end)
    stretch.work += 12 * len(order) + 4 * len(timeline.arcs)


@jit
def time_of(stretch: Stretch, point: int) -> int:
    task = stretch.task_of[point]
    return (
        stretch.places.start[task]
        if point == task
        else stretch.places.end[task] - stretch.network.duration[task]
    )


@jit
def job_lane(stretch: Stretch, task: int) -> int:
    return stretch.shop.modes.machines + stretch.shop.open_job[task]


@jit
def mark_lanes(stretch: Stretch, order: Ints, first: int, end: int) -> None:
    modes, places = stretch.shop.modes, stretch.places
    stretch.before[:], stretch.after[:], stretch.is_listed[:], stretch.lane_count = NONE, NONE, 0, 0
    for position, task in enumerate(order):
        for side in range(1 + stretch.shop.is_open if places.end[task] > places.start[task] else 0):
            lane = job_lane(stretch, task) if side else modes.machine[places.mode[task]]
            if position < first:
                stretch.before[lane] = task
            elif position >= end and stretch.after[lane] == NONE:
                stretch.after[lane] = task
    for task in order[first:end]:
        for mode in modes_of(modes, task):
            stretch.is_listed[modes.machine[mode]] = 1
        if stretch.shop.is_open:
            stretch.is_listed[job_lane(stretch, task)] = 1
    for lane, is_listed in enumerate(stretch.is_listed):
        stretch.lanes[stretch.lane_count] = lane
        stretch.lane_count += is_listed


@jit
def mark_pools(stretch: Stretch, order: Ints, first: int, end: int) -> None:
    """The stretch may spread among half as many tasks on each side."""
    places, margin = stretch.places, (end - first) // 2
    since = places.start[order[first - margin]] if first > margin else 0
    until = places.start[order[end + margin]] if end + margin < len(order) else INFINITY
    for task in order[first:end]:
        until = max(until, places.end[task])
    empty_profile(stretch.network, stretch.around)
    for task in order:
        if stretch.state[task] != OUTSIDE:
            stretch.earliest[task] = max(stretch.earliest[task], since)
            stretch.latest[task] = min(stretch.latest[task], until - stretch.network.duration[task])
        elif max(since, places.start[task]) < min(until, places.end[task]):
            place(stretch.network, task, places.start[task], stretch.around)


@jit
def place_list(stretch: Stretch, tasks: Ints) -> float:
    """Return by how much the tasks run into those outside: 0 if the schedule is valid but for deadlines."""
    end_point = stretch.timeline.end
    for task in tasks:
        stretch.head[task] = stretch.earliest[task]
        stretch.head[end_point[task]] = stretch.earliest[end_point[task]]
    for _ in range(PASSES):
        begin_pass(stretch, tasks)
        is_settled, overrun = True, 0.0
        for task in tasks:
            if stretch.shop.modes.machines:
                take_machine(stretch, task)
            else:
                take_pools(stretch, task)
            stretch.state[task] = stretch.state[end_point[task]] = PLACED
            for side in range(1 + (end_point[task] != task)):
                point = end_point[task] if side else task
                overrun += max(0, time_of(stretch, point) - stretch.latest[point])
                is_settled &= pass_on(stretch, point)
            if stretch.places.end[task] > INFINITY // 2:
                return float(INFINITY)
        if is_settled:
            return overrun + lane_overrun(stretch)
    return float(INFINITY)


@jit
def begin_pass(stretch: Stretch, tasks: Ints) -> None:
    around, profile = stretch.around, stretch.profile
    for task in tasks:
        stretch.state[task] = stretch.state[stretch.timeline.end[task]] = WAITING
    for lane in stretch.lanes[: stretch.lane_count]:
        stretch.last[lane] = stretch.before[lane]
    profile.steps, profile.latest = around.steps, 0
    for step in range(around.steps):
        profile.time[step], profile.following[step] = around.time[step], around.following[step]
        profile.room[step] = around.room[step]
    stretch.work += 36 * len(tasks) + 3 * (stretch.lane_count + around.steps)


@jit
def pass_on(stretch: Stretch, point: int) -> bool:
    """False if that has raised the head of a task that is placed."""
    arcs, is_settled, time = stretch.timeline.arcs, True, time_of(stretch, point)
    for arc in arcs_from(stretch.timeline, point):
        later, head, stretch.work = arcs[arc, LATER], time + arcs[arc, LENGTH], stretch.work + 4
        if stretch.state[later] == WAITING or (
            stretch.state[later] == PLACED and head > time_of(stretch, later)
        ):
            is_settled &= stretch.state[later] == WAITING
            stretch.head[later] = max(stretch.head[later], head)
    return is_settled


@jit
def wanted_start(stretch: Stretch, task: int) -> int:
    return max(stretch.head[task], stretch.wishes.old_start[task] if stretch.stays[task] else 0)


@jit
def take_pools(stretch: Stretch, task: int) -> None:
    start, duration, profile = wanted_start(stretch, task), stretch.network.duration[task], stretch.profile
    start = place(stretch.network, task, start, profile) if duration else start
    stretch.places.start[task], stretch.places.end[task] = start, start + duration
    stretch.work, profile.work = stretch.work + profile.work, 0


@jit
def take_machine(stretch: Stretch, task: int) -> None:
    modes, places, choice = stretch.shop.modes, stretch.places, stretch.choice[task]
    least_end = stretch.head[stretch.timeline.end[task]] + stretch.network.duration[task]
    places.end[task] = INFINITY
    for mode in modes_of(modes, task) if choice == NONE else range(choice, choice + 1):
        duration, stretch.work = modes.duration[mode], stretch.work + 5
        start = max(wanted_start(stretch, task), least_end - duration)
        if duration:
            start = max(start, free_for(stretch, modes.machine[mode], task))
        if duration and stretch.shop.is_open:
            start = max(start, free_for(stretch, job_lane(stretch, task), task))
        if start + duration < places.end[task]:
            places.start[task], places.end[task], places.mode[task] = start, start + duration, mode
    if places.end[task] > places.start[task]:
        stretch.last[modes.machine[places.mode[task]]] = task
        if stretch.shop.is_open:
            stretch.last[job_lane(stretch, task)] = task


@jit
def free_for(stretch: Stretch, lane: int, task: int) -> int:
    last, is_machine = stretch.last[lane], lane < stretch.shop.modes.machines
    if last == NONE:
        return 0
    return stretch.places.end[last] + (setup_time(stretch.shop.setups, lane, last, task) if is_machine else 0)


@jit
def lane_overrun(stretch: Stretch) -> float:
    overrun = 0.0
    for lane in stretch.lanes[: stretch.lane_count]:
        following = stretch.after[lane]
        if following != NONE:
            overrun += max(0, free_for(stretch, lane, following) - stretch.places.start[following])
    return overrun
