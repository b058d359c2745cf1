"""Hall and Shmoys (1992): Potts's heuristic from both ends, and with two long jobs in either order.

One machine. Within 4/3 of the optimum. O(n² log n).
"""

import numpy as np

from heuristics.relatives.mirror import reflected
from heuristics.relatives.potts import postpone_emerging_jobs
from heuristics.relatives.series import Series
from instances.compiled.jobs import NONE, Jobs, value_of
from instances.compiled.vector import Ints


def hall_shmoys(jobs: Jobs) -> Ints:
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
