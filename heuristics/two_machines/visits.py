"""A two-machine shop as its rules see it."""

import numpy as np

from instances.model.arrays import Integers
from instances.model.problems import Problem

MACHINES = (0, 1)


class Routes:
    """The operations that take time, job by job and in order. Jobs with none are left out."""

    def __init__(self, shop: Problem) -> None:
        self.shop = shop
        self._tasks = np.lexsort((shop.step, shop.job))
        self._takes_time = shop.tasks.duration[self._tasks] > 0
        kept = self._tasks[self._takes_time]
        self.duration, self.machine = shop.tasks.duration[kept], shop.machine[kept]
        is_first = np.diff(shop.job[kept], prepend=-1) != 0
        self.job, self.first = is_first.cumsum() - 1, is_first.nonzero()[0]
        """Each operation's job, and each job's first operation."""
        self.length = np.diff(self.first, append=len(kept))
        """Each job's number of operations."""
        self.step = np.arange(len(kept)) - self.first[self.job]
        self.arrivals = (~is_first & (np.diff(self.machine, prepend=0) != 0)).nonzero()[0]
        """The operations whose job comes from the other machine."""

    def __len__(self) -> int:
        return len(self.duration)

    def makespan(self, start: Integers) -> int:
        return int((start + self.duration).max())

    def back_to_back(self, order: Integers) -> Integers:
        """The starts when each machine works in this order from time 0, and waits for no job."""
        start = np.empty_like(self.duration)
        for queue in self.queues(order):
            start[queue] = self.duration[queue].cumsum() - self.duration[queue]
        return start

    def queues(self, order: Integers) -> list[Integers]:
        return [order[self.machine[order] == machine] for machine in MACHINES]

    def haste(self, start: Integers) -> Integers:
        """How long each operation starts before its job arrives from the other machine; 0 if it doesn't."""
        haste, before = np.zeros_like(start), self.arrivals - 1
        haste[self.arrivals] = np.maximum(0, start[before] + self.duration[before] - start[self.arrivals])
        return haste

    def without_idle_time(self, order: Integers) -> Integers | None:
        """The earliest schedule in this order in which no machine waits once begun, if there is one.

        `order` must keep each job's own order.
        """
        start = self.back_to_back(order)
        haste = self.haste(start)
        for queue in self.queues(order):
            start[queue] += haste[queue].max(initial=0)
        return None if self.haste(start).any() else start

    def starts_in_shop(self, start: Integers) -> Integers:
        """The starts in input order. An operation of no duration starts as soon as its job is free."""
        job, tasks = self.shop.job[self._tasks], self._tasks
        latest = self._takes_time.cumsum()  # Counted from 1; 0 stands for none.
        is_own = np.r_[-1, job[self._takes_time]][latest] == job
        starts = np.empty_like(tasks)
        starts[tasks] = np.r_[0, start + self.duration][latest] * is_own - self.shop.tasks.duration[tasks]
        return starts
