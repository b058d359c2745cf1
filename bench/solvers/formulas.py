"""The terms of an objective, stated apart from the product's, over any solver's expressions or over
numbers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from instances.model.limits import NEVER
from instances.model.problems import Problem


class Algebra(NamedTuple):
    """What the formulas need beyond sums and products."""

    maximum: Callable[[list[Any]], Any] = max
    is_positive: Callable[[Any], Any] = lambda amount: amount > 0

    def largest(self, values: list[Any]) -> Any:
        return self.maximum(values) if len(values) > 1 else values[0]


class Job(NamedTuple):
    weight: int
    release: int
    last_tasks: list[int]
    """Those that may end it."""
    due: dict[int, int]
    """By task."""

    def cost(self, term: str, end: Sequence[Any] | Mapping[int, Any], algebra: Algebra) -> Any:
        """Its part in a term that adds up over the jobs."""
        if term in ("completion", "flow-time"):
            since = self.release if term == "flow-time" else 0
            return self.weight * (algebra.largest([end[task] for task in self.last_tasks]) - since)
        if not (self.due and self.weight):
            return 0
        lateness = algebra.largest([end[task] - due for task, due in self.due.items()])
        if term == "late-jobs":
            return self.weight * algebra.is_positive(lateness)
        return self.weight * algebra.maximum([0, {"tardiness": lateness, "earliness": -lateness}[term]])


class Formulas:
    """Those of one problem. Terms go by their names."""

    def __init__(self, problem: Problem, working_time: Callable[[int], int] = int) -> None:
        """Where the ticks count closed hours too, `working_time` takes those out of the jobs' dates."""
        self.jobs, self.tail = list(jobs_in(problem, working_time)), problem.tasks.stated_tail.tolist()
        self.levels = [
            {term.name: factor for term, factor in objective.multipliers.items()}
            for objective in problem.objectives
        ]
        """For each, the whole factor of each of its terms."""
        self.terms = list(dict.fromkeys(term for level in self.levels for term in level))
        self.origins = [level.get("max-lateness", 0) * problem.tasks.due_origin for level in self.levels]
        """With these added, no value is negative."""

    def term(self, name: str, end: Sequence[Any], setup_time: Any, algebra: Algebra) -> Any:
        if name == "setup-time":
            return setup_time
        if name == "makespan":
            return algebra.largest([time + tail for time, tail in zip(end, self.tail, strict=True)])
        if name == "max-lateness":
            return algebra.largest([end[task] - due for job in self.jobs for task, due in job.due.items()])
        return sum(job.cost(name, end, algebra) for job in self.jobs)

    def values(self, terms: Mapping[str, Any]) -> tuple[Any, ...]:
        """One for each level, from that of each term."""
        return tuple(
            sum(factor * terms[term] for term, factor in level.items()) + origin
            for level, origin in zip(self.levels, self.origins, strict=True)
        )


def jobs_in(problem: Problem, working_time: Callable[[int], int]) -> Iterator[Job]:
    release, due, weights = problem.tasks.release, problem.tasks.due, problem.weights
    members: dict[int, list[int]] = {}
    for task in problem.step.argsort(kind="stable") if problem.is_shop else np.arange(len(release)):
        members.setdefault(problem.jobs.job[task] if problem.is_shop else task, []).append(int(task))
    for tasks in members.values():
        first, last = (tasks, tasks) if problem.jobs.is_open else (tasks[:1], tasks[-1:])
        dates = {
            task: working_time(int(due[task])) for task in tasks if due is not None and due[task] != NEVER
        }
        weight = int(weights.ticks[tasks[0]]) if weights else 1
        yield Job(weight, working_time(int(release[first].min())), last, dates)
