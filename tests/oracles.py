"""Slow and obvious answers to hold the solver against. They share no code with it."""

import functools
import itertools
import math

import numpy as np

from instances.model.kinds import resource_problem
from instances.model.tasks import NEVER, Tasks


def on_resource(rows, capacity=1):
    """A problem from (release, duration, tail) or (release, duration, tail, demand) rows."""
    release, duration, tail, *demand = zip(*rows, strict=True)
    tasks = Tasks(duration, release, tail)
    if demand:
        return resource_problem(tasks=tasks, capacity=capacity, demand=demand[0], cumulative=True)
    return resource_problem(tasks=tasks, capacity=capacity)


class Plain:
    """Any problem, in lists."""

    def __init__(self, problem):
        tasks = problem.tasks
        self.size = len(tasks)
        self.release, self.duration, self.tail = (
            tasks.release.tolist(),
            tasks.duration.tolist(),
            tasks.tail.tolist(),
        )
        self.deadline = [NEVER] * self.size if tasks.deadline is None else tasks.deadline.tolist()
        self.arcs = problem.arcs.tolist()
        if problem.routing:
            self.resources = [(1, (problem.machine == machine).tolist()) for machine in set(problem.machine)]
        else:
            capacities, demands = (
                np.atleast_1d(problem.capacity).tolist(),
                np.atleast_2d(problem.demand).tolist(),
            )
            self.resources = list(zip(capacities, demands, strict=True))

    def fits(self, task, time, placed):
        """Whether the resources allow this start beside those in the dict `placed`."""
        end = time + self.duration[task]
        for moment in {time, *placed.values()}:
            if time <= moment < end:
                running = [
                    other for other, start in placed.items() if start <= moment < start + self.duration[other]
                ]
                if any(
                    demand[task] + sum(demand[j] for j in running) > most for most, demand in self.resources
                ):
                    return False
        return True

    def value(self, placed):
        return max(
            (start + self.duration[task] + self.tail[task] for task, start in placed.items()), default=0
        )


def optimum(problem, in_order=()):
    """The least value in ticks, or None if there is no schedule. Of each pair `in_order`, the first starts no
    later than the second."""
    plain = Plain(problem)
    if problem.no_idle:
        return min(no_idle_values(plain), default=None)
    best = math.inf

    @functools.cache
    def extend(pairs):
        """Every list schedule: some order of the tasks gives an optimal one."""
        nonlocal best
        placed = dict(pairs)
        if len(placed) == plain.size and all(placed[first] <= placed[second] for first, second in in_order):
            best = min(best, plain.value(placed))
        for task in range(plain.size):
            before = [first for first, second in plain.arcs if second == task]
            if task in placed or not placed.keys() >= set(before) or plain.value(placed) >= best:
                continue
            ends = {other: start + plain.duration[other] for other, start in placed.items()}
            ready = max([plain.release[task], *(ends[other] for other in before)])
            time = min(t for t in (ready, *ends.values()) if t >= ready and plain.fits(task, t, placed))
            if time + plain.duration[task] <= plain.deadline[task]:
                extend(pairs | {(task, time)})

    extend(frozenset())
    return None if best == math.inf else best


def no_idle_values(plain):
    """For each feasible choice of the machines' orders, the value of its earliest schedule."""
    machines = [
        [j for j in range(plain.size) if used[j] and plain.duration[j]] for _, used in plain.resources
    ]
    for orders in itertools.product(*map(itertools.permutations, machines)):
        lags = [(first, second, plain.duration[first]) for first, second in plain.arcs]
        for first, second in itertools.chain.from_iterable(map(itertools.pairwise, orders)):
            lags += [(first, second, plain.duration[first]), (second, first, -plain.duration[first])]
        start = list(plain.release)
        for _ in range(plain.size):
            for first, second, lag in lags:
                start[second] = max(start[second], start[first] + lag)
        is_settled = all(start[second] >= start[first] + lag for first, second, lag in lags)
        if is_settled and all(
            s + p <= d for s, p, d in zip(start, plain.duration, plain.deadline, strict=True)
        ):
            yield plain.value(dict(enumerate(start)))


def earliest_starts(problem, target):
    """On one resource, each job's earliest start in any schedule within the target, if there is one."""
    plain = Plain(problem)

    def completes(placed):
        task = next((task for task in range(plain.size) if task not in placed), None)
        return task is None or any(
            plain.fits(task, time, placed) and completes(placed | {task: time}) for time in window(task)
        )

    def window(task):
        return range(plain.release[task], target - plain.tail[task] - plain.duration[task] + 1)

    if not completes({}):
        return None
    return [next(time for time in window(task) if completes({task: time})) for task in range(plain.size)]


def jpps_by_windows(problem):
    """The JPPS value, rounded up, from the work that lies after each head and before each tail."""
    plain, (capacity, demand) = Plain(problem), Plain(problem).resources[0]
    jobs = list(zip(plain.release, plain.duration, plain.tail, demand, strict=True))
    value = max(r + p + q for r, p, q, _ in jobs)
    for t, u in itertools.product(plain.release, plain.tail):
        if work := sum(e * max(0, p - max(0, t - r) - max(0, u - q)) for r, p, q, e in jobs):
            value = max(value, t + u - (-work // capacity))
    return value


def all_schedules(problem, target, most):
    """The starts of every schedule within the target, or of the first `most`."""
    plain = Plain(problem)

    def keeps_arcs(placed):
        arcs = ((first, second) for first, second in plain.arcs if first in placed and second in placed)
        return all(placed[first] + plain.duration[first] <= placed[second] for first, second in arcs)

    def never_idles(placed):
        for _, used in plain.resources:
            busy = [(placed[j], plain.duration[j]) for j in placed if used[j] and plain.duration[j]]
            if busy and max(map(sum, busy)) - min(busy)[0] > sum(itertools.compress(plain.duration, used)):
                return False
        return True

    def extend(placed):
        if not keeps_arcs(placed) or (problem.no_idle and not never_idles(placed)):
            return
        if (task := len(placed)) == plain.size:
            yield np.array(list(placed.values()))
            return
        for time in range(plain.release[task], target - plain.tail[task] - plain.duration[task] + 1):
            if plain.fits(task, time, placed):
                yield from extend(placed | {task: time})

    return list(itertools.islice(extend({}), most))
