"""A problem's parts under the names that suit its kind. A name that doesn't suit is a missing attribute."""

from typing import Any, TypeVar

import numpy as np

from instances.model.arrays import Integers
from instances.model.jobs import Jobs
from instances.model.links import Links
from instances.model.resources import Label, Machines, Pools
from instances.model.tasks import Tasks

Part = TypeVar("Part")


class Views:
    __slots__ = ()

    tasks: Tasks
    machines: Machines
    pools: Pools
    links: Links
    jobs: Jobs
    fixed_machines: Integers | None

    @property
    def is_shop(self) -> bool:
        """Whether its tasks are the operations of jobs."""
        return self.jobs.have_routes

    @property
    def is_project(self) -> bool:
        return not self.is_shop and (self.pools.names is not None or not self.links.follow(self.jobs))

    @property
    def has_one_resource(self) -> bool:
        """Whether it is jobs on one machine, on identical machines or on one pool, with no links."""
        return not (self.is_shop or self.is_project)

    @property
    def cumulative(self) -> bool:
        """On one resource: False when the capacity counts machines, which a schedule then names."""
        _require(self.has_one_resource, "only a problem on one resource is cumulative or not")
        return not self.machines.count

    @property
    def capacity(self) -> Any:
        """A number on one resource, and in a project an array with one for each resource."""
        _require(not self.is_shop, "a shop has no capacity")
        if self.has_one_resource:
            return self.machines.count or int(self.pools.capacity[0])
        return self.pools.capacity

    @property
    def demand(self) -> Integers:
        """By job on one resource, and in a project by resource, then task."""
        _require(not self.is_shop, "a shop has no demands")
        if self.machines.count:
            return np.ones_like(self.tasks.duration)
        return self.pools.demand[0] if self.has_one_resource else self.pools.demand

    @property
    def resource_names(self) -> tuple[str, ...]:
        return _given(self.pools.names, "only a project names its resources")

    @property
    def arcs(self) -> Integers:
        """Rows (before, after): a project's precedences, or each operation and the next of its job."""
        return self.links.arcs

    @property
    def job(self) -> Integers:
        """Each operation's job, from 0."""
        _require(self.is_shop, "only a shop has jobs of several operations")
        return self.jobs.job

    @property
    def step(self) -> Integers:
        """Each operation's place in its job, from 0."""
        _require(self.is_shop, "only a shop has steps")
        return self.jobs.step

    @property
    def job_names(self) -> tuple[str, ...] | None:
        _require(self.is_shop, "only a shop names jobs apart from its tasks")
        return self.jobs.names

    @property
    def machine(self) -> Integers:
        """Each operation's machine, from 0."""
        return _given(self.fixed_machines, "only a shop with no choice of machines gives each operation one")

    @property
    def machine_labels(self) -> tuple[Label, ...]:
        return _given(self.machines.labels, "only a shop names its machines")

    @property
    def no_idle(self) -> bool:
        return self.machines.no_idle


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise AttributeError(cause)


def _given(part: Part | None, cause: str) -> Part:
    if part is None:
        raise AttributeError(cause)
    return part
