"""The columns that the user chooses on the sheets beside the jobs, with `--column SHEET:FIELD=TITLE`."""

from collections.abc import Iterator, Mapping

import attrs

from instances.errors import InputError, quoted
from instances.formats.messages import listed
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import filled
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.header import find_column
from instances.formats.tables.titles import read_title
from instances.formats.values.labels import key


def sheet_choices(options: ReadOptions) -> tuple[ReadOptions, dict[str, dict[str, str]]]:
    """The options for the jobs; and by sheet, the title of each field. No sheet has a colon in its name."""
    choices: dict[str, dict[str, str]] = {}
    for name, title in options.column.items():
        sheet, _, field = name.rpartition(":")
        choices.setdefault(sheet.strip(), {})[field.strip()] = title
    return attrs.evolve(options, column=choices.pop("", {})), choices


def retitled(grid: Grid, chosen: Mapping[str, str]) -> Grid:
    """The grid with each field in place of its column's title, so that any reader knows it. A unit stays."""
    number, titles = _header(grid, chosen)
    fields = {find_column(title, titles): field for field, title in chosen.items()}
    if len(fields) < len(chosen):
        raise InputError(f"one column was chosen for several of {listed(list(chosen))}")
    for at, field in fields.items():
        unit = read_title(titles[at]).unit
        titles[at] = f"{field} ({unit})" if unit else field

    def rows() -> Iterator[Row]:
        return ((each, titles if each == number else cells) for each, cells in grid.rows())

    return grid._replace(rows=rows, chosen=frozenset(fields))


def _header(grid: Grid, chosen: Mapping[str, str]) -> tuple[int, list[str]]:
    """The first of the rows that have the most of these titles, and then the most cells."""
    for field in (field for field in chosen if not chosen[field]):
        raise InputError(f"{quoted(field)} needs a title; to leave a column out, give --ignore TITLE")
    wanted = set(map(key, chosen.values()))
    number, cells = max(
        grid.top(), key=lambda row: (len(wanted & {*map(key, row[1])}), len(filled(row[1]))), default=(0, [])
    )
    return number, [str(cell).strip() for cell in cells]
