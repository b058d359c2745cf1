"""The arguments of the builders as columns: lists, NumPy arrays, series and data frames."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.values.column import Column, is_many

Values = Any
"""One value for each job, in a list, an array or a series; or one value for all."""


def titled_columns(table: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        titles = list(dict.fromkeys(title for row in table for title in row))
        return titles, [[row.get(title) for row in table] for title in titles]
    if isinstance(table, np.ndarray) and table.dtype.names:
        return list(table.dtype.names), [table[title] for title in table.dtype.names]
    if hasattr(table, "reset_index") and hasattr(table, "columns") and any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    if hasattr(table, "items"):
        pairs = list(table.items())
        return [title for title, _ in pairs], [values for _, values in pairs]
    if hasattr(table, "columns"):
        return list(table.columns), [table[title] for title in table.columns]
    raise InputError(
        f"expected a data frame, a dict of columns or a list of dicts, not a {type(table).__name__}"
    )


def columns_of(duration: Values, **others: Values) -> dict[str, Column]:
    cells = cells_of(duration, "duration")
    given = {field: values for field, values in {"duration": cells, **others}.items() if values is not None}
    return {
        field: column_of(values, field.replace("name", "names"), len(cells))
        for field, values in given.items()
    }


def column_of(values: Values, argument: str, count: int) -> Column:
    if not is_many(values):
        return Column([values] * count, lambda _: argument)
    cells = cells_of(values, argument)
    if len(cells) != count:
        raise InputError(f"{argument} has {len(cells)} values for {count} jobs")
    return Column(cells, lambda row: f"{argument}[{row}]")


def cells_of(values: Values, argument: str) -> Any:
    """A list; or an array, where Python's own values would be slower or less exact."""
    if not is_many(values) or isinstance(values, Mapping | Set):
        raise InputError(f"{argument} must be a list or an array, not {quoted(values)}")
    if isinstance(values, np.ma.MaskedArray):
        return values.tolist()
    if not isinstance(getattr(values, "dtype", None), np.dtype) and not hasattr(values, "columns"):
        return list(values)
    array = np.asarray(values)
    keeps_form = array.dtype.kind in "imM" or array.dtype in (np.float16, np.float32)
    return array if array.ndim == 1 and keeps_form else array.tolist()
