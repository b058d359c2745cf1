"""What `solve` and `fewest_machines` return, as a report, a row and JSON."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from bnb.results.changes import change_facts, delay_rows, move_rows, notes_on_replan, promise_text
from bnb.results.conflict import conflict_facts, conflict_fields, conflict_rows
from bnb.results.description import budgets_text, calendars_text, description
from bnb.results.lateness import advice_facts, lateness_facts
from bnb.results.layout import Printed, Report, facts, line, table
from bnb.results.measures import THEN, level_texts, notes_on_objective
from bnb.results.plan import job_names
from bnb.results.schedule import LONGEST_TABLE, schedule_table
from bnb.results.solved import Solved
from bnb.results.text import Facts, Rows, counted, day_text, hours_text, json_text, seconds_text
from bnb.results.window import window_text
from bnb.solver.outcome import PROVED
from instances.formats import FORMAT_VERSION
from instances.formats.messages import listed
from instances.formats.options import flag
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.links import cycle_text

SUMMARY_FIELDS = ("instance", "problem", "status", "objective", "lower_bound", "nodes", "seconds", "method")
LATENESS_FIELDS = ("late_jobs", "late_jobs_proved", "total_lateness")
LARGEST_EXPLAINED = 250_000
"""In tasks × pools, or in choices of machine. With more, finding the bottleneck would hold up the report."""
STATUS_STYLES = {"optimal": "bold green", "feasible": "bold yellow", "infeasible": "bold red"}


@attrs.frozen(eq=False, repr=False)
class Result(Solved, Printed):
    """The fields of the JSON answer, in the user's units, and the reasons behind them. It prints a report."""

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
    if plan and len(tasks := plan.late_only_outside_hours()):
        names = listed(list(map(plan.problem.job_name, tasks.tolist())))
        yield f"these pass their due dates outside the plant's hours, and so count as on time: {names}"
    yield from notes_on_objective(result.model)
    if result.changes:
        yield from notes_on_replan(result.given, result.changes)
