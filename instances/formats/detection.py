"""Which reader a file needs, judged by its content and suffix. A reader is imported only when needed."""

import re
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import islice

import attrs

from instances.errors import InputError
from instances.formats.messages import MINIZINC, UNREAD_LAYOUT, Note
from instances.formats.options import ReadOptions
from instances.formats.registry import FORMATS
from instances.formats.source import Entry
from instances.formats.text.decoding import to_utf8
from instances.formats.text.job_lists import is_p_cmax, needs_due_dates
from instances.formats.text.job_shops import has_flow_shop_headings, is_flexible
from instances.formats.text.lines import Line, Text
from instances.formats.text.tardiness import is_wt
from instances.model.limits import check_job_count
from instances.model.problems import Problem

_LARGEST_RETRIED = 2**22
"""Bytes. A larger file is not tried in the other formats."""
_MINIZINC = rb"\A(?:\s|%[^\n]*+)*+(?!sep)[A-Za-z]\w*+\s*+=\s*+[-\d\[{a][^;]*+;"
_FOREIGN = {
    rb"\A\s*+<[?!]?[A-Za-z][^\n,;\t]*?>(?![ \t]*+[,;\t|])": "XML or HTML",
    rb"\AERMHDR\t": "Primavera's XER",
}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an old or encrypted workbook, or an .mpp file; save it as xlsx or CSV",
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"%PDF": "this is a PDF file; save its table as xlsx or CSV",
}


def find_entries(data: bytes, suffix: str, options: ReadOptions, note: Note) -> tuple[str, Iterator[Entry]]:
    """The name of the file's format, and its instances."""
    if options.format == "xlsx" or (is_workbook(data) and options.format in (None, "csv")):
        return "xlsx", _entries("xlsx", data, options, note)
    if options.sheet is not None:
        note("the choice of a sheet was ignored, since this is not a workbook")
    text = as_text(data, options, note)
    name = options.format or ("json" if is_json(text) else None)
    if name != "json":
        text.check_lines()
    if name := name or _evident_format(text, suffix, options):
        return name, _entries(name, text, options, note)
    name = _numeric_layout(text) or ("progen" if suffix == ".sch" else "csv")
    name = "pwd" if name == "rpq" and needs_due_dates(options) else name
    guesses = _entries(name, text, options, note)
    return name, (Entry(each.name, partial(_build_guess, each, name, text, options)) for each in guesses)


def _entries(name: str, content: Text | bytes, options: ReadOptions, note: Note) -> Iterator[Entry]:
    module, _, function = FORMATS[name].reader.rpartition(".")
    return getattr(import_module(f"instances.formats.{module}"), function)(content, options, note)


def _build_guess(entry: Entry, name: str, text: Text, options: ReadOptions) -> Problem:
    """Where only the shape of the numbers chose the format, an error may be the guess's fault."""
    try:
        return entry.build()
    except InputError as error:
        fault, shape = str(error), _misfit(text, name)
    others = (
        each for each in FORMATS if each not in ("json", "csv", "xlsx", name) and _reads(each, text, options)
    )
    if offers := ", or ".join(f"--format {each} for {FORMATS[each].layout}" for each in others):
        guess = "" if shape else f"; as {FORMATS[name].layout}, {fault}"
        raise InputError(f"these numbers do not tell their layout: give {offers} (format= in Python){guess}")
    if shape:
        raise InputError(f"this is {UNREAD_LAYOUT}: {shape}; save it as a table with a header, or as JSON")
    raise InputError(fault + f"; the file was taken for {FORMATS[name].layout}" * (name != "csv"))


def _reads(name: str, text: Text, options: ReadOptions) -> bool:
    if len(text.data) > _LARGEST_RETRIED:
        return False
    try:
        for entry in _entries(name, text, attrs.evolve(options, format=name), lambda _: None):
            entry.build()
    except InputError:
        return False
    return True


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def is_json(text: Text) -> bool:
    """A table may begin with a bracket too, as in "[draft] plan"."""
    return bool(re.match(rb'(?:\s|//[^\n]*+)*+(\{|\[\s*+([\[\]{"\d]|\Z))', text.data))


def as_text(data: bytes, options: ReadOptions, note: Note) -> Text:
    for signature, cause in _UNREADABLE.items():
        if data.startswith(signature):
            raise InputError(cause)
    text = to_utf8(data, options.encoding, note)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if (zero := text.find(b"\0")) >= 0:
        line = text.count(b"\n", 0, zero) + 1
        raise InputError(f"line {line} holds a zero byte: the file is damaged, or neither text nor xlsx")
    if text.startswith(b"```"):  # Copied from Markdown, with its fence.
        text = b"\n" + text.partition(b"\n")[2].rstrip().removesuffix(b"```")
    return Text(text)


def _evident_format(text: Text, suffix: str, options: ReadOptions) -> str | None:
    """The format that the words or the suffix tell. None for a text of bare numbers."""
    head = text.head().data
    if re.search(_MINIZINC, head):
        raise InputError(MINIZINC)
    for sign in (sign for sign in _FOREIGN if re.search(sign, head)):
        raise InputError(f"this is {_FOREIGN[sign]}, {UNREAD_LAYOUT}; export the tasks as xlsx or CSV")
    for name, known in reversed(FORMATS.items()):
        if known.sign and re.search(known.sign, head):
            if name == "taillard" and options.permutation and has_flow_shop_headings(text.head()):
                return "flow-shop"
            return "open-shop" if (name, suffix) == ("taillard", ".osp") else name
    if options.permutation and _is_matrix(text):
        return "flow-shop"
    if any(map(str.isdecimal, options.column.values())) or options.layout:
        return "csv"
    if re.search(rb"(?m)^[^#\nA-Za-z]*+[A-Za-z]", head) or options.column:
        from instances.formats.tables.delimited import looks_like_table

        if looks_like_table(text, options):
            return "csv"
    return next((name for name, known in FORMATS.items() if known.suffix == suffix), None)


_LINES_SEEN = 200
_ROWS_SEEN = 20


def _numeric_layout(text: Text) -> str | None:
    """The format of a text of numbers, by the widths of its rows. None if it does not begin with a row of
    numbers, titles aside, or if that row has a header.

    The judgement is lenient, so that a damaged file reaches the reader that can best say what is wrong.
    """
    top = _top(text)
    lines = [line for line in top if not line.is_prose][:_ROWS_SEEN]
    if all(line.words[0][0].isalpha() for line in lines):  # None, or jobs under their names.
        return None
    head, *rows = lines
    if top[0] is not head and len(top[top.index(head) - 1].words) == len(head.words) > 2:
        return None
    widths = [len(row.words) for row in rows]
    if any(re.fullmatch(r"\[-?\d+\]", word) for row in rows for word in row.words):
        return "progen"
    if is_flexible(head, rows):
        return "flexible"
    if is_p_cmax(text):
        return "p-cmax"
    if len(head.words) == 1 or not all(map(_is_size, head.words)):
        return "rpq" if len(head.words) <= 3 else None
    if _is_taillard(text, head, widths):
        return "taillard"
    if len(head.words) > 2:
        return "rpq" if len(head.words) == 3 else "wt" if is_wt(text) else None
    if _is_patterson(text, head, widths):
        return "patterson"
    return "rpq" if 2 * widths.count(3) >= len(widths) else "or-library"


def _misfit(text: Text, layout: str) -> str | None:
    """The shape of the numbers in words, if `layout` was a last resort: few of the rows are of its form."""
    rows_seen = [line for line in _top(text) if not line.is_prose][:_ROWS_SEEN]
    lines = [line for line in rows_seen if not any(word[0].isalpha() for word in line.words)]
    if 2 * len(lines) <= len(rows_seen):
        return None
    head, *rows = [len(line.words) for line in lines]
    triples = dict.fromkeys(("rpq", "pwd"), (3).__eq__)
    fits = {**triples, "or-library": lambda width: width % 2 == 0, "csv": head.__eq__}.get(layout)
    has_more_sizes = head <= 3 and rows[:1] == [1]
    if fits is None or (2 * sum(map(fits, rows)) >= len(rows) and not has_more_sizes):
        return None
    return f"its first rows hold {', '.join(map(str, [head, *rows[:5]]))} numbers"


def _top(text: Text) -> list[Line]:
    return list(islice(text.head().lines(), _LINES_SEEN))


def _is_matrix(text: Text) -> bool:
    """The numbers of jobs and machines, perhaps with Taillard's seed and bounds, then a number for each
    pair."""
    rows = text.rows()
    sizes = next(rows, Line(0, [])).words
    sizes += next(rows, Line(0, [])).words if len(sizes) == 1 else []
    if len(sizes) not in (2, 5) or not all(map(_is_size, sizes[:2])):
        return False
    return sum(len(row.words) for row in rows) == int(sizes[0]) * int(sizes[1])


def _is_size(word: str) -> bool:
    return word.isdecimal() and len(word) < 20


def _is_taillard(text: Text, head: Line, widths: list[int]) -> bool:
    """Twice as many rows as jobs, and the first of the second half visits every machine."""
    jobs, machines = int(head.words[0]), int(head.words[1])
    if set(widths) != {machines} or len(head.words) == 3 or text.data.count(b"\n") < 2 * jobs:
        return False
    check_job_count(jobs)
    routes = (set(row.words) for row in islice(text.rows(), jobs + 1, jobs + _ROWS_SEEN))
    everywhere = [set(map(str, range(first, first + machines))) for first in (0, 1)]
    return next(routes, None) in everywhere and all(route in everywhere for route in routes)


def _is_patterson(text: Text, head: Line, widths: list[int]) -> bool:
    """A row of capacities, then longer rows. A ragged shop can begin so too, but has just a row a job."""
    tasks, resources = map(int, head.words)
    if resources == 0:
        return widths[:1] != [3] or len(set(widths)) > 1
    if len(widths) < 2 or widths[0] != resources or widths[1] < resources + 2:
        return False
    check_job_count(tasks)
    return any(width % 2 for width in widths) or next(islice(text.rows(), tasks + 1, None), None) is not None
