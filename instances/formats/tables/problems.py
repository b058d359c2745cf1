"""From a table's columns to the problem that they describe."""

from instances.formats.building.projects import build_project
from instances.formats.building.resources import build_resource_problem
from instances.formats.building.shops import build_job_shop
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import Kind, kind_of
from instances.formats.tables.doubts import settle_others
from instances.formats.tables.projects import note_working_days, outline_of, resource_columns, resources_of
from instances.formats.tables.table import Table
from instances.formats.tables.titles import RESOURCE_NAMES, key
from instances.model.problems import Problem


def build_table(table: Table, options: ReadOptions, note: Note) -> Problem:
    """Precedences make a project, else machines make a job shop, else the jobs share one resource."""
    if table.header.is_project:
        table = _with_resource_names(table, options)
        settle_others(table, options, note, resource_columns(table, options.capacity))
        draft = table.draft(options, note)
        note_working_days(draft)
        return build_project(draft, resources_of(table, draft), outline=outline_of(table, draft))
    settle_others(table, options, note)
    draft = table.draft(options, note)
    return build_job_shop(draft) if "machine" in draft.columns else build_resource_problem(draft)


def _with_resource_names(table: Table, options: ReadOptions) -> Table:
    """Only its cells tell whether a column such as "Resources" names them, or gives the demands on one."""
    header = table.header
    for at in header.others() if "resources" not in options.column else ():
        if key(header.titles[at]) in RESOURCE_NAMES and kind_of(table.filled(at)) is Kind.TEXT:
            return table._replace(header=header._replace(fields=header.fields | {"resources": at}))
    return table
