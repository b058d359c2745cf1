"""Which reader a file needs, judged by its content and suffix. A reader is imported only when needed."""

import re
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import NamedTuple

import attrs

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.decoding import to_utf8
from instances.formats.text.layouts import misfit, numeric_layout
from instances.formats.text.lines import Text
from instances.formats.unsupported import MINIZINC, UNREAD_LAYOUT
from instances.model.problems import Problem


class Reader(NamedTuple):
    module: str
    function: str
    layout: str
    """What it takes a file for."""


_READERS = {
    "json": Reader("json.reader", "entries", "JSON"),
    "csv": Reader("tables.delimited", "entries", "a table"),
    "rpq": Reader("text.rpq", "entries", "rows of r p q"),
    "p-cmax": Reader("text.p_cmax", "entries", "durations for identical machines"),
    "or-library": Reader("text.shops", "or_library_entries", "routes of machines and durations"),
    "taillard": Reader("text.shops", "taillard_entries", "rows of durations, then of machines"),
    "flexible": Reader("text.flexible", "entries", "a flexible shop in Brandimarte's layout"),
    "open-shop": Reader("text.matrices", "open_shop_entries", "the matrix of an open shop"),
    "flow-shop": Reader("text.matrices", "flow_shop_entries", "the matrix of a flow shop"),
    "hybrid-flow-shop": Reader(
        "text.matrices", "hybrid_flow_shop_entries", "the stages of a hybrid flow shop"
    ),
    "unrelated": Reader("text.matrices", "unrelated_entries", "a matrix of unrelated machines"),
    "psplib": Reader("text.psplib", "entries", "a PSPLIB project"),
    "patterson": Reader("text.patterson", "entries", "a project in Patterson's layout"),
    "progen": Reader("text.progen", "entries", "a ProGen/max project"),
}
_LARGEST_RETRIED = 2**22
"""Bytes. A larger file is not tried in the other formats."""
_SUFFIXES = {".fjs": "flexible", ".osp": "open-shop"}
"""Formats whose rows can pass for those of others."""
_SIGNS = {
    "psplib": rb"(?im)^[ \t]*+precedence relations ?:?[ \t]*+$",
    "taillard": rb"(?im)^[ \t]*+((nb|number) of jobs, ?(nb|number) of machines|times\s++\d++[ \t]++\d)",
    "rpq": rb'(?im)^[ \t"]*+data[._-]?\d++ ?:[ \t,;"]*+$',
    "or-library": rb"(?im)^[ \t]*+instance[ \t]++[\w.-]++\s++\+{5}",
}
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


def find_entries(data: bytes, suffix: str, options: ReadOptions, note: Note) -> Iterator[Entry]:
    if options.format == "xlsx" or (is_workbook(data) and options.format in (None, "csv")):
        from instances.formats.tables import workbook

        return (_called("a workbook", entry) for entry in workbook.entries(data, options, note))
    if options.sheet is not None:
        note("the choice of a sheet was ignored, since this is not a workbook")
    text = as_text(data, options, note)
    name = options.format or ("json" if is_json(text) else None)
    if name != "json":
        text.check_lines()
    if name := name or _evident_format(text, suffix, options):
        return _entries(name, text, options, note)
    name = numeric_layout(text) or ("progen" if suffix == ".sch" else "csv")
    guesses = _entries(name, text, options, note)
    return (Entry(each.name, partial(_build_guess, each, name, text, options)) for each in guesses)


def _entries(name: str, text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    module, function, layout = _READERS[name]
    entries = getattr(import_module(f"instances.formats.{module}"), function)(text, options, note)
    return (_called(layout, entry) for entry in entries)


def _called(layout: str, entry: Entry) -> Entry:
    def build() -> Problem:
        problem = entry.build()
        return attrs.evolve(problem, reading=attrs.evolve(problem.reading, layout=layout))

    return Entry(entry.name, build)


def _build_guess(entry: Entry, name: str, text: Text, options: ReadOptions) -> Problem:
    """Where only the shape of the numbers chose the format, an error may be the guess's fault."""
    try:
        return entry.build()
    except InputError as error:
        fault, shape = str(error), misfit(text, name)
    others = (each for each in _READERS if each not in ("json", "csv", name) and _reads(each, text, options))
    if offers := ", or ".join(f"--format {each} for {_READERS[each].layout}" for each in others):
        guess = "" if shape else f"; as {_READERS[name].layout}, {fault}"
        raise InputError(f"these numbers do not tell their layout: give {offers} (format= in Python){guess}")
    if shape:
        raise InputError(f"this is {UNREAD_LAYOUT}: {shape}; save it as a table with a header, or as JSON")
    raise InputError(fault + f"; the file was taken for {_READERS[name].layout}" * (name != "csv"))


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
    """None for a text of bare numbers."""
    head = text.head().data
    if re.search(_MINIZINC, head):
        raise InputError(MINIZINC)
    for sign in (sign for sign in _FOREIGN if re.search(sign, head)):
        raise InputError(f"this is {_FOREIGN[sign]}, {UNREAD_LAYOUT}; export the tasks as xlsx or CSV")
    for name, sign in _SIGNS.items():
        if re.search(sign, head):
            return "open-shop" if (name, suffix) == ("taillard", ".osp") else name
    if any(map(str.isdecimal, options.column.values())) or options.layout:
        return "csv"
    if re.search(rb"(?m)^[^#\nA-Za-z]*+[A-Za-z]", head) or options.column:
        from instances.formats.tables.delimited import looks_like_table

        if looks_like_table(text, options):
            return "csv"
    return _SUFFIXES.get(suffix)
