"""The one general problem: jobs, tasks with modes, resources, links and an objective."""

import functools
from typing import Any, NamedTuple

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.model.arrays import BY_VALUE, Integers, exact_sum
from instances.model.features import (
    CALENDARS,
    CEILINGS,
    DEADLINES,
    IDENTICAL_MACHINES,
    LINKS_ON_MACHINES,
    MACHINE_CHOICE,
    MACHINES_WITH_POOLS,
    NO_FEATURE,
    PART,
    WEIGHTED_SUM,
    Features,
    features_of,
    marked,
)
from instances.model.jobs import SINGLE_TASKS, Jobs, Weights
from instances.model.levels import Level, Levels, levels_in
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE, check_mode_count
from instances.model.links import NO_LINKS, Links
from instances.model.modes import Modes, check_totals
from instances.model.objective import Objective, default_level, last_reason_to_wait
from instances.model.plant_checks import check_flow_shop, check_room
from instances.model.preview import problem_html
from instances.model.records import Reading, Records
from instances.model.resources import NO_MACHINE, NO_MACHINES, NO_POOLS, Machines, Pools
from instances.model.tasks import Tasks
from instances.model.terms import MOVES, Stakes
from instances.model.timetables import Timetables
from instances.model.views import Views


class Placement(NamedTuple):
    """A schedule in the ticks of the problem's clock, in the order of the problem's tasks."""

    start: Integers
    machine: Integers | None = None
    """From 0. It may be left out where the starts say all that matters."""
    mode: Integers | None = None
    """Where the problem numbers its modes: from 0, or negative where the machine says which."""

    def take(self, tasks: Integers) -> "Placement":
        return Placement(self.start[tasks], *(None if each is None else each[tasks] for each in self[1:]))

    def with_places(self, tasks: Integers, places: "Placement") -> "Placement":
        """With these tasks elsewhere. What `places` leaves out stays."""
        whole = Placement(self.start.copy(), *(None if each is None else each.copy() for each in self[1:]))
        for own, part in zip(whole, places, strict=True):
            if own is not None and part is not None:
                own[tasks] = part
        return whole


def _objective_features(problem: "Problem") -> dict[str, Any]:
    """A ceiling on a largest end or lateness is a set of deadlines. Later levels play no part yet."""
    *earlier, level = problem.levels[: len(problem.ceilings) + 1]
    sums = [each for each in earlier if not each.is_classic]
    terms = {term.name: True for each in (level, *sums) for term in each.terms}
    return terms | {
        WEIGHTED_SUM: sums or not level.is_classic,
        CEILINGS: sums,
        DEADLINES: len(sums) < len(earlier),
    }


def _as_levels(minimize: object) -> Levels | None:
    is_read = isinstance(minimize, tuple) and minimize and all(isinstance(each, Level) for each in minimize)
    return minimize if minimize is None or is_read else levels_in(minimize)  # type: ignore[return-value]


def _machine_features(problem: "Problem") -> dict[str, Any]:
    count = problem.machines.count
    return {
        IDENTICAL_MACHINES: count and not problem.modes,
        MACHINE_CHOICE: count and problem.has_choice,
        CALENDARS: problem.has_calendars,
        MACHINES_WITH_POOLS: count and (len(problem.pools) or problem.pools.names is not None),
        LINKS_ON_MACHINES: count and not problem.links.follow(problem.jobs),
    }


@attrs.frozen(kw_only=True, repr=False)
class Problem(Views):
    """What the user said, in whole ticks, checked once."""

    tasks: Tasks = attrs.field(metadata=PART)
    """Arrays in ticks, with an entry for each task: `release`, `duration` and `tail` among them."""
    jobs: Jobs = attrs.field(default=SINGLE_TASKS, metadata=PART)
    modes: Modes | None = attrs.field(default=None, metadata=PART)
    """None where each task may use any of the machines, which are identical."""
    machines: Machines = attrs.field(default=NO_MACHINES, metadata=PART)
    pools: Pools = attrs.field(default=NO_POOLS, metadata=PART)
    links: Links = attrs.field(default=NO_LINKS, metadata=PART)
    minimize: Levels | None = attrs.field(
        default=None, converter=_as_levels, metadata=marked(_objective_features)
    )
    """The levels by rank, which may be given as text. Without them, the maximum lateness, or with no due
    dates the makespan."""
    weights: Weights | None = attrs.field(default=None, metadata=NO_FEATURE)
    """Only terms that count them are affected, and those are features."""
    ceilings: tuple[int, ...] = attrs.field(default=(), metadata=NO_FEATURE)
    """Values that the first levels may not pass. The next level is then the `objective`."""
    arrival: Integers | None = attrs.field(default=None, eq=BY_VALUE, metadata=NO_FEATURE)
    """If an edit has moved the releases, those from which flow time still counts."""
    actual_end: Integers | None = attrs.field(default=None, eq=BY_VALUE)
    """Only to show a replan: when each begun task really ends, whatever its calendar says; else NEVER."""
    name: str = attrs.field(default="problem", metadata=NO_FEATURE)
    ids: tuple[str, ...] | None = attrs.field(default=None, eq=False)
    """Where the input gave each task an id beside its name. A schedule may go by either."""
    records: Records | None = attrs.field(default=None, eq=False)
    reading: Reading = attrs.field(default=Reading(), eq=False)

    fixed_machines: Integers | None = attrs.field(init=False, eq=False)
    """Each task's machine, if it has just one mode."""
    has_choice: bool = attrs.field(init=False, eq=False, metadata=marked(_machine_features))
    """Whether it matters which machine or mode a task takes, so that a schedule must say."""
    has_calendars: bool = attrs.field(init=False, eq=False)
    """Whether some of its ticks are closed for some task. If so, they count elapsed time."""
    shortfall: str | None = attrs.field(init=False, eq=False)
    """If a task needs more of a pool than there is, so that there is no schedule: that, in words."""
    features: Features = attrs.field(init=False, default=frozenset(), eq=False)

    def __attrs_post_init__(self) -> None:
        if self.weights:
            self.weights.check(self.jobs, len(self.tasks), self.job_name)
        self.pools.check(self.tasks, self.mention)
        self._settle_clock()
        self._check_machines()
        check_totals(self.pools, self.modes)
        object.__setattr__(self, "shortfall", self.pools.shortfall(self.tasks, self.mention))
        if self.shortfall and not self.pools.may_fall_short:
            raise InputError(self.shortfall)
        if (delay := self._delay()) != self.tasks.delay:
            object.__setattr__(self, "tasks", attrs.evolve(self.tasks, delay=delay))
        object.__setattr__(self, "features", frozenset(features_of(self)))
        if self.has_calendars:
            check_room(self.timetables, self.mention)
        self._check_times()
        for objective in self.objectives if self.minimize else ():
            objective.check(self.horizon)

    @property
    def levels(self) -> Levels:
        return self.minimize or (default_level(self.tasks),)

    @functools.cached_property
    def objectives(self) -> tuple[Objective, ...]:
        """One for each level."""
        weight, decimals = (self.weights.ticks, self.weights.decimals) if self.weights else (None, 0)
        arrival = self.tasks.release if self.arrival is None else self.arrival
        stakes = Stakes(self.tasks, self.jobs, weight, arrival, self.machines.setups)
        return tuple(Objective(level, stakes, decimals) for level in self.levels)

    @property
    def objective(self) -> Objective:
        """The level to minimise. Called with a largest start + duration + tail, it gives the value in the
        user's units."""
        return self.objectives[len(self.ceilings)]

    @property
    def horizon(self) -> int:
        """If there is any schedule, some best one ends by then."""
        tasks, ready = self.tasks, last_reason_to_wait(self.levels, self.tasks)
        if self.has_calendars:
            return self.timetables.horizon(ready, self.links)
        return ready + exact_sum(tasks.duration) + tasks.delay

    @functools.cached_property
    def every_mode(self) -> Modes:
        """Its modes. With none, one for each task and machine, or where there are no machines for each
        task."""
        if self.modes:
            return self.modes
        size, count = len(self.tasks), self.machines.count
        task, machine = np.divmod(np.arange(size * max(1, count)), max(1, count))
        return Modes(task, machine if count else np.full(size, NO_MACHINE), self.tasks.duration[task])

    @functools.cached_property
    def timetables(self) -> Timetables:
        """For a problem that `has_calendars`."""
        return Timetables(self.tasks, self.every_mode, self.machines, self.pools)

    @property
    def counts_moves(self) -> bool:
        return self.minimize is not None and any(MOVES in level.terms for level in self.minimize)

    @property
    def numbers_modes(self) -> bool:
        """Whether its schedules give each task's mode."""
        return self.modes is not None and self.modes.number is not None

    def values(
        self, start: Integers, machine: Integers | None, mode: Integers | None = None
    ) -> tuple[int, ...]:
        """Those of a schedule, one for each level."""
        end, machine = self.ends(start, machine, mode), self.machines_of(machine, mode)
        return tuple([objective.value(start, end, machine) for objective in self.objectives])

    @property
    def kind(self) -> str:
        """One of one-machine, parallel, cumulative, job-shop, flexible-shop, open-shop and project."""
        # It is for people to read: code asks for `features`.
        if self.is_shop:
            return "open-shop" if self.jobs.is_open else "flexible-shop" if self.has_choice else "job-shop"
        if self.machines.count:
            return "one-machine" if self.machines.count == 1 else "parallel"
        return "project" if self.is_project else "cumulative"

    @property
    def job_of_task(self) -> Integers:
        """Each task's job, from 0."""
        return self.jobs.job if self.is_shop else np.arange(len(self.tasks))

    def mode_rows(self, machine: Integers | None, mode: Integers | None = None) -> Integers:
        """Each task's row of `every_mode`. One that may not be placed so gets its first."""
        modes = self.every_mode
        rows = modes.rows_of(machine if self.machines.count else None, mode) if self.has_choice else -1
        return np.where(rows < 0, modes.first_rows(), rows)

    def essential(self, schedule: Placement) -> Placement:
        """Without its machines, unless they matter."""
        return schedule if self.has_choice else schedule._replace(machine=None)

    def machines_of(self, machine: Integers | None, mode: Integers | None) -> Integers | None:
        """Those given, or else those that the modes imply."""
        if machine is not None or not self.machines.count:
            return machine
        return (
            self.every_mode.machine[self.mode_rows(None, mode)] if self.numbers_modes else self.fixed_machines
        )

    def durations(self, machine: Integers | None, mode: Integers | None = None) -> Integers:
        """The work of the tasks, without pauses. A task that may not be placed so keeps its least."""
        if self.modes is None or not self.has_choice or (machine is None and mode is None):
            return self.tasks.duration
        rows = self.modes.rows_of(machine if self.machines.count else None, mode)
        return np.where(rows < 0, self.tasks.duration, self.modes.duration[rows])

    def demands(self, machine: Integers | None, mode: Integers | None = None) -> Integers:
        """By pool, then task."""
        if self.modes is None or self.modes.demand is None:
            return self.pools.demand
        return self.modes.demand[:, self.mode_rows(machine, mode)]

    def ends(self, start: Integers, machine: Integers | None, mode: Integers | None = None) -> Integers:
        """With pauses. A task whose calendar closes for good before it is done counts as having none."""
        duration = self.durations(machine, mode)
        end = start + duration
        if self.has_calendars:
            number = self.timetables.of_mode[self.mode_rows(machine, mode)]
            paused = self.timetables.finish(number, start, duration)
            end = np.where(paused == NEVER, end, paused)
        return end if self.actual_end is None else np.where(self.actual_end == NEVER, end, self.actual_end)

    def job_name(self, task: int) -> str:
        """The name of a task, or in a shop of its job: the user's, else its position from 1."""
        if not self.is_shop:
            return self.tasks.name(task)
        job, names = self.jobs.job[task], self.jobs.names
        return str(job + 1) if names is None else names[job]

    def operation_name(self, task: int) -> str:
        """The user's name for an operation of a shop, else its position in its job, from 1."""
        return str(self.step[task] + 1) if self.tasks.names is None else self.tasks.names[task]

    def mention(self, task: int) -> str:
        """How a message refers to a task, as in "job 2"."""
        if not self.is_shop:
            return f"{'task' if self.is_project else 'job'} {self.tasks.mention(task)}"
        job, operation = self.job_name(task), self.operation_name(task)
        return (
            f"operation {quoted(operation) if self.tasks.names else operation}"
            f" of job {quoted(job) if self.jobs.names else job}"
        )

    def __repr__(self) -> str:
        return f"<{self.kind} problem {self.name!r} with {len(self.tasks)} tasks>"

    def _repr_html_(self) -> str:
        return problem_html(self)

    def _settle_clock(self) -> None:
        """Closed hours are squeezed out of time only while they are the same for everything. A clock that is
        elapsed stays so, or an edit could change what a schedule's ticks mean."""
        tasks, clock = self.tasks, self.tasks.clock
        has_own = bool(self.machines.calendars or self.pools.calendars)
        if (
            clock.hours
            and not clock.is_elapsed
            and (has_own or tasks.unbroken is not None or len(self.links.elapsed_lags))
        ):
            object.__setattr__(self, "tasks", attrs.evolve(tasks, clock=attrs.evolve(clock, is_elapsed=True)))
        object.__setattr__(self, "has_calendars", has_own or self.tasks.clock.is_elapsed)
        if self.tasks.clock.is_elapsed and tasks.stated_tail.any():
            raise InputError(
                "tails under working hours are not supported beside calendars, tasks that may not pause or"
                " elapsed waits; give due dates, or a last task with no duration"
            )

    def _check_machines(self) -> None:
        tasks, modes, machines = self.tasks, self.modes, self.machines
        machines.check(tasks)
        tells_apart = bool(machines.setups or machines.calendars or len(self.pools) or self.is_project)
        if modes is not None:
            modes.check(tasks, machines, self.pools, self.mention)
        elif tells_apart or self.has_calendars:
            check_mode_count(len(tasks) * machines.count)
        has_choice = len(modes) > len(tasks) if modes else machines.count > 1 and tells_apart
        is_fixed = modes and machines.count and not has_choice
        object.__setattr__(self, "has_choice", has_choice)
        object.__setattr__(self, "fixed_machines", modes.machine if modes and is_fixed else None)
        if machines.no_idle and (machines.setups or self.has_calendars or self.fixed_machines is None):
            others = (
                "set-ups"
                if machines.setups
                else "calendars"
                if self.has_calendars
                else "a choice of machines"
            )
            raise InputError(f"no-idle with {others} is not supported")
        if machines.permutation:
            check_flow_shop(self.jobs, modes, machines, self.mention)

    def _delay(self) -> int:
        """The most that slower modes, set-ups and lags can add to the tasks' durations, in all."""
        modes, setups = self.modes, self.machines.setups
        slower = exact_sum(modes.greatest_durations() - self.tasks.duration) if modes else 0
        return slower + (setups.delay() if setups else 0) + self.links.delay(len(self.tasks))

    def _check_times(self) -> None:
        tasks, clock = self.tasks, self.tasks.clock
        side_by_side = self.machines.count if self.fixed_machines is None else 1
        longest = self.horizon + int(tasks.tail.max())
        if (
            max(longest, 1) * max(1, side_by_side, *self.pools.capacity[self.pools.is_renewable].tolist())
            >= TIME_LIMIT
        ):
            steps = f", counted in steps of {clock.span(1)}" if clock.ticks_in_unit > 1 else ""
            delays = "; durations count at their longest, with set-ups and lags" * (tasks.delay > 0)
            closed = (
                "; the end of a closed time counts as a release, unless it is left open" * self.has_calendars
            )
            raise InputError(f"the times pass the limit: {TIME_RULE}{steps}{delays}{closed}")
        clock.instant(longest if tasks.due is None else self.horizon)  # Dates end with the year 9999.


def check_is_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, not a {type(problem).__name__}; bnb.read and bnb.problem make one"
        )
