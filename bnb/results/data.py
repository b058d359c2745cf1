"""The answer of a solve as plain data, which knows nothing of printing."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from bnb.results.changes import Changes
from bnb.results.conflict import Conflict
from bnb.results.lateness import job_lateness, job_names, late_tasks
from bnb.results.schedule import Schedule
from bnb.results.text import json_text
from bnb.results.window import Window, bottleneck_window, cycle_names, overloaded_window, shortage_window
from bnb.solver.outcome import Outcome, Statistics, Status
from instances.formats import FORMAT_VERSION
from instances.model.arrays import exact_sum
from instances.model.clock import Instant, Span
from instances.model.editing import with_capacity, with_decimals
from instances.model.problems import Problem

SUMMARY_FIELDS = ("instance", "problem", "status", "objective", "lower_bound", "nodes", "seconds", "method")


@attrs.frozen(eq=False, repr=False)
class ResultData:
    """The fields of the JSON answer, in the user's units, and the reasons behind them."""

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

    @functools.cached_property
    def model(self) -> Problem:
        """The problem of the schedule: the one given, on the fewest machines if those were sought."""
        if self.changes:
            return with_decimals(self.given, self.changes.decimals)
        if self.counts_machines and self.outcome.upper:
            return with_capacity(self.given, self.outcome.upper)
        return self.given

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
        """The schedule's value; None without a schedule."""
        return self._in_user_terms(self.outcome.upper)

    @property
    def lower_bound(self) -> Instant | None:
        """What no schedule can beat; None if there is no schedule at all."""
        return self._in_user_terms(self.outcome.lower)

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
    def rests_on(self) -> str | None:
        """The name of your own bound, if one was given. Status and lower bound hold only if it is sound."""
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
        return Schedule(self.model, self.outcome.start, self.outcome.machine)

    @functools.cached_property
    def bottleneck(self) -> Window | None:
        """Jobs that prove the lower bound by themselves, if one set does."""
        if self.counts_machines or self.outcome.lower is None or self.outcome.upper is None:
            return None
        return bottleneck_window(self.model, self.outcome.lower)

    @functools.cached_property
    def overload(self) -> Window | None:
        """A window with more work than room, if that is why the problem is infeasible, or why one machine
        fewer than the lower bound is too few."""
        if self.counts_machines and not self.interrupted:
            return shortage_window(self.given, self.outcome.lower)
        return overloaded_window(self.model) if self.status == "infeasible" else None

    @functools.cached_property
    def cycle(self) -> tuple[str, ...] | None:
        """If lags or waits contradict each other: tasks each of which they hold back behind the one before,
        and the first behind the last."""
        return cycle_names(self.given) if self.status == "infeasible" else None

    @functools.cached_property
    def late(self) -> tuple[str, ...] | None:
        """The names of the jobs that end after their due dates, the worst first. None without due dates or
        without a schedule."""
        if self.outcome.start is None or self.given.tasks.due is None:
            return None
        return job_names(self.model, late_tasks(self.model, self.outcome.start, self.outcome.machine))

    @property
    def late_jobs(self) -> int | None:
        return None if self.late is None else len(self.late)

    @property
    def late_jobs_proved(self) -> bool:
        """Whether no schedule as good as this one has fewer late jobs."""
        return self.late_jobs == self.fewest_late

    @property
    def total_lateness(self) -> Span | None:
        """Of the late jobs."""
        if self.outcome.start is None or self.given.tasks.due is None:
            return None
        lateness = job_lateness(self.model, self.outcome.start, self.outcome.machine)
        return self.model.tasks.clock.span(exact_sum(lateness[lateness > 0]))

    @property
    def moved(self) -> tuple[str, ...] | None:
        """In a replan, the names of the jobs that have another start or machine than in the old plan."""
        return job_names(self.model, self.changes.moved) if self.changes else None

    @property
    def conflict(self) -> tuple[str, ...] | None:
        """If the problem is infeasible, the names of jobs that cannot all be scheduled."""
        return job_names(self.model, self.reasons.tasks) if self.reasons else None

    def summary(self) -> dict[str, Any]:
        """The answer without its schedule: a row of `--summary`."""
        fields = SUMMARY_FIELDS + ("rests_on",) * bool(self.rests_on)
        return {field: getattr(self, field) for field in fields}

    def row_fields(self) -> list[str]:
        return self.schedule.fields()

    def rows(self) -> Iterator[Mapping[str, Any]]:
        """The rows of `-o FILE.csv`."""
        return iter(self.schedule)

    def to_json(self) -> str:
        """The line that `--json` prints."""
        found = {"overload": self.overload and attrs.asdict(self.overload), "cycle": self.cycle}
        reasons = {field: reason for field, reason in found.items() if reason}
        ending = {"version": FORMAT_VERSION, "schedule": self.schedule}
        return json_text(self.summary() | self._plan_fields() | reasons | ending)

    def _plan_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        if self.given.tasks.due is not None:
            fields |= {
                field: getattr(self, field) for field in ("late_jobs", "late_jobs_proved", "total_lateness")
            }
        if changes := self.changes:
            fields |= {
                "moved": self.moved,
                "added": job_names(self.model, changes.added),
                "removed": changes.removed,
            }
        if reasons := self.reasons:
            delay = reasons.delay and self.model.tasks.clock.span(reasons.delay)
            remedies = {
                "later_deadlines": delay,
                "machines" if self.model.machines.count else "capacity": reasons.capacity,
            }
            fields |= {"conflict": self.conflict, "conflict_is_minimal": reasons.is_minimal}
            fields["remedies"] = {name: amount for name, amount in remedies.items() if amount}
        return fields

    def _in_user_terms(self, value: int | None) -> Instant | None:
        return value if value is None or self.counts_machines else self.model.objective.in_units(value)
