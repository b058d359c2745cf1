"""Small, awkward numbers: ties, zeros, identical jobs, deadlines, and fine, daily and huge times."""

import attrs
import numpy as np
from numpy.random import Generator

from instances.model.arrays import Integers
from instances.model.limits import NEVER, TIME_LIMIT
from instances.model.tasks import Tasks

FEWEST_TASKS, MOST_TASKS = 5, 40


@attrs.frozen
class Drawing:
    chance: Generator
    original: Integers
    """For each task, the task that it is a copy of: usually itself."""
    may_be_huge: bool = True
    longest: int = 10_000

    @staticmethod
    def from_seed(seed: int) -> "Drawing":
        chance = np.random.default_rng(seed)
        most = MOST_TASKS if chance.random() < 0.06 else 11
        return Drawing.of_size(chance, int(chance.integers(FEWEST_TASKS, most, endpoint=True)))

    @staticmethod
    def of_size(chance: Generator, size: int) -> "Drawing":
        has_copies = chance.random() < 0.25
        return Drawing(chance, chance.integers(size // 2, size=size) if has_copies else np.arange(size))

    @property
    def size(self) -> int:
        return len(self.original)

    def happens(self, probability: float) -> bool:
        return self.chance.random() < probability

    def one_of(self, *values: int) -> int:
        return values[self.chance.integers(len(values))]

    def column(self, least: int, most: int) -> Integers:
        return self.chance.integers(least, max(least, most), self.size, endpoint=True)[self.original]

    def now_and_then(self, value: int, values: Integers) -> Integers:
        """In some drawings, `value` takes the place of some of the values."""
        return np.where(self.column(1, 100) <= self.one_of(0, 0, 0, 15, 50), value, values)

    def durations(self) -> Integers:
        longest = min(self.longest, self.one_of(1, 3, 5, 10, 10, 30, 100, 1000, 10_000))
        shortest = self.one_of(1, 1, (longest + 1) // 2, longest - longest // 10)
        return self.now_and_then(0, self.column(shortest, longest))

    def demands(self, capacity: int) -> Integers:
        return self.now_and_then(0, self.column(1, self.one_of(capacity, (2 * capacity + 2) // 3)))

    def tasks(self, duration: Integers, span: int, capacity: int, needs_deadlines: bool = False) -> Tasks:
        """Times around a schedule of about `span`. Huge ones leave room for `capacity` under the limit."""
        reach = span * self.one_of(0, 1, 2, 3, 4) // 4
        release, tail = self.column(0, reach), self.column(0, reach)
        if self.happens(0.2):
            tail = reach - release + self.column(0, reach // 4)
        if self.happens(0.15):
            day = reach // 3 + 1
            release, tail = release // day * day, tail // day * day
        times = {"duration": duration, "release": release}
        if self.happens(0.25):
            times["due"] = reach - tail + self.one_of(-span, 0, span)
        else:
            times["tail"] = tail
        if needs_deadlines or self.happens(0.25):
            slack = self.column(0, span) + span * self.one_of(0, 1, 2) // 2
            times["deadline"] = release + duration + slack
            if needs_deadlines and "due" in times:
                times["due"] = release + duration + self.column(0, span)
        if self.may_be_huge and self.happens(0.15):
            times = self.enlarged(times, capacity)
        for field in sorted(times.keys() & {"due", "deadline"}):
            times[field][1:] = self.now_and_then(NEVER, times[field])[1:]
        return Tasks(**times)  # type: ignore[arg-type]

    def enlarged(self, times: dict[str, Integers], capacity: int) -> dict[str, Integers]:
        """Scaled, at times nearly to the limit, and often with noise so that no common factor remains."""
        extent = 2 * int(times["duration"].sum() + self.size + sum(abs(v).max() + 1 for v in times.values()))
        largest = TIME_LIMIT // (capacity * extent)
        factor = min(largest, self.one_of(10**9, 10**12, largest))
        noise = self.one_of(0, 2, factor - 1)
        return {field: factor * v + self.column(0, noise) * (v > 0) for field, v in times.items()}
