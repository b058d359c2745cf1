"""From a table's columns to the problem that they describe."""

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.builder import build
from instances.formats.building.draft import TIME_FIELDS, Draft
from instances.formats.building.machine_cells import as_list
from instances.formats.building.operations import note_flow_shop, operation_numbers
from instances.formats.building.task_links import LinkTable
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import holds_names
from instances.formats.tables.doubts import settled
from instances.formats.tables.project_columns import project_of
from instances.formats.tables.table import Table
from instances.formats.tables.titles import ID_ENDINGS
from instances.formats.values.column import Column, is_blank
from instances.formats.values.labels import key, label
from instances.model.problems import Problem


def build_table(table: Table, options: ReadOptions, note: Note, links: LinkTable | None = None) -> Problem:
    """Precedences make a project, else machines make a job shop, else the jobs share one resource."""
    header = table.header
    is_unnamed = "name" not in {*header.fields, *options.column} and 0 in header.others()
    if is_unnamed and holds_names(header.titles[0], table.sample(0)):
        table = table.with_field("name", 0)
    if header.is_project:
        return project_of(table, options, note, links)
    draft = settled(table, options, note).draft(options, note)
    if "machine" not in draft.columns:
        return build(draft)
    shop = build(_with_choices(draft))
    if shop.jobs.is_open:
        _note_lone_times(shop, draft)
    if "step" not in draft.columns and options.layout is None:
        _settle_possible_alternatives(shop, draft)
    if not draft.columns.keys() & {"step", "operation"} and options.layout is None:
        _note_possible_choices(shop, note)
    note_flow_shop(shop, note)
    return shop


def _with_choices(draft: Draft) -> Draft:
    """A cell may list machines. Under `--layout choice`, the rows of a job, or of one of its named
    operations, are alternatives."""
    columns, machines = dict(draft.columns), draft.columns["machine"]
    is_plural = _title(draft, "machine").endswith(("machines", "options"))
    texts = {cell for cell in machines.cells if isinstance(cell, str)}
    if lists := {text: each for text in texts if (each := as_list(text, is_plural)) != text}:
        cells = [lists.get(cell, cell) if isinstance(cell, str) else cell for cell in machines.cells]
        columns["machine"] = attrs.evolve(machines, cells=cells)
    if draft.options.layout == "choice" and "step" not in columns and "name" in columns:
        operations = columns["operation"].parse(label) if "operation" in columns else [""] * len(draft)
        if operation_numbers(Column(operations, machines.place)) is None:
            steps: dict[tuple[str, str], int] = {}
            pairs = zip(columns["name"].parse(label), operations, strict=True)
            columns["order"] = Column([steps.setdefault(pair, len(steps)) for pair in pairs], machines.place)
    return attrs.evolve(draft, columns=columns)


def _note_possible_choices(shop: Problem, note: Note) -> None:
    """A list of the machines that could run each job names them in one order."""
    machine = shop.fixed_machines
    if machine is not None and len(shop.arcs) and (np.diff(machine[shop.arcs]) > 0).all():
        is_whole = len(machine) == (shop.job.max() + 1) * shop.machines.count
        note(
            f"every job visits {'every machine' if is_whole else 'each machine of its rows'};"
            f" if it takes just one of them, give {flag('layout', 'choice')}"
        )


def _note_lone_times(shop: Problem, draft: Draft) -> None:
    """In a job shop, a job's release needs to stand only on its first row. In an open shop none is first."""
    for column in (draft.columns[field] for field in TIME_FIELDS if field in draft.columns):
        blank_and_job = set(zip(map(is_blank, column.cells), draft.columns["name"].parse(label), strict=True))
        if len(blank_and_job) > shop.job.max() + 1:
            draft.note(
                "in an open shop a time holds for its own row alone; repeat it to hold for a whole job"
            )
            return


def _settle_possible_alternatives(shop: Problem, draft: Draft) -> None:
    """Two rows in a row may do the same kind of work, but hardly have one id."""
    names = shop.tasks.names or ()
    for first, _ in (arc for arc in shop.arcs.tolist() if names and names[arc[0]] == names[arc[1]]):
        advice = f"if they are alternatives, give {flag('layout', 'choice')}"
        if _title(draft, "operation").endswith(ID_ENDINGS):
            raise InputError(
                f"{shop.mention(first)} has two rows; {advice}, and if it passes both, --layout route"
            )
        draft.note(f"{shop.mention(first)} was read as two operations; {advice}")
        return


def _title(draft: Draft, field: str) -> str:
    return key(draft.reading.columns[field]) if draft.reading else field
