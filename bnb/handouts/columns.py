"""The columns that a handout has beside the schedule's: the input's own, with dates as dates and amounts as
numbers; what a plant's tasks take and follow; and those for reporting progress."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np

from bnb.results.description import link_text, links_beyond_routes, needs_text
from bnb.results.plan import Plan
from bnb.results.result import Result
from bnb.results.schedule import time_columns
from bnb.results.text import length_cell, names_text, printable
from instances.errors import InputError, text_of
from instances.formats.building.draft import TIME_FIELDS, WAIT_FIELDS
from instances.formats.building.working_hours import has_no_time
from instances.formats.options import ReadOptions
from instances.formats.progress_columns import AS_OF, STATES, TITLES, fields_among, taken_titles
from instances.formats.values.column import Column, is_blank
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, read_quantities
from instances.model.actuals import Actuals
from instances.model.calendars import SECOND, date_of
from instances.model.features import LINKS_ON_MACHINES, OF_PLANTS
from instances.model.limits import NEVER
from instances.model.problems import Problem

AMOUNTS = (*TIME_FIELDS, *WAIT_FIELDS, "demand")
PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{0,5}[1-9])?")
"""It loses nothing as a number, where a code such as 007 or 1.10 would."""


def plant_columns(plan: Plan) -> dict[str, list[Any]]:
    """By task: its work without pauses, what it takes of the pools, and its links from other jobs."""
    problem, columns = plan.problem, dict[str, list[Any]]()
    if problem.has_calendars:
        columns["work"] = [length_cell(plan.clock, ticks) for ticks in plan.duration.tolist()]
    if problem.features & OF_PLANTS and len(problem.pools):
        columns["needs"] = [needs_text(problem.pools, demand) for demand in plan.demand.T]
    if LINKS_ON_MACHINES in problem.features:
        before: list[list[str]] = [[] for _ in plan.start]
        for link in links_beyond_routes(problem).tolist():
            before[link[1]].append(link_text(problem, link, link[0]))
        columns["follows"] = [names_text(each) if each else None for each in before]
    return columns


def progress_columns(result: Result, others: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
    """For the next replan, with what has been reported so far. Any among the others keep their titles."""
    problem, course = result.model, result.changes and result.changes.course
    clock, taken = problem.tasks.clock, taken_titles(problem)
    own = TITLES | {"remaining": "Remaining time"} if clock.origin is None else TITLES
    titles = fields_among(title for title in (*others, *own.values()) if title.lower() not in taken)

    def cell(field: str, reported: Actuals, task: int) -> object:
        if (value := getattr(reported, field)[task]) == NEVER:
            return None
        if field == "state":
            return STATES[value]
        if field == "remaining":
            return printable(length_cell(clock, value)) + AS_OF + printable(clock.after(reported.as_of[task]))
        moment = clock.after(value)  # As a cell, a midnight would stand for its whole day.
        return printable(moment) if isinstance(moment, datetime) and has_no_time(moment) else moment

    return {
        title: [cell(field, course.reported, task) for task in range(len(problem.tasks))]
        if course and result.schedule
        else list(others.get(title, [None] * len(result.schedule)))
        for field, title in titles.items()
    }


def input_columns(problem: Problem) -> list[tuple[str, Sequence[Any]]]:
    """The title and the cells of each. Where the problem came from no table, the columns are its times."""
    if (records := problem.records) is None:
        return list(time_columns(problem, np.arange(len(problem.tasks))).items())
    columns = [Column([row[at] for row in records.rows], str) for at in range(len(records.titles))]
    amounts = [at for field, at in records.fields.items() if field in AMOUNTS]

    def cells(at: int) -> Sequence[Any]:
        if at in records.fields.values() and at not in amounts:
            return list(columns[at].cells)
        options = ReadOptions(date_order=records.date_order, decimal_mark=records.decimal_mark)
        telling = [columns[each] for each in (at, *amounts)]
        notation = Notation(telling, options, lambda _: None, records.point_is_usual)
        return typed(columns[at], notation, at in amounts) or list(columns[at].cells)

    return [(title, cells(at)) for at, title in enumerate(records.titles) if title]


def typed(column: Column, notation: Notation, is_amount: bool) -> list[Any] | None:
    """A column of text as dates or as numbers, if all of it is such."""
    if not (texts := [cell.strip() for cell in column.cells if isinstance(cell, str) and not is_blank(cell)]):
        return None
    try:
        values = read_quantities(column, notation, may_be_endless=is_amount)
    except InputError:
        return None
    atoms = [int(count) * values.step for count in values.count]
    if values.form is Form.DATE:
        read: list[Any] = [date_of(each * SECOND // ONE, None) for each in atoms]
    elif values.form is Form.NUMBER and (is_amount or all(map(PLAIN_NUMBER.fullmatch, texts))):
        read = [Decimal(f"{each / ONE:.15g}") if each % ONE else each // ONE for each in atoms]
    else:
        return None
    return [
        text_of(cell or "") if is_left_out else value
        for cell, is_left_out, value in zip(column.cells, values.blank, read, strict=True)
    ]
