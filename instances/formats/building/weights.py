"""The jobs' weights from those of a draft's rows, and the objective that counts them."""

from typing import Any

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.mode_rows import ModeRows
from instances.formats.building.operations import Operations
from instances.formats.building.project_network import Network
from instances.formats.messages import Note, pasted
from instances.formats.options import flag
from instances.formats.values.notation import Notation
from instances.formats.values.priorities import RowWeights, read_weights
from instances.model.arrays import Integers, first_true
from instances.model.editing import with_objective
from instances.model.jobs import Weights
from instances.model.levels import expression_of
from instances.model.limits import NEVER
from instances.model.problems import Problem
from instances.model.records import Reading
from instances.model.terms import SETUP_TIME

NO_WEIGHTS = f"to let all jobs count alike, give {flag('column', 'weight=')}"


def weight_keywords(
    draft: Draft, operations: Operations | None, network: Network | None, modes: ModeRows | None
) -> dict[str, Any]:
    """For `make_problem`, from the draft with all its rows.

    A fault in weights that were asked for is raised. One in a column that was only
    found by its title is kept, until an objective counts weights."""
    reading, rows, is_asked = draft.reading or Reading(), draft.weights, "weight" in draft.columns
    if is_asked:
        column = draft.columns["weight"]
        notation = Notation(
            [column, *draft.times().values()], draft.options, draft.note, draft.point_is_usual
        )
        rows = read_weights(column, notation, draft.options.priority)
    if rows is None:
        return {}
    try:
        ticks = _of_tasks(rows, operations, network, modes)
    except InputError as error:
        if is_asked:
            raise
        return {"reading": attrs.evolve(reading, weight_doubt=f"{error}; {NO_WEIGHTS}")}
    if (ticks == 10**rows.decimals).all():
        return {}
    remark = _remark(rows, reading.columns.get("weight", "weight"), is_asked, draft)
    return {"weights": Weights(ticks, rows.decimals), "reading": attrs.evolve(reading, weight_remark=remark)}


def _of_tasks(
    rows: RowWeights, operations: Operations | None, network: Network | None, modes: ModeRows | None
) -> Integers:
    if operations:
        return _of_jobs(rows, operations.job_of_row)[operations.jobs.job]
    if modes:
        return _of_jobs(rows, modes.task)
    ticks = np.where(rows.blank, rows.usual, rows.ticks)
    if network and network.outline:
        is_blank = rows.blank.tolist()
        return ticks[[network.outline.giver(row, is_blank) for row in network.rows]]
    return ticks


def _of_jobs(rows: RowWeights, job_of_row: Integers) -> Integers:
    """A job's weight may stand on any of its rows, or on several."""
    given = np.flatnonzero(~rows.blank)
    jobs, first = np.unique(job_of_row[given], return_index=True)
    ticks = np.full(job_of_row.max() + 1, rows.usual)
    ticks[jobs] = rows.ticks[given[first]]
    if (row := first_true(~rows.blank & (rows.ticks != ticks[job_of_row]))) is not None:
        column, other = rows.column, int(given[first[jobs.searchsorted(job_of_row[row])]])
        raise column.error(
            row, f"differs from {column.shown(other)} ({column.place(other)}), and a job has one weight"
        )
    return ticks


def _remark(rows: RowWeights, title: str, is_asked: bool, draft: Draft) -> str:
    """What was assumed, if anything."""
    if rows.scale and not draft.options.priority:
        others = flag("priority", pasted(rows.scale))
        return f"{quoted(title)} gave the weights {rows.scale}; for others, change them in {others}"
    if rows.scale and rows.blank.any() and rows.usual == 10**rows.decimals:
        return f"a job with nothing under {quoted(title)} has the weight 1"
    if rows.scale or is_asked or title.lower() in ("weight", "w"):
        return ""
    return f"{quoted(title)} gave the weights, so a job with a larger number counts more; {NO_WEIGHTS}"


def minimising(problem: Problem, minimize: object, note: Note) -> Problem:
    """The problem under an objective that a user gave, who hears of what it counts that may be unexpected."""
    if minimize is None:
        return problem
    problem, reading = with_objective(problem, minimize), problem.reading
    terms = [term for level in problem.levels for term in level.terms]
    if not any(term.is_weighted for term in terms):
        note_idle_weights(problem, note)
    elif reading.weight_doubt:
        raise InputError(reading.weight_doubt)
    elif reading.weight_remark:
        note(reading.weight_remark)
    if SETUP_TIME in terms and not problem.machines.setups:
        note(f"there are no set-ups, so setup-time is 0; give them with {flag('setups', 'FILE')}")
    names = dict.fromkeys(term.name for term in terms if term.needs_due_dates and term.is_weighted)
    if names and (due := problem.tasks.due) is not None:
        undated = ~problem.jobs.greatest(due != NEVER).astype(bool)
        if (task := first_true(undated[problem.job_of_task])) is not None:
            note(
                f"jobs with no due date add nothing to {' or '.join(names)}: {undated.sum():,} of"
                f" {len(undated):,}, such as {quoted(problem.job_name(task))}"
            )
    return problem


def note_idle_weights(problem: Problem, note: Note) -> None:
    """Of a problem whose objective counts no weights."""
    if problem.weights:
        term = "completion" if problem.tasks.due is None else "tardiness"
        title = problem.reading.columns.get("weight", "weight")
        subject = "the weights" + f" under {quoted(title)}" * (title != "weight")
        objective = expression_of(problem.levels)
        note(f"{subject} play no part in {objective}; they do with {flag('minimize', term)}")
