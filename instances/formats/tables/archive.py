"""What must be known about an xlsx file before calamine may read it.

Calamine holds a sheet as a full rectangle, and ends the process when memory runs out. So sizes are checked in
the archive's own XML.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from instances.errors import InputError, quoted
from instances.formats.source import MOST_BYTES, SIZE_RULE
from instances.formats.tables.body import MOST_CELLS
from instances.formats.tables.markup import FILLED_CELL, Markup, column_index

_LARGEST_INDEX = 8 * 2**20
_UNPLACED_CELL = rb"""<(?:\w++:)?+c(?![^<>]*?\sr=)[\s>]"""
_PIECE = 2**22


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._check_unpacked_size()
        self._members = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        if "xl/workbook.xml" not in self._members:
            raise InputError("this archive is not an xlsx workbook; unpack it, or save it as xlsx or CSV")
        self._sheets = self._sheet_paths()
        self._text_sizes = self._shared_text_sizes()
        self._cells = self._text = 0

    def inspect(self, sheet: str) -> Markup:
        """Refuses a sheet that would take too much memory."""
        xml = self._read(self._sheets[sheet])
        self._cells += _area(xml)
        if self._cells > MOST_CELLS:
            raise InputError(
                f"sheet {quoted(sheet)} passes the limit of {MOST_CELLS:,} cells, counting the empty ones"
                " between its values"
            )
        self._text += self._text_size(xml)
        if self._text > MOST_BYTES:
            raise InputError(f"the text of the workbook unpacks to more than {SIZE_RULE}")
        asks_to_compute = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in self._index("xl/workbook.xml")
        )
        return Markup(xml, asks_to_compute, self._styles)

    def _styles(self) -> bytes:
        return self._read("xl/styles.xml") if "xl/styles.xml" in self._members else b""

    def _read(self, path: str) -> bytes:
        return self._zip.read(self._members[path.lower()])

    def _check_unpacked_size(self) -> None:
        """Reading each member through also proves that its stated size is true."""
        if sum(member.file_size for member in self._zip.infolist()) > MOST_BYTES:
            raise InputError(f"the workbook unpacks to more than {SIZE_RULE}")
        if (damaged := self._zip.testzip()) is not None:
            raise InputError(f"the workbook is damaged in its part {quoted(damaged)}")

    def _index(self, path: str) -> list[ElementTree.Element]:
        xml = self._read(path)
        if len(xml) > _LARGEST_INDEX or b"<!DOCTYPE" in xml:
            raise InputError(f"the workbook is damaged in its part {quoted(path)}")
        return list(ElementTree.fromstring(xml).iter())

    def _sheet_paths(self) -> dict[str, str]:
        targets = {
            link.get("Id"): link.get("Target", "") for link in self._index("xl/_rels/workbook.xml.rels")
        }
        return {
            sheet.get("name", ""): posixpath.join("/xl", targets[link].removeprefix("xl/")).lstrip("/")
            for sheet in self._index("xl/workbook.xml")
            for attribute, link in sheet.items()
            if sheet.tag.endswith("sheet") and attribute.endswith("}id")
        }

    def _shared_text_sizes(self) -> list[int]:
        """Cells refer to their texts by number, so a small file can repeat a long text very often."""
        xml = self._read("xl/sharedstrings.xml") if "xl/sharedstrings.xml" in self._members else b""
        starts = [match.start() for match in re.finditer(rb"<(?:\w+:)?si[\s/>]", xml)]
        stated = re.search(rb"""uniqueCount=["'](\d+)""", xml[:2000])
        if max(len(starts), int(stated[1]) if stated else 0) > MOST_CELLS // 2:
            raise InputError(f"the workbook passes the limit of {MOST_CELLS // 2:,} texts")
        return [end - start for start, end in zip(starts, [*starts[1:], len(xml)], strict=False)]

    def _text_size(self, xml: bytes) -> int:
        sizes = self._text_sizes
        if (bound := max(sizes, default=0) * (xml.count(b't="s"') + xml.count(b"t='s'"))) < MOST_BYTES // 4:
            return bound
        uses = re.finditer(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d+)""", xml)
        return sum(sizes[int(use[1])] for use in uses)


def _area(xml: bytes) -> int:
    """From A1 to the last row and column that hold a value."""
    rows = columns = 0
    for piece in _pieces(xml):
        if places := re.findall(FILLED_CELL, piece):
            letters, numbers = zip(*places, strict=True)
            columns = max(columns, *(column_index(name) + 1 for name in set(letters)))
            rows = max(rows, *map(int, set(numbers)))
    if re.search(_UNPLACED_CELL, xml):  # Each such cell follows the one before it.
        for row in re.finditer(rb"""(?s)<(?:\w+:)?row(?:[^<>]*?\sr=["'](\d+))?(.*?)(?:row>|\Z)""", xml):
            rows = max(rows, int(row[1] or 0)) + (not row[1])
            columns = max(columns, len(re.findall(rb"[<:]c[\s/>]", row[2])))
    return rows * columns


def _pieces(xml: bytes) -> Iterator[bytes]:
    """A few megabytes at a time, cut between tags."""
    start = 0
    while start < len(xml):
        end = xml.find(b"<", start + _PIECE)
        yield xml[start : (start := len(xml) if end < 0 else end)]
