"""On one machine, jobs that the target pins in place leave gaps, which the other jobs may be unable to fill.

JPS fills every gap to the brim. Real jobs fill only a multiple of their durations' common divisor. O(n).
"""

import numpy as np

from instances.compiled.job_arrays import Jobs


def gaps_refute(jobs: Jobs, target: int) -> bool:
    """Whether the gaps are too few for the target, which must be at least the JPS value."""
    is_pinned = (jobs.head + jobs.duration + jobs.tail == target)[jobs.by_head]
    pinned, free = jobs.by_head[is_pinned], jobs.by_head[~is_pinned]
    if len(pinned) == 0 or len(free) == 0:
        return False
    first, last = jobs.head[free].min(), target - jobs.tail[free].min()
    begin = np.append(first, jobs.head[pinned] + jobs.duration[pinned]).clip(first, last)
    end = np.append(jobs.head[pinned], last).clip(first, last)
    unit = np.gcd.reduce(jobs.duration[free])
    return bool(((end - begin) // unit * unit).sum() < jobs.duration[free].sum())
