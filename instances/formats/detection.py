"""Which reader a file needs, judged by its content and suffix. A reader is imported only when needed."""

import re
from collections.abc import Iterator
from importlib import import_module

from instances.errors import InputError
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.decoding import to_utf8
from instances.formats.text.lines import Text
from instances.formats.unsupported import MINIZINC

_TEXT_READERS = {
    "json": ("json.reader", "entries"),
    "csv": ("tables.delimited", "entries"),
    "rpq": ("text.rpq", "entries"),
    "or-library": ("text.shops", "or_library_entries"),
    "taillard": ("text.shops", "taillard_entries"),
    "flexible": ("text.flexible", "entries"),
    "open-shop": ("text.shops", "open_shop_entries"),
    "progen": ("text.progen", "entries"),
    "psplib": ("text.psplib", "entries"),
    "patterson": ("text.patterson", "entries"),
    "p-cmax": ("text.p_cmax", "entries"),
}
_SUFFIXES = {".fjs": "flexible", ".osp": "open-shop"}
"""Formats whose rows can pass for those of others."""
_SIGNS = {
    "psplib": rb"(?im)^[ \t]*+precedence relations ?:?[ \t]*+$",
    "taillard": rb"(?im)^[ \t]*+((nb|number) of jobs, ?(nb|number) of machines|times\s++\d++[ \t]++\d)",
    "rpq": rb'(?im)^[ \t"]*+data[._-]?\d++ ?:[ \t,;"]*+$',
    "or-library": rb"(?im)^[ \t]*+instance[ \t]++[\w.-]++\s++\+{5}",
}
_MINIZINC = rb"\A(?:\s|%[^\n]*+)*+(?!sep)[A-Za-z]\w*+\s*+=\s*+[-\d\[{a][^;]*+;"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "this is an old or encrypted Excel workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"%PDF": "this is a PDF file; save its table as xlsx or CSV",
}


def find_entries(data: bytes, suffix: str, options: ReadOptions, note: Note) -> Iterator[Entry]:
    if options.format == "xlsx" or (is_workbook(data) and options.format in (None, "csv")):
        from instances.formats.tables import workbook

        return workbook.entries(data, options, note)
    if options.sheet is not None:
        note("the choice of a sheet was ignored, since this is not a workbook")
    text = as_text(data, options, note)
    name = options.format or ("json" if is_json(text) else None)
    if name != "json":
        text.check_lines()
    module, reader = _TEXT_READERS[name or _text_format(text, suffix, options)]
    return getattr(import_module(f"instances.formats.{module}"), reader)(text, options, note)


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


def _text_format(text: Text, suffix: str, options: ReadOptions) -> str:
    from instances.formats.text.layouts import numeric_layout

    head = text.head().data
    if re.search(_MINIZINC, head):
        raise InputError(MINIZINC)
    for name, sign in _SIGNS.items():
        if re.search(sign, head):
            return "open-shop" if (name, suffix) == ("taillard", ".osp") else name
    if any(map(str.isdecimal, options.column.values())) or options.layout:
        return "csv"
    if re.search(rb"(?m)^[^#\nA-Za-z]*+[A-Za-z]", head) or options.column:
        from instances.formats.tables.delimited import looks_like_table

        if looks_like_table(text, options):
            return "csv"
    return _SUFFIXES.get(suffix) or numeric_layout(text) or ("progen" if suffix == ".sch" else "csv")
