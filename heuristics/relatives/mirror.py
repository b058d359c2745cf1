"""The J-heuristic from either end. Its mirror fills the schedule backwards, largest head first."""

from heuristics.jackson import JSchedule, j_heuristic
from instances.compiled.jobs import Jobs, value_of
from instances.compiled.vector import Ints


def forward(jobs: Jobs) -> Ints:
    schedule = JSchedule(jobs)
    j_heuristic(jobs, schedule)
    return schedule.start


def backward(jobs: Jobs) -> Ints:
    return reflected(jobs, forward(jobs.mirror()))


def reflected(jobs: Jobs, mirror_start: Ints) -> Ints:
    """A schedule of the mirror, read backwards: a schedule of these jobs that is no worse."""
    return value_of(mirror_start, jobs.duration, jobs.head) - mirror_start - jobs.duration
