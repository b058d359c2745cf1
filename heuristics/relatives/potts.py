"""Potts (1980): release the live emerging job with the overflow job, and try again, n times at most.

One machine. Within 3/2 of the optimum. O(n² log n).
"""

from heuristics.relatives.series import Series, generate, overflow_head
from instances.compiled.jit import jit
from instances.compiled.jobs import NONE, Jobs
from instances.compiled.vector import Ints


def potts(jobs: Jobs) -> Ints:
    series = Series(jobs)
    postpone_emerging_jobs(series, len(jobs), NONE, NONE)
    return series.best_start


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
