"""Tables of figures for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.table import Table

from bnb.results.layout import table
from bnb.results.text import field_names

Rows = Sequence[Mapping[str, Any]]


def figures(rows: Rows, labels: int = 1) -> Table:
    """The first `labels` columns name each row; the others are set to the right. Empty ones are left out."""
    fields = [field for field in field_names(rows) if any(row.get(field) is not None for row in rows)]
    grid = table([{field: row.get(field) for field in fields} for row in rows])
    for column in grid.columns[labels:]:
        column.justify = "right"
    return grid


def percent_text(percent: float | None) -> str | None:
    """A gap never looks like none."""
    if percent is None:
        return None
    return "<0.01" if 0 < percent < 0.005 else f"{percent:,.2f}"
