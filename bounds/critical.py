"""The set of jobs that attains the JPS or JPPS value, and the window that it fills."""

import attrs
import numpy as np

from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value
from instances.compiled.job_arrays import INFINITY, Jobs, order_of
from instances.compiled.network import Resource
from instances.compiled.vector import Ints


@attrs.frozen(eq=False)
class CriticalSet:
    """`work` of these jobs must be done after time `head`, and at least `tail` before the end."""

    jobs: Ints
    head: int
    tail: int
    work: int
    value: int
    """Rounded up. It is head + tail + work / capacity, or the length of a single job."""


def critical_set(jobs: Jobs, allowance: int = INFINITY) -> CriticalSet:
    """The set that proves JPPS, which on one machine is JPS. There must be at least one job.

    If the allowance runs short, it is the set of the weaker value that `jpps_value` then gives.
    """
    jpps = Jpps(len(jobs), allowance)
    value = jpps_value(jobs, jpps)
    length = jobs.head + jobs.duration + jobs.tail
    if length.max() == value:
        job = int(length.argmax())
        work = int(jobs.duration[job] * jobs.demand[job])
        return CriticalSet(np.array([job]), int(jobs.head[job]), int(jobs.tail[job]), work, value)
    inside = np.clip(jobs.duration + jobs.tail - jpps.level, 0, jobs.duration)
    head = fullest_from(jobs, inside)
    work_of = jobs.demand * np.clip(inside + jobs.head - head, 0, inside)
    members = np.flatnonzero(work_of)
    if jobs.capacity == 1:  # The window can grow to hold whole jobs, at no loss.
        head, tail, work = jobs.head[members].min(), jobs.tail[members].min(), jobs.duration[members].sum()
        return CriticalSet(members, int(head), int(tail), int(work), value)
    return CriticalSet(members, head, jpps.level, int(work_of.sum()), value)


def set_reaching(value: int, resource: Resource, times: tuple[Ints, Ints, Ints]) -> CriticalSet | None:
    """The critical set of a resource's tasks, if they are several and need this value or more. `times` has
    the heads, durations and tails of all tasks, and the set has their numbers."""
    tasks, demand, capacity = resource
    head, duration, tail = (each[tasks] for each in times)
    if len(tasks) < 2 or (head + duration + tail).max() + duration @ demand // capacity < value:
        return None  # Far quicker than JPPS, where there are many resources.
    critical = critical_set(Jobs(head, duration, tail, demand, capacity), STEP_ALLOWANCE)
    return attrs.evolve(critical, jobs=tasks[critical.jobs]) if critical.value >= value else None


def fullest_from(jobs: Jobs, inside: Ints) -> int:
    """The time t that maximises capacity × t + the work after t, if each job lasts `inside` from its head."""
    times = np.concatenate([jobs.head, jobs.head + inside])
    order = order_of(times)
    times, rate = times[order], np.concatenate([jobs.demand, -jobs.demand])[order].cumsum()
    done = np.concatenate([[0], (rate[:-1] * np.diff(times)).cumsum()])
    left = done[-1] - done
    return int(times[np.where(left > 0, jobs.capacity * times + left, -1).argmax()])
