"""The jobs that a problem's tasks belong to. In a shop each is a route of operations; elsewhere, one task."""

from collections.abc import Callable

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, first_true, integers
from instances.model.features import NO_FEATURE, OPEN_ROUTES, ROUTES, marked


@attrs.frozen(kw_only=True)
class Jobs:
    """An entry for each operation of a shop, in input order. Those of a job need not be neighbours, nor in
    order. With no entries, each task is a job, and a million of them take no memory."""

    job: Integers = attrs.field(
        converter=integers, eq=BY_VALUE, metadata=marked(lambda jobs: {ROUTES: jobs.have_routes})
    )
    """From 0."""
    step: Integers = attrs.field(converter=integers, eq=BY_VALUE, metadata=NO_FEATURE)
    """The operation's place in its job, from 0."""
    names: tuple[str, ...] | None = attrs.field(default=None, metadata=NO_FEATURE)
    is_open: bool = attrs.field(default=False, metadata=marked(lambda jobs: {OPEN_ROUTES: jobs.is_open}))
    """Whether a job's operations go in any order, one at a time. Steps then only number them."""
    step_numbers: Integers | None = attrs.field(default=None, eq=False)
    """Those that the input gave to operations that it did not name. They outlast a change of the route."""

    def __attrs_post_init__(self) -> None:
        if self.job.shape != self.step.shape:
            raise InputError("each operation needs one job, one machine and one duration")
        if self.have_routes and (self.job.min() < 0 or self.job.max() >= len(self.names or self.job)):
            raise InputError("jobs must count from 0")
        if not np.array_equal(self.step, steps_in_order(self.job, self.step)):
            raise InputError("the steps of each job must count from 0")

    @property
    def have_routes(self) -> bool:
        return len(self.job) > 0

    def greatest(self, values: Integers) -> Integers:
        """From a value for each task, the greatest of each job."""
        if not self.have_routes:
            return values
        greatest = np.full(self.job.max() + 1, values.min())
        np.maximum.at(greatest, self.job, values)
        return greatest

    def arcs(self) -> Integers:
        """From each operation to the next of its job, job by job. An open shop has none."""
        if self.is_open:
            return np.zeros((0, 2), np.int64)
        order = np.lexsort((self.step, self.job))
        return integers(np.column_stack((order[:-1], order[1:]))[self.step[order[1:]] > 0])


@attrs.frozen
class Weights:
    """How much each job matters, in the terms of an objective that add up over jobs."""

    ticks: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    """For each task, that of its job."""
    decimals: int = 0
    """A tick is 10^-decimals."""

    def check(self, jobs: Jobs, size: int, job_name: Callable[[int], str]) -> None:
        if self.ticks.shape != (size,):
            raise InputError(f"there are {size} durations, but {self.ticks.size} weights")
        if (task := first_true(self.ticks < 0)) is not None:
            raise InputError(f"job {quoted(job_name(task))} has a negative weight; weights must be 0 or more")
        if (
            jobs.have_routes
            and (task := first_true(jobs.greatest(self.ticks)[jobs.job] != self.ticks)) is not None
        ):
            raise InputError(f"job {quoted(job_name(task))} has two weights")


def steps_in_order(job: Integers, key: Integers) -> Integers:
    """Each operation's place in its job, from 0, when every job goes in order of `key`."""
    order = np.lexsort((key, job))
    step = np.empty_like(order)
    step[order] = np.arange(len(job)) - np.searchsorted(job[order], job[order])
    return step


SINGLE_TASKS = Jobs(job=[], step=[])
