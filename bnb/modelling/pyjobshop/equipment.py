"""PyJobShop's resources and modes as machines, pools and set-ups. Indices are PyJobShop's own."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bnb.modelling.pyjobshop.record_names import mention, name_of
from bnb.modelling.pyjobshop.unsupported import unsupported
from instances.model.resources import NO_MACHINE

if TYPE_CHECKING:
    from pyjobshop import ProblemData

RULES_ON_MODES = ("identical_resources", "different_resources", "mode_dependencies")
Breaks = list[tuple[int, int]]


class Pool(NamedTuple):
    name: str
    capacity: int
    demand: dict[int, int]
    """By mode."""
    is_budget: bool
    breaks: Breaks


class Equipment:
    """A mode of ours has at most one machine. So any further one becomes a pool of capacity 1, or in an open
    shop the job itself."""

    def __init__(self, data: "ProblemData", may_be_open: bool) -> None:
        self._data = data
        self.modes_of_task = [
            list(filter(self._fits, data.task2modes(task))) for task in range(data.num_tasks)
        ]
        self.demands: dict[int, dict[int, int]] = defaultdict(dict)
        """By resource, then by the modes that list it."""
        for mode in (mode for modes in self.modes_of_task for mode in modes):
            for resource, demand in zip(data.modes[mode].resources, data.modes[mode].demands, strict=True):
                self.demands[resource][mode] = demand
        self.setups = self._setups()
        """By machine, then by pair of tasks."""
        pairs = data.constraints.same_sequence
        self.sequenced = {*self.setups, *(end for each in pairs for end in (each.machine1, each.machine2))}
        """The machines on which it matters which task follows which."""
        self._of_jobs = self._machines_of_jobs() if may_be_open else set()
        self.machines = self._machines()
        """The resources that stay machines."""
        self.machine_of_mode = dict.fromkeys(range(data.num_modes), NO_MACHINE) | {
            mode: number for number, machine in enumerate(self.machines) for mode in self.demands[machine]
        }
        """Its place among `machines`."""

    @property
    def is_open(self) -> bool:
        return bool(self._of_jobs)

    def name(self, resource: int) -> str:
        return name_of("Resource", self._data.resources, resource)

    def tasks_on(self, resource: int) -> set[int]:
        """Those that may use it."""
        return {self._data.modes[mode].task for mode in self.demands[resource]}

    def length(self, task: int) -> int | None:
        """The time from its start to its end, if that is always the same."""
        data, modes = self._data, [self._data.modes[mode] for mode in self.modes_of_task[task]]
        meets_breaks = any(data.resources[each].breaks for mode in modes for each in mode.resources)
        may_pause = meets_breaks and data.tasks[task].allow_breaks
        return None if may_pause or len({mode.duration for mode in modes}) > 1 else modes[0].duration

    def own_breaks(self, resource: int) -> Breaks:
        """Those that can stand on the resource itself. They cannot if set-ups may run through them, or if
        they stop a mode that has no demand on it."""
        is_taken = resource in self._data.machine_idcs or all(self.demands[resource].values())
        return self._data.resources[resource].breaks if is_taken and resource not in self.setups else []

    @cached_property
    def pools(self) -> list[Pool]:
        return [*self._resource_pools(), *self._rule_budgets()]

    def _fits(self, mode: int) -> bool:
        data, given = self._data, self._data.modes[mode]
        return not given.duration or all(
            resource not in data.renewable_idcs or demand <= data.resources[resource].capacity
            for resource, demand in zip(given.resources, given.demands, strict=True)
        )

    def _setups(self) -> dict[int, dict[tuple[int, int], int]]:
        """Of two for one pair, the later counts."""
        data, setups = self._data, defaultdict[int, dict[tuple[int, int], int]](dict)
        given = {
            (each.machine, each.task1, each.task2): each.duration for each in data.constraints.setup_times
        }
        tasks_on = {machine: self.tasks_on(machine) for machine in data.machine_idcs}
        for (machine, first, second), duration in given.items():
            if duration and first != second and {first, second} <= tasks_on[machine]:
                setups[machine][first, second] = duration
            elif duration and first == second and data.objective.weight_total_setup_time:
                self._refuse_own_setup(machine, first)
        return dict(setups)

    def _refuse_own_setup(self, machine: int, task: int) -> None:
        """PyJobShop's solver charges it if the task goes elsewhere, and its `Solution` does not."""
        data = self._data
        if machine in data.task2resources(task) and not self.always_takes(task, machine):
            raise unsupported(
                "under weight_total_setup_time, a setup time to itself on a machine that it may avoid",
                mention("task", data.tasks, task),
            )

    def always_takes(self, task: int, resource: int) -> bool:
        return all(mode in self.demands[resource] for mode in self.modes_of_task[task])

    def _machines_of_jobs(self) -> set[int]:
        """An open shop has a machine for each job, which only keeps its tasks apart. Empty if it is none."""
        data = self._data
        plain = [
            machine
            for machine in data.machine_idcs
            if not (data.resources[machine].breaks or data.resources[machine].no_idle)
            and machine not in self.sequenced
        ]
        by_modes = {frozenset(self.demands[machine]): machine for machine in plain}
        of_jobs = (
            frozenset(mode for task in job.tasks for mode in self.modes_of_task[task])
            for job in data.jobs
            if len(job.tasks) > 1
        )
        found = set(map(by_modes.get, of_jobs))
        has_others = any(self.demands[machine] for machine in data.machine_idcs if machine not in found)
        return {each for each in found if each is not None and None not in found and has_others}

    def _machines(self) -> list[int]:
        """No two share a mode. Those whose sequence matters come first, and then the busiest."""
        data, chosen, served = self._data, list[int](), set[int]()
        used = [each for each in data.machine_idcs if self.demands[each] and each not in self._of_jobs]
        for machine in sorted(used, key=lambda each: (each not in self.sequenced, -len(self.demands[each]))):
            if served.isdisjoint(self.demands[machine]):
                chosen.append(machine)
                served.update(self.demands[machine])
            elif machine in self.sequenced:
                raise unsupported(
                    "a mode on two machines that both have setup times or a same_sequence",
                    mention("resource", data.resources, machine),
                )
        return sorted(chosen)

    def _resource_pools(self) -> Iterator[Pool]:
        """Breaks that cannot stand on their resource get an ample pool, which all its modes take."""
        data = self._data
        for resource, given in enumerate(data.resources):
            name, demand, breaks = self.name(resource), self.demands[resource], self.own_breaks(resource)
            ones = dict.fromkeys(demand, 1)
            if demand and given.breaks and not breaks:
                yield Pool(f"Breaks of {name}", len(self.tasks_on(resource)), ones, False, given.breaks)
            if resource not in data.machine_idcs:
                if any(demand.values()):
                    yield Pool(name, given.capacity, demand, resource in data.consumable_idcs, breaks)
            elif demand and resource not in self.machines and resource not in self._of_jobs:
                yield Pool(name, 1, ones, False, breaks)

    def _rule_budgets(self) -> Iterator[Pool]:
        """That k choices are not all made is a budget of k − 1, of which each takes 1."""
        for name, choices in self._forbidden_choices():
            if all(choices):
                demand = defaultdict[int, int](int)
                for mode in (mode for choice in choices for mode in choice):
                    demand[mode] += 1
                yield Pool(name, len(choices) - 1, demand, True, [])

    def _forbidden_choices(self) -> Iterator[tuple[str, list[list[int]]]]:
        """Each choice is that some task takes one of these modes."""
        data, rules, of_task = self._data, self._data.constraints, self.modes_of_task

        def resources(mode: int) -> frozenset[int]:
            return frozenset(data.modes[mode].resources)

        for first, second in rules.identical_resources:
            for taken in dict.fromkeys(map(resources, of_task[first])):
                same = [mode for mode in of_task[first] if resources(mode) == taken]
                other = [mode for mode in of_task[second] if resources(mode) != taken]
                yield f"Identical resources of tasks {first} and {second}", [same, other]
        for pair in rules.different_resources:
            for shared in data.task2resources(pair.task1):
                choices = [[mode for mode in of_task[task] if shared in resources(mode)] for task in pair]
                yield f"Different resources of tasks {pair.task1} and {pair.task2}", choices
        for first, needed in rules.mode_dependencies:
            tasks = dict.fromkeys(data.modes[mode].task for mode in needed)
            others = [[mode for mode in of_task[task] if mode not in needed] for task in tasks]
            yield f"Dependency of mode {first}", [[first], *others]
