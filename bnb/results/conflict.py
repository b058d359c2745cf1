"""Why a problem is infeasible, and how that is told."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from bnb.results.changes import Changes
from bnb.results.plan import job_names
from bnb.results.schedule import name_columns
from bnb.results.text import Facts, Rows, counted, length_cell, names_text, printable
from instances.model.arrays import Integers
from instances.model.editing import deadlines_of
from instances.model.limits import NEVER
from instances.model.problems import Problem

WOULD_FIT = {
    "closed": "if {name} had no downtime",
    "hours": "if {name} worked round the clock",
    "family": "if {name} needed no first set-up",
    "capacity": "with {capacity:,} of {name}",
    "pauses": "if all work could pause",
    "links": "without the links",
    "waits": "without the waits",
    "permutation": "if the machines could take the jobs in different orders",
}
"""By the kind of a cause."""


class Cause(NamedTuple):
    """A constraint of a plant without which the jobs of a conflict have a schedule."""

    kind: str
    machine: int | None = None
    pool: int | None = None
    capacity: int | None = None
    """That which is enough."""


@attrs.frozen(eq=False)
class Conflict:
    """Tasks go by position, and times are in ticks."""

    tasks: Integers
    """The tasks of jobs that cannot all be scheduled."""
    is_minimal: bool
    """Whether it is proved that the others can, once any one of those jobs is excused: left out, or with
    set-ups or no-idle, freed of its deadlines."""
    delay: int | None = None
    """With all deadlines so much later, the whole problem has a schedule."""
    elapsed_delay: int | None = None
    """In place of `delay`, which counts working time, where work goes on outside the plant's hours."""
    capacity: int | None = None
    """With so many machines, or this capacity, it has one too."""
    causes: tuple[Cause, ...] = ()


def conflict_fields(problem: Problem, conflict: Conflict) -> dict[str, Any]:
    """Its part of the JSON answer."""
    remedies = {
        "later_deadlines": conflict.delay and problem.tasks.clock.span(conflict.delay),
        "later_deadlines_elapsed": conflict.elapsed_delay
        and problem.tasks.clock.span(conflict.elapsed_delay),
        "machines" if problem.machines.count else "capacity": conflict.capacity,
    }
    return {
        "conflict": job_names(problem, conflict.tasks),
        "conflict_is_minimal": conflict.is_minimal,
        "remedies": {name: amount for name, amount in remedies.items() if amount},
    } | ({"causes": [cause_fields(problem, each) for each in conflict.causes]} if conflict.causes else {})


def cause_fields(problem: Problem, cause: Cause) -> dict[str, Any]:
    names = problem.pools.names
    fields = {
        "kind": cause.kind,
        "machine": None if cause.machine is None else problem.machines.label(cause.machine),
        "resource": None if cause.pool is None or names is None else names[cause.pool],
        "capacity": cause.capacity,
    }
    return {field: value for field, value in fields.items() if value is not None}


def cause_text(problem: Problem, cause: Cause) -> str:
    fields = cause_fields(problem, cause)
    name = f"machine {fields['machine']}" if "machine" in fields else fields.get("resource", "the resource")
    return WOULD_FIT[cause.kind].format(name=printable(name), capacity=cause.capacity)


def conflict_facts(problem: Problem, conflict: Conflict) -> Facts:
    names = job_names(problem, conflict.tasks)
    together = {1: "", 2: "both "}.get(len(names), "all ")
    text = f"{names_text(names)} cannot {together}be scheduled"
    if len(names) > 1:
        excused = "with any one excused" if problem.machines.setups or problem.no_idle else "without any one"
        text += f"; {excused}, the rest can" if conflict.is_minimal else "; there was no time to seek fewer"
    remedies = []
    if conflict.delay:
        delay = f"{length_cell(problem.tasks.clock, conflict.delay)} later"
        remedies.append(f"all deadlines {delay}" + " in working time" * bool(problem.tasks.clock.hours))
    if conflict.elapsed_delay:
        elapsed = length_cell(attrs.evolve(problem.tasks.clock, hours=None), conflict.elapsed_delay)
        remedies.append(f"all deadlines {elapsed} later in elapsed time")
    if conflict.capacity:
        remedies.append(
            counted(conflict.capacity, "machine")
            if problem.machines.count
            else f"a capacity of {conflict.capacity}"
        )
    causes = ", or ".join(cause_text(problem, each) for each in conflict.causes)
    return {
        "conflict": text,
        f"{'they' if len(names) > 1 else 'it'} would fit": causes or None,
        "would help": ", or ".join(remedies) or None,
    }


def conflict_rows(problem: Problem, shown: Integers, changes: Changes | None, due_is_hard: bool) -> Rows:
    """These tasks of a conflict, with their times. In a replan, the begun and the frozen ones are marked,
    and no other is released before the plan may change."""
    tasks, clock = problem.tasks, problem.tasks.clock
    deadline, names = deadlines_of(tasks), name_columns(problem, shown.tolist())
    if due_is_hard and tasks.due is not None:
        deadline = np.minimum(deadline, tasks.due)
    release, states = tasks.release[shown], dict[int, str]()
    if changes:
        states = dict.fromkeys(changes.begun.tolist(), "begun") | dict.fromkeys(
            changes.frozen.tolist(), "frozen"
        )
        free_from = changes.frozen_until or clock.working_ticks(np.array([changes.now]))
        release = np.where(np.isin(shown, list(states)), release, np.maximum(release, free_from))
    return [
        {field: column[row] for field, column in names.items()}
        | {"release": clock.start(release[row]), "duration": length_cell(clock, tasks.duration[task])}
        | {"deadline": None if deadline[task] == NEVER else clock.instant(deadline[task])}
        | ({"state": states[task]} if task in states else {})
        for row, task in enumerate(shown)
    ]
