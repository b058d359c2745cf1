"""Text as numbered lines of words."""

import io
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, dropwhile
from typing import NamedTuple

import attrs

from instances.errors import InputError, quoted
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.values.column import Column
from instances.model.limits import MOST_JOBS
from instances.model.problems import Problem

LONGEST_LINE = 8 * 2**20
MOST_LINES = 5 * MOST_JOBS
_HEAD = 2**17
COULD_BE_MATRIX = (
    "with a number for each job and machine, they could be an open shop, a flow shop or unrelated machines:"
    " give --format open-shop, --format flow-shop or --format unrelated (format= in Python)"
)


class Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def is_prose(self) -> bool:
        """True for a title or a rule; false for a row of numbers, even with a slip in it."""
        if self.words[0].isdecimal() and self.words[-1].isdecimal() and len(self.words) < 4:
            return False
        numeric = [word.lstrip("+-.")[:1].isdecimal() for word in self.words]
        return 2 * sum(numeric) < len(numeric) or (not numeric[0] and len(self.words[0]) > 2)

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def count_at(self, position: int, what: str) -> int:
        """The whole number at this position."""
        if position >= len(self.words):
            raise self.error(f"{what} is missing")
        word = self.words[position]
        if not word.isdecimal() or len(word) > 100:
            raise self.error(f"{what} must be a whole number, not {quoted(word)}")
        return int(word)


@attrs.frozen
class Text:
    """A file, or a part of one, in UTF-8 with line feeds."""

    data: bytes
    first_line: int = 1

    def check_lines(self) -> None:
        """Refuses what would take too long, or too much memory, to read line by line."""
        if self.data.count(b"\n") > MOST_LINES:
            raise InputError(f"too many lines: the limit is {MOST_LINES:,}, and {MOST_JOBS:,} jobs")
        for start in range(0, len(self.data) - LONGEST_LINE, LONGEST_LINE // 8):
            if self.data.find(b"\n", start, start + LONGEST_LINE) < 0:
                raise InputError("a line is longer than the limit of 8 MB")

    def head(self) -> "Text":
        """The first lines, enough to tell a format by."""
        end = self.data.find(b"\n", _HEAD)
        return self if end < 0 else Text(self.data[:end], self.first_line)

    def stream(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8", newline="\n")

    def lines(self) -> Iterator[Line]:
        """The lines that hold more than a comment, which runs from # or // to the end of the line."""
        split = _split if re.search(rb'[#/,;"]', self.data) else str.split
        for number, line in enumerate(self.stream(), self.first_line):
            if words := split(line):
                yield Line(number, words)

    def body(self) -> Iterator[Line]:
        """The lines from the first row of numbers on."""
        return dropwhile(lambda line: line.is_prose, self.lines())

    def rows(self) -> Iterator[Line]:
        """The rows of numbers."""
        return (line for line in self.lines() if not line.is_prose)

    def sections(self, heading: bytes) -> Iterator[tuple[str | None, "Text"]]:
        """What stands before the first heading, under None; then each heading's group, and what follows it.

        `heading` is a pattern for a whole line, in any letter case.
        """
        name, start, line = None, 0, self.first_line
        for match in re.finditer(rb'(?im)^[ \t"]*+' + heading + rb'[ \t,;"]*+$', self.data):
            yield name, Text(self.data[start : match.start()], line)
            line += self.data.count(b"\n", start, match.end())
            name, start = match[1].decode(), match.end()
        yield name, Text(self.data[start:], line)


Read = Callable[[Text, ReadOptions, Note], Problem]
Reader = Callable[[Text, ReadOptions, Note], Iterator[Entry]]


def each_instance(heading: bytes | None = None) -> Callable[[Read], Reader]:
    """Makes a format's reader from a function that reads one instance. With a `heading`, a file may hold
    several, each under such a line, whose group is its name. What stands before the first is a preface."""

    def reader(read: Read) -> Reader:
        def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
            sections = text.sections(heading) if heading else iter([(None, text)])
            preface = next(sections)
            for name, block in chain([next(sections, preface)], sections):
                yield Entry(name, partial(read, block, options, note))

        return entries

    return reader


def _split(line: str) -> list[str]:
    """Commas part the words only where nothing else does: "1,5 2 3" holds a decimal comma."""
    words = line.partition("#")[0].partition("//")[0].replace(";", " ").replace('"', " ").split()
    if len(words) == 1:
        words = words[0].split(",")
    return [bare for word in words if (bare := word.strip(","))]


class Words:
    """Gathers one field's words, and the line of each."""

    def __init__(self, field: str) -> None:
        self._field = field
        self._words: list[str] = []
        self._lines = array("q")

    def __len__(self) -> int:
        return len(self._words)

    def add(self, line: int, words: Sequence[str]) -> None:
        self._words += words
        self._lines.extend([line] * len(words))

    def column(self) -> Column:
        return Column(self._words, lambda row: f"line {self._lines[row]}, {self._field}")


class Stream:
    """The words of a text, one at a time."""

    def __init__(self, text: Text) -> None:
        self._lines = text.body()
        self._position = 0
        self.line = Line(text.first_line, [])

    @property
    def is_at_end_of_line(self) -> bool:
        return self._position == len(self.line.words)

    def has_more(self) -> bool:
        if self.is_at_end_of_line and (line := next(self._lines, None)):
            self.line, self._position = line, 0
        return not self.is_at_end_of_line

    def skip_line(self) -> None:
        self._position = len(self.line.words)

    def count(self, what: str) -> int:
        self._advance(what)
        return self.line.count_at(self._position - 1, what)

    def move_to(self, words: Words, what: str) -> None:
        self._advance(what)
        words.add(self.line.number, [self.line.words[self._position - 1]])

    def _advance(self, what: str) -> None:
        if not self.has_more():
            raise InputError(f"the file ends before {what}")
        self._position += 1
