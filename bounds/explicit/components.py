"""The components of JPPS. O(n²). Carlier and Pinson (2004), section 3.4."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bounds.explicit.jpps import JppsSchedule
from bounds.explicit.stretches import stretch_begins
from instances.compiled.jobs import Jobs
from instances.compiled.vector import Ints


class Component(NamedTuple):
    """The jobs that fill the capacity from `begin` until `job` ends, all at levels above its tail."""

    job: int
    jobs: Ints
    begin: Fraction
    end: Fraction


def jpps_components(jobs: Jobs, schedule: JppsSchedule) -> Iterator[Component]:
    """One for each job that ends totally available. Their spans are disjoint, or one contains the other."""
    full, tail = [block for block in schedule.blocks if block.is_full], jobs.tail.tolist()
    begins = stretch_begins((block.begin, block.end, block.floor) for block in full)
    for block, begin in zip(full, begins, strict=True):
        if block.floor.denominator == 1:  # Otherwise it is no job's tail.
            level = block.floor.numerator
            for job in (job for job in block.total if tail[job] == level):
                yield Component(job, running_above(jobs, level, begin, block.end), begin, block.end)


def running_above(jobs: Jobs, level: int, begin: Fraction, end: Fraction) -> Ints:
    """The jobs that release work above the level in this time. Nothing lower runs then, so they all do."""
    above = np.minimum(jobs.duration, jobs.duration + jobs.tail - level)
    overlaps = (jobs.head < math.ceil(end)) & (jobs.head + above > math.floor(begin))
    return np.flatnonzero(overlaps & (above > 0))
