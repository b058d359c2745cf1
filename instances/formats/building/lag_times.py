"""The times of lags and waits. Under working hours, one written as in "3 ed" counts elapsed time."""

import re
from typing import Any

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import Lag, TaskLinks
from instances.formats.building.times import Ticks
from instances.formats.values.column import CellError, Column, is_blank
from instances.formats.values.dates import is_elapsed, unit_seconds
from instances.model.arrays import Integers, first_true
from instances.model.jobs import Jobs
from instances.model.limits import NEVER
from instances.model.links import FS


def with_lags(draft: Draft, lags: list[Lag]) -> Draft:
    """The draft with the times of these lags, and with all elapsed lags and waits in columns of their own."""
    if lags:
        *_, least, most, places = zip(*lags, strict=True)
        draft = draft.with_others(
            min_lag=Column.of_cells(least, places), max_lag=Column.of_cells(most, places)
        )
    if draft.options.hours or draft.options.holiday:
        for field in filter(draft.times().__contains__, ("min_lag", "max_lag", "min_wait", "max_wait")):
            draft = _with_elapsed_apart(draft, field)
    unit = draft.columns["duration"].unit
    for field in ("min_lag", "max_lag") if lags else ():
        draft = draft.with_others(**{field: _in_unit(draft.others[field], unit)})
    return draft


def link_keywords(links: TaskLinks, jobs: Jobs | None, draft: Draft, ticks: Ticks) -> dict[str, Any]:
    """For `make_problem`. A link with one time of each kind is two links."""
    ends = np.array([lag[:3] for lag in links.lags], np.int64).reshape(-1, 3)
    working, elapsed = _rows(ends, ticks, "min_lag", "max_lag"), _elapsed_rows(ends, ticks, "lag")
    has_working, has_elapsed = ((rows[:, 3:] != (0, NEVER)).any(axis=1) for rows in (working, elapsed))
    is_lead = np.minimum(working[:, 3], elapsed[:, 3]) < 0
    if (row := first_true(has_working & has_elapsed & is_lead)) is not None:
        raise InputError(
            f"{links.lags[row].place}: a negative least lag and its greatest lag must both be elapsed time,"
            " or both working time"
        )
    elapsed = elapsed[has_elapsed]
    if jobs and ticks.of.keys() & {"elapsed min_wait", "elapsed max_wait"}:
        if jobs.is_open:
            raise InputError(
                "waits in an open shop are not supported: no operation has a fixed one before it"
            )
        before, after = jobs.arcs().T
        waits = _elapsed_rows(np.zeros((len(draft), 3), np.int64), ticks, "wait")[after]
        waits[:, :3] = np.column_stack((before, after, np.full_like(after, FS)))
        elapsed = np.concatenate((elapsed, waits))
    return {"arcs": links.arcs, "lags": working[has_working | ~has_elapsed], "elapsed_lags": elapsed}


def _elapsed_rows(ends: Integers, ticks: Ticks, noun: str) -> Integers:
    return _rows(ends, ticks, f"elapsed min_{noun}", f"elapsed max_{noun}")


def _rows(ends: Integers, ticks: Ticks, least: str, most: str) -> Integers:
    rows = np.zeros((len(ends), 5), np.int64)
    rows[:, :3], rows[:, 3], rows[:, 4] = ends, ticks.of.get(least, 0), ticks.of.get(most, NEVER)
    return rows


def _with_elapsed_apart(draft: Draft, field: str) -> Draft:
    column = draft.times()[field]
    counts_elapsed = column.parse(lambda cell: _is_elapsed(cell, column.unit))
    if not any(counts_elapsed):
        return draft

    def only(kind: bool) -> Column:
        cells = [
            cell if own == kind else None for cell, own in zip(column.cells, counts_elapsed, strict=True)
        ]
        return attrs.evolve(column, cells=cells)

    return draft.with_others(**{field: only(False), f"elapsed {field}": only(True)})


def _is_elapsed(cell: object, usual_unit: str | None) -> bool:
    words = re.findall(r"[^\W\d]+", cell) if isinstance(cell, str) else []
    kinds = {is_elapsed(word) for word in words if unit_seconds(word)}
    if len(kinds) > 1:
        raise CellError("mixes elapsed time and working time; write it in one unit")
    return kinds.pop() if kinds else is_elapsed(usual_unit or "") and not is_blank(cell)


def _in_unit(lags: Column, unit: str | None) -> Column:
    """Under "Duration (days)", lags such as "2 d" are plain numbers like the durations."""
    parts = [str(cell or 0).partition(" ") for cell in lags.cells] if unit else []
    if {unit_seconds(own) for amount, _, own in parts if amount != "0"} != {unit_seconds(unit or "") or 0}:
        return lags
    return Column([cell and part[0] for cell, part in zip(lags.cells, parts, strict=True)], lags.place, unit)
