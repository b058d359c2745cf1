"""How a new plan differs from the old one, and how that is told."""

from collections.abc import Iterator, Sequence

import attrs

from bnb.results.plan import Plan, job_names
from bnb.results.schedule import Schedule
from bnb.results.text import Facts, Rows, counted, day_text, names_text
from instances.formats.messages import listed
from instances.model.actuals import DONE, RUNNING, Course
from instances.model.arrays import Integers
from instances.model.editing import with_decimals
from instances.model.problems import Problem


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

    def shown_in(self, problem: Problem) -> Problem:
        """The problem of the new plan."""
        problem = with_decimals(problem, self.decimals)
        return self.course.shown_in(problem) if self.course else problem


def change_facts(problem: Problem, changes: Changes, has_schedule: bool) -> Facts:
    begun = counted(len(job_names(problem, changes.begun)), "order")
    return {
        "replanned from": f"{day_text(problem.tasks.clock.after(changes.now))}, with {begun} begun",
        "reported": progress_text(problem, changes.course.reported.state) if changes.course else None,
        "moved": orders_text(job_names(problem, changes.moved)) or "nothing" if has_schedule else None,
        "new": orders_text(job_names(problem, changes.added)),
        "removed": orders_text(changes.removed),
    }


def progress_text(problem: Problem, state: Integers) -> str:
    done, running = (int((state == each).sum()) for each in (DONE, RUNNING))
    return f"{counted(done, 'operation' if problem.is_shop else 'job')} done, and {running:,} in progress"


def orders_text(names: Sequence[str]) -> str | None:
    return f"{counted(len(names), 'order')}: {names_text(names)}" if names else None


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
