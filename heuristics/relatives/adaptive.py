"""Vakhania's adaptive heuristic (2017, section 5): move one emerging job behind kernel after kernel.

One machine. Within 3/2 of the optimum. It makes at most one J-schedule for each job that is released
while that job runs in the first, so it usually takes O(n log n).
"""

from heuristics.kernel import starts_block
from heuristics.relatives.series import Series, generate, overflow_head
from instances.compiled.jit import jit
from instances.compiled.jobs import NONE, Jobs
from instances.compiled.vector import Ints


def adaptive(jobs: Jobs) -> Ints:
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
