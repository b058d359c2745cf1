"""A series of J-schedules on one machine, with a head raised from each to the next, and the best of them."""

from heuristics.jackson import JSchedule, j_heuristic, start_in_order
from heuristics.kernel import Kernel, find_kernel
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, Jobs, restore_order
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints


class Series(Struct):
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
