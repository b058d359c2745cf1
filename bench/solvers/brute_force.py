"""An enumeration of all schedules under any objective, which shares no code with any search."""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from bench.solvers.claim import Claim
from bench.solvers.formulas import Algebra, Formulas
from bench.solvers.question import Question
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, NO_FAMILY
from tests.oracles.optima import as_neighbours, overload
from tests.oracles.plain import Plain, choices_of_machines

MOST_TASKS, MOST_CHOICES = 6, 100
"""It is asked only up to so many tasks, and ways to choose their machines."""
MOST_NODES = 3000
"""Then it gives just a bound. With earliness, long ranges of starts can be equally good."""
ZERO = -1
"""Time 0, as a task in lags."""


def suits(question: Question) -> bool:
    problem, options = question.problem, question.problem.modes
    if (
        len(problem.tasks) > MOST_TASKS
        or question.is_plant
        or question.counts_machines
        or question.counts_late
    ):
        return False
    counts = np.bincount(options.task) if options else [problem.machines.count] * len(problem.tasks)
    return not problem.has_choice or math.prod(counts) <= MOST_CHOICES


@attrs.frozen
class Node:
    """All schedules on some choice of machines that keep some lags."""

    plain: Plain
    distance: np.ndarray
    """The least time from each start to each other, in Python's integers."""
    unsequenced: dict[int, list[int]]
    """By machine, the tasks that still need their neighbours."""
    last: int = ZERO
    """The last task so far on the first of those machines."""
    setup_time: int = 0

    @property
    def earliest(self) -> list[int]:
        return self.distance[ZERO, :ZERO].tolist()

    @property
    def latest(self) -> list[int]:
        return (-self.distance[:ZERO, ZERO]).tolist()

    def under(self, lags: Iterable[tuple[int, int, int]]) -> Iterator["Node"]:
        """The node with these lags too, unless they close a positive cycle."""
        distance = self.distance
        for first, second, lag in lags:
            if lag + distance[second, first] > 0:
                return
            if lag > distance[first, second]:
                distance = np.maximum(distance, distance[:, first, None] + lag + distance[second])
        yield attrs.evolve(self, distance=distance)


def solve(question: Question, _: float) -> Claim:
    """Splits the schedules by machines, by sequences, by the order of tasks that overload a resource, and by
    halves of the ranges of starts. The part with the least bounds goes first, so the first part whose
    earliest schedule is valid and meets them holds the lexicographic optimum."""
    problem, formulas, ties = question.problem, question.formulas, itertools.count(0, -1)
    heap: list[tuple[tuple[int, ...], int, Node]] = []
    parts = roots(problem)
    for _ in range(MOST_NODES):
        for part in parts:
            heapq.heappush(heap, (least_values(formulas, part, part.latest), next(ties), part))
        if not heap:
            return Claim(lower=math.inf)
        bounds, _, node = heapq.heappop(heap)
        plain, start = node.plain, dict(enumerate(node.earliest))
        if node.unsequenced:
            parts = by_next_task(problem, node)
        elif crowd := overload(plain, start):
            lags = [(one, other, plain.duration[one]) for one, other in itertools.permutations(crowd, 2)]
            parts = [part for lag in lags for part in node.under([lag])]
        elif least_values(formulas, node, node.earliest) != bounds:
            parts = by_halves(formulas, node)
        else:
            placement = plain.placement(start)
            return Claim.of(bounds, bounds, start=placement.start, machine=placement.machine)
    return Claim(bounds[0])


def least_values(formulas: Formulas, node: Node, latest: list[int]) -> tuple[int, ...]:
    """Earliness never rises with a start, and no other term falls."""
    terms = {}
    for term in formulas.terms:
        start = latest if term == "earliness" else node.earliest
        end = [time + duration for time, duration in zip(start, node.plain.duration, strict=True)]
        terms[term] = formulas.term(term, end, node.setup_time, Algebra())
    return formulas.values(terms)


def roots(problem: Problem) -> Iterable[Node]:
    """The horizon is twice what all dates, durations, set-ups and lags need, one after another."""
    dates = [date for job in Formulas(problem).jobs for date in job.due.values()]
    for machine in choices_of_machines(problem):
        plain = Plain(problem, machine)
        steps = sum(plain.duration) + sum(abs(lag) for _, _, lag in plain.lags)
        steps += plain.size * max(plain.setups.values(), default=0)
        horizon = 2 * (max(*plain.release, *dates, 0) + steps + 1)
        earliest = np.array([*plain.release, 0], object)
        ends = zip(plain.deadline, plain.duration, strict=True)
        latest = np.array([*(min(horizon, end - duration) for end, duration in ends), 0], object)
        if (earliest <= latest).all():
            distance = earliest - latest[:, None]
            np.fill_diagonal(distance, 0)
            unsequenced = plain.users if plain.setups or plain.no_idle else {}
            yield from Node(plain, distance, unsequenced).under(plain.lags)


def by_next_task(problem: Problem, node: Node) -> Iterable[Node]:
    plain, ((machine, tasks), *others) = node.plain, node.unsequenced.items()
    for task in tasks:
        if node.last == ZERO:
            setup = first_setup(problem, plain, machine, task)
            lags = {(ZERO, task, setup)}
        else:
            setup, lags = (
                plain.setup(machine, node.last, task),
                as_neighbours(plain, machine, node.last, task),
            )
        rest = [other for other in tasks if other != task]
        unsequenced = dict([(machine, rest), *others] if rest else others)
        part = Node(plain, node.distance, unsequenced, task if rest else ZERO, node.setup_time + setup)
        yield from part.under(lags | {(task, other, plain.duration[task]) for other in rest})


def first_setup(problem: Problem, plain: Plain, machine: int, task: int) -> int:
    setups = problem.machines.setups
    family = NO_FAMILY if setups is None or setups.initial is None else int(setups.initial[machine])
    pair = family, plain.family[task]
    return plain.setups.get((machine, *pair), plain.setups.get((ALL_MACHINES, *pair), 0))


def by_halves(formulas: Formulas, node: Node) -> Iterable[Node]:
    """Of the widest range of starts in which a task is early."""
    earliest, latest, duration = node.earliest, node.latest, node.plain.duration
    width, task = max(
        (min(latest[task], due - duration[task]) - earliest[task], task)
        for job in formulas.jobs
        if job.weight and all(earliest[task] + duration[task] < due for task, due in job.due.items())
        for task, due in job.due.items()
    )
    middle = earliest[task] + width // 2
    return *node.under([(task, ZERO, -middle)]), *node.under([(ZERO, task, middle + 1)])
