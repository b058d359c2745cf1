"""Tables of figures for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.table import Table

from bnb.results.layout import table
from bnb.results.text import field_names, seconds_text


def figures(rows: Sequence[Mapping[str, Any]], labels: int = 1) -> Table:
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


def summary_table(rows: Sequence[Mapping[str, Any]]) -> Table:
    """The rows of `summarize`, with each group named once."""
    shown = [dict(summary_cell(*item) for item in row.items()) for row in rows]
    for row, cells in zip(rows, shown[1:], strict=False):
        if cells["group"] == row["group"]:
            cells["group"] = ""
    return figures(shown, labels=2)


def summary_cell(field: str, value: Any) -> tuple[str, Any]:
    title = field.replace("_percent", " %").replace("seconds", "time").replace("_", " ")
    if value is None or isinstance(value, str):
        return title, value
    if field == "exceeds_optimum":
        return title, value or None
    if field.endswith("seconds"):
        return title, seconds_text(value)
    return title, percent_text(value) if isinstance(value, float) else f"{value:,}"
