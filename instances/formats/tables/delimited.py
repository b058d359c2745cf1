"""Tables as text, with cells parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from instances.errors import InputError
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.tables.aligned import aligned_grid, gapped_grid, possible_headers, titled_lines
from instances.formats.tables.body import read_table
from instances.formats.tables.contents import filled, indent_of, is_value
from instances.formats.tables.grid import Grid, HeaderRow, Row, find_header
from instances.formats.tables.reshaping import jobs_across, reshaped, upright
from instances.formats.tables.route_rows import paired_steps
from instances.formats.tables.table_problems import build_table
from instances.formats.tables.titles import numbered_titles
from instances.formats.text.lines import Text
from instances.model.problems import Problem

SEPARATORS = ",;\t|"


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def looks_like_table(text: Text, options: ReadOptions) -> bool:
    """True if a row near the top is a header, even one of unknown titles, or if the fields go down."""
    head = text.head()
    header = upright(_up_to_faults(_best_grid(head, options)), options).header
    is_known = "duration" in header.fields or len(header.fields) > 1 or bool(paired_steps(header.titles))
    return is_known or any(_has_titles(_up_to_faults(_grid(head, mark))) for mark in SEPARATORS)


def _has_titles(grid: Grid) -> bool:
    """Whether a row of words stands over rows that are all as wide."""
    top = [cells for _, cells in grid.top() if len(filled(cells)) > 1]
    are_words = len(top) > 1 and not any(map(is_value, top[0])) and not top[0][0].startswith("#")
    return are_words and len(set(map(len, top))) == 1 and any(map(is_value, top[1]))


def rows(text: Text, separator: str, keeps_indents: bool = False) -> Iterator[Row]:
    lines = text.stream() if separator != " " else (" ".join(line.split()) for line in text.stream())
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=not keeps_indents)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                _check_quotes(cells, separator, number)
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {number}: a cell passes the limit of 128 KB; is a quote left open?") from None


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    grid = reshaped(_best_grid(text, options), options, note)
    return build_table(read_table(grid, options, note), options, note)


def _grid(text: Text, separator: str) -> Grid:
    """Where commas part cells, the decimal mark is hardly one."""

    def indents(position: int) -> dict[int, int]:
        raw = rows(text, separator, keeps_indents=True) if separator != "|" else ()  # Bars come with padding.
        return {
            number: indent_of(cells[position].strip('"')) for number, cells in raw if position < len(cells)
        }

    return Grid(partial(rows, text, separator), "line", point_is_usual=separator in ", ", indents=indents)


def _up_to_faults(grid: Grid) -> Grid:
    """For guessing the separator: under a wrong one, or in a text's head alone, a quote may stay open."""

    def sound_rows() -> Iterator[Row]:
        with suppress(InputError):
            yield from grid.rows()

    return grid._replace(rows=sound_rows)


def _best_grid(text: Text, options: ReadOptions) -> Grid:
    """By the separator under which a header names the most fields, or else the most rows are equally wide.

    Titles, names and prose hold spaces too, so spaces come last, and must give mostly known titles.
    """
    head = text.head()
    marks = [mark for mark in SEPARATORS if mark == "," or ord(mark) in head.data]
    headers = {mark: upright(_up_to_faults(_grid(head, mark)), options).header for mark in marks}
    separator = max(headers, key=lambda mark: (headers[mark].likelihood, len(headers[mark].titles)))
    if len(headers[separator].fields) < 2 and (spaced := _spaced_grid(text, options)):
        return spaced
    if not headers[separator].is_missing:
        return _grid(text, separator)
    choices = [_grid(text, mark) for mark in sorted(marks, key=",".__eq__)]
    return max([*choices, gapped_grid(text), _grid(text, " ")], key=_even_rows)


def _spaced_grid(text: Text, options: ReadOptions) -> Grid | None:
    """Single words are the titles if every row has as many. Otherwise the alignment tells."""
    head = text.head()
    words, titled = _up_to_faults(_grid(head, " ")), possible_headers(head)
    if jobs_across(titled, options):
        return titled_lines(text)
    plain, aligned = find_header(words, options), find_header(titled, options)
    widths = {len(cells) for number, cells in words.rows() if number >= plain.number and any(cells)}
    if _is_mostly_known(aligned) and not (len(widths) == 1 and _is_mostly_known(plain)):
        return aligned_grid(text, aligned.number)
    return _grid(text, " ") if _is_mostly_known(plain) else None


def _is_mostly_known(header: HeaderRow) -> bool:
    """A series of numbered titles, such as a shop's machines, counts as known."""
    titles = header.titles
    series = 2 * len(paired_steps(titles)) or len(numbered_titles(titles))
    is_header = header.is_convincing or bool(series and header.fields and not any(map(is_value, titles)))
    return is_header and 2 * (len(header.fields) + series) > len(titles) and titles[0] != "#"


def _even_rows(grid: Grid) -> int:
    """How many of the first rows have the commonest width, among those that hold a number and more."""
    top = (cells for _, cells in _up_to_faults(grid).top())
    widths = Counter(len(cells) for cells in top if len(cells) > 1 and any(map(is_value, cells)))
    return max(widths.values(), default=0)


def _check_quotes(cells: list[str], separator: str, number: int) -> None:
    """A cell may span lines, but one that takes in whole rows comes from a stray quote."""
    for line in (line for cell in cells for line in cell.split("\n")[1:]):
        parts = line.split(separator)
        if len(parts) >= max(len(cells), 2) and any(re.fullmatch(r" ?\d[\d.,:]*", part) for part in parts):
            raise InputError(f"line {number}: a quote is left open, and takes in the rows after it")
