"""All that the J-schedule of one machine says about itself: its parts, two bounds, and its guarantee.

Vakhania, Pérez and Carballo (2015), section 2. None of it holds on several machines.
"""

import functools
from fractions import Fraction

import attrs
import numpy as np

from heuristics.jackson import JSchedule, j_heuristic
from heuristics.kernel import Kernel, find_kernel
from instances.compiled.job_arrays import NONE, Jobs
from instances.compiled.vector import Ints


@attrs.frozen(eq=False)
class Analysis:
    jobs: Jobs
    order: Ints
    start: Ints
    value: int
    kernel: Ints
    """In order of start. The last is the overflow job."""
    live_emerging_job: int | None
    """None proves the schedule optimal."""
    delay: int

    @functools.cached_property
    def blocks(self) -> list[Ints]:
        """The jobs in order of start, split wherever the machine is idle."""
        start = self.start[self.order]
        end = start + self.jobs.duration[self.order]
        return np.split(self.order, np.flatnonzero(end[:-1] < start[1:]) + 1)

    @property
    def overflow_job(self) -> int:
        return int(self.kernel[-1])

    @property
    def emerging_jobs(self) -> Ints:
        """The jobs before the kernel in its block that are less urgent than the overflow job."""
        start, tail, overflow = self.start, self.jobs.tail, self.overflow_job
        block = next(block for block in self.blocks if start[block[-1]] >= start[overflow])
        return block[(start[block] < start[overflow]) & (tail[block] < tail[overflow])]

    @property
    def emerging_length(self) -> int:
        return 0 if self.live_emerging_job is None else int(self.jobs.duration[self.live_emerging_job])

    @property
    def bound_by_length(self) -> int:
        """Lemma 3."""
        return self.value - self.emerging_length

    @property
    def bound_by_delay(self) -> int:
        """Lemma 4. It is the stronger of the two."""
        return self.value - self.delay

    @property
    def kappa_by_length(self) -> Fraction | None:
        """The value is under 1 + 1/κ times the optimum (Theorem 6). None if it is proved optimal."""
        return Fraction(self.bound_by_delay, self.emerging_length) if self.delay else None

    @property
    def kappa_by_delay(self) -> Fraction | None:
        """A larger κ, for which the value is at most 1 + 1/κ times the optimum (Theorem 7)."""
        return Fraction(self.bound_by_delay, self.delay) if self.delay else None

    @property
    def guarantee(self) -> Fraction:
        """1 + 1/κ, by the delay."""
        return Fraction(self.value, self.bound_by_delay)


def analyse(jobs: Jobs) -> Analysis:
    """Run the J-heuristic on at least one job, in O(n log n)."""
    schedule, kernel = JSchedule(jobs), Kernel()
    j_heuristic(jobs, schedule)
    find_kernel(jobs, schedule, kernel)
    return Analysis(
        jobs=jobs,
        order=schedule.order,
        start=schedule.start,
        value=schedule.value,
        kernel=schedule.order[kernel.first : schedule.overflow + 1],
        live_emerging_job=None if kernel.emerging == NONE else kernel.emerging,
        delay=kernel.delay,
    )
