"""What is kept of the input that a problem was read from. No answer depends on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

MOST_RECORDED_CELLS = 1_000_000
"""A larger table is not kept."""


@attrs.frozen(kw_only=True)
class Reading:
    """How the input was understood."""

    layout: str = ""
    """As in "a table" or "rows of r p q"."""
    columns: Mapping[str, str] = attrs.Factory(dict)
    """From a field to the title of its column."""
    left_out: tuple[str, ...] = ()
    """Sentences such as "ignored the column 'Customer'"."""
    weight_remark: str = ""
    """What was assumed about the weights. It is said once an objective counts them."""
    weight_doubt: str = ""
    """Why a column that seems to give weights was not read. An objective that counts them is refused."""


@attrs.frozen(eq=False, repr=False)
class Records:
    """A table, kept so that a plan can show the input's own columns."""

    titles: Sequence[str]
    rows: Sequence[Sequence[Any]]
    """The cells as they were given. In a problem, there is a row for each task."""
    fields: Mapping[str, int]
    """From a field to the position of its column."""
    date_order: str | None
    decimal_mark: str | None
    point_is_usual: bool
    ignored: frozenset[int] = frozenset()
    """The positions of the columns that the user said play no part."""

    def take(self, rows: Sequence[int]) -> "Records":
        return attrs.evolve(self, rows=[self.rows[row] for row in rows])
