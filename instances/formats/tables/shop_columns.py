"""A shop from a table: whether a table with links is one, its choices of machines, and notes on its rows."""

import re
from collections import defaultdict

import attrs
import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import LINK_FIELDS, TIME_FIELDS, Draft
from instances.formats.building.machine_cells import as_list, listed_machines
from instances.formats.building.operations import note_flow_shop, operation_numbers
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import bare, filled
from instances.formats.tables.header import read_header
from instances.formats.tables.plant_columns import with_plant_fields
from instances.formats.tables.table import Table
from instances.formats.tables.titles import ID_ENDINGS, JOB_STEMS, read_title
from instances.formats.values.column import Column, is_blank, is_many
from instances.formats.values.labels import key, label
from instances.model.problems import Problem


def as_shop(project: Table, options: ReadOptions, note: Note, has_centres: bool) -> Table | None:
    """A table with machines and links is a project, whose machines are resources, if it can be one. It is a
    shop if rows are known only by their job and step, or if it has what only a shop has."""
    fields = project.header.fields
    if "machine" not in fields or fields.keys() & {"level", "wbs", "active"} or project.noun == "key":
        return None
    header = read_header(project.header.titles, options, has_shop_links=True)
    if "name" not in header.fields:
        return None
    shop, machines = (
        with_plant_fields(project._replace(header=header), options),
        project.column(fields["machine"]),
    )
    names_jobs = read_title(header.titles[header.fields["name"]]).stem.startswith(JOB_STEMS)
    has_steps = not header.fields.keys().isdisjoint(("step", "operation"))
    has_links = project.header.has_links or not fields.keys().isdisjoint(LINK_FIELDS)
    has_routes = (names_jobs or has_steps or not has_links) and _repeats(shop, "name")
    if (
        (has_routes and _repeats(project, "id" if "id" in fields else "name"))
        or (names_jobs and "parent" in shop.header.fields)
        or ("mode" in shop.header.fields and len(filled(machines.cells)) == len(machines))
        or _has_choices(machines)
        or _has_shop_rules(options)
        or has_centres
    ):
        return shop
    if has_routes and has_steps:
        note(
            "this was read as a project, in which only links put the rows of a job in order;"
            f" for a shop, in which its steps do too, give {flag('layout', 'route')}"
        )
    return None


def _repeats(table: Table, field: str) -> bool:
    cells = filled(table.column(table.header.fields[field]).cells) if field in table.header.fields else []
    return len(set(map(bare, cells))) < len(cells)


def _has_choices(machines: Column) -> bool:
    return any(map(is_many, machines.cells)) or bool(listed_machines(machines))


def _has_shop_rules(options: ReadOptions) -> bool:
    rules = options.no_idle, options.no_wait, options.open_shop, options.permutation
    return any(rules) or options.layout is not None or options.setups is not None


def with_shop_cells(draft: Draft) -> Draft:
    """The draft with its cells of machines and links as the builder takes them."""
    draft = _with_choices(draft)
    if "name" not in draft.columns:
        return draft
    return draft.with_columns(
        **{field: _with_own_steps(draft, field) for field in LINK_FIELDS if field in draft.columns}
    )


def _with_own_steps(draft: Draft, field: str) -> Column:
    """A link to "10" or "Weld", where the row's own job has such an operation, as one to "Gate/10"."""
    column, jobs, steps = (
        draft.columns[field],
        draft.columns["name"].parse(label),
        defaultdict[str, set[str]](set),
    )
    for each in filter(draft.columns.__contains__, ("step", "operation")):
        for job, step in zip(jobs, draft.columns[each].parse(label), strict=True):
            steps[job].add(step)
    ids, all_jobs = set(draft.columns["id"].parse(label) if "id" in draft.columns else ()), set(jobs)
    cells = list(column.cells)
    for row, job in enumerate(jobs):
        items = [] if is_many(cells[row]) else list(map(str.strip, re.split("[,;]", bare(cells[row]))))
        if own := {*filled(items)} & steps[job] - ids:
            for name in sorted(own & all_jobs):
                cause = f"could be the job {quoted(name)} or a step of this one; write it as in JOB/STEP"
                raise column.error(row, cause)
            cells[row] = [f"{job}/{item}" if item in own else item for item in filled(items)]
    if not draft.options.open_shop and any(
        new is not old for new, old in zip(cells, column.cells, strict=True)
    ):
        draft.note("in a shop, a job's operations follow one another even where no link says so")
    return attrs.evolve(column, cells=cells)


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


def review_shop(shop: Problem, draft: Draft) -> None:
    """Notes, or refuses, rows that may mean something else than they were read as."""
    if shop.jobs.is_open:
        _note_lone_times(shop, draft)
    if draft.options.layout is None and not draft.columns.keys() & {"step", "mode"}:
        _settle_possible_alternatives(shop, draft)
        if "operation" not in draft.columns:
            _note_possible_choices(shop, draft.note)
    note_flow_shop(shop, draft.note)


def _note_possible_choices(shop: Problem, note: Note) -> None:
    """A list of the machines that could run each job names them in one order."""
    machine, routes = shop.fixed_machines, shop.jobs.arcs()
    if machine is not None and len(routes) and (np.diff(machine[routes]) > 0).all():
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
    for first, _ in (arc for arc in shop.jobs.arcs().tolist() if names and names[arc[0]] == names[arc[1]]):
        advice = f"if they are alternatives, give {flag('layout', 'choice')}"
        if _title(draft, "operation").endswith(ID_ENDINGS):
            raise InputError(
                f"{shop.mention(first)} has two rows; {advice}, and if it passes both, --layout route"
            )
        draft.note(f"{shop.mention(first)} was read as two operations; {advice}")
        return


def _title(draft: Draft, field: str) -> str:
    return key(draft.reading.columns[field]) if draft.reading else field
