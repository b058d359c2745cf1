"""How a new plan differs from the old one, and how that is told."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from bnb.results.plan import Plan, first_of_each_job, job_names
from bnb.results.schedule import Schedule
from bnb.results.text import Facts, Fields, Rows, counted, day_text, names_text, printable, span_text
from instances.formats.messages import listed
from instances.model.actuals import DONE, RUNNING, Course
from instances.model.arrays import Integers, integers
from instances.model.editing import with_decimals, with_objective
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.problems import Problem
from instances.model.terms import MAKESPAN, task_lateness


@attrs.frozen(eq=False, kw_only=True)
class Changes:
    """Tasks go by position. Times are the ticks that have passed since the origin, open or closed."""

    decimals: int
    """The clock's decimals, which the old plan may have made finer."""
    now: int
    begun: Integers
    added: Integers
    moved: Integers
    old_start: Integers
    """This and the next two have an entry for each task that moved."""
    old_machine: Integers | None
    old_mode: Integers | None
    """−1 for one that the task no longer has."""
    lost_machines: dict[int, str]
    """By task, the name of an old machine that it may no longer use."""
    removed: tuple[str, ...]
    cut_off: tuple[str, ...]
    """What was running, and is gone from the problem."""
    last_gone: tuple[str, ...] = ()
    """What is gone, and would have decided the next set-up on its machine."""
    course: Course | None = None
    """If progress is reported."""
    notes: tuple[str, ...] = ()
    old_end: Integers | None = None
    """By task, in the clock's own ticks. NEVER for a new one."""
    frozen: Integers = attrs.field(factory=lambda: integers(()))
    frozen_until: int | None = None
    """In the clock's own ticks."""
    promised: str | None = None
    """The order whose earliest end was sought."""

    def shown_in(self, problem: Problem) -> Problem:
        """The problem of the new plan. A promise is a moment, as a makespan is."""
        problem = with_decimals(problem, self.decimals)
        problem = problem if self.promised is None else with_objective(problem, MAKESPAN.name)
        return self.course.shown_in(problem) if self.course else problem


def change_facts(problem: Problem, changes: Changes, plan: Plan | None) -> Facts:
    begun = counted(len(job_names(problem, changes.begun)), "order")
    clock, until = problem.tasks.clock, changes.frozen_until
    return {
        "replanned from": f"{day_text(clock.after(changes.now))}, with {begun} begun",
        "reported": progress_text(problem, changes),
        "frozen until": None if until is None else day_text(clock.instant(until)),
        "moved": orders_text(job_names(problem, changes.moved)) or "nothing" if plan else None,
        "late or later": orders_text([each.job for each in delays(plan, changes)]) if plan else None,
        "new": orders_text(job_names(problem, changes.added)),
        "removed": orders_text(changes.removed),
    }


def progress_text(problem: Problem, changes: Changes) -> str | None:
    if changes.course is None:
        return None
    done, running = (int((changes.course.reported.state == each).sum()) for each in (DONE, RUNNING))
    overdue = np.count_nonzero(changes.old_start < changes.now)
    text = f"{counted(done, 'operation' if problem.is_shop else 'job')} done, and {running:,} in progress"
    return text + f"; not begun, though planned to: {overdue:,}" * bool(overdue)


def orders_text(names: Sequence[str]) -> str | None:
    return f"{counted(len(names), 'order')}: {names_text(names)}" if names else None


def delays(plan: Plan, changes: Changes) -> tuple[Fields, ...]:
    """The jobs that have become late, or later, under today's due dates. The one that loses most is first."""
    problem, old_end, job = plan.problem, changes.old_end, plan.problem.job_of_task
    if old_end is None or problem.tasks.due is None:
        return ()
    is_known = (old_end != NEVER) & (problem.tasks.due != NEVER)
    of_tasks = np.where(is_known, task_lateness(problem.tasks, old_end * is_known), -NEVER)
    was, lateness = (problem.jobs.greatest(each)[job] for each in (of_tasks, plan.lateness))
    delay = (lateness - np.maximum(0, was)) * (was != -NEVER)
    tasks = first_of_each_job(problem, np.argsort(-delay, kind="stable")[: np.count_nonzero(delay > 0)])
    lengths = {"old_lateness": was, "lateness": lateness, "delay": delay}
    return tuple(
        Fields(
            job=problem.job_name(task),
            **{name: plan.clock.span(each[task]) for name, each in lengths.items()},
        )
        for task in tasks.tolist()
    )


def delay_rows(plan: Plan, delayed: Sequence[Fields]) -> Rows:
    titles = {"old_lateness": "lateness was", "lateness": "is", "delay": "delay"}
    return [
        {"job": each.job} | {title: span_text(each[field], plan.clock) for field, title in titles.items()}
        for each in delayed
    ]


def promise_text(order: str, end: object, is_proved: bool) -> str:
    proof = f"{'not ' * (not is_proved)}proved the earliest"
    return f"{printable(order)} by {end} ({proof} that makes no other order late or later)"


def move_rows(plan: Plan, changes: Changes, most: int) -> Rows:
    """The tasks that moved, in order of their new starts. Machines and modes are named where they changed."""
    rows, schedule = [], Schedule.of(plan)
    for move in plan.start[changes.moved].argsort(kind="stable")[:most].tolist():
        task = int(changes.moved[move])
        entry = schedule[task]
        row = {field: entry[field] for field in ("job", "operation", "step") if field in entry}
        row |= {"from": plan.clock.after(changes.old_start[move]), "to": entry.start}
        if changes.old_machine is not None:
            old = changes.old_machine[move]
            label = changes.lost_machines.get(task) if old < 0 else plan.problem.machines.label(old)
            if label != entry.machine:
                row |= {"from machine": label, "to machine": entry.machine}
        if changes.old_mode is not None and (mode := int(changes.old_mode[move]) + 1) != entry.mode:
            row |= {"from mode": mode or None, "to mode": entry.mode}
        rows.append(row)
    return rows


def notes_on_replan(problem: Problem, changes: Changes) -> Iterator[str]:
    yield from changes.notes
    if changes.promised is not None and problem.minimize:
        yield f"the objective {expression_of(problem.minimize)} plays no part in a promise"
    if changes.cut_off:
        yield f"what is running and was removed counts as broken off: {listed(changes.cut_off)}"
    if changes.last_gone:
        yield (
            f"no set-up follows what was removed: {listed(changes.last_gone)};"
            " keep each machine's latest job in the file"
        )
    if changes.removed and problem.pools.budgets:
        names = " or ".join(map(problem.pools.mention, sorted(problem.pools.budgets)))
        yield f"what was removed takes nothing of {names}; lower the capacity by any that it has spent"
    if changes.removed and (problem.job_names if problem.is_shop else problem.tasks.names) is None:
        yield "the jobs have no names, so they match the old plan by position, and the last count as removed"
