"""The J-heuristic from either end, and the heuristics that make a series of J-schedules on one machine.

Each takes at least one job, leaves the jobs as they are, and returns their starts.
"""

import numpy as np

from heuristics.jackson import JSchedule, j_heuristic, start_in_order
from heuristics.kernel import Kernel, find_kernel, starts_block
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, Jobs, restore_order, value_of
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


def forward(jobs: Jobs) -> Ints:
    schedule = JSchedule(jobs)
    j_heuristic(jobs, schedule)
    return schedule.start


def backward(jobs: Jobs) -> Ints:
    """The J-heuristic's mirror, which fills the schedule backwards, largest head first."""
    return reflected(jobs, forward(jobs.mirror()))


def reflected(jobs: Jobs, mirror_start: Ints) -> Ints:
    """A schedule of the mirror, read backwards: a schedule of these jobs that is no worse."""
    return value_of(mirror_start, jobs.duration, jobs.head) - mirror_start - jobs.duration


class Series(Struct):
    """J-schedules on one machine, with a head raised from each to the next, and the best of them."""

    original: Jobs
    jobs: Jobs
    """With the heads as raised so far."""
    schedule: JSchedule
    kernel: Kernel
    start: Ints
    best_start: Ints
    best_value: int

    def __init__(self, jobs: Jobs) -> None:
        self.original, self.jobs = jobs, jobs.copy()
        self.schedule, self.kernel = JSchedule(jobs), Kernel()
        self.start, self.best_start, self.best_value = ints(len(jobs)), ints(len(jobs)), INFINITY


@jit
def generate(series: Series) -> None:
    """Make the next J-schedule and find its kernel. The original heads and tails judge its order."""
    restore_order(series.jobs)
    j_heuristic(series.jobs, series.schedule)
    find_kernel(series.jobs, series.schedule, series.kernel)
    value = start_in_order(series.original, series.schedule.order, series.start)
    if value < series.best_value:
        series.best_value = value
        series.best_start[:] = series.start


@jit
def overflow_head(series: Series) -> int:
    return series.jobs.head[series.schedule.order[series.schedule.overflow]]


def potts(jobs: Jobs) -> Ints:
    """Potts (1980): release the live emerging job with the overflow job, and try again, n times at most.

    Within 3/2 of the optimum. O(n² log n).
    """
    return series_with(jobs, len(jobs), NONE, NONE).best_start


@jit
def postpone_emerging_jobs(series: Series, rounds: int, first: int, second: int) -> None:
    """Unless they are NONE, job `first` precedes job `second` in every schedule."""
    head, duration, tail = series.jobs.head, series.jobs.duration, series.jobs.tail
    for _ in range(rounds):
        if first != NONE:
            head[second] = max(head[second], head[first] + duration[first])
            tail[first] = max(tail[first], tail[second] + duration[second])
        generate(series)
        if series.kernel.emerging == NONE:
            return
        head[series.kernel.emerging] = overflow_head(series)


def hall_shmoys(jobs: Jobs) -> Ints:
    """Hall and Shmoys (1992): Potts's heuristic from both ends, and with two long jobs in either order.

    Within 4/3 of the optimum. O(n² log n).
    """
    starts = best_series(jobs), reflected(jobs, best_series(jobs.mirror()))
    return min(starts, key=lambda start: value_of(start, jobs.duration, jobs.tail))


def best_series(jobs: Jobs) -> Ints:
    """A job is long if it has over a third of all the work. Each of two may be postponed n times."""
    long_jobs = np.flatnonzero(3 * jobs.duration > jobs.duration.sum()).tolist()
    candidates = [series_with(jobs, len(jobs), NONE, NONE)]
    if len(long_jobs) == 2:
        candidates += [series_with(jobs, 2 * len(jobs), *pair) for pair in (long_jobs, long_jobs[::-1])]
    return min(candidates, key=lambda series: series.best_value).best_start


def series_with(jobs: Jobs, rounds: int, first: int, second: int) -> Series:
    series = Series(jobs)
    postpone_emerging_jobs(series, rounds, first, second)
    return series


def adaptive(jobs: Jobs) -> Ints:
    """Vakhania (2017, section 5): move one emerging job behind kernel after kernel.

    Within 3/2 of the optimum. It makes at most one J-schedule for each job that is released while that job
    runs in the first, so it usually takes O(n log n).
    """
    series = Series(jobs)
    adapt(series)
    return series.best_start


@jit
def adapt(series: Series) -> None:
    generate(series)
    job = series.kernel.emerging
    if job == NONE:
        return
    first_end = series.schedule.start[job] + series.jobs.duration[job]
    activate(series, job)
    while is_emerging(series, job) and overflow_head(series) < first_end:
        activate(series, job)


@jit
def activate(series: Series, job: int) -> None:
    """Make the complementary schedule, in which the job is released with the last of the kernel."""
    head, schedule = series.jobs.head, series.schedule
    for urgent in schedule.order[series.kernel.first : schedule.overflow + 1]:
        head[job] = max(head[job], head[urgent])
    generate(series)


@jit
def is_emerging(series: Series, job: int) -> bool:
    """Whether the job runs before the kernel in its block, and is less urgent."""
    position = series.kernel.first
    while not starts_block(series.jobs, series.schedule, position):
        position -= 1
        if series.schedule.order[position] == job:
            return series.jobs.tail[job] < series.kernel.tail
    return False
