"""The first place for a task in a plant, where its calendar, its machine, its pools and its job all have
room.

A later start never ends sooner, however long the task pauses. So whatever is in the way of one start is in
the way of all others until it has passed, and the search only goes forward.
"""

from heuristics.lanes import Lanes, after_setup, enter, gap_at, set_up_at
from heuristics.serial import Profile, book, room_from
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.open_time import first_fit
from instances.compiled.shop import Shop, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class Occupancy(Struct):
    """What the placed tasks take."""

    shop: Shop
    machines: Lanes
    jobs: Lanes
    profile: Profile
    takes_pools: Ints
    """By mode."""

    def __init__(self, shop: Shop, machines: Lanes, jobs: Lanes, profile: Profile) -> None:
        self.shop, self.machines, self.jobs, self.profile = shop, machines, jobs, profile
        self.takes_pools = shop.plant.demand.sum(axis=1)


@jit
def first_place(occupancy: Occupancy, mode: int, ready: int, limit: int) -> tuple[int, int, int]:
    """The earliest start from `ready` on, its end, and the task that would follow on the machine, or NONE.
    The end is INFINITY unless it is before `limit`."""
    machines, modes, plant = occupancy.machines, occupancy.shop.modes, occupancy.shop.plant
    task, machine, duration = modes.task[mode], modes.machine[mode], modes.duration[mode]
    previous = following = NONE
    if duration and machine != NONE:
        previous, following = gap_at(machines, machine, ready)
    while True:
        start = ready
        if duration and machine != NONE:
            start = max(ready, set_up_at(machines, machine, previous, task))
        start, end = first_fit(
            plant.calendars, plant.calendar[mode], start, duration, plant.may_pause[task] > 0
        )
        machines.work += 25
        if end >= limit:
            return INFINITY, INFINITY, NONE
        if following != NONE and not is_in_time(machines, machine, task, end, following):
            previous, following = following, machines.after[following]
            while following != NONE and machines.start[following] - machines.end[previous] < duration:
                previous, following = following, machines.after[following]
            continue
        ready = unhindered_from(occupancy, mode, start, end) if duration else start
        if ready == start:
            return start, end, following


@jit
def is_in_time(machines: Lanes, machine: int, task: int, end: int, following: int) -> bool:
    """Whether a task that ends then leaves time to set up for the following one."""
    setup, start = setup_time(machines.setups, machine, task, following), machines.start[following]
    return bool(end + setup <= start and after_setup(machines, machine, end, setup) <= start)


@jit
def unhindered_from(occupancy: Occupancy, mode: int, start: int, end: int) -> int:
    """`start` if the pools and the job are free until `end`. Otherwise a later time, before which no start
    will do."""
    shop, jobs, ready = occupancy.shop, occupancy.jobs, start
    if occupancy.takes_pools[mode]:
        ready = room_from(occupancy.profile, shop.plant.demand[mode], start, end, shop.modes.duration[mode])
    if shop.is_open:
        previous, following = gap_at(jobs, shop.open_job[shop.modes.task[mode]], start)
        if following != NONE and jobs.start[following] < end:
            previous = following
        if previous != NONE:
            ready = max(ready, jobs.end[previous])
    return ready


@jit
def take_place(occupancy: Occupancy, mode: int, following: int) -> None:
    """The task's start and end are set, and `following` is from `first_place`."""
    shop, machines, jobs = occupancy.shop, occupancy.machines, occupancy.jobs
    task, machine = shop.modes.task[mode], shop.modes.machine[mode]
    if not shop.modes.duration[mode]:
        return
    if machine != NONE:
        enter(machines, machine, task, following)
    if shop.is_open:
        enter(jobs, shop.open_job[task], task, gap_at(jobs, shop.open_job[task], jobs.start[task])[1])
    book_pools(occupancy, occupancy.profile, mode, 1)


@jit
def book_pools(occupancy: Occupancy, profile: Profile, mode: int, sign: int) -> None:
    """Take the demands of a mode for its task's time, or with the sign −1 give them back."""
    if occupancy.takes_pools[mode]:
        task, times = occupancy.shop.modes.task[mode], occupancy.machines
        book(profile, occupancy.shop.plant.demand[mode], times.start[task], times.end[task], sign)
