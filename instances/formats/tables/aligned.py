"""Tables aligned by spaces, in which a title or a name may hold a space, and a cell be empty."""

import re
from collections.abc import Iterator
from itertools import islice

from instances.formats.tables.body import Row
from instances.formats.tables.contents import indent_of
from instances.formats.tables.grid import MOST_ROWS_ABOVE_HEADER
from instances.formats.tables.titles import read_title
from instances.formats.text.lines import Text

Span = tuple[int, int]

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: [^\s"]\S*)*')
"""Words with single spaces between them."""
_LONGEST_TITLE = 4
"""In words."""


def aligned_rows(text: Text, header_number: int) -> Iterator[Row]:
    """The header and the rows under it."""
    lines = islice(_lines(text), header_number - 1, None)
    header = next(lines)[1]
    columns = _title_spans(header)
    yield header_number, _cut(header, columns)
    yield from ((number, _cells(line, columns)) for number, line in lines)


def aligned_indents(text: Text, header_number: int, position: int) -> dict[int, int]:
    """How far right of its title each cell of a column begins."""
    lines = list(_lines(text))[header_number - 1 :]
    left = _title_spans(lines[0][1])[position][0]
    return {number: indent_of(line[left:]) for number, line in lines[1:]}


def gapped_rows(text: Text) -> Iterator[Row]:
    """With no header to go by, only wide gaps part the cells."""
    for number, line in _lines(text):
        yield number, _cut(line, [phrase.span() for phrase in _PHRASE.finditer(line)])


def possible_headers(text: Text) -> Iterator[Row]:
    """The first lines, each cut as a header would be."""
    for number, line in islice(_lines(text), MOST_ROWS_ABOVE_HEADER):
        yield number, _cut(line, _title_spans(line))


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return enumerate((line.expandtabs().replace("\xa0", " ") for line in text.stream()), 1)


def _title_spans(line: str) -> list[Span]:
    """Wide gaps part titles. So do single spaces, where a phrase falls wholly into known titles."""
    spans: list[Span] = []
    for phrase in _PHRASE.finditer(line):
        known = _known_titles(line, [word.span() for word in _WORD.finditer(line, *phrase.span())])
        is_whole_line = phrase[0] == line.strip()
        spans += (
            known if is_whole_line or all(read_title(line[a:b]).field for a, b in known) else [phrase.span()]
        )
    return spans


def _known_titles(line: str, words: list[Span]) -> list[Span]:
    """Joins words from the left, into the longest titles that are known."""
    spans, first = [], 0
    while first < len(words):
        ends = range(min(first + _LONGEST_TITLE, len(words)) - 1, first, -1)
        last = next((end for end in ends if _is_one_title(line[words[first][0] : words[end][1]])), first)
        spans.append((words[first][0], words[last][1]))
        first = last + 1
    return spans


def _is_one_title(text: str) -> bool:
    """The d of "p d" is a due date, and no unit."""
    title = read_title(text)
    return title.field is not None and len(text.split()[-1]) > 1 and not text.startswith(("(", "["))


def _cells(line: str, columns: list[Span]) -> list[str]:
    """By wide gaps; else by the titles that the cells stand under; else by any space."""
    phrases = [phrase.span() for phrase in _PHRASE.finditer(line)]
    words = [word.span() for word in _WORD.finditer(line)]
    if len(phrases) == len(columns):
        return _cut(line, phrases)
    if len(phrases) == 1:
        return _cut(line, words)
    above = [
        [at for at, (left, right) in enumerate(columns) if left < end and begin < right]
        for begin, end in phrases
    ]
    if all(len(titles) == 1 for titles in above) and len({titles[0] for titles in above}) == len(phrases):
        placed = {titles[0]: span for titles, span in zip(above, phrases, strict=True)}
        return _cut(line, [placed.get(at, (0, 0)) for at in range(len(columns))])
    return _cut(line, words)


def _cut(line: str, spans: list[Span]) -> list[str]:
    return [line[begin:end].strip('"') for begin, end in spans]
