"""From a table's columns to the problem that they describe."""

import re

from instances.formats.building.draft import TIME_FIELDS, Draft
from instances.formats.building.links import LinkTable
from instances.formats.building.projects import build_project
from instances.formats.building.resources import build_resource_problem
from instances.formats.building.shops import build_job_shop
from instances.formats.notes import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import Kind, kind_of
from instances.formats.tables.doubts import settle_others
from instances.formats.tables.outlines import outline_of
from instances.formats.tables.resources import resource_columns, resources_of
from instances.formats.tables.table import Table
from instances.formats.tables.titles import RESOURCE_NAMES, key
from instances.formats.values.column import is_blank
from instances.formats.values.labels import label
from instances.formats.values.units import unit_seconds
from instances.model.problems import Problem


def build_table(table: Table, options: ReadOptions, note: Note, links: LinkTable | None = None) -> Problem:
    """Precedences make a project, else machines make a job shop, else the jobs share one resource."""
    if table.header.is_project or links:
        table = _with_resource_names(table, options)
        settle_others(table, options, note, resource_columns(table, options.capacity))
        draft = table.draft(options, note)
        _note_working_days(draft)
        resources, outline = resources_of(table, draft), outline_of(table, draft)
        return build_project(draft, resources, outline=outline, link_table=links)
    settle_others(table, options, note)
    draft = table.draft(options, note)
    if "machine" not in draft.columns:
        return build_resource_problem(draft)
    shop = build_job_shop(draft)
    _note_lone_times(shop, draft)
    if "step" not in draft.columns:
        _note_possible_alternatives(shop, note)
    return shop


def _note_lone_times(shop: Problem, draft: Draft) -> None:
    """In a job shop, a job's release needs to stand only on its first row. In an open shop none is first."""
    fields = [field for field in TIME_FIELDS if field in draft.columns and shop.kind == "open-shop"]
    for column in map(draft.columns.__getitem__, fields):
        blank_and_job = set(zip(map(is_blank, column.cells), draft.columns["name"].parse(label), strict=True))
        if len(blank_and_job) > shop.job.max() + 1:
            draft.note(
                "in an open shop a time holds for its own row alone; repeat it to hold for a whole job"
            )
            return


def _note_possible_alternatives(shop: Problem, note: Note) -> None:
    names = shop.tasks.names
    for first, second in shop.arcs.tolist() if names else ():
        if names and names[first] == names[second]:
            note(
                f"{shop.mention(first)} was read as two operations; if they are alternatives, give them"
                " the same number in a column titled step"
            )
            return


def _with_resource_names(table: Table, options: ReadOptions) -> Table:
    """Only its cells tell whether a column such as "Resources" names them, or gives the demands on one.

    Beside a number of machines, or a column of demands, the names are no more than labels.
    """
    header = table.header
    is_settled = "resources" in options.column or options.machines or "demand" in header.fields
    for at in () if is_settled else header.others():
        if key(header.titles[at]) in RESOURCE_NAMES and kind_of(table.filled(at)) is Kind.TEXT:
            return table._replace(header=header._replace(fields=header.fields | {"resources": at}))
    return table


def _note_working_days(draft: Draft) -> None:
    """Project tools mean working days and weeks. That matters once durations come in more than one unit."""
    texts = [cell for cell in draft.columns["duration"].cells if isinstance(cell, str) and cell[:2] != "0 "]
    units = set(map(unit_seconds, set(re.findall("[A-Za-z]+", " ".join(texts))))) - {None}
    if not draft.options.hours and len(units) > 1 and units & {unit_seconds("day"), unit_seconds("week")}:
        draft.note(
            "a day counts as 24 hours and a week as 7 days; for working time, write durations in one unit,"
            f" or give {flag('hours', 'SHIFTS')}"
        )
