"""A summary as people read it."""

from typing import Any

import attrs

from bnb.results.layout import Report, figures
from bnb.results.text import Rows, field_names, percent_text, printable, seconds_text
from bnb.studies.summaries.summary import ALARMS


@attrs.frozen
class TextTable:
    """The rows of `summarize` as text. What names a group is not repeated from the row above."""

    titles: list[str]
    rows: list[list[str]]
    labels: int
    """So many columns name the rows."""
    caption: str | None = None
    """What all the figures are, where a wide table has only one kind."""

    def __rich_console__(self, _: object, options: Any) -> Report:
        """Columns that don't fit go into a further table below."""
        widths = [max(map(len, column)) + 2 for column in zip(self.titles, *self.rows, strict=True)]
        labels = list(range(self.labels))
        parts = [labels.copy()]
        for column in range(self.labels, len(widths)):
            if parts[-1] != labels and sum(widths[k] for k in [*parts[-1], column]) - 2 > options.max_width:
                parts.append(labels.copy())
            parts[-1].append(column)
        if self.caption:
            yield self.caption
        for part in parts:
            yield from [""] * (part is not parts[0])
            yield figures([{self.titles[k]: row[k] for k in part} for row in self.rows], self.labels)


def text_table(rows: Rows) -> TextTable:
    fields = field_names(rows)
    names = fields[: fields.index("instances")] if "instances" in fields else fields[:1]
    cells = {field: [cell_text(field, row.get(field), field in names) for row in rows] for field in fields}
    shown = [field for field in fields if field in names or any(cells[field])]
    lines = [[cells[field][number] for field in shown] for number in range(len(rows))]
    for line, above in reversed(list(zip(lines[1:], lines, strict=False))):
        for column in range(len(names) - 1):
            if line[column] != above[column]:
                break
            line[column] = ""
    kinds = {field.rpartition(": ")[2] for field in shown if ": " in field} - {*ALARMS, "instances"}
    if len(kinds) != 1:
        return TextTable(list(map(title_of, shown)), lines, len(names))
    (kind,) = kinds
    titles = [
        printable(field.removesuffix(f": {kind}")) if field.endswith(kind) else title_of(field)
        for field in shown
    ]
    return TextTable(titles, lines, len(names), title_of(kind))


def title_of(field: str) -> str:
    subject, colon, figure = field.rpartition(": ")
    return printable(
        subject + colon + figure.replace("_percent", " %").replace("seconds", "time").replace("_", " ")
    )


def cell_text(field: str, value: Any, is_name: bool) -> str:
    if is_name or not isinstance(value, int | float):
        return printable(value)
    if field.endswith(ALARMS):
        return f"{value:,}" if value else ""
    if field.endswith("seconds"):
        return seconds_text(value)
    if field.endswith(("mean_nodes", "median_nodes")):
        return f"{value:,.1f}"
    return str(percent_text(value)) if isinstance(value, float) else f"{value:,}"
