"""The problem that a PyJobShop model states."""

from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from bnb.modelling.plain_kinds import plainest
from bnb.modelling.pyjobshop.equipment import RULES_ON_MODES, Equipment
from bnb.modelling.pyjobshop.job_costs import TERM_OF_WEIGHT, JobCosts
from bnb.modelling.pyjobshop.record_names import mention, name_of
from bnb.modelling.pyjobshop.task_timing import TIMING_CONSTRAINTS, Timing
from bnb.modelling.pyjobshop.unsupported import refuse_unknown_parts, unsupported
from instances.errors import InputError
from instances.model.arrays import integers
from instances.model.availability import Availability
from instances.model.constructor import make_problem
from instances.model.jobs import Jobs, Weights
from instances.model.limits import NEVER, check_demand_count
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.resources import NO_MACHINE
from instances.model.setups import NO_FAMILY, Setups
from instances.model.tasks import Tasks

if TYPE_CHECKING:
    from pyjobshop import ProblemData

_CONSTRAINTS = {*TIMING_CONSTRAINTS, *RULES_ON_MODES, "same_sequence", "setup_times"}


class Translation:
    """The problem has PyJobShop's tasks in their order, and after them any milestones."""

    def __init__(self, data: "ProblemData") -> None:
        refuse_unknown_parts(data, _CONSTRAINTS, TERM_OF_WEIGHT)
        if not data.tasks:
            raise InputError("there are no tasks")
        self._data = data
        has_links = any(getattr(data.constraints, name) for name in TIMING_CONSTRAINTS)
        self.equipment = Equipment(data, may_be_open=not has_links)
        self._timing = Timing(data, self.equipment)
        self._refuse_instants()
        self._no_idle = self._settle_no_idle()
        self._routes = self._find_routes()
        self._costs = JobCosts(data, self._timing, self._routes, self.equipment.is_open)
        self._size = len(self._timing.names)
        self._routes += [[milestone] for milestone in range(data.num_tasks, self._size)]

    def problem(self) -> Problem:
        modes, costs = self._modes(), self._costs
        weight = self._by_task(costs.weight, 0)
        parts = self._pools(modes) | (self._shop() if self.equipment.machines else {})
        if self.equipment.machines or len(modes) > self._size:
            parts["machine"] = modes if self._needs_numbers(modes) else self._by_machine(modes)
        return plainest(
            make_problem(
                self._tasks(modes),
                lags=self._timing.links,
                minimize=None if costs.expression == "1*makespan" else costs.expression,
                weights=Weights(weight) if costs.counts_weights and set(weight) != {1} else None,
                **parts,
            )
        )

    def _by_task(self, values: dict[int, int], usual: int) -> list[int]:
        return [values.get(task, usual) for task in range(self._size)]

    def _refuse_instants(self) -> None:
        """A task of no duration takes nothing here. There it may not lie in a break, nor within another task
        on its machine, where it also has a place in the sequence."""
        data, equipment = self._data, self.equipment
        for resource, modes in equipment.demands.items():
            given = data.resources[resource]
            for task in sorted({data.modes[mode].task for mode in modes if not data.modes[mode].duration}):
                place = mention("task", data.tasks, task)
                if given.breaks:
                    raise unsupported("a duration of 0 on a resource with breaks", place)
                if resource not in data.machine_idcs:
                    continue
                lasting = {data.modes[mode].task for mode in modes if data.modes[mode].duration}
                has_sequence = given.no_idle or resource in equipment.sequenced
                if has_sequence or (lasting and not lasting <= self._timing.in_line_with(task)):
                    raise unsupported("a duration of 0 on a machine, where it must wait its turn", place)

    def _settle_no_idle(self) -> bool:
        """Whether it is a no-idle shop. If only some machines are so, links say that."""
        data, equipment = self._data, self.equipment
        machines = [machine for machine in data.machine_idcs if data.resources[machine].no_idle]
        is_job_shop = not (equipment.pools or equipment.setups) and all(
            len(modes) == 1 and equipment.machine_of_mode[modes[0]] != NO_MACHINE
            for modes in equipment.modes_of_task
        )
        if is_job_shop and not equipment.is_open and set(equipment.machines) <= set(machines):
            return True
        for machine in machines:
            self._timing.forbid_idle_time(machine)
        return False

    def _find_routes(self) -> list[list[int]]:
        """The tasks of each of our jobs."""
        data = self._data
        if self.equipment.machines and not self.equipment.is_open:
            return self._timing.routes()
        routes = [list(job.tasks) for job in data.jobs] if self.equipment.is_open else []
        return routes + [[task] for task in sorted(set(range(data.num_tasks)).difference(*routes))]

    def _tasks(self, modes: Modes) -> Tasks:
        data, timing = self._data, self._timing
        unbroken = [not task.allow_breaks for task in data.tasks] + [False] * (self._size - data.num_tasks)
        has_breaks = any(data.resources[each].breaks for each, used in self.equipment.demands.items() if used)
        are_jobs = self.equipment.machines and len(self._routes) == self._size
        return Tasks(
            modes.least_durations(),
            release=timing.release,
            deadline=timing.deadline,
            due=self._by_task(self._costs.due, NEVER),
            names=None if are_jobs else _each_once(timing.names),
            unbroken=unbroken if has_breaks else None,
        )

    def _modes(self) -> Modes:
        """Numbered as in `modes_of_task`. A milestone goes on any machine, and takes none of its time."""
        data, equipment = self._data, self.equipment
        given = [mode for modes in equipment.modes_of_task for mode in modes]
        rows = [
            (data.modes[mode].task, equipment.machine_of_mode[mode], data.modes[mode].duration)
            for mode in given
        ]
        count = len(equipment.machines)
        machines = range(count) if len(given) == count * data.num_tasks else [0 if count else NO_MACHINE]
        rows += [(task, machine, 0) for task in range(data.num_tasks, self._size) for machine in machines]
        check_demand_count(len(rows), len(equipment.pools))
        demand = np.zeros((len(equipment.pools), len(rows)), np.int64)
        for number, pool in enumerate(equipment.pools):
            demand[number, : len(given)] = integers([pool.demand.get(mode, 0) for mode in given])
        task, machine, duration = integers(rows).T
        return Modes.listed(task, machine, duration, demand if equipment.pools else None)

    @staticmethod
    def _needs_numbers(modes: Modes) -> bool:
        """Whether a mode is more than a machine and the duration on it."""
        pairs = set(zip(modes.task.tolist(), modes.machine.tolist(), strict=True))
        varies = modes.demand is not None and (modes.demand != modes.least_demands()[:, modes.task]).any()
        return varies or len(pairs) < len(modes) or NO_MACHINE in modes.machine

    @staticmethod
    def _by_machine(modes: Modes) -> Modes:
        return attrs.evolve(modes, number=None, demand=None)

    def _pools(self, modes: Modes) -> dict[str, Any]:
        """For `make_problem`."""
        pools = self.equipment.pools
        if self.equipment.machines and not pools:
            return {}
        return {
            "capacity": [pool.capacity for pool in pools],
            "demand": modes.least_demands() if pools else np.zeros((0, self._size), np.int64),
            "resource_names": _each_once([pool.name for pool in pools]),
            "budgets": [number for number, pool in enumerate(pools) if pool.is_budget],
            "pool_calendars": [Availability(closed=pool.breaks) for pool in pools],
        }

    def _shop(self) -> dict[str, Any]:
        """For `make_problem`."""
        equipment, machines = self.equipment, self.equipment.machines
        job = {task: number for number, route in enumerate(self._routes) for task in route}
        step = {task: step for route in self._routes for step, task in enumerate(route)}
        return {
            "job": Jobs(
                job=self._by_task(job, 0),
                step=self._by_task(step, 0),
                names=_each_once(list(map(self._route_name, self._routes))),
                is_open=equipment.is_open,
            ),
            "machine_labels": _each_once(list(map(equipment.name, machines))),
            "machine_calendars": [Availability(closed=equipment.own_breaks(each)) for each in machines],
            "setups": self._setups(),
            "no_idle": self._no_idle,
            "permutation": self._is_permutation(job),
        }

    def _route_name(self, route: list[int]) -> str:
        data, first = self._data, route[0]
        job = data.tasks[first].job if first < data.num_tasks else None
        if job is None or len(route) < len(data.jobs[job].tasks):
            return self._timing.names[first]
        return name_of("Job", data.jobs, job)

    def _setups(self) -> Setups | None:
        """Each task that has any is a family."""
        equipment = self.equipment
        rows = [
            (equipment.machines.index(machine), *pair, duration)
            for machine, setups in equipment.setups.items()
            for pair, duration in setups.items()
        ]
        family = self._by_task({task: task for row in rows for task in row[1:3]}, NO_FAMILY)
        return Setups(family, _each_once(self._timing.names), rows) if rows else None

    def _is_permutation(self, job_of: dict[int, int]) -> bool:
        """Whether `same_sequence` is given. It must pair the tasks of each job, and tie all machines."""
        data, equipment = self._data, self.equipment
        tied = {machine: {machine} for machine in data.machine_idcs}

        def jobs_on(machine: int, tasks: list[int] | None) -> list[int]:
            usual = sorted(data.modes[mode].task for mode in data.resource2modes(machine))
            return [job_of[task] for task in (usual if tasks is None else tasks)]

        for first, second, first_tasks, second_tasks in data.constraints.same_sequence:
            if jobs_on(first, first_tasks) != jobs_on(second, second_tasks):
                raise unsupported("a same_sequence that does not pair the tasks of each job's route")
            group = tied[first] | tied[second]
            tied |= dict.fromkeys(group, group)
        shared = [machine for machine in equipment.machines if len(equipment.tasks_on(machine)) > 1]
        if data.constraints.same_sequence and any(tied[each] != tied[shared[0]] for each in shared):
            raise unsupported("a same_sequence on only some of the machines")
        return bool(data.constraints.same_sequence)


def _each_once(names: list[str]) -> tuple[str, ...]:
    """If two are the same, all get their numbers."""
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple(f"{name} ({number})" for number, name in enumerate(names))
