"""The J-heuristic: whenever there is room, start the released job with the largest tail. O(n log n).

Jackson (1955) and Schrage (1971); on several machines, Vakhania (2017), section 2.2.
"""

from instances.compiled.heap import Heap, pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, Jobs
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LOOK_AHEAD = 32
"""How many jobs that don't fit are passed over for a less urgent one that does."""
SPARE_PASSES = 1_000_000
"""On a resource, so many jobs may be passed over in all, and two more for each job placed."""


class JSchedule(Struct):
    order: Ints
    """The jobs in order of start."""
    start: Ints
    value: int
    overflow: int
    """The position of the last job that attains the value."""
    ready: Heap
    running: Heap
    """Unused on one machine."""

    def __init__(self, jobs: Jobs) -> None:
        size = len(jobs)
        self.order, self.start = ints(size), ints(size)
        self.ready = Heap(size)
        self.running = Heap(min(size, jobs.capacity)) if jobs.capacity > 1 else self.ready


@jit
def j_heuristic(jobs: Jobs, schedule: JSchedule) -> int:
    """Fill `schedule` and return its value."""
    schedule.value = schedule.ready.size = schedule.running.size = 0
    if jobs.capacity == 1:
        fill_one_machine(jobs, schedule)
    else:
        fill_resource(jobs, schedule)
    return schedule.value


@jit
def fill_one_machine(jobs: Jobs, schedule: JSchedule) -> None:
    time = released = 0
    for position in range(len(jobs.head)):
        if schedule.ready.size == 0:
            time = max(time, jobs.head[jobs.by_head[released]])
        released = release(jobs, schedule.ready, released, time)
        time = place(jobs, schedule, position, pop(schedule.ready), time)


@jit
def fill_resource(jobs: Jobs, schedule: JSchedule) -> None:
    ready, running, size = schedule.ready, schedule.running, len(jobs.head)
    time = released = placed = passes = 0
    room = jobs.capacity
    while placed < size:
        released = release(jobs, ready, released, time)
        while running.size and -running.key[0] <= time:
            room += jobs.demand[pop(running)]
        passed = 0  # Jobs passed over wait at the far end of the order.
        most_passed = LOOK_AHEAD if passes < SPARE_PASSES + 2 * placed else 1
        while room and ready.size and passed < most_passed:
            job = pop(ready)
            if jobs.demand[job] <= room:
                room -= jobs.demand[job]
                push(running, -place(jobs, schedule, placed, job, time), job)
                placed += 1
            else:
                passed += 1
                schedule.order[size - passed] = job
        for job in schedule.order[size - passed :]:
            push(ready, jobs.tail[job], job)
        passes += passed
        time = -running.key[0] if running.size else INFINITY
        if room and released < size:
            time = min(time, jobs.head[jobs.by_head[released]])


@jit
def release(jobs: Jobs, ready: Heap, released: int, time: int) -> int:
    """Make ready the jobs released by `time`, and return how many are released in all."""
    while released < len(jobs.head) and jobs.head[jobs.by_head[released]] <= time:
        job = jobs.by_head[released]
        push(ready, jobs.tail[job], job)
        released += 1
    return released


@jit
def place(jobs: Jobs, schedule: JSchedule, position: int, job: int, time: int) -> int:
    """Start a job, and return its end."""
    schedule.order[position], schedule.start[job] = job, time
    end = time + jobs.duration[job]
    if end + jobs.tail[job] >= schedule.value:
        schedule.value, schedule.overflow = end + jobs.tail[job], position
    return end


@jit
def start_in_order(jobs: Jobs, order: Ints, start: Ints) -> int:
    """Run the jobs in this order on one machine, each as early as it can, and return the value."""
    time = value = 0
    for job in order:
        start[job] = max(time, jobs.head[job])
        time = start[job] + jobs.duration[job]
        value = max(value, time + jobs.tail[job])
    return value
