"""The one kind of thing that is solved: tasks, the resources that they share, and the links between them."""

from typing import NamedTuple

import attrs

from instances.errors import InputError, quoted
from instances.model.arrays import Integers
from instances.model.clock import Instant
from instances.model.limits import TIME_LIMIT, TIME_RULE
from instances.model.links import NO_LINKS, Links
from instances.model.records import Reading, Records
from instances.model.resources import NO_MACHINES, NO_POOLS, Machines, Pools
from instances.model.routing import Routing
from instances.model.tasks import Tasks
from instances.model.views import Views


class Placement(NamedTuple):
    """A schedule in ticks, in the order of the problem's tasks."""

    start: Integers
    machine: Integers | None = None
    """From 0. It may be left out where the starts say all that matters."""


@attrs.frozen(kw_only=True, repr=False)
class Problem(Views):
    """Minimise the largest start + duration + tail. `instances.model.kinds` has the ways to build one."""

    tasks: Tasks
    machines: Machines = NO_MACHINES
    pools: Pools = NO_POOLS
    links: Links = NO_LINKS
    routing: Routing | None = None
    """In a shop, whose tasks are the operations of jobs."""
    ids: tuple[str, ...] | None = attrs.field(default=None, eq=False)
    """Where the input gave each task an id beside its name. A schedule may go by either."""
    records: Records | None = attrs.field(default=None, eq=False)
    reading: Reading = attrs.field(default=Reading(), eq=False)
    name: str = "problem"

    def __attrs_post_init__(self) -> None:
        self.machines.check(self.tasks, self.mention)
        self.pools.check(self.tasks, self.mention)
        delay = self.machines.delay(self.tasks) + self.links.delay(len(self.tasks))
        object.__setattr__(self, "tasks", self.tasks.delayed_by(delay))
        self._check_times()

    @property
    def kind(self) -> str:
        """One of one-machine, parallel, cumulative, job-shop, flexible-shop, open-shop and project."""
        if self.routing is not None and self.routing.is_open:
            return "open-shop"
        if self.routing is not None:
            return "flexible-shop" if self.machines.must_be_named else "job-shop"
        if self.machines.count:
            return "one-machine" if self.machines.count == 1 else "parallel"
        return "cumulative" if self.pools.names is None else "project"

    @property
    def is_plain(self) -> bool:
        """Whether it has no choice of machines, set-ups, lags or waits, and is no open shop."""
        machines, is_open = self.machines, self.routing is not None and self.routing.is_open
        return not (machines.setups or machines.must_be_named or len(self.links.lags) or is_open)

    def objective(self, value: int) -> Instant:
        """A largest start + duration + tail in the user's terms: a lateness if there are due dates."""
        if self.tasks.due is None:
            return self.tasks.clock.instant(value)
        return self.tasks.clock.span(int(value) - self.tasks.due_origin)

    def job_name(self, task: int) -> str:
        """The name of a task, or in a shop of its job: the user's, else its position from 1."""
        if self.routing is None:
            return self.tasks.name(task)
        job, names = self.routing.job[task], self.routing.job_names
        return str(job + 1) if names is None else names[job]

    def operation_name(self, task: int) -> str:
        """The user's name for an operation of a shop, else its position in its job, from 1."""
        return str(self.step[task] + 1) if self.tasks.names is None else self.tasks.names[task]

    def mention(self, task: int) -> str:
        """How a message refers to a task, as in "job 2"."""
        if self.routing is None:
            return f"{'task' if self.kind == 'project' else 'job'} {self.tasks.mention(task)}"
        job, operation = self.job_name(task), self.operation_name(task)
        return (
            f"operation {quoted(operation) if self.tasks.names else operation}"
            f" of job {quoted(job) if self.routing.job_names else job}"
        )

    def __repr__(self) -> str:
        return f"<{self.kind} problem {self.name!r} with {len(self.tasks)} tasks>"

    def _check_times(self) -> None:
        tasks, clock = self.tasks, self.tasks.clock
        machines = self.machines
        side_by_side = machines.count if machines.given is None else 1
        longest = tasks.horizon + int(tasks.tail.max())
        if max(longest, 1) * max(1, side_by_side, *self.pools.capacity.tolist()) >= TIME_LIMIT:
            steps = f", counted in steps of {clock.span(1)}" if clock.ticks_in_unit > 1 else ""
            delays = "" if self.is_plain else "; durations count at their longest, with set-ups and lags"
            raise InputError(f"the times pass the limit: {TIME_RULE}{steps}{delays}")
        clock.instant(longest if tasks.due is None else tasks.horizon)  # Dates end with the year 9999.


def check_is_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, not a {type(problem).__name__}; bnb.read and bnb.problem make one"
        )
