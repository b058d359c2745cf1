"""Projects, from a row for each task."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from instances.errors import InputError, quoted, text_of
from instances.formats.building.draft import Draft
from instances.formats.building.links import Lag, Links, LinkTable, identities, named_links
from instances.formats.building.outline import ALL_ARE_TASKS, TOP, Outline
from instances.formats.building.resources import refuse_shop_rules
from instances.formats.building.times import Ticks, read_ticks
from instances.formats.notes import listed, pasted
from instances.formats.options import Capacity, flag
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.labels import SWITCHES, own_names, positions
from instances.formats.values.quantities import read_counts
from instances.formats.values.units import unit_seconds
from instances.model.arrays import Integers
from instances.model.kinds import project_problem
from instances.model.limits import NEVER, TIME_LIMIT, TIME_RULE, check_demand_count
from instances.model.problems import Problem


class Resource(NamedTuple):
    name: str
    capacity: int | None
    """None leaves it to the options."""
    demand: Column
    usual_demand: int = 0
    """What a blank cell means."""
    parts: int = 1
    """How many units of demand make one of capacity."""
    is_listed: bool = False
    """Whether tasks list it by name. One capacity may serve all such."""


def build_project(
    draft: Draft,
    resources: list[Resource],
    arcs: ArrayLike | None = None,
    lags: Sequence[Lag] = (),
    outline: Outline | None = None,
    link_table: LinkTable | None = None,
    may_fall_short: bool = False,
) -> Problem:
    """Without `arcs` and `lags`, the links go by name: in `predecessors`, `successors` and `link_table`.

    A demand above its capacity is a slip in what a person typed, but `may_fall_short` in a generated file.
    """
    refuse_shop_rules(draft)
    if draft.options.setups is not None:
        raise InputError("set-ups in a project are not supported: they lie between neighbours on a machine")
    check_demand_count(len(draft), len(resources))
    names, ids, keys = identities(draft)
    links = named_links(draft, keys, link_table) if arcs is None else Links([], list(lags))
    _note_working_days(draft, links.lags)
    rows = None
    if outline := _outline_in_use(draft, outline, links, names):
        links, rows = outline.leaf_links(links)
        milestones = listed([names[row] for row in rows[len(outline.leaves) :]])
        if milestones:
            draft.note(f"so many tasks wait for {milestones} that each stays, as a milestone at its end")
        names, ids = [names[row] for row in rows], ids and [ids[row] for row in rows]
        resources = [each._replace(demand=outline.of_tasks(each.demand).take(rows)) for each in resources]
        durations = {"duration": outline.of_tasks(draft.columns["duration"])}
        ticks = _ticks(attrs.evolve(draft, columns=draft.columns | durations), links.lags)
        tasks = outline.tasks(ticks, rows, own_names(names, positions(len(names))))
    else:
        ticks = _ticks(draft, links.lags)
        tasks = ticks.tasks(own_names(names, positions(len(names))))
    demand = [read_counts(resource.demand, draft.notation, resource.usual_demand) for resource in resources]
    project = project_problem(
        tasks=tasks,
        capacity=_capacities(resources, draft.options.machines or draft.options.capacity),
        demand=np.array(demand, dtype=np.int64).reshape(len(resources), len(tasks)),
        may_fall_short=may_fall_short,
        arcs=links.arcs if arcs is None else arcs,
        lags=_lag_rows(links.lags, ticks),
        resource_names=tuple(resource.name for resource in resources),
        ids=tuple(ids) or None,
    )
    return draft.recorded(project, rows)


def _outline_in_use(draft: Draft, outline: Outline | None, links: Links, names: list[str]) -> Outline | None:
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


def demand_columns(column: Column, resources: list[str]) -> list[Column]:
    """A column for each resource, from cells that each list a task's demands or map resources to them."""

    def demands(cell: object) -> list[object]:
        if isinstance(cell, Mapping):
            for name in cell.keys() - set(resources):
                raise CellError(f"refers to {quoted(name)}, and no resource has that name")
            return [cell.get(name) for name in resources]
        if cell is None:
            return [None] * len(resources)
        amounts = list(cell) if is_many(cell) else [cell]
        if len(amounts) != len(resources):
            raise CellError(f"must give a demand for each of the {len(resources)} resources")
        return amounts

    return [Column(cells, column.place) for cells in zip(*column.parse(demands), strict=True)]


def _ticks(draft: Draft, lags: list[Lag]) -> Ticks:
    if not lags:
        return read_ticks(draft)
    _, _, _, least, most, places = zip(*lags, strict=True)
    columns = {"min_lag": Column.of_cells(least, places), "max_lag": Column.of_cells(most, places)}
    unit = draft.columns["duration"].unit
    return read_ticks(
        attrs.evolve(draft, others={field: _in_unit(columns[field], unit) for field in columns})
    )


def _in_unit(lags: Column, unit: str | None) -> Column:
    """Under "Duration (days)", lags such as "2 d" are plain numbers like the durations."""
    parts = [str(cell or 0).partition(" ") for cell in lags.cells] if unit else []
    if {unit_seconds(own) for amount, _, own in parts if amount != "0"} != {unit_seconds(unit or "") or 0}:
        return lags
    return Column([cell and part[0] for cell, part in zip(lags.cells, parts, strict=True)], lags.place, unit)


def _lag_rows(lags: list[Lag], ticks: Ticks) -> Integers:
    rows = np.array([(*lag[:3], 0, NEVER) for lag in lags], dtype=np.int64).reshape(-1, 5)
    rows[:, 3], rows[:, 4] = ticks.of.get("min_lag", 0), ticks.of.get("max_lag", NEVER)
    return rows


def _capacities(resources: list[Resource], given: Capacity | None) -> list[int]:
    names = [resource.name for resource in resources]
    if isinstance(given, int | tuple):
        amounts = (given,) if isinstance(given, int) else given
        if isinstance(given, int) and resources and all(resource.is_listed for resource in resources):
            amounts *= len(resources)
        if len(amounts) != len(names):
            raise InputError(
                f"the project has {len(names)} resources; give a capacity for each, in order or by name,"
                f" with {flag('capacity', 'NAME=C,NAME=C')}"
            )
        given = dict(zip(names, amounts, strict=True))
    for name in sorted(set(given or ()) - set(names)):
        raise InputError(f"there is no resource {quoted(name)}; the project has {listed(names) or 'none'}")
    capacities = {each.name: each.capacity for each in resources if each.capacity is not None} | (given or {})
    if lacking := [name for name in names if name not in capacities]:
        form = pasted(",".join(f"{name}=C" for name in lacking))
        raise InputError(f"the resource {quoted(lacking[0])} has no capacity; give {flag('capacity', form)}")
    for name in (name for name in names if capacities[name] >= TIME_LIMIT):
        raise InputError(f"the capacity of {quoted(name)} passes the limit: {TIME_RULE}")
    return [resource.parts * capacities[resource.name] for resource in resources]
