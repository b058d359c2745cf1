"""Tables and lines for people, with Rich. Every value goes in as plain text, never as markup."""

import io
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TextIO

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from bnb.results.text import field_names, printable

PAGE_WIDTH = 120
"""The width of text that goes anywhere but to a terminal."""


def line(value: object, style: str = "") -> Text:
    return Text(printable(value), style)


def facts(values: Mapping[str, object]) -> Table:
    """A label and its value on each line. Values of None are left out."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, value in values.items():
        if value is not None:
            grid.add_row(line(label), value if isinstance(value, Text) else line(value))
    return grid


def table(rows: Sequence[Mapping[str, Any]]) -> Table:
    """A column for each key of the rows. Columns with numbers in them are set to the right."""
    fields = field_names(rows)
    grid = Table(box=None, pad_edge=False)
    for field in fields:
        numeric = any(isinstance(row.get(field), int | float | Decimal) for row in rows)
        grid.add_column(line(field), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(line(row.get(field)) for field in fields))
    return grid


def rendered(content: RenderableType, stream: TextIO | None = None) -> str:
    """The text without trailing spaces. If `stream` is a terminal, it has that width, and colours."""
    if stream and stream.isatty():
        console = Console(file=stream)
    else:
        console = Console(file=io.StringIO(), width=PAGE_WIDTH, color_system=None, force_jupyter=False)
    with console.capture() as page:
        console.print(content)
    return "\n".join(map(str.rstrip, page.get().splitlines()))
