"""Work that is sent out, as for plating. It takes elapsed time and no machine, and so is a lag in a route."""

from decimal import Decimal

import attrs
import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.building.task_links import Lag
from instances.formats.building.times import in_seconds
from instances.formats.values.column import is_blank
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Quantities, read_quantities
from instances.model.jobs import Jobs
from instances.model.links import FS

_WHERE_EMPTY = {"machine": "Outside", "duration": 0}


def with_outside_cells(draft: Draft) -> Draft:
    """A row of outside work needs no machine and no duration."""
    if "outside_days" not in draft.columns:
        return draft
    columns, days = dict(draft.columns), _days(draft).count
    for field in filter(columns.__contains__, _WHERE_EMPTY):
        rows = zip(columns[field].cells, days, strict=True)
        cells = [_WHERE_EMPTY[field] if away and is_blank(cell) else cell for cell, away in rows]
        columns[field] = attrs.evolve(columns[field], cells=cells)
    return attrs.evolve(draft, columns=columns)


def only_outside(draft: Draft) -> np.ndarray:
    """Which rows have outside days, and no work in the plant."""
    if "outside_days" not in draft.columns:
        return np.zeros(len(draft), bool)
    return (_days(draft).count != 0) & (read_quantities(draft.columns["duration"], draft.notation).count == 0)


def outside_lags(draft: Draft, jobs: Jobs) -> list[Lag]:
    """From a draft with a row for each operation. The days follow their row. A job's last row has nothing
    to hold back, so it stands for the return, and its days come before it."""
    if "outside_days" not in draft.columns:
        return []
    days, arcs = _days(draft), attrs.evolve(jobs, is_open=False).arcs()
    column, length = days.column, days.atoms()
    column.refuse((length != 0) & jobs.is_open, "is outside work, which is not supported in an open shop")
    is_last = ~np.isin(np.arange(len(draft)), arcs[:, 0])
    at_end = np.where(is_last, length, 0)
    column.refuse(
        (at_end != 0) & ~(only_outside(draft) & (jobs.step > 0)),
        "is outside work that ends its job; add a last step of no duration, for its return",
    )
    return [
        Lag(first, second, FS, f"{Decimal(gap) / ONE:f} esec", None, column.place(first))
        for first, second in arcs.tolist()
        if (gap := length[first] + at_end[second])
    ]


def _days(draft: Draft) -> Quantities:
    """In seconds. They are days of 24 hours, unless the title or the cell has another unit."""
    column, elapsed = draft.columns["outside_days"], draft.round_the_clock
    days = read_quantities(attrs.evolve(column, unit=column.unit or "d"), elapsed.notation)
    if days.is_dated:
        raise column.error(days.first_given, "is a date, and no number of days")
    days.refuse_negatives()
    return in_seconds(days, elapsed)
