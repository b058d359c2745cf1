"""Tables aligned by spaces, in which a title or a name may hold a space, and a cell be empty."""

import re
from collections.abc import Iterator
from itertools import islice

from instances.errors import InputError
from instances.formats.tables.contents import indent_of, is_value
from instances.formats.tables.grid import MOST_ROWS_ABOVE_HEADER, Grid, Row
from instances.formats.tables.titles import read_title
from instances.formats.text.lines import Text

Span = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: [^\s"]\S*)*')
"""Words with single spaces between them."""
_LONGEST_TITLE = 4
"""In words."""


def aligned_grid(text: Text, header_number: int) -> Grid:
    """The header and the rows under it, whose cells count as indented by how far right of their title they
    begin."""
    header = next(islice(_lines(text), header_number - 1, None))[1]
    columns = _title_spans(header)

    def rows() -> Iterator[Row]:
        yield header_number, _cut(header, columns)
        for number, line in islice(_lines(text), header_number, None):
            yield number, _cut(line, _cell_spans(line, columns))

    def indents(position: int) -> dict[int, int]:
        return {number: indent_of(line[columns[position][0] :]) for number, line in _lines(text)}

    return Grid(rows, "line", indents=indents)


def gapped_grid(text: Text) -> Grid:
    """With no header to go by, only wide gaps part the cells."""
    return Grid(lambda: ((at, _cut(line, _spans(_PHRASE, line))) for at, line in _lines(text)), "line")


def possible_headers(text: Text) -> Grid:
    """The first lines, each cut as a header would be."""
    top = islice(_lines(text), MOST_ROWS_ABOVE_HEADER)
    return Grid([(number, _cut(line, _title_spans(line))) for number, line in top].__iter__, "line")


def titled_lines(text: Text) -> Grid:
    """Lines that each begin with a title. One with an empty cell must be aligned with the longest."""
    lines = [(number, line, _title_spans(line)) for number, line in _lines(text)]
    columns, rows = max((spans for _, _, spans in lines), key=len), []
    for number, line, spans in lines:
        is_short = 1 < len(spans) < len(columns) and read_title(line[slice(*spans[0])]).field
        placed = _under(columns[1:], spans[1:]) if is_short else spans[1:]
        if placed is None:
            raise InputError(f"line {number} is short, and it is unclear which cell is empty; write - for it")
        rows.append((number, _cut(line, spans[:1] + placed)))
    return Grid(rows.__iter__, "line")


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return enumerate((line.expandtabs().replace("\xa0", " ") for line in text.stream()), 1)


def _spans(pattern: re.Pattern[str], line: str, within: Span = (0, 2**31)) -> list[Span]:
    return [match.span() for match in pattern.finditer(line, *within)]


def _title_spans(line: str) -> list[Span]:
    """Wide gaps part titles. So do single spaces, in a phrase that is all known titles or all numbers."""
    phrases, spans = _spans(_PHRASE, line), []
    for phrase in phrases:
        parts = _known_titles(line, _spans(_WORD, line, phrase))
        are_known = (line[begin].isdecimal() or read_title(line[begin:end]).field for begin, end in parts)
        is_numbered = len(parts) == 2 and not line[phrase[0]].isdecimal() and line[parts[1][0]].isdecimal()
        spans += parts if len(phrases) == 1 or (not is_numbered and all(are_known)) else [phrase]
    return spans


def _known_titles(line: str, words: list[Span]) -> list[Span]:
    """Joins words from the left, into the longest titles that are known."""
    spans, first = [], 0
    while first < len(words):
        begin = words[first][0]
        ends = range(min(first + _LONGEST_TITLE, len(words)) - 1, first, -1) if line[begin].isalpha() else ()
        last = next((end for end in ends if _is_one_title(line[begin : words[end][1]])), first)
        spans.append((begin, words[last][1]))
        first = last + 1
    return spans


def _is_one_title(text: str) -> bool:
    """The d of "p d" is a due date, and no unit."""
    return read_title(text).field is not None and len(text.split()[-1]) > 1


def _cell_spans(line: str, columns: list[Span]) -> list[Span]:
    """By wide gaps; else by any space; but by the titles above, if that keeps a name of two words whole."""
    phrases, words = _spans(_PHRASE, line), _spans(_WORD, line)
    if len(phrases) == len(columns):
        return phrases
    joined = (word for phrase in phrases if phrase not in words for word in line[slice(*phrase)].split())
    if len(phrases) == 1 or (len(words) == len(columns) and any(map(is_value, joined))):
        return words
    return _under(columns, phrases) or words


def _under(columns: list[Span], cells: list[Span]) -> list[Span] | None:
    """For each column, the cell that stands under it. None unless each cell has one column to itself."""
    placed = {}
    for begin, end in cells:
        above = [at for at, (left, right) in enumerate(columns) if left < end and begin < right]
        if len(above) != 1 or above[0] in placed:
            return None
        placed[above[0]] = begin, end
    return [placed.get(at, (0, 0)) for at in range(len(columns))]


def _cut(line: str, spans: list[Span]) -> list[str]:
    return [line[begin:end].strip('"') for begin, end in spans]
