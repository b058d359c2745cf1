"""PyJobShop's time windows and timing constraints as releases, deadlines and links, and the routes in
those."""

import graphlib
from collections import defaultdict
from collections.abc import Container, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bnb.modelling.pyjobshop.equipment import Equipment
from bnb.modelling.pyjobshop.record_names import mention, name_of
from bnb.modelling.pyjobshop.unsupported import unsupported
from instances.model.limits import NEVER
from instances.model.links import FF, FS, SF, SS

if TYPE_CHECKING:
    from pyjobshop import ProblemData

NO_LIMIT = 2**42
"""No time in PyJobShop passes this, and it stands for a limit that was not given."""
_TYPES = {("end", "start"): FS, ("start", "start"): SS, ("end", "end"): FF, ("start", "end"): SF}
TIMING_CONSTRAINTS = {
    f"{first}_{relation}_{second}": (link_type, relation == "at")
    for (first, second), link_type in _TYPES.items()
    for relation in ("before", "at")
}
"""Each with its type of link, and whether its delay is exact."""


class Link(NamedTuple):
    first: int
    second: int
    type: int = FS
    least: int = 0
    most: int = NEVER


class Timing:
    """Of PyJobShop's tasks, and then of any milestones, which take no time."""

    def __init__(self, data: "ProblemData", equipment: Equipment) -> None:
        self._data, self._equipment = data, equipment
        self.names = [name_of("Task", data.tasks, task) for task in range(data.num_tasks)]
        self.release = [max(0, task.earliest_start) for task in data.tasks]
        self.deadline = [_limit(task.latest_end) for task in data.tasks]
        self.links = [
            Link(each.task1, each.task2, link_type, each.delay, each.delay if is_exact else NEVER)
            for name, (link_type, is_exact) in TIMING_CONSTRAINTS.items()
            for each in getattr(data.constraints, name)
        ]
        self._order = self._order_of_precedences()
        if self._order is None:  # Plain precedences may form no cycle, but links with limits may.
            self.links = [link._replace(most=min(link.most, NO_LIMIT)) for link in self.links]
        self._ending_sooner = defaultdict[int, list[int]](list)
        for link in self.links:
            if link.type in (FS, FF) and link.least >= 0:
                self._ending_sooner[link.second].append(link.first)
        for job in data.jobs:
            for task in job.tasks:
                self._narrow(task, job.release_date, _limit(job.deadline))
        for task in range(data.num_tasks):
            self._add_inner_limits(task)

    def add_milestone(self, name: str, release: int = 0, deadline: int = NEVER) -> int:
        self.names.append(name)
        self.release.append(release)
        self.deadline.append(deadline)
        return len(self.names) - 1

    @cached_property
    def origin(self) -> int:
        """The milestone at time 0."""
        return self.add_milestone("Time 0", deadline=0)

    def forbid_idle_time(self, machine: int) -> None:
        """Its tasks leave no gap if they all lie within their total duration from one milestone."""
        equipment, tasks = self._equipment, sorted(self._equipment.tasks_on(machine))
        if len(tasks) < 2:
            return
        lengths = [
            equipment.length(task) if equipment.always_takes(task, machine) else None for task in tasks
        ]
        if None in lengths or machine in equipment.setups:
            raise unsupported(
                "no_idle with setup times, or with tasks whose machine or length is not fixed",
                mention("resource", self._data.resources, machine),
            )
        begin, total = self.add_milestone(f"Start of {equipment.name(machine)}"), sum(filter(None, lengths))
        self.links += [
            Link(begin, task, SS, 0, total - (length or 0))
            for task, length in zip(tasks, lengths, strict=True)
        ]

    def last_of(self, tasks: Sequence[int]) -> int | None:
        """The one of these that the links let end no sooner than any other, if there is one."""
        inside = set(tasks)
        sinks = inside - {sooner for task in tasks for sooner in self._ending_sooner[task]}
        if len(sinks) == 1 and _reached(last := sinks.pop(), self._ending_sooner, inside) == inside:
            return last
        return None

    def in_line_with(self, task: int) -> set[int]:
        """The task, and all that precedences put before it or after it."""
        tasks, successors = self._predecessors.keys(), defaultdict[int, list[int]](list)
        for later, predecessors in self._predecessors.items():
            for earlier in predecessors:
                successors[earlier].append(later)
        return _reached(task, self._predecessors, tasks) | _reached(task, successors, tasks)

    def routes(self) -> list[list[int]]:
        """Chains of precedences, each within one job or outside all, that hold each of PyJobShop's tasks."""
        job = {task: index for index, each in enumerate(self._data.jobs) for task in each.tasks}
        order, routes = self._order or range(self._data.num_tasks), dict[int, list[int]]()
        rank = {task: place for place, task in enumerate(order)}
        for task in order:
            earlier = self._predecessors[task] if self._order else []
            ends = (each for each in earlier if each in routes and job.get(each) == job.get(task))
            last = max(ends, key=rank.__getitem__, default=None)
            routes[task] = [] if last is None else routes.pop(last)
            routes[task].append(task)
        return sorted(routes.values())

    @cached_property
    def _predecessors(self) -> dict[int, list[int]]:
        earlier: dict[int, list[int]] = {task: [] for task in range(self._data.num_tasks)}
        for link in self.links:
            if link.type == FS and link.least >= 0:
                earlier[link.second].append(link.first)
        return earlier

    def _order_of_precedences(self) -> list[int] | None:
        """None if they form a cycle."""
        try:
            return list(graphlib.TopologicalSorter(self._predecessors).static_order())
        except graphlib.CycleError:
            return None

    def _narrow(self, task: int, release: int, deadline: int) -> None:
        self.release[task] = max(self.release[task], release)
        self.deadline[task] = min(self.deadline[task], deadline)

    def _add_inner_limits(self, task: int) -> None:
        """An earliest end and a latest start."""
        given, length = self._data.tasks[task], self._equipment.length(task)
        latest_start = _limit(given.latest_start)
        if length is not None:
            self._narrow(task, given.earliest_end - length, latest_start + length)
            return
        if given.earliest_end > 0:
            self.links.append(Link(self.origin, task, SF, given.earliest_end))
        if latest_start != NEVER:
            self.links.append(Link(self.origin, task, SS, min(0, latest_start), latest_start))


def _reached(start: int, neighbours: dict[int, list[int]], inside: Container[int]) -> set[int]:
    reached, frontier = {start}, [start]
    while frontier:
        found = {task for task in neighbours[frontier.pop()] if task in inside} - reached
        reached |= found
        frontier += found
    return reached


def _limit(time: int) -> int:
    return NEVER if time >= NO_LIMIT else time
