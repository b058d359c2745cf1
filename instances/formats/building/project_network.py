"""A project's network: which rows are its tasks, what they are called, and the links between them."""

import re
from typing import Any, NamedTuple

from instances.errors import text_of
from instances.formats.building.draft import Draft
from instances.formats.building.outline import ALL_ARE_TASKS, TOP, Outline
from instances.formats.building.task_links import Lag, LinkTable, TaskLinks, identities, named_links
from instances.formats.building.times import Ticks
from instances.formats.messages import listed
from instances.formats.options import flag
from instances.formats.values.column import CellError, Column
from instances.formats.values.dates import unit_seconds
from instances.formats.values.labels import SWITCHES, own_names, positions
from instances.model.modes import Modes


class Network(NamedTuple):
    names: list[str]
    ids: list[str]
    links: TaskLinks
    outline: Outline | None
    """None if every row is a task."""
    rows: list[int]
    """With an outline, the row of each task."""

    def of_tasks(self, column: Column) -> Column:
        """From the demands of the rows to those of the tasks."""
        return self.outline.of_tasks(column).take(self.rows) if self.outline else column

    def keywords(self, ticks: Ticks, modes: Modes | None) -> dict[str, Any]:
        """For `make_problem`."""
        names = own_names(self.names, positions(len(self.names)))
        if self.outline:
            tasks = self.outline.tasks(ticks, self.rows, names)
        else:
            tasks = ticks.tasks(names, duration=modes.least_durations() if modes else ticks.of["duration"])
        return {"tasks": tasks, "ids": tuple(self.ids) or None}


def read_network(
    draft: Draft, links: TaskLinks | LinkTable | None, outline: Outline | None
) -> tuple[Draft, Network]:
    """Unless they come as `TaskLinks`, the links go by name: in a table, and in `predecessors` and
    `successors`."""
    names, ids, keys = identities(draft)
    links = links if isinstance(links, TaskLinks) else named_links(draft, keys, links)
    _note_working_days(draft, links.lags)
    rows: list[int] = []
    if outline := _outline_in_use(draft, outline, links, names):
        links, rows = outline.leaf_links(links)
        if milestones := listed([names[row] for row in rows[len(outline.leaves) :]]):
            draft.note(f"so many tasks wait for {milestones} that each stays, as a milestone at its end")
        names, ids = [names[row] for row in rows], ids and [ids[row] for row in rows]
        draft = draft.with_task_rows(rows).with_columns(duration=outline.of_tasks(draft.columns["duration"]))
    return draft, Network(names, ids, links, outline, rows)


def _outline_in_use(
    draft: Draft, outline: Outline | None, links: TaskLinks, names: list[str]
) -> Outline | None:
    """None if every row is a task."""
    if outline and outline.has_summaries(draft, links.pairs()):
        summaries = listed([names[row] for row in outline.summaries])
        draft.note(f"summary rows are no tasks, and take no resource: {summaries}; {ALL_ARE_TASKS}")
    else:
        outline = None
    is_active = draft.columns["active"].parse(_is_active) if "active" in draft.columns else []
    if all(is_active):
        return outline
    inactive = [row for row, is_on in enumerate(is_active) if not is_on]
    draft.note(
        f"inactive tasks are not scheduled, and what follows them waits for what they follow:"
        f" {listed([names[row] for row in inactive])}; to schedule them, give {flag('column', 'active=')}"
    )
    return (outline or Outline([TOP] * len(draft), is_certain=True)).without(inactive)


def _is_active(cell: object) -> bool:
    if (text := text_of(cell).strip().lower().removesuffix(".0")) not in SWITCHES:
        raise CellError(f"is neither yes nor no; to schedule every row, give {flag('column', 'active=')}")
    return SWITCHES[text]


def _note_working_days(draft: Draft, lags: list[Lag]) -> None:
    """Project tools mean working days and weeks. That matters once times come in more than one unit."""
    durations = draft.columns["duration"]
    cells = [*durations.cells, *(lag.least for lag in lags), durations.unit]
    texts = {cell for cell in cells if isinstance(cell, str) and cell[:2] != "0 "}
    units = set(map(unit_seconds, set(re.findall("[A-Za-z]+", " ".join(texts))))) - {None}
    if not draft.options.hours and len(units) > 1 and units & {unit_seconds("day"), unit_seconds("week")}:
        draft.note(
            "a day counts as 24 hours and a week as 7 days; for working time, write all times in one unit,"
            f" or give {flag('hours', 'SHIFTS')}"
        )
