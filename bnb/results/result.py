"""What `solve` and `fewest_machines` return."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from bnb.results.changes import (
    Changes,
    change_facts,
    delay_rows,
    delays,
    move_rows,
    notes_on_replan,
    promise_text,
)
from bnb.results.conflict import Conflict, conflict_facts, conflict_fields, conflict_rows
from bnb.results.description import budgets_text, calendars_text, description
from bnb.results.lateness import advice_facts, counting_level, lateness_facts
from bnb.results.layout import Printed, Report, facts, line, table
from bnb.results.measures import (
    THEN,
    LevelValue,
    Measure,
    level_texts,
    level_values,
    measures_of,
    notes_on_objective,
)
from bnb.results.plan import Plan, job_names
from bnb.results.provenance import Provenance
from bnb.results.schedule import LONGEST_TABLE, Schedule, full_names, schedule_table
from bnb.results.text import (
    Facts,
    Fields,
    Rows,
    counted,
    day_text,
    hours_text,
    json_text,
    seconds_text,
)
from bnb.results.window import Window, bottleneck_window, overloaded_window, shortage_window, window_text
from bnb.solver.outcome import PROVED, Outcome, Statistics, Status
from instances.formats import FORMAT_VERSION
from instances.formats.options import flag
from instances.model.clock import Instant, Span
from instances.model.editing import with_capacity, without_objective
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.links import cycle_text
from instances.model.problems import Problem
from instances.model.terms import LATE_JOBS, TARDINESS, Term

SUMMARY_FIELDS = ("instance", "problem", "status", "objective", "lower_bound", "nodes", "seconds", "method")
LATENESS_FIELDS = ("late_jobs", "late_jobs_proved", "total_lateness")
LARGEST_EXPLAINED = 250_000
"""In tasks × pools, or in choices of machine. With more, finding the bottleneck would hold up the report."""
STATUS_STYLES = {"optimal": "bold green", "feasible": "bold yellow", "infeasible": "bold red"}


@attrs.frozen(eq=False, repr=False)
class Result(Printed):
    """The fields of the JSON answer, in the user's units, and the reasons behind them. It prints a report."""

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

    def summary(self) -> dict[str, Any]:
        """The answer without its schedule: a row of `--summary`."""
        row = self._figures()
        if self.model.minimize:
            row["minimize"] = ",".join(measure.expression for measure in self.measures)
        for rank, level in enumerate(self.objectives[1:], 2):
            row |= {f"objective_{rank}": level.value, f"lower_bound_{rank}": level.lower_bound}
        return row

    def row_fields(self) -> list[str]:
        return self.schedule.fields()

    def rows(self) -> Iterator[Mapping[str, Any]]:
        """The rows of `-o FILE.csv`."""
        return iter(self.schedule)

    def to_json(self) -> str:
        """The line that `--json` prints."""
        fields = self._figures()
        if self.model.minimize:
            fields["objectives"] = self.objectives
        if self.given.tasks.due is not None:
            fields |= {field: getattr(self, field) for field in LATENESS_FIELDS}
        if changes := self.changes:
            fields |= {
                "moved": self.moved,
                "added": job_names(self.model, changes.added),
                "removed": changes.removed,
                "delayed": self.delayed,
            }
        if self.reasons:
            fields |= conflict_fields(self.model, self.reasons)
        if self.overload:
            fields["overload"] = attrs.asdict(self.overload)
        if self.cycle:
            fields["cycle"] = self.cycle
        return json_text(
            fields | origin_fields(self) | {"version": FORMAT_VERSION, "schedule": self.schedule}
        )

    def headline(self) -> str:
        parts, is_open = [self.status + proviso(self)], self.status not in PROVED
        if self.objective is not None:
            levels = level_texts(self.measures, self.objectives)
            parts.append(
                THEN.join(
                    f"{name} {value}" + f", lower bound {bound}" * is_open for name, value, bound in levels
                )
            )
        elif is_open:
            parts.append(f"lower bound {self.measure.text(self.lower_bound)}")
        if target := target_text(self):
            parts.append(f"target {target}")
        if certified := certified_text(self):
            parts.append(f"certified {certified}")
        if self.late_jobs:
            parts.append(f"{self.late_jobs:,} late")
        return ", ".join([*parts, counted(self.nodes, "node"), seconds_text(self.seconds)])

    def _report(self) -> Report:
        advice = advice_facts(self.model, self.late_jobs or 0)
        yield from heading(self, summary_facts(self) | reason_facts(self) | advice, self.interrupted)
        for rows, count in task_tables(self, LONGEST_TABLE).values():
            yield from ("", table(rows))
            if count > len(rows):
                yield line(f"{count - len(rows):,} more rows are left out.", "dim")
        if plan := self.plan:
            yield from schedule_table(plan)

    def _figures(self) -> dict[str, Any]:
        fields = SUMMARY_FIELDS + ("rests_on",) * bool(self.rests_on)
        fields += ("target", "target_met") * (self.outcome.target is not None)
        fields += ("certified_bound", "certified") * (self.outcome.certified is not None)
        return {field: getattr(self, field) for field in fields}

    def _value_by_due_dates(self, term: Term) -> Any:
        """None without due dates or without a schedule."""
        return None if self.given.tasks.due is None or (plan := self.plan) is None else plan.value(term)


def has_own_rules(result: Result) -> bool:
    """Whether the solve lifted some of the problem's constraints, which then prove nothing."""
    return bool(result.changes and (result.changes.course or result.changes.promised is not None))


def origin_fields(result: Result) -> dict[str, Any]:
    """How it came about, for the JSON. An answer from an older journal doesn't know."""
    if result.provenance is None:
        return {}
    settings = attrs.asdict(result.provenance)
    place = {field: settings.pop(field) for field in ("bnb_version", "processor")}
    return {"found_by": result.found_by, "proved_by": result.proved_by} | place | {"settings": settings}


def origin_columns(result: Result) -> dict[str, Any]:
    """The same for a table, in which the flags stand for most settings."""
    fields = origin_fields(result)
    settings = fields.pop("settings", {})
    return fields | {name: settings[name] for name in ("flags", "time_limit", "seed", "threads") if settings}


def proviso(result: Result) -> str:
    return f" if {result.rests_on} is sound" if result.rests_on else ""


def target_text(result: Result) -> str | None:
    answer = {True: "is met", False: "cannot be met", None: "is undecided"}[result.target_met]
    return None if result.target is None else f"{result.measure.text(result.target)} {answer}"


def certified_text(result: Result) -> str | None:
    if result.outcome.certified in (None, NEVER):
        return "infeasible" if result.certified else None
    return "only " * (not result.certified) + f"{result.measure.text(result.certified_bound)}"


def trusted_parts(result: Result) -> list[str]:
    """The user's own parts, each with its name. A result without provenance can rest only on a bound."""
    own = result.provenance.own if result.provenance else {"bound": result.rests_on}
    return [f"{part} {name}" for part, name in own.items()]


def trust_text(result: Result) -> str | None:
    parts = " and ".join(f"your {part}" for part in trusted_parts(result))
    return result.rests_on and f"{parts}: if that is unsound, so is the proof"


def heading(result: Result, figures: Mapping[str, object], interrupted: bool) -> Report:
    """How the report of a solve or a study begins: the problem, then these figures, the status in colour."""
    status = line(result.status + " (interrupted)" * interrupted, STATUS_STYLES.get(result.status, "bold"))
    yield line(f"{result.instance}: {description(result.model)}", "bold")
    yield facts({**figures, "status": status})


def value_facts(result: Result) -> Facts:
    """A lone level has a line for its bound; of several, each has its bound beside it."""
    levels = list(level_texts(result.measures, result.objectives))
    name, value, bound = levels[0]
    values = {name: value, "lower bound": bound}
    if len(levels) > 1:
        values = {name: bound and f"{value or 'none'} (lower bound {bound})" for name, value, bound in levels}
    return {
        "status": result.status,
        **values,
        "target": target_text(result),
        "certified": certified_text(result),
        "rests on": trust_text(result),
    }


def summary_facts(result: Result) -> Facts:
    """What a planner asks comes first; but where there is no schedule, the status does."""
    problem, values, asked = result.model, value_facts(result), Facts()
    if result.changes and result.changes.promised is not None and result.objective is not None:
        end = day_text(result.objective)
        asked["promise"] = promise_text(result.changes.promised, end, result.status == "optimal")
    if (plan := result.plan) and result.late_jobs is not None and not result.counts_machines:
        asked |= lateness_facts(plan, result.late_jobs, result.late_jobs_proved)
    if result.changes:
        asked |= change_facts(problem, result.changes, plan)
    if result.reasons:
        asked |= conflict_facts(problem, result.reasons)
    asked |= {"hours": hours_text(problem.tasks.clock), "calendars": calendars_text(problem)}
    values["budgets"] = budgets_text(plan) if plan else None
    effort = {"nodes": f"{result.nodes:,}", "time": seconds_text(result.seconds), "method": result.method}
    return (asked | values if result.plan else values | asked) | effort


def reason_facts(result: Result) -> Facts:
    """Why no schedule is better, or why there is none."""
    problem, reasons = result.given, Facts()
    size = len(problem.modes or problem.tasks) * max(1, len(problem.pools))
    if result.status == "infeasible" or size <= LARGEST_EXPLAINED:
        reasons["bottleneck"] = None if result.interrupted else window_text(result.bottleneck, problem)
        reasons["overload"] = window_text(result.overload, problem)
    if problem.shortfall:
        reasons["capacity"] = problem.shortfall
    if result.cycle:
        noun = "waits" if problem.is_shop else "lags"
        reasons["cycle"] = f"the {noun} contradict each other: {cycle_text(list(result.cycle))}"
    return reasons


def task_tables(result: Result, most: int) -> dict[str, tuple[Rows, int]]:
    """By title: the first rows of what conflicts, is delayed or has moved, and how many there are."""
    tables, changes = {}, result.changes
    if result.reasons:
        rows = conflict_rows(result.model, result.reasons.tasks[:most], changes, result.counts_machines)
        tables["Conflict"] = rows, len(result.reasons.tasks)
    if (delayed := result.delayed) and (plan := result.plan):
        tables["Delayed"] = delay_rows(plan, delayed[:most]), len(delayed)
    if changes and len(changes.moved) and (plan := result.plan):
        tables["Moved"] = move_rows(plan, changes, most), len(changes.moved)
    return tables


def notes_on(result: Result) -> Iterator[str]:
    """What a result assumes, and the user may not have meant."""
    if (plan := result.plan) and plan.works_at_night():
        advice = flag("hours", '"Mon-Fri 08:00-17:00"')
        yield f"the schedule works through nights or weekends; give the working hours with {advice}"
    if result.counts_machines and result.given.minimize:
        yield f"the objective {expression_of(result.given.minimize)} plays no part in the fewest machines"
    yield from notes_on_objective(result.model)
    if result.changes:
        yield from notes_on_replan(result.given, result.changes)
