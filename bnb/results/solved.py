"""The figures of a solve and the reasons behind them, apart from how they are shown."""

import functools
from typing import Any

import attrs

from bnb.results.changes import Changes, delays
from bnb.results.conflict import Conflict
from bnb.results.lateness import counting_level
from bnb.results.measures import LevelValue, Measure, level_values, measures_of
from bnb.results.plan import Plan, job_names
from bnb.results.provenance import Provenance
from bnb.results.schedule import Schedule, full_names
from bnb.results.text import Fields
from bnb.results.window import Window, bottleneck_window, overloaded_window, shortage_window
from bnb.solver.outcome import PROVED, Outcome, Statistics, Status
from instances.model.clock import Instant, Span
from instances.model.editing import with_capacity, without_objective
from instances.model.limits import NEVER
from instances.model.problems import Problem
from instances.model.terms import LATE_JOBS, TARDINESS, Term


@attrs.frozen(eq=False, repr=False)
class Solved:
    """An outcome in the user's units and names."""

    given: Problem
    """The problem as it was passed in."""
    outcome: Outcome
    """The solver's own answer, in integer ticks."""
    counts_machines: bool = False
    """Whether the objective is a number of machines, or a capacity."""
    fewest_late: int = 0
    """No schedule of this value has fewer late jobs."""
    changes: Changes | None = None
    reasons: Conflict | None = None
    provenance: Provenance | None = None
    """The release of bnb, the processor and the settings. None for an answer from an older journal."""

    @functools.cached_property
    def model(self) -> Problem:
        """The problem of the schedule: the one given, on the fewest machines if those were sought."""
        if self.changes:
            return self.changes.shown_in(self.given)
        if self.counts_machines:
            problem = without_objective(self.given)
            return with_capacity(problem, self.outcome.upper) if self.outcome.upper else problem
        return self.given

    @property
    def plan(self) -> Plan | None:
        """The schedule in ticks, if there is one."""
        if self.outcome.start is None:
            return None
        start, machine, mode = self.outcome.placement
        course = self.changes and self.changes.course
        return Plan(self.model, course.starts(start) if course else start, machine, mode)

    @functools.cached_property
    def measures(self) -> tuple[Measure, ...]:
        """The name and the unit of each level."""
        measures = measures_of(self.model, self.counts_machines)
        if self.changes and self.changes.promised is not None:
            return (measures[0]._replace(name="promised end", expression="promise"),)
        return measures

    @property
    def measure(self) -> Measure:
        """That of `objective` and `lower_bound`."""
        return self.measures[0]

    @property
    def instance(self) -> str:
        """The problem's name."""
        return self.given.name

    @property
    def problem(self) -> str:
        """One of one-machine, parallel, cumulative, job-shop, flexible-shop, open-shop or project."""
        return self.model.kind

    @property
    def status(self) -> Status:
        """Proved "optimal" or "infeasible"; else stopped, "feasible" with a schedule or "unknown" without."""
        return self.outcome.status

    @property
    def objective(self) -> Instant | None:
        """The schedule's value on the first level; None without a schedule."""
        return self.measure.of(self.outcome.upper)

    @property
    def lower_bound(self) -> Instant | None:
        """What no schedule can beat; None if there is no schedule at all."""
        return self.measure.of(self.outcome.lower)

    @property
    def objectives(self) -> tuple[LevelValue, ...]:
        """The `name`, `value` and `lower_bound` of each level."""
        return level_values(self.measures, self.outcome)

    @property
    def nodes(self) -> int:
        return self.outcome.nodes

    @property
    def seconds(self) -> float:
        """The wall time of the solve, without loading or compiling code."""
        return self.outcome.seconds

    @property
    def method(self) -> str:
        """What closed the gap, or else what found the schedule."""
        return self.outcome.method

    @property
    def found_by(self) -> str | None:
        """The method that found the schedule."""
        return self.outcome.found_by

    @property
    def proved_by(self) -> str | None:
        """The method that proved the lower bound, or that there is no schedule. None if that took no
        proof."""
        return self.outcome.proved_by

    @property
    def target(self) -> Instant | None:
        """The value that the solve asked about, rounded down to the problem's times."""
        return self.measure.of(self.outcome.target)

    @property
    def target_met(self) -> bool | None:
        """Whether some schedule is within the target. None with no target, or if a limit left that open."""
        target, lower, upper = self.outcome.target, self.outcome.lower, self.outcome.upper
        if target is None:
            return None
        if upper is not None and upper <= target:
            return True
        return False if lower is None or lower > target else None

    @property
    def certified_bound(self) -> Instant | None:
        """What the saved certificate shows: `lower_bound`, unless a limit came first. None if there is no
        certificate, or if it shows that there is no schedule."""
        return None if self.outcome.certified == NEVER else self.measure.of(self.outcome.certified)

    @property
    def certified(self) -> bool:
        """Whether a saved certificate shows all of `lower_bound`, or that the problem is infeasible."""
        return self.outcome.certified == (NEVER if self.outcome.lower is None else self.outcome.lower)

    @property
    def is_answered(self) -> bool:
        """Whether the solve finished: it is optimal or infeasible, or has answered for its target."""
        return self.status in PROVED or self.target_met is not None

    @property
    def rests_on(self) -> str | None:
        """The names of your own functions in the search. Status and lower bound hold only if those are
        sound."""
        return self.outcome.rests_on

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self.outcome.interrupted

    @property
    def statistics(self) -> Statistics:
        return self.outcome.statistics

    @property
    def schedule(self) -> Schedule:
        return Schedule.of(plan) if (plan := self.plan) else Schedule(self.model, None, None)

    @functools.cached_property
    def bottleneck(self) -> Window | None:
        """Jobs that prove the lower bound by themselves, if one set does. A sum has none."""
        if self.counts_machines or self.outcome.lower is None or self.outcome.upper is None:
            return None
        return None if has_own_rules(self) else bottleneck_window(self.model, self.outcome.lower)

    @functools.cached_property
    def overload(self) -> Window | None:
        """A window with more work than room, if that is why the problem is infeasible, or why one machine
        fewer than the lower bound is too few."""
        if self.counts_machines and not self.interrupted:
            return shortage_window(self.given, self.outcome.lower)
        return (
            overloaded_window(self.model) if self.status == "infeasible" and not has_own_rules(self) else None
        )

    @functools.cached_property
    def cycle(self) -> tuple[str, ...] | None:
        """If lags or waits contradict each other: tasks each of which they hold back behind the one before,
        and the first behind the last."""
        if self.status != "infeasible" or has_own_rules(self):
            return None
        from bnb.solver.witness import contradiction

        cycle = contradiction(self.given)
        return None if cycle is None else full_names(self.given, cycle)

    @functools.cached_property
    def late(self) -> tuple[str, ...] | None:
        """The names of the jobs that end after their due dates, the worst first. None without due dates or
        without a schedule."""
        if self.given.tasks.due is None or (plan := self.plan) is None:
            return None
        return job_names(self.model, plan.late_tasks())

    @functools.cached_property
    def late_jobs(self) -> int | None:
        return self._value_by_due_dates(LATE_JOBS)

    @property
    def late_jobs_proved(self) -> bool:
        """Whether no schedule as good as this one has fewer late jobs."""
        if self.late_jobs and (rank := counting_level(self.model)) is not None:
            return self.objectives[rank].value == self.objectives[rank].lower_bound
        return self.late_jobs == self.fewest_late

    @property
    def total_lateness(self) -> Span | None:
        """By how much the late jobs are late, in all."""
        return self._value_by_due_dates(TARDINESS)

    @property
    def moved(self) -> tuple[str, ...] | None:
        """In a replan, the names of the jobs that have another start or machine than in the old plan."""
        return job_names(self.model, self.changes.moved) if self.changes else None

    @property
    def delayed(self) -> tuple[Fields, ...] | None:
        """In a replan, each `job` that has become late or later: its `old_lateness`, its `lateness`, and the
        `delay` by which that passes both the old one and 0."""
        return delays(plan, self.changes) if self.changes and (plan := self.plan) else None

    @property
    def conflict(self) -> tuple[str, ...] | None:
        """If the problem is infeasible, the names of jobs that cannot all be scheduled."""
        return job_names(self.model, self.reasons.tasks) if self.reasons else None

    def _value_by_due_dates(self, term: Term) -> Any:
        """None without due dates or without a schedule."""
        return None if self.given.tasks.due is None or (plan := self.plan) is None else plan.value(term)


def has_own_rules(result: Solved) -> bool:
    """Whether the solve lifted some of the problem's constraints, which then prove nothing."""
    return bool(result.changes and (result.changes.course or result.changes.promised is not None))
