"""A problem as its certificate has it: the lowered problem, under the checker's names for all its parts."""

import functools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from bnb.certificates import bnb_check
from bnb.solver.lowering import DATED_RESOURCE, Lowered
from bnb.solver.methods.redundant import Redundant, find_redundant
from bnb.solver.methods.shared_parts import bound_by_jpps, jobs_in, timing_in
from bnb.solver.networks import machine_resources, one_at_a_time
from bnb.solver.race import Race
from bnb.solver.run import Run
from bnb.solver.timelines import urgency
from bounds.paths import Paths, raise_heads
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.network import Adjacency, Network, Resource
from instances.compiled.timeline import Timeline, mirrored
from instances.compiled.vector import Ints, ints
from instances.formats.json.writer import problem_json
from instances.model.limits import NEVER
from instances.model.problems import Problem


class Named(NamedTuple):
    name: str
    resource: Resource
    definition: str = ""
    """The line that introduces it, unless the problem has it already."""


class Premises:
    """A *target* is a value of the lowered problem, which a certificate refutes."""

    def __init__(self, run: Run, problem: Problem) -> None:
        """The problem has its default objective."""
        self.problem, self.cycle = problem, list[int]()
        """The cycle is one of points, whose lags contradict each other."""
        times = problem.tasks.release, problem.tasks.duration, problem.tasks.tail
        self.lowered = lowered = Lowered(problem, whole=times)
        self.race, self.number = Race(run, lowered, goal=INFINITY), lowered.tasks + 1
        """The race builds what the solver's portfolios would. Nobody hears of what it proves on the way."""
        if lowered.features <= DATED_RESOURCE:
            self.network = Network.of_jobs(jobs_in(self.race))
            self.timeline = Timeline.of(self.network, lowered.deadline)
        else:
            self.network, self.timeline, tasks_on_cycle = timing_in(self.race)
            if tasks_on_cycle:
                paths = Paths(self.timeline, 2 * lowered.horizon)
                while not raise_heads(paths):
                    pass
                self.cycle = paths.cycle()
        self.task = np.arange(len(self.timeline))
        """By point."""
        self.task[self.timeline.end] = np.arange(len(lowered))

    def bound_from(self, target: int) -> int:
        """What refuting a target proves, in the problem's ticks. NEVER says that there is no schedule."""
        return NEVER if target + 1 >= self.lowered.ceiling else self.lowered.lift_value(target + 1)

    def tasks(self, tasks: Ints) -> str:
        return " ".join(map(str, self.number[tasks].tolist()))

    def weighed(self, tasks: Ints, weights: Ints) -> str:
        return " ".join(f"{task}={weight}" for task, weight in zip(self.number[tasks], weights, strict=True))

    def point(self, point: int) -> str:
        return f"{'s' if point < len(self.number) else 'e'}{self.number[self.task[point]]}"

    def tails(self, target: int) -> Ints:
        """By point, with the deadlines."""
        return urgency(self.timeline, target) - self.timeline.duration

    def paths(self, target: int, tasks: Ints | None = None) -> Iterator[str]:
        """The steps that give these tasks, or all, the heads and tails that the links force."""
        lowered, timeline, task = self.lowered, self.timeline, self.task
        points = np.arange(len(timeline)) if tasks is None else np.append(tasks, timeline.end[tasks])
        offset, tail = timeline.duration * (task != np.arange(len(task))), self.tails(target)
        head, stated_tail = timeline.head, np.maximum(lowered.tail, target - timeline.deadline[timeline.end])
        for before, point in longest_paths(timeline.arcs, head, lowered.head[task], points):
            name = self.point(point)
            yield f"{name}>={head[point] + offset[point]} path {self.point(before)} {name}\n"
        latest = target - tail - timeline.duration + offset
        for after, point in longest_paths(
            mirrored(timeline.arcs, timeline.duration), tail, stated_tail[task], points
        ):
            name = self.point(point)
            yield f"{name}<={latest[point]} path {name} {self.point(after)}\n"

    @functools.cached_property
    def stated(self) -> bnb_check.Problem:
        """The problem as the checker reads it."""
        return bnb_check.read_problem(problem_json(self.problem), ".json")

    @functools.cached_property
    def machine_number(self) -> Ints:
        """The checker sorts a shop's machines by their lists of (task, duration)."""
        if not self.problem.is_shop:
            return ints(0)
        modes, uses = self.lowered.modes, defaultdict(list)
        for machine, *use in np.column_stack((modes.machine, modes.task, modes.duration)).tolist():
            uses[machine].append(use)
        number = ints(modes.machines)
        number[sorted(uses, key=uses.__getitem__)] = 1 + np.arange(len(uses))
        return number

    @functools.cached_property
    def job_number(self) -> Ints:
        """By task. The jobs count in the order of their first tasks."""
        _, first, job = np.unique(self.problem.job, return_index=True, return_inverse=True)
        return 1 + first.argsort().argsort()[job]

    def group(self, machines: Iterable[int], tasks: Ints, number: int = 1) -> Named:
        name, names = f"g{number}", [f"m{self.machine_number[each]}" for each in machines]
        definition = f"group {name} {','.join(names)} {self.tasks(tasks)}\n"
        return Named(name, Resource(tasks, np.ones_like(tasks), len(names)), definition)

    def weights(self, resource: Resource, number: int = 1) -> Named:
        weights = self.weighed(resource.tasks, resource.demand)
        return Named(f"w{number}", resource, f"weights w{number} {resource.capacity} {weights}\n")

    @functools.cached_property
    def pools(self) -> list[Named]:
        resources = map(Resource.of_demands, self.network.demand.T, self.network.capacity.tolist())
        return [Named(f"r{number}", each) for number, each in enumerate(resources, 1)]

    @functools.cached_property
    def redundant(self) -> Redundant:
        for jobs in self.network.jobs_by_resource():
            bound_by_jpps(self.race, jobs)
        mapped, machines, table = find_redundant(self.race, self.network)
        return Redundant(
            [*filter(self.is_quick_to_check, mapped)], [*filter(self.is_quick_to_check, machines)], table
        )

    def is_quick_to_check(self, weights: Resource) -> bool:
        """By the sizes of the checker's knapsacks. A certificate has four lines of weights at most."""
        sizes = np.minimum(self.network.capacity, weights.capacity + 1) + 1
        return 16 * len(weights.tasks) * sum(sizes.tolist()) < bnb_check.MOST_WORK

    def resources(self) -> Iterator[Named]:
        """All that give a bound at the root, with the tasks that surely take them."""
        if not self.problem.is_shop:
            yield from self.pools
            yield from map(self.weights, self.redundant.resources)
            return
        numbers, takes_time = self.machine_number, self.lowered.duration > 0
        for group, each in machine_resources(len(numbers), self.problem.every_mode, takes_time):
            yield self.group(group, each.tasks) if len(group) > 1 else Named(f"m{numbers[group[0]]}", each)
        if self.problem.jobs.is_open:
            jobs = one_at_a_time(self.job_number - 1, takes_time, int(self.job_number.max()))
            yield from (Named(f"j{number}", each) for number, each in enumerate(jobs, 1))


def longest_paths(arcs: Ints, time: Ints, stated: Ints, wanted: Ints) -> Iterator[tuple[int, int]]:
    """Arcs (earlier, later) that take the wanted points from their stated times to these, in order."""
    earlier, later, length = arcs.T
    is_tight = (time[earlier] + length == time[later]) & (time[later] > stated[later])
    if not is_tight.any():
        return
    onward = Adjacency(len(time), earlier[is_tight], later[is_tight])
    first, entries, cause = onward.first.tolist(), onward.entries.tolist(), dict[int, int]()
    queue = deque(np.flatnonzero(time <= stated).tolist())
    while queue:
        point = queue.popleft()
        for each in entries[first[point] : first[point + 1]]:
            if each not in cause:
                cause[each] = point
                queue.append(each)
    needed = set(wanted.tolist())
    for point in reversed(cause):
        needed.add(cause[point] if point in needed else NONE)
    yield from ((before, point) for point, before in cause.items() if point in needed)
