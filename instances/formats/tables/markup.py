"""What a sheet's XML tells that calamine does not: faulty cells, hidden rows and indentation."""

import re
from collections.abc import Callable, Iterator

FILLED_CELL = rb"""<(?:\w++:)?+c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*+(?<!/)>"""
SPACES_IN_INDENT = 4


class Fault(str):
    """Stands in for a cell that has no value of its own, and shows why, as #N/A does."""


NO_VALUE = Fault("=… (a formula saved without its value)")
NOT_COMPUTED = Fault("=… (a formula that was never computed; recalculate it)")

Faults = dict[int, dict[int, Fault]]
"""By row and column from 0."""


class Markup:
    def __init__(self, xml: bytes, asks_to_compute: bool, styles: Callable[[], bytes]) -> None:
        """`asks_to_compute` says that the workbook wants all formulas computed when it is opened."""
        self._xml, self._asks_to_compute, self._styles = xml, asks_to_compute, styles

    def faults(self) -> Faults:
        """A program that cannot compute formulas saves each as 0, and asks. One may have been given their
        values, so only a column in which all are 0 counts as never computed."""
        faults: Faults = {}
        zeros, computed = [], set()
        for row, column, cell in self._formulas_and_errors():
            value = re.search(rb"<(?:\w+:)?v>([^<]+)", cell)
            if re.search(rb"""\st=["']e["']""", cell):
                faults.setdefault(row, {})[column] = Fault(
                    value[1].decode(errors="replace") if value else "#N/A"
                )
            elif not value and not re.search(rb"""\st=["']str["']""", cell):
                faults.setdefault(row, {})[column] = NO_VALUE
            elif value and value[1] == b"0" and self._asks_to_compute:
                zeros.append((row, column))
            else:
                computed.add(column)
        for row, column in zeros:
            if column not in computed:
                faults.setdefault(row, {})[column] = NOT_COMPUTED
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


def column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1
