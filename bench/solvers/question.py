"""What a solver is asked, in the plain terms that a general solver's model needs."""

import functools
from collections.abc import Iterator

import attrs
import numpy as np

from bench.solvers.formulas import Formulas
from bench.solvers.machines import Machine, machines_in, options_in, stages_in
from bnb.results.plan import Plan
from instances.checker import Verdict, check
from instances.model.arrays import Integers
from instances.model.editing import with_capacity
from instances.model.features import OF_PLANTS
from instances.model.limits import NEVER
from instances.model.links import LINK_TYPES
from instances.model.problems import Problem
from instances.model.tasks import Tasks


@attrs.frozen
class Resource:
    capacity: int
    demands: dict[int, int]
    """By task, for the tasks that take some of it for some time."""

    @property
    def is_machine(self) -> bool:
        return self.capacity == 1


@attrs.frozen
class Lag:
    """The least time from the first task's start or end to the second's."""

    first: int
    second: int
    least: int = 0
    from_end: bool = True
    to_end: bool = False


@attrs.frozen
class Question:
    problem: Problem
    counts_machines: bool = False
    """Whether the value is the least capacity that meets deadlines and due dates."""
    counts_late: bool = False
    """Whether the value is a `rank`, in which the late jobs settle ties."""

    @property
    def origin(self) -> int:
        """A claim's value is the objective plus this, and so is never negative."""
        if self.problem.minimize:
            return self.formulas.origins[0]
        return 0 if self.counts_machines else self.problem.tasks.due_origin

    @functools.cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.problem)

    @property
    def origins(self) -> list[int]:
        """One for each level."""
        return self.formulas.origins if self.problem.minimize else [self.origin]

    def values(
        self, start: Integers, machine: Integers | None, mode: Integers | None = None
    ) -> tuple[int, ...]:
        """Those of a schedule on each level, as the product counts them, from their origins."""
        return tuple(map(sum, zip(self.problem.values(start, machine, mode), self.origins, strict=True)))

    def minimises(self, term: str) -> bool:
        """Whether the problem states an objective, and has this term on some level."""
        return bool(self.problem.minimize) and term in self.formulas.terms

    @property
    def default_term(self) -> str:
        """The one that `tails` and `loads` are about."""
        return "makespan" if self.problem.tasks.due is None else "max-lateness"

    @property
    def horizon(self) -> int:
        """Some best schedule ends by then. Against earliness, all work may wait until the last due date."""
        tasks = self.problem.tasks
        if not self.minimises("earliness"):
            return tasks.horizon
        last_due = max(due for job in self.formulas.jobs for due in job.due.values())
        return tasks.horizon + max(0, last_due - int(tasks.release.max()))

    def rank(self, value: float, late_jobs: int) -> float:
        return value * (len(self.problem.tasks) + 1) + late_jobs if self.counts_late else value

    @property
    def is_plant(self) -> bool:
        return bool(self.problem.features & OF_PLANTS)

    @property
    def is_no_idle(self) -> bool:
        return self.problem.no_idle

    @property
    def is_partition(self) -> bool:
        """Whether it is P‖Cmax, in which only the loads of identical machines count."""
        problem, tasks = self.problem, self.problem.tasks
        has_times = (
            tasks.release.any() or tasks.tail.any() or tasks.due is not None or tasks.deadline is not None
        )
        return (
            problem.kind == "parallel"
            and not problem.machines.setups
            and not (has_times or self.counts_machines or problem.minimize)
        )

    def packing(self) -> tuple[list[int], int]:
        """For P‖Cmax: each job's last machine, as the kth longest needs only the first k; and a bound."""
        duration, machines = self.problem.tasks.duration, self.problem.machines.count
        last = np.minimum((-duration).argsort(kind="stable").argsort(), machines - 1)
        return last.tolist(), max(int(duration.max()), -(-int(duration.sum()) // machines))

    def starts_on(self, machine: Integers) -> Integers:
        """For P‖Cmax: each machine runs its jobs one after another."""
        duration, start = self.problem.tasks.duration, np.zeros_like(machine)
        for jobs in (machine == each for each in np.unique(machine)):
            start[jobs] = duration[jobs].cumsum() - duration[jobs]
        return start

    def loads(self) -> Iterator[tuple[Machine, int]]:
        """Where tasks choose: each machine, with the least time before and after its work in the value."""
        release, tails = self.problem.tasks.release, self.tails()
        for machine in machines_in(self.problem) if self.problem.has_choice else ():
            if machine.durations.keys() <= tails.keys():
                yield (
                    machine,
                    int(release[list(machine.durations)].min())
                    + min(map(tails.__getitem__, machine.durations)),
                )

    @property
    def deadline(self) -> Integers:
        tasks = self.problem.tasks
        limits = [np.full(len(tasks), NEVER), tasks.deadline, tasks.due if self.counts_machines else None]
        return np.minimum.reduce([times for times in limits if times is not None])

    def windows(self) -> list[tuple[int, int, int]]:
        """Each task's release, least duration and latest end."""
        tasks = self.problem.tasks
        return np.c_[tasks.release, tasks.duration, np.minimum(self.deadline, self.horizon)].tolist()

    def tails(self) -> dict[int, int]:
        """By task, for the tasks that count for the value."""
        tasks = self.problem.tasks
        tails = enumerate(tasks.tail.tolist())
        return {task: tail for task, tail in tails if tasks.due is None or tasks.due[task] != NEVER}

    def lags(self) -> Iterator[Lag]:
        """A greatest lag is a least one the other way round."""
        yield from (Lag(first, second) for first, second in self.problem.arcs.tolist())
        for first, second, link_type, least, most in self.problem.links.lags.tolist():
            from_end, to_end = (letter == "F" for letter in LINK_TYPES[link_type])
            yield Lag(first, second, least, from_end, to_end)
            if most != NEVER:
                yield Lag(second, first, -most, to_end, from_end)

    def resources(self) -> Iterator[Resource]:
        """Pools, and groups of machines. Where a schedule names the machines, a group only helps to prune."""
        problem = self.problem
        if problem.is_shop or problem.machines.setups:
            yield from (Resource(size, dict.fromkeys(tasks, 1)) for size, tasks in stages_in(problem))
            return
        for capacity, demand in zip(
            np.atleast_1d(problem.capacity), np.atleast_2d(problem.demand), strict=True
        ):
            users = np.flatnonzero((demand > 0) & (problem.tasks.duration > 0)).tolist()
            yield Resource(int(capacity), {task: int(demand[task]) for task in users})

    def open_jobs(self) -> list[list[tuple[int, int | None]]]:
        """For each job of an open shop, what must not overlap: pairs of a task and None, or, if the task
        takes time on only some of its machines, of the task and each of those."""
        jobs: dict[int, list[tuple[int, int | None]]] = {}
        if self.problem.kind == "open-shop":
            for task, options in enumerate(options_in(self.problem)):
                machines = [None] if all(options.values()) else list(filter(options.get, options))
                jobs.setdefault(self.problem.job[task], []).extend((task, each) for each in machines)
        return list(jobs.values())

    def judge(
        self, start: Integers, machine: Integers | None, value: int, mode: Integers | None = None
    ) -> Verdict:
        """The checker's verdict on a schedule that is said to have this value."""
        if not self.counts_machines:
            verdict = check(self.problem, start, machine, mode)
            verdict = verdict._replace(value=verdict.value + self.origin)
            if verdict.faults or not self.counts_late:
                return verdict
            return Verdict(
                int(self.rank(verdict.value, len(Plan(self.problem, start, machine, mode).late_tasks()))), ()
            )
        tasks = Tasks(self.problem.tasks.duration, self.problem.tasks.release, deadline=self.deadline)
        return Verdict(
            value, check(with_capacity(attrs.evolve(self.problem, tasks=tasks), value), start).faults
        )
