"""What an xlsx file's own XML tells that calamine does not: sizes, faulty cells, hidden rows and indentation.

Calamine holds a sheet as a full rectangle, and ends the process when memory runs out. So sizes come first.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from xml.etree import ElementTree

from instances.errors import InputError, quoted
from instances.formats.source import MOST_BYTES, SIZE_RULE
from instances.formats.tables.contents import Fault
from instances.formats.tables.grid import MOST_CELLS

FILLED_CELL = rb"""<(?:\w++:)?+c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*+(?<!/)>"""
SPACES_IN_INDENT = 4
NO_VALUE = Fault("=… (a formula saved without its value)")
NOT_COMPUTED = Fault("=… (a formula that was never computed; recalculate it)")

Faults = dict[int, dict[int, Fault]]
"""By row and column from 0."""

_LARGEST_INDEX = 8 * 2**20
_UNPLACED_CELL = rb"""<(?:\w++:)?+c(?![^<>]*?\sr=)[\s>]"""
_PIECE = 2**22


class Markup:
    def __init__(self, xml: bytes, asks_to_compute: bool, styles: Callable[[], bytes]) -> None:
        """`asks_to_compute` says that the workbook wants all formulas computed when it is opened."""
        self._xml, self._asks_to_compute, self._styles = xml, asks_to_compute, styles

    def faults(self) -> Faults:
        """A program that cannot compute formulas saves each as 0, and asks. One may have been given their
        values, so only a column in which all are 0 counts as never computed."""
        faults: Faults = defaultdict(dict)
        zeros, computed = [], set()
        for row, column, cell in self._formulas_and_errors():
            value = re.search(rb"<(?:\w+:)?v>([^<]+)", cell)
            if re.search(rb"""\st=["']e["']""", cell):
                faults[row][column] = Fault(value[1].decode(errors="replace") if value else "#N/A")
            elif not value and not re.search(rb"""\st=["']str["']""", cell):
                faults[row][column] = NO_VALUE
            elif value and value[1] == b"0" and self._asks_to_compute:
                zeros.append((row, column))
            else:
                computed.add(column)
        for row, column in zeros:
            if column not in computed:
                faults[row][column] = NOT_COMPUTED
        return faults

    def hidden_rows(self) -> list[int]:
        """From 1."""
        if b"hidden=" not in self._xml:
            return []
        rows = rb"""<(?:\w++:)?+row(?=[^<>]*?\shidden=["'](?:1|true)["'])[^<>]*?\sr=["'](\d{1,10})"""
        return list(map(int, re.findall(rows, self._xml)))

    def indents(self, column: int) -> dict[int, int]:
        """By row from 1: how far the cells' style, or else the grouping of rows, indents them, in spaces."""
        styles = re.search(rb"(?s)cellXfs[\s>].*?cellXfs>", self._styles())
        formats = re.split(rb"<(?:\w+:)?xf\b", styles[0])[1:] if styles else []
        levels = [
            int(level[1]) if (level := re.search(rb"""\sindent=["'](\d{1,3})""", xf)) else 0 for xf in formats
        ]
        indents = {}
        for cell in re.finditer(FILLED_CELL, self._xml) if any(levels) else ():
            style = re.search(rb"""\ss=["'](\d{1,9})""", cell[0])
            if style and column_index(cell[1]) == column and int(style[1]) < len(levels):
                indents[int(cell[2])] = SPACES_IN_INDENT * levels[int(style[1])]
        if re.search(rb'summaryBelow=["\'](0|false)', self._xml):  # Grouped rows, under their summaries.
            for tag in re.findall(rb"<(?:\w+:)?row\s[^<>]*outlineLevel[^<>]*>", self._xml):
                row = {name: int(value) for name, value in re.findall(rb'(\w+)=["\'](\d{1,10})["\']', tag)}
                indents.setdefault(row.get(b"r", 0), SPACES_IN_INDENT * row.get(b"outlineLevel", 0))
        return indents

    def _formulas_and_errors(self) -> Iterator[tuple[int, int, bytes]]:
        if any(sign in self._xml for sign in (b't="e"', b"t='e'", b"</f>", b":f>")):
            for cell in re.finditer(FILLED_CELL + rb"(.{0,10000}?)</(?:\w+:)?c>", self._xml, re.DOTALL):
                if re.search(rb"""\st=["']e["']|<(\w+:)?f[\s/>]""", cell[0]):
                    yield int(cell[2]) - 1, column_index(cell[1]), cell[0]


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
        return Markup(xml, asks_to_compute, lambda: self._read_if_there("xl/styles.xml"))

    def _read(self, path: str) -> bytes:
        return self._zip.read(self._members[path.lower()])

    def _read_if_there(self, path: str) -> bytes:
        return self._read(path) if path in self._members else b""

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
        xml = self._read_if_there("xl/sharedstrings.xml")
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


def column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1
