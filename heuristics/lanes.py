"""Machines, or the jobs of an open shop, as lists of the tasks placed on them, in order of time."""

import numpy as np

from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.open_time import first_fit
from instances.compiled.plant import NO_PLANT, Plant
from instances.compiled.shop import SetupTable, first_setup_time, setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints


class Lanes(Struct):
    start: Ints
    end: Ints
    setups: SetupTable
    plant: Plant
    has_hours: bool
    """Whether set-ups take open time of the plant's machines."""
    lane: Ints
    """Each task's lane, or NONE."""
    before: Ints
    after: Ints
    last: Ints
    floor: Ints
    """For each lane, the fixed task behind which the others are placed, or NONE."""
    roof: Ints
    """For each lane, the fixed task that they should end before, or NONE."""
    reach: int
    """Gaps are sought among so many of a lane's last tasks."""
    work: int

    def __init__(
        self, start: Ints, end: Ints, lanes: int, setups: SetupTable, plant: Plant = NO_PLANT
    ) -> None:
        self.start, self.end, self.setups = start, end, setups
        self.plant, self.has_hours = plant, setups.exist and plant.calendars.exist
        self.last, self.floor, self.roof = np.full((3, lanes), NONE)
        self.lane, self.before, self.after = np.full((3, len(start)), NONE)


@jit
def clear(lanes: Lanes, tasks: Ints) -> None:
    """Take out these tasks, which are all but the fixed ones."""
    lanes.last[:], lanes.work = lanes.floor, lanes.work + 2 * len(lanes.last)
    for task in tasks if len(lanes.last) else tasks[:0]:
        lanes.lane[task] = NONE


@jit
def fix(lanes: Lanes, lane: int, task: int, is_before: bool) -> None:
    """Note a task that stays put before the others, or else after them. They come in order of time."""
    if is_before:
        lanes.floor[lane] = task
    elif lanes.roof[lane] == NONE:
        lanes.roof[lane] = task


@jit
def setup_before(lanes: Lanes, lane: int, previous: int, task: int) -> int:
    """`previous` is NONE before a lane's first task."""
    if previous == NONE:
        return first_setup_time(lanes.setups, lane, task)
    return setup_time(lanes.setups, lane, previous, task)


@jit
def set_up_at(lanes: Lanes, lane: int, previous: int, task: int) -> int:
    """When a lane is ready for a task that follows this one."""
    free = 0 if previous == NONE else lanes.end[previous]
    return after_setup(lanes, lane, free, setup_before(lanes, lane, previous, task))


@jit
def after_setup(lanes: Lanes, lane: int, free: int, setup: int) -> int:
    if lanes.has_hours and setup:
        return first_fit(lanes.plant.calendars, lanes.plant.setup_calendar[lane], free, setup, True)[1]
    return free + setup


@jit
def overrun_of(lanes: Lanes) -> int:
    """The most by which a lane's last task runs into its roof."""
    overrun = 0
    for lane, roof in enumerate(lanes.roof):
        if roof != NONE:
            overrun = max(overrun, set_up_at(lanes, lane, lanes.last[lane], roof) - lanes.start[roof])
    return overrun


@jit
def gap_at(lanes: Lanes, lane: int, ready: int) -> tuple[int, int]:
    """The tasks on both sides of the first gap within reach that a task ready by then might use, or NONE."""
    previous, following = lanes.last[lane], NONE
    for _ in range(lanes.reach):
        if previous == lanes.floor[lane] or lanes.end[previous] <= ready:
            break
        previous, following, lanes.work = lanes.before[previous], previous, lanes.work + 10
    return previous, following


@jit
def first_gap(lanes: Lanes, lane: int, task: int, ready: int, duration: int) -> tuple[int, int]:
    """With no calendars, the earliest start from `ready` on, and the task that would follow there, or
    NONE."""
    previous, following = gap_at(lanes, lane, ready)
    while True:
        start = max(ready, set_up_at(lanes, lane, previous, task))
        if (
            following == NONE
            or start + duration + setup_time(lanes.setups, lane, task, following) <= lanes.start[following]
        ):
            return start, following
        previous, following = following, lanes.after[following]


@jit
def enter(lanes: Lanes, lane: int, task: int, following: int) -> None:
    previous = lanes.last[lane] if following == NONE else lanes.before[following]
    lanes.lane[task] = lane
    join(lanes, lane, previous, task)
    join(lanes, lane, task, following)


@jit
def leave(lanes: Lanes, task: int) -> int:
    """Return the task that followed it, if that now stands too close to its new neighbour; else NONE."""
    lane, previous, following = lanes.lane[task], lanes.before[task], lanes.after[task]
    lanes.lane[task] = NONE
    if lane == NONE:
        return NONE
    join(lanes, lane, previous, following)
    if following != NONE and set_up_at(lanes, lane, previous, following) > lanes.start[following]:
        return following
    return NONE


@jit
def join(lanes: Lanes, lane: int, first: int, second: int) -> None:
    if first != NONE:
        lanes.after[first] = second
    if second != NONE:
        lanes.before[second] = first
    else:
        lanes.last[lane] = first
