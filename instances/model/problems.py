"""The kinds of problem. Each may have releases, tails or due dates, and deadlines."""

import operator

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, first_true, integers
from instances.model.clock import Instant
from instances.model.limits import TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.precedences import arc_array, find_cycle
from instances.model.tasks import Tasks

LONGEST_CYCLE_SHOWN = 20


@attrs.frozen(kw_only=True, repr=False)
class Problem:
    """Minimise the largest start + duration + tail."""

    tasks: Tasks
    name: str = "problem"

    @property
    def kind(self) -> str:
        """One of one-machine, parallel, cumulative, job-shop and project."""
        raise NotImplementedError

    def objective(self, value: int) -> Instant:
        """A largest start + duration + tail in the user's terms: a lateness if there are due dates."""
        if self.tasks.due is None:
            return self.tasks.clock.instant(value)
        return self.tasks.clock.span(int(value) - self.tasks.due_origin)

    def mention(self, task: int) -> str:
        """How a message refers to a task, as in "job 2"."""
        return f"job {self.tasks.mention(task)}"

    def __repr__(self) -> str:
        return f"<{self.kind} problem {self.name!r} with {len(self.tasks)} tasks>"

    def _check_times(self, capacity: int) -> None:
        clock, longest = self.tasks.clock, self.tasks.horizon + int(self.tasks.tail.max())
        if max(longest, 1) * capacity >= TIME_LIMIT:
            steps = f", counted in steps of {clock.span(1)}" if clock.ticks_in_unit > 1 else ""
            raise InputError(f"the times pass the limit: {TIME_RULE}{steps}")
        clock.instant(
            longest if self.tasks.due is None else self.tasks.horizon
        )  # Dates end with the year 9999.

    def _check_demand(self, demand: Integers, capacity: int, resource: str = "") -> None:
        if (task := first_true(demand < 0)) is not None:
            raise InputError(f"{self.mention(task)} has a negative demand, {demand[task]}{resource}")
        if (task := first_true((demand > capacity) & (self.tasks.duration > 0))) is not None:
            raise InputError(
                f"{self.mention(task)} needs {demand[task]} of a capacity of {capacity}{resource}"
            )


@attrs.frozen(kw_only=True, repr=False)
class ResourceProblem(Problem):
    """Jobs on one machine, on identical machines, or on a capacity of which each takes its demand."""

    capacity: int = attrs.field(default=1, converter=operator.index)
    demand: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    cumulative: bool = attrs.field()
    """False when the capacity counts machines, which a schedule then names. All demands are then 1."""

    @demand.default
    def _unit_demands(self) -> Integers:
        return np.ones_like(self.tasks.duration)

    @cumulative.default
    def _has_other_demands(self) -> bool:
        return bool((self.demand != 1).any())

    def __attrs_post_init__(self) -> None:
        if self.capacity < 1:
            resource = "capacity" if self.cumulative else "number of machines"
            raise InputError(f"the {resource} must be 1 or more, not {self.capacity}")
        if self.demand.shape != self.tasks.duration.shape:
            raise InputError(f"there are {len(self.tasks)} durations, but {self.demand.size} demands")
        if not self.cumulative and self._has_other_demands():
            raise InputError("on machines every demand is 1; other demands need a capacity")
        self._check_times(self.capacity)
        self._check_demand(self.demand, self.capacity)

    @property
    def kind(self) -> str:
        return "cumulative" if self.cumulative else "one-machine" if self.capacity == 1 else "parallel"


@attrs.frozen(kw_only=True, repr=False)
class JobShop(Problem):
    """The tasks are operations, in input order; those of a job need not be neighbours, nor in order.

    `job`, `machine` and `step` have an entry for each operation, and count from 0. `step` is the
    operation's place in its job, by default that of the input. `tasks.names` are the operations' names.
    """

    job: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    machine: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    step: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    machine_labels: tuple[int | str, ...] = attrs.field()
    job_names: tuple[str, ...] | None = None
    no_idle: bool = False
    arcs: Integers = attrs.field(init=False, eq=False)
    """From each operation to the next of its job, job by job."""

    @step.default
    def _input_order(self) -> Integers:
        return steps_in_order(self.job, np.arange(len(self.job)))

    @machine_labels.default
    def _machine_numbers(self) -> tuple[int, ...]:
        return tuple(range(int(self.machine.max(initial=0)) + 1))

    def __attrs_post_init__(self) -> None:
        self._check_numbering()
        self._check_times(1)
        order = np.lexsort((self.step, self.job))
        pairs = np.column_stack((order[:-1], order[1:]))
        object.__setattr__(self, "arcs", integers(pairs[self.step[order[1:]] > 0]))

    @property
    def kind(self) -> str:
        return "job-shop"

    def job_name(self, task: int) -> str:
        """The name of this operation's job: the user's, else its position from 1."""
        job = self.job[task]
        return str(job + 1) if self.job_names is None else self.job_names[job]

    def operation_name(self, task: int) -> str:
        """The user's name, else the operation's position in its job, from 1."""
        return str(self.step[task] + 1) if self.tasks.names is None else self.tasks.names[task]

    def mention(self, task: int) -> str:
        job, operation = self.job_name(task), self.operation_name(task)
        return (
            f"operation {quoted(operation) if self.tasks.names else operation}"
            f" of job {quoted(job) if self.job_names else job}"
        )

    def _check_numbering(self) -> None:
        if not self.job.shape == self.machine.shape == self.step.shape == self.tasks.duration.shape:
            raise InputError("each operation needs one job, one machine and one duration")
        if self.machine.min() < 0 or self.machine.max() >= len(self.machine_labels):
            raise InputError(f"machines must count from 0 to {len(self.machine_labels) - 1}")
        if self.job.min() < 0 or self.job.max() >= len(self.job_names or self.job):
            raise InputError("jobs must count from 0")
        if not np.array_equal(self.step, steps_in_order(self.job, self.step)):
            raise InputError("the steps of each job must count from 0")


def steps_in_order(job: Integers, key: Integers) -> Integers:
    """Each operation's place in its job, from 0, when every job goes in order of `key`."""
    order = np.lexsort((key, job))
    step = np.empty_like(order)
    step[order] = np.arange(len(job)) - np.searchsorted(job[order], job[order])
    return step


@attrs.frozen(kw_only=True, repr=False)
class Project(Problem):
    """Tasks on R cumulative resources, tied by precedences. R may be 0, and so may a capacity."""

    capacity: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    """Shape (R,)."""
    demand: Integers = attrs.field(converter=integers, eq=BY_VALUE)
    """Shape (R, n)."""
    arcs: Integers = attrs.field(factory=list, converter=arc_array, eq=BY_VALUE)
    """Shape (k, 2): (before, after), sorted, each once, with no cycle."""
    resource_names: tuple[str, ...] = attrs.field()
    ids: tuple[str, ...] | None = attrs.field(default=None, eq=False)
    """Where the input gave each task an id beside its name. A schedule may go by either."""

    @resource_names.default
    def _numbered_resources(self) -> tuple[str, ...]:
        return tuple(f"R{resource + 1}" for resource in range(self.capacity.size))

    def __attrs_post_init__(self) -> None:
        self._check_resources()
        self._check_times(int(self.capacity.max(initial=1)))
        self._check_arcs()

    @property
    def kind(self) -> str:
        return "project"

    def mention(self, task: int) -> str:
        return f"task {self.tasks.mention(task)}"

    def _check_resources(self) -> None:
        resources = len(self.resource_names)
        check_demand_count(len(self.tasks), resources)
        if self.capacity.shape != (resources,) or self.demand.shape != (resources, len(self.tasks)):
            raise InputError("each resource needs a name, a capacity, and a demand from each task")
        if len(set(self.resource_names)) < resources:
            raise InputError("two resources have the same name")
        for name, capacity, demand in zip(self.resource_names, self.capacity, self.demand, strict=True):
            if capacity < 0:
                raise InputError(f"resource {quoted(name)} has a negative capacity, {capacity}")
            self._check_demand(demand, capacity, f" on resource {quoted(name)}")

    def _check_arcs(self) -> None:
        if ((self.arcs < 0) | (self.arcs >= len(self.tasks))).any():
            raise InputError(f"precedences must join tasks from 0 to {len(self.tasks) - 1}")
        if cycle := find_cycle(len(self.tasks), self.arcs):
            shown = [self.tasks.mention(task) for task in cycle[:LONGEST_CYCLE_SHOWN]]
            rest = ["…"] if len(cycle) > len(shown) else []
            raise InputError(f"the precedences form a cycle: {' → '.join([*shown, *rest, shown[0]])}")
