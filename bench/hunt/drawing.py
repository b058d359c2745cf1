"""Small, awkward questions: ties, zeros, identical jobs, deadlines, and fine, daily and huge times."""

from typing import Literal

import attrs
import numpy as np
from numpy.random import Generator

from bench.solvers.question import Question
from instances.model.arrays import Integers
from instances.model.kinds import project_problem, resource_problem, shop_problem
from instances.model.limits import TIME_LIMIT
from instances.model.problems import Problem
from instances.model.tasks import NEVER, Tasks

Kind = Literal["one-machine", "parallel", "cumulative", "job-shop", "no-idle", "project", "machines"]
FEWEST_TASKS, MOST_TASKS = 5, 40


@attrs.frozen
class Drawing:
    chance: Generator
    original: Integers
    """For each task, the task that it is a copy of: usually itself."""

    @staticmethod
    def from_seed(seed: int) -> "Drawing":
        chance = np.random.default_rng(seed)
        most = MOST_TASKS if chance.random() < 0.06 else 11
        size = int(chance.integers(FEWEST_TASKS, most, endpoint=True))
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
        longest = self.one_of(1, 3, 5, 10, 10, 30, 100, 1000, 10_000)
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
        if self.happens(0.15):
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


def draw(kind: Kind, seed: int) -> Question:
    drawing = Drawing.from_seed(seed)
    if kind in ("job-shop", "no-idle"):
        return Question(shop(drawing, no_idle=kind == "no-idle"))
    if kind == "project":
        return Question(project(drawing))
    return Question(on_one_resource(drawing, kind), counts_machines=kind == "machines")


def on_one_resource(drawing: Drawing, kind: Kind) -> Problem:
    is_cumulative = kind == "cumulative" or (kind == "machines" and drawing.happens(0.5))
    duration = drawing.durations()
    if is_cumulative:
        capacity = drawing.one_of(1, 2, 3, 4, 5, 7, 10, 20, 1000)
        demand = drawing.demands(capacity)
    else:
        capacity = 1 if kind == "one-machine" else drawing.one_of(2, 2, 3, 3, 4, 5, 8)
        demand = np.ones_like(duration)
    span = int(duration.max() + duration @ demand // capacity)
    if kind == "machines":
        tasks = drawing.tasks(duration, span, capacity * drawing.size, needs_deadlines=True)
    else:
        tasks = drawing.tasks(duration, span, capacity)
    return resource_problem(tasks=tasks, capacity=capacity, demand=demand, cumulative=is_cumulative)


def shop(drawing: Drawing, no_idle: bool) -> Problem:
    """Either each job visits each machine once, or routes are ragged and may return to a machine."""
    machines, chance = drawing.one_of(1, 2, 2, 3, 3, 4, 5), drawing.chance
    if drawing.happens(0.5):
        job = np.arange(drawing.size) // machines
        machine = np.lexsort((chance.random(drawing.size), job)) % machines
    else:
        job = np.unique(chance.integers(drawing.size // 2, size=drawing.size), return_inverse=True)[1]
        machine = drawing.column(0, machines - 1)
    tasks = tied_tasks(drawing, drawing.durations(), 1)
    return shop_problem(tasks=tasks, job=job, machine=machine, no_idle=no_idle)


def project(drawing: Drawing) -> Problem:
    size, chance = drawing.size, drawing.chance
    capacity = [drawing.one_of(1, 2, 3, 5, 10, 20) for _ in range(drawing.one_of(0, 1, 1, 2, 2, 3, 3, 4))]
    demand = np.array([drawing.demands(most) for most in capacity], dtype=np.int64).reshape(-1, size)
    is_arc = np.triu(chance.random((size, size)) * size < drawing.one_of(0, 1, 2, 4), 1)
    arcs = chance.permutation(size)[np.argwhere(is_arc)]
    tasks = tied_tasks(drawing, drawing.durations(), max(capacity, default=1))
    return project_problem(tasks=tasks, capacity=capacity, demand=demand, arcs=arcs)


def tied_tasks(drawing: Drawing, duration: Integers, capacity: int) -> Tasks:
    """Shops and projects often have nothing but durations."""
    if drawing.happens(0.5):
        return drawing.tasks(duration, int(duration.max() + duration.sum() // 2), capacity)
    return Tasks(
        drawing.enlarged({"duration": duration}, capacity)["duration"] if drawing.happens(0.15) else duration
    )
