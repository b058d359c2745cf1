"""`python -m bench.order_books`: on 10,000 operations with due dates, how far does bnb beat dispatch
rules?"""

import functools
import heapq
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

import bnb
from bench.command import run
from bench.report import environment, table
from bnb.solver.networks import network_of
from instances.checker import check
from instances.compiled.vector import Floats, Ints
from instances.model.editing import with_times
from instances.model.jobs import Weights
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, Setups

FAMILY_COUNT = 8
"""Of set-ups, each of which takes up to a mean duration."""


def order_book(
    family: str, minimize: str, arrivals: float = 0, has_setups: bool = False, **sizes: int
) -> Problem:
    """Orders weigh 1 to 10. They arrive over a part of the time that the busiest resource needs, and are due
    after their own work and a slack. With no arrivals, that is spread over most of this time."""
    problem, random = bnb.generate(family, seed=0, **sizes), np.random.default_rng(0)
    job, duration, pools = problem.job_of_task, problem.tasks.duration, problem.pools
    count, work = job.max() + 1, np.bincount(job, duration).astype(np.int64)
    busy = (
        duration.sum() / problem.machines.count
        if problem.is_shop
        else (pools.demand @ duration / pools.capacity).max()
    )
    release = random.integers(0, 1 + arrivals * busy, count)
    due = release + work + random.integers(0, 3 * work if arrivals else 0.8 * busy, count)
    if has_setups:
        before, after = np.nonzero(1 - np.eye(FAMILY_COUNT))
        rows = np.c_[
            np.full(len(before), ALL_MACHINES),
            before,
            after,
            random.integers(1, 1 + duration.mean(), len(before)),
        ]
        setups = Setups(
            random.integers(0, FAMILY_COUNT, count)[job], tuple(map(str, range(FAMILY_COUNT))), rows
        )
        problem = attrs.evolve(problem, machines=attrs.evolve(problem.machines, setups=setups))
    problem = with_times(problem, release=release[job], due=due[job], tail=None)
    return attrs.evolve(problem, minimize=minimize, weights=Weights(random.integers(1, 11, count)[job]))


job_shop = functools.partial(order_book, "job-shop", jobs=1000, machines=10)
flexible_shop = functools.partial(order_book, "flexible-shop", jobs=1250, machines=30, steps=8)
BOOKS: dict[str, Callable[[], Problem]] = {
    "Job shop, all orders in hand": functools.partial(job_shop, "tardiness"),
    "Job shop, orders arrive": functools.partial(job_shop, "tardiness", 1.05),
    "Job shop, late jobs": functools.partial(job_shop, "late-jobs", 1.0),
    "Job shop, flow time": functools.partial(job_shop, "flow-time", 1.05),
    "Flexible shop": functools.partial(flexible_shop, "tardiness", 1.1),
    "Flexible shop with set-ups": functools.partial(flexible_shop, "tardiness", 1.3, True),
    "Project": functools.partial(order_book, "project", "tardiness", jobs=10_000),
}


class Queue(NamedTuple):
    """What a rule knows of the tasks that could start now."""

    weight: Floats
    duration: Floats
    """With any set-up."""
    rest: Floats
    """The longest path of work after each."""
    left: Floats
    """The time until its due date."""

    def slack(self, pace: float = 1) -> Floats:
        return self.left - self.duration - pace * self.rest


def atc(queue: Queue, blur: float) -> Floats:
    return np.log(queue.weight / queue.duration) - queue.slack(2).clip(0) / (blur * queue.duration.mean())


def covert(queue: Queue) -> Floats:
    urgency = (1 - queue.slack().clip(0) / (4 * (queue.duration + queue.rest))).clip(0)
    return queue.weight / queue.duration * urgency - 1e-12 * queue.left


RULES: dict[str, Callable[[Queue], Floats]] = {
    "EDD": lambda queue: -queue.left,
    "ODD": lambda queue: 2 * queue.rest - queue.left,
    "MOD": lambda queue: -np.maximum(queue.left - 2 * queue.rest, queue.duration) / queue.weight,
    "WSPT": lambda queue: queue.weight / queue.duration,
    "WLWKR": lambda queue: queue.weight / (queue.duration + queue.rest),
    "Slack": lambda queue: -queue.slack(),
    "ATC, k = 3": functools.partial(atc, blur=3),
    "ATC, k = 30": functools.partial(atc, blur=30),
    "COVERT": covert,
}


class Floor:
    """Whenever tasks can start, the one of the highest priority does, on the free machine that is fastest."""

    def __init__(self, problem: Problem) -> None:
        tasks, self.problem = problem.tasks, problem
        self.network = network_of(problem, tasks.release.copy(), tasks.duration, 0 * tasks.duration)
        self.ready, self.blockers = tasks.release.copy(), np.diff(self.network.before.first)
        self.start, self.machine = np.zeros((2, len(tasks)), np.int64)
        self.free, self.last = np.zeros(problem.machines.count, np.int64), np.full(problem.machines.count, -1)
        self.room = problem.pools.capacity.copy()
        self.successors = np.split(self.network.after.entries, self.network.after.first[1:-1])
        self.task = problem.modes.task if problem.modes else np.arange(len(tasks))
        self.first = self.task.searchsorted(np.arange(len(tasks) + 1))

    def options(self, time: int, rows: Ints) -> tuple[Ints, Ints, Ints]:
        """Those of these modes that can start now, with their durations and set-ups."""
        modes, setups = self.problem.modes, self.problem.machines.setups
        if modes is None:
            rows = rows[(self.network.demand[rows] <= self.room).all(axis=1)]
            return rows, self.network.duration[rows], 0 * rows
        rows = rows[self.free[modes.machine[rows]] <= time]
        on = modes.machine[rows]
        setup = (
            setups.between(on, self.last[on], self.task[rows]) * (self.last[on] >= 0)
            if setups and len(rows)
            else 0 * rows
        )
        return rows, modes.duration[rows], setup

    def value_under(self, rule: Callable[[Queue], Floats]) -> int:
        problem, network, waiting = self.problem, self.network, np.zeros(0, np.int64)
        assert problem.weights is not None and problem.tasks.due is not None
        first = np.flatnonzero(self.blockers == 0).tolist()
        events = sorted((int(self.ready[task]), False, task) for task in first)
        while events:
            time, has_ended, task = heapq.heappop(events)
            if has_ended:
                self.room += network.demand[task]
            else:
                waiting = np.append(waiting, np.arange(self.first[task], self.first[task + 1]))
            while not (events and events[0][0] == time):
                rows, duration, setup = self.options(time, waiting)
                if not len(rows):
                    break
                tasks, busy = self.task[rows], duration + setup + 1e-9
                queue = Queue(
                    problem.weights.ticks[tasks].astype(float),
                    busy,
                    network.tail[tasks].astype(float),
                    (problem.tasks.due[tasks] - time).astype(float),
                )
                best = np.lexsort((busy, -rule(queue)))[0]
                events_after = self.begin(rows[best], time + setup[best], duration[best])
                waiting = waiting[self.task[waiting] != tasks[best]]
                for event in events_after:
                    heapq.heappush(events, event)
        verdict = check(problem, self.start, self.machine if problem.modes else None)
        assert not verdict.faults
        return verdict.value

    def begin(self, row: int, start: int, duration: int) -> list[tuple[int, bool, int]]:
        """Return the events that follow: its end, and the arrivals of its successors."""
        task, end, after = self.task[row], start + duration, self.successors[self.task[row]]
        self.start[task], self.room = start, self.room - self.network.demand[task]
        if self.problem.modes:
            self.machine[task] = machine = self.problem.modes.machine[row]
            self.free[machine], self.last[machine] = end, task
        self.ready[after], self.blockers[after] = np.maximum(self.ready[after], end), self.blockers[after] - 1
        return [
            (end, True, task),
            *((self.ready[each], False, each) for each in after if not self.blockers[each]),
        ]


def order_books(*books: str, seconds: tuple[float, ...] = (1, 10), threads: int | None = None) -> None:
    """Print the value of the best dispatch rule, and bnb's as a percentage of that.

    Args:
        books: The beginnings of their names. All by default.
        seconds: The time limits.
        threads: For bnb. All cores by default.
    """
    rows = []
    for name, draw in BOOKS.items():
        if name.startswith(books or ""):
            problem = draw()
            value, rule = min((Floor(problem).value_under(each), rule) for rule, each in RULES.items())
            ours = {
                limit: bnb.solve(problem, time_limit=limit, threads=threads).outcome.upper or 0
                for limit in seconds
            }
            rows.append(
                {"Order book": name, "Best rule": rule, "Its value": f"{value:,}"}
                | {f"bnb, {limit:g} s": f"{upper / max(1, value):.1%}" for limit, upper in ours.items()}
            )
    print(environment(), table(rows), sep="\n\n")


if __name__ == "__main__":
    run(order_books)
