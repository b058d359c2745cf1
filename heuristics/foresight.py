"""The J-heuristic with foresight, on one machine: it passes over a job that would become an emerging job.

The jobs not yet released must begin by some time to meet the target. A job that would still be running
then gives way to a shorter one, or to idle time, and equally urgent jobs are picked to fill the gap.
With JPS as the target this meets the bound on most
large instances, where Carlier's search would remove the emerging jobs one node at a time. O(n log n).
"""

from heuristics.jackson import LOOK_AHEAD, JSchedule, place, release
from instances.compiled.heap import pop, push
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs
from instances.compiled.vector import Ints


@jit
def j_heuristic_with_foresight(jobs: Jobs, target: int, schedule: JSchedule, wall: Ints) -> int:
    """Fill `schedule` and return its value. `wall` is scratch space of n + 1 entries."""
    size = len(jobs.head)
    find_walls(jobs, target, wall)
    longest = 0
    for duration in jobs.duration:
        longest = max(longest, duration)
    schedule.value = schedule.ready.size = time = released = placed = 0
    while placed < size:
        released = release(jobs, schedule.ready, released, time)
        next_head = jobs.head[jobs.by_head[released]] if released < size else INFINITY
        room = wall[released] - time
        job = choose_filler(jobs, schedule, room) if room < 2 * longest else NONE
        if job == NONE:
            job = choose(jobs, schedule, room, target - next_head)
        if job == NONE:
            time = next_head
        else:
            time, placed = place(jobs, schedule, placed, job, time), placed + 1
    return schedule.value


@jit
def find_walls(jobs: Jobs, target: int, wall: Ints) -> None:
    """Roughly when the jobs from each position in order of heads must begin. A job that is more urgent than
    those after it, and has time to run before them, adds its duration to their need."""
    size = len(jobs.head)
    wall[size] = INFINITY
    for position in range(size - 1, -1, -1):
        job = jobs.by_head[position]
        latest = target - jobs.tail[job] - jobs.duration[job]
        if jobs.head[job] + jobs.duration[job] <= wall[position + 1] and latest < wall[position + 1]:
            latest = min(latest, wall[position + 1] - jobs.duration[job])
        wall[position] = min(wall[position + 1], latest)


@jit
def choose(jobs: Jobs, schedule: JSchedule, room: int, patience: int) -> int:
    """The most urgent ready job that fits in the room, or that cannot wait for the next release."""
    ready, waiting, passed, chosen = schedule.ready, schedule.order, 0, NONE
    while ready.size and passed < LOOK_AHEAD and chosen == NONE:
        job = pop(ready)
        if jobs.duration[job] <= room or jobs.duration[job] + jobs.tail[job] > patience:
            chosen = job
        else:
            passed += 1
            waiting[len(waiting) - passed] = job
    for job in waiting[len(waiting) - passed :]:
        push(ready, jobs.tail[job], job)
    return chosen


@jit
def choose_filler(jobs: Jobs, schedule: JSchedule, room: int) -> int:
    """Among the most urgent ready jobs, one of the three or fewer that fill the room best, or NONE."""
    ready, size, count = schedule.ready, len(schedule.order), 0
    urgency = ready.key[0]
    while ready.size and ready.key[0] == urgency and count < LOOK_AHEAD:
        count += 1
        schedule.order[size - count] = pop(ready)
    equals = schedule.order[size - count :]
    chosen, least_left = NONE, room
    for position, job in enumerate(equals):
        left = left_after_two(jobs, equals[position + 1 :], room - jobs.duration[job])
        if 0 <= left < least_left:
            chosen, least_left = job, left
    for job in equals:
        if job != chosen:
            push(ready, urgency, job)
    return chosen


@jit
def left_after_two(jobs: Jobs, candidates: Ints, room: int) -> int:
    """The least room that two or fewer of the candidates can leave."""
    least = room
    for position, job in enumerate(candidates):
        left = room - jobs.duration[job]
        if left >= 0:
            least = min(least, left)
            for other in candidates[:position]:
                least = min(least, left - jobs.duration[other] if left >= jobs.duration[other] else left)
    return least
