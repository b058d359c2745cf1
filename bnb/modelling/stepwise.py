"""`bnb.Model`: a problem that is built piece by piece."""

from collections.abc import Hashable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal

import attrs
import numpy as np

from bnb import api
from bnb.modelling.given_values import GivenValues, Time
from bnb.modelling.handles import Handle, Job, Machine, Name, Register, Resource, Task, name_text
from bnb.modelling.model_parts import Part, Parts, Pool, Route, Step
from bnb.modelling.precedence_graph import PrecedenceGraph
from bnb.modelling.ways import Demand, Mode, WayReader
from bnb.results.result import Result
from instances.errors import InputError, as_name, quoted
from instances.formats.building.working_hours import holidays_of
from instances.formats.options import OwnCalendar, ReadOptions, closed_pairs, own_shifts
from instances.model.links import LINK_TYPES, cycle_text
from instances.model.problems import Problem

Shifts = str | Iterable[str]
Closed = Iterable[tuple[Time | None, Time | None] | str]
Weight = int | float | Decimal


class Model:
    """Any problem, built piece by piece. Each `add_` gives a handle, which later calls take, as they take the
    name. A call that is wrong raises an InputError, and leaves the model as it was.

    Times are numbers, time deltas, dates, or text as in a file. The keywords are those of `read`.
    """

    def __init__(
        self,
        name: str = "problem",
        *,
        origin: Time | None = None,
        hours: Shifts | None = None,
        holiday: date | str | Iterable[date | str] = (),
        time_zone: str | None = None,
        due_time: Time | None = None,
        duration_unit: str | None = None,
        date_order: str | None = None,
        decimal_mark: str | None = None,
        open_shop: bool = False,
        no_idle: bool = False,
        permutation: bool = False,
    ) -> None:
        settings: dict[str, Any] = {"hours": hours, "time_zone": time_zone, "due_time": due_time}
        self._name = as_name(name)
        self._options = ReadOptions(
            origin=origin,  # type: ignore[arg-type]
            holiday=holiday,
            duration_unit=duration_unit,
            date_order=date_order,
            decimal_mark=decimal_mark,
            open_shop=open_shop,
            no_idle=no_idle,
            permutation=permutation,
            **settings,
        )
        self._values = GivenValues(self._options)
        self._parts = Parts()
        self._order = PrecedenceGraph()
        self._machines = Register("machine", Machine)
        self._resources = Register("resource", Resource)
        self._work = Register[Part]("job or task", Job, Task)
        self._ways = WayReader(self._values, self._machines, self._resources, self._parts.pools)
        for setting in filter(None, (*settings.values(), *holidays_of(self._options))):
            self._values.need_dates(setting)
        self._values.time("origin", origin)
        if isinstance(origin, int | float | Decimal):
            raise InputError(f"an origin is a date or a clock time, not the number {quoted(origin)}")

    def add_machine(
        self,
        name: Name | None = None,
        *,
        hours: Shifts | None = None,
        closed: Closed = (),
        family: Name | None = None,
    ) -> Machine:
        """It runs one task at a time. `hours` replace the plant's, and `closed` lists pairs (from, until) in
        which it does no work. `family` is what it is set up for at the start."""
        machine = Machine(self._machines.unused(name, len(self._parts.machines) + 1))
        with self._values.call(machine):
            initial = None if family is None else name_text(family)
            self._parts.calendars += self._calendar(machine, hours, closed)
        self._machines.add(machine)
        self._parts.machines[machine] = initial
        return machine

    def add_resource(
        self,
        name: Name,
        capacity: int,
        *,
        renewable: bool = True,
        hours: Shifts | None = None,
        closed: Closed = (),
    ) -> Resource:
        """Tasks share its capacity at each moment, or if it is not `renewable` over all time."""
        resource = Resource(self._resources.unused(name, len(self._parts.pools) + 1))
        with self._values.call(resource):
            pool = Pool(self._values.count("capacity", capacity), _switch("renewable", renewable))
            self._parts.calendars += self._calendar(resource, hours, closed)
        self._resources.add(resource)
        self._parts.pools[resource] = pool
        return resource

    def add_job(
        self,
        name: Name | None = None,
        *,
        release: Time | None = None,
        due: Time | None = None,
        deadline: Time | None = None,
        tail: Time | None = None,
        weight: Weight | None = None,
    ) -> Job:
        """Its tasks go in the order in which they are added, or in an open shop in any, one at a time."""
        job = Job(self._work.unused(name, len(self._parts.routes) + 1))
        with self._values.call(job):
            cells = self._values.times(release=release, due=due, deadline=deadline, tail=tail)
            cells |= self._weight(weight)
        self._work.add(job)
        self._parts.routes[job] = Route(cells, [])
        self._order.add(_start(job), _finish(job))
        return job

    def add_task(
        self,
        name: Name | None = None,
        duration: Time | Mapping[Any, Time] | None = None,
        *,
        job: Job | Name | None = None,
        machine: Machine | Name | Iterable[Machine | Name] | None = None,
        demand: Demand | None = None,
        modes: Iterable[Mode] | None = None,
        family: Name | None = None,
        pauses: bool = True,
        min_wait: Time | None = None,
        max_wait: Time | None = None,
        release: Time | None = None,
        due: Time | None = None,
        deadline: Time | None = None,
        tail: Time | None = None,
        weight: Weight | None = None,
    ) -> Task:
        """The next operation of a `job`, whose full name is then "job/name"; or with none, a job by itself.

        It takes its `machine`, or one of a list, or one of those by which a dict gives its `duration`; or
        none. `demand` is a dict by resource. Each of its `modes` is a dict with a `duration`, a `machine` and
        a `demand`. The waits count from the end of the job's previous operation.
        """
        owner = None if job is None else self._job(job)
        earlier = self._parts.routes[owner].tasks if owner else []
        prefix = f"{owner.name}/" if owner else ""
        own_name = self._work.unused(name, len(earlier if owner else self._parts.routes) + 1, prefix)
        task = Task(f"{prefix}{own_name}", len(self._parts.steps))
        with self._values.call(task):
            ways = self._ways.ways(duration, machine, demand, modes)
            cells = self._values.times(release=release, due=due, deadline=deadline, tail=tail)
            cells |= self._waits(min_wait, max_wait, bool(earlier)) | self._weight(weight)
            cells |= {} if family is None else {"family": name_text(family)}
            cells |= {} if _switch("pauses", pauses) else {"pauses": False}
            if owner and weight is not None:
                raise InputError("a weight belongs to its job")
        self._work.add(task)
        self._parts.steps[task] = Step(
            owner or task, len(earlier), own_name if owner else 1, cells, ways, modes is not None
        )
        if owner:
            self._extend(owner, task)
        else:
            self._parts.routes[task] = Route({}, [task])
        return task

    def add_link(
        self,
        first: Job | Task | Name,
        second: Job | Task | Name,
        type: Literal["FS", "SS", "FF", "SF"] = "FS",
        *,
        min_lag: Time = 0,
        max_lag: Time | None = None,
    ) -> None:
        """The time from the first's finish or start to the second's lies between the two lags. By default the
        second starts once the first has finished."""
        before, after = self._work.find(first), self._work.find(second)
        with self._values.call(f"the link from {before} to {after}"):
            if not isinstance(type, str) or type not in LINK_TYPES:
                raise InputError(f"{quoted(type)} is no type of link; choose from {' '.join(LINK_TYPES)}")
            if before is after:
                raise InputError("a link needs two different ends")
            is_precedence = self._least("lag", min_lag, max_lag) >= 0 and type == "FS"
            if is_precedence and (path := self._order.path(_start(after), _finish(before))):
                parts = dict.fromkeys(node[0] if isinstance(node, tuple) else node for node in path)
                names = [quoted(part.name) for part in parts if isinstance(part, Handle)]
                raise InputError(f"it would close a cycle: {cycle_text(names)}")
        if is_precedence:
            self._order.add(_finish(before), _start(after))
        self._parts.links.append({"from": before, "to": after, "type": type, "min": min_lag, "max": max_lag})

    def add_setup(
        self, before: Name, after: Name, duration: Time, *, machine: Machine | Name | None = None
    ) -> None:
        """The time that a machine needs from a task of one family to a task of another. One for a `machine`
        replaces one for all."""
        with self._values.call(f"the set-up from {quoted(before)} to {quoted(after)}"):
            key = (
                name_text(before),
                name_text(after),
                None if machine is None else self._machines.find(machine).name,
            )
            if key in self._parts.setups:
                raise InputError("the model already has it")
            if self._values.time("set-up", duration) is None:
                raise InputError("the duration is missing")
        self._parts.setups[key] = duration

    def minimize(self, objective: str) -> None:
        """Sets the objective: a term such as "tardiness", a sum such as "earliness+2*tardiness", or ranked
        levels such as "late-jobs,tardiness". Without one it is the makespan or, with due dates, the maximum
        lateness."""
        self._options = attrs.evolve(self._options, minimize=objective)

    def problem(self) -> Problem:
        """The problem as it stands, with the tasks in the order in which they were added. Faults that only
        the whole can show, such as a job with no tasks, are raised here."""
        try:
            return attrs.evolve(self._parts.problem(self._options, self._values), name=self._name)
        except InputError as error:  # A model has no `ignore`, which the builder offers for spare set-ups.
            raise InputError(str(error).partition("; to pass over")[0]) from None

    def solve(self, **settings: Any) -> Result:
        """As `bnb.solve`, with the same keywords. `result.schedule[task]` is a task's entry."""
        return api.solve(self.problem(), **settings)

    def __repr__(self) -> str:
        return f"<model {self._name!r} with {len(self._parts.steps)} tasks>"

    def _job(self, given: object) -> Job:
        if not isinstance(job := self._work.find(given), Job):
            raise InputError(f"expected a job, not the {job}")
        return job

    def _extend(self, job: Job, task: Task) -> None:
        tasks = self._parts.routes[job].tasks
        self._order.add(tasks[-1] if tasks and not self._options.open_shop else _start(job), task)
        self._order.add(task, _finish(job))
        tasks.append(task)

    def _calendar(self, holder: Handle, hours: Shifts | None, closed: Closed) -> list[OwnCalendar]:
        """Empty if it keeps the plant's."""
        shifts, pairs = None if hours is None else own_shifts(hours), closed_pairs(closed)
        if shifts is not None:
            self._values.need_dates(hours)
        for pair in pairs:
            since, until = (self._values.time("closed", end) for end in pair)
            if since is not None and until is not None and until < since:
                raise InputError(f"closed: {quoted(pair[1])} comes before {quoted(pair[0])}")
        noun = "machine" if isinstance(holder, Machine) else "resource"
        calendar = OwnCalendar(str(holder.name), repr(holder), shifts, pairs, noun)
        return [calendar] if shifts is not None or pairs else []

    def _weight(self, weight: Weight | None) -> dict[str, object]:
        self._values.check_weight(weight)
        return {} if weight is None else {"weight": weight}

    def _waits(self, least: Time | None, most: Time | None, has_previous: bool) -> dict[str, object]:
        if least is None and most is None:
            return {}
        has_length = self._least("wait", least, most) or self._values.time("max_wait", most)
        if has_previous and not self._options.open_shop:
            return self._values.times(min_wait=least, max_wait=most)
        if has_length or (has_previous and most is not None):
            raise InputError("it has a wait, but follows no one operation of a job; add a link with a lag")
        return {}

    def _least(self, noun: str, least: Time | None, most: Time | None) -> int:
        """Checks both lags or waits. Text may count working time or elapsed time, so it is not compared."""
        low, high = self._values.time(f"min_{noun}", least) or 0, self._values.time(f"max_{noun}", most)
        if high is not None and high < low and type(least) is type(most) is not str:
            raise InputError(f"max_{noun} {quoted(most)} is less than min_{noun} {quoted(least)}")
        return low


def _start(part: Part) -> Hashable:
    """Its node among the precedences."""
    return (part, "start") if isinstance(part, Job) else part


def _finish(part: Part) -> Hashable:
    return (part, "finish") if isinstance(part, Job) else part


def _switch(field: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{field} must be True or False, not {quoted(value)}")
    return bool(value)
