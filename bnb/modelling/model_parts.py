"""What a `Model` has been told, and the draft that it makes for the builder."""

from typing import Any, NamedTuple

import attrs

from bnb.modelling.given_values import GivenValues
from bnb.modelling.handles import Job, Machine, Name, Resource, Task
from bnb.modelling.plain_kinds import plainest
from instances.errors import InputError
from instances.formats.building import capacities
from instances.formats.building.builder import build
from instances.formats.building.draft import Draft
from instances.formats.building.operations import holds
from instances.formats.json.constraints import link_table, setup_table
from instances.formats.messages import warn
from instances.formats.options import OwnCalendar, ReadOptions
from instances.formats.values.column import Column
from instances.model.problems import Problem

Cells = dict[str, Any]
"""By field of a draft, or by key of a link or a set-up."""
Part = Job | Task


class Way(NamedTuple):
    """One way to do a task: a listed mode, or the only one, which may leave a choice of machines."""

    machine: Name | None
    duration: object
    """With a choice, a dict by machine."""
    demand: dict[Resource, int]

    @property
    def takes_machine(self) -> bool:
        return self.machine is not None or isinstance(self.duration, dict)


class Route(NamedTuple):
    """A job, or a task that belongs to none."""

    cells: Cells
    tasks: list[Task]


class Step(NamedTuple):
    """A task."""

    route: Part
    number: int
    """From 0."""
    name: Name
    """Within its route."""
    cells: Cells
    ways: list[Way]
    lists_modes: bool


class Pool(NamedTuple):
    capacity: int
    is_renewable: bool


@attrs.define
class Parts:
    """Each was checked when it came."""

    machines: dict[Machine, str | None] = attrs.Factory(dict)
    """With their initial families."""
    pools: dict[Resource, Pool] = attrs.Factory(dict)
    calendars: list[OwnCalendar] = attrs.Factory(list)
    routes: dict[Part, Route] = attrs.Factory(dict)
    steps: dict[Task, Step] = attrs.Factory(dict)
    links: list[Cells] = attrs.Factory(list)
    setups: dict[tuple[str, str, Name | None], object] = attrs.Factory(dict)

    def problem(self, options: ReadOptions, values: GivenValues) -> Problem:
        """With machines or routes a shop, and otherwise a project; or either's plainest kind."""
        self._check_whole()
        is_shop = bool(self.machines) or any(step.number for step in self.steps.values())
        rows = [(task, way) for task, step in self.steps.items() for way in step.ways]

        def column(field: str, cells: list[Any]) -> Column:
            return Column(cells, lambda row: f"{rows[row][0]}, {field}")

        records = [each for task in self.steps for each in self._records(task, is_shop, options, values)]
        fields = dict.fromkeys(field for record in records for field in record)
        columns = {field: column(field, [record.get(field) for record in records]) for field in fields}
        pools = [
            capacities.Resource(
                str(resource.name),
                pool.capacity,
                column("demand", [way.demand.get(resource, 0) for _, way in rows]),
                is_renewable=pool.is_renewable,
            )
            for resource, pool in self.pools.items()
        ]
        links = [
            link | {end: self._called(link[end], is_shop) for end in ("from", "to")} for link in self.links
        ]
        return plainest(
            build(
                Draft(columns, self._with_own_settings(options), warn),
                pools if pools or not is_shop else None,
                link_table(links, options, warn) if links else None,
                is_shop=is_shop,
                machine_labels=tuple(machine.name for machine in self.machines),
            )
        )

    def _check_whole(self) -> None:
        if not self.steps:
            raise InputError("the model has no tasks")
        for job in (job for job, route in self.routes.items() if not route.tasks):
            raise InputError(f"the {job} has no tasks")
        if self.machines and not any(way.takes_machine for step in self.steps.values() for way in step.ways):
            raise InputError(
                "the model has machines, but no task takes one; give a task's machine, or a list"
            )

    def _records(self, task: Task, is_shop: bool, options: ReadOptions, values: GivenValues) -> list[Cells]:
        """A row of the draft for each of its ways."""
        step = self.steps[task]
        route, cells = self.routes[step.route], step.cells | {"name": str(step.route.name)}
        for field, value in route.cells.items():
            if holds(field, step.number, len(route.tasks), options.open_shop):
                cells[field] = values.tighter(field, value, cells[field]) if field in cells else value
        if is_shop:
            cells |= {"step": step.number + 1, "operation": str(step.name)}
        needs_number = step.lists_modes or (is_shop and not step.ways[0].takes_machine)
        return [
            cells
            | {"duration": way.duration}
            | ({"machine": way.machine} if is_shop else {})
            | ({"mode": number} if needs_number else {})
            for number, way in enumerate(step.ways, 1)
        ]

    def _called(self, part: Part, is_shop: bool) -> object:
        """How a table of links calls it."""
        if isinstance(part, Job):
            return {"job": str(part.name)} if is_shop else str(part.name)
        return {"position": int(part) + 1} if is_shop else str(self.steps[part].route.name)

    def _with_own_settings(self, options: ReadOptions) -> ReadOptions:
        setups = [
            {"from": before, "to": after, "machine": machine, "duration": duration}
            for (before, after, machine), duration in self.setups.items()
        ]
        return attrs.evolve(
            options,
            calendars=tuple(self.calendars),
            setups=setup_table(setups, options, warn) if setups else None,
            initial_family={str(machine.name): family for machine, family in self.machines.items() if family},
        )
