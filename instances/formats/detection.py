"""Which reader a file needs, judged by its content and suffix. A reader is imported only when needed."""

import re
from collections.abc import Iterator
from functools import partial
from importlib import import_module

import attrs

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.registry import FORMATS
from instances.formats.source import Entry
from instances.formats.text.decoding import to_utf8
from instances.formats.text.layouts import misfit, numeric_layout
from instances.formats.text.lines import Text
from instances.formats.unsupported import MINIZINC, UNREAD_LAYOUT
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
    name = numeric_layout(text) or ("progen" if suffix == ".sch" else "csv")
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
        fault, shape = str(error), misfit(text, name)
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
    """None for a text of bare numbers."""
    head = text.head().data
    if re.search(_MINIZINC, head):
        raise InputError(MINIZINC)
    for sign in (sign for sign in _FOREIGN if re.search(sign, head)):
        raise InputError(f"this is {_FOREIGN[sign]}, {UNREAD_LAYOUT}; export the tasks as xlsx or CSV")
    for name, known in reversed(FORMATS.items()):
        if known.sign and re.search(known.sign, head):
            return "open-shop" if (name, suffix) == ("taillard", ".osp") else name
    if any(map(str.isdecimal, options.column.values())) or options.layout:
        return "csv"
    if re.search(rb"(?m)^[^#\nA-Za-z]*+[A-Za-z]", head) or options.column:
        from instances.formats.tables.delimited import looks_like_table

        if looks_like_table(text, options):
            return "csv"
    return next((name for name, known in FORMATS.items() if known.suffix == suffix), None)
