"""The hours that a cell gives: written out, or as the names of shifts."""

import re
from collections.abc import Collection, Sequence

import attrs

from instances.errors import errors_in, quoted
from instances.formats.messages import Note, pasted
from instances.formats.options import ReadOptions, flag, own_shifts
from instances.formats.tables.contents import bare
from instances.formats.tables.listings import SHIFTS, Listing, spells_hours
from instances.formats.values.column import Column
from instances.formats.values.labels import key, plain_name
from instances.model.hours import ROUND_THE_CLOCK, Shift

_USUAL = r"(days?|standard|normal|regular|default|tag)(shift|schicht)?"
"""Unless they are given others, these shifts have the plant's hours."""


class ShiftNames:
    """A name gets its hours from `--hours-of`, or else from a sheet of shifts."""

    def __init__(
        self, listings: Sequence[Listing], options: ReadOptions, taken: Collection[str], note: Note
    ) -> None:
        """`taken` are the plain names of machines and resources, which a flag means first."""
        self._sheets, self._note = [each for each in listings if each.shape is SHIFTS], note
        columns = filter(None, (each.columns.get("hours") for each in listings))
        cells = {bare(cell) for column in columns for cell in column.cells}
        names = {plain_name(name) for cell in cells for name in (cell, *_parts(cell))} - {*taken}
        self._flags = [each for each in options.hours_of if plain_name(each.name) in names]
        others = tuple(each for each in options.hours_of if each not in self._flags)
        self.options = attrs.evolve(options, hours_of=others)
        """Without the flags that name shifts."""
        self.read: dict[str, Listing] = {}
        """The sheets that have given some hours, by name."""
        self.has_assumed = False
        """Whether some name was taken for the plant's hours."""

    def in_cell(self, column: Column, row: int) -> tuple[Shift, ...]:
        """It may add up shifts, as in "Early + Late"."""
        if given := self._given(text := bare(column.cells[row])):
            return sum(given, ())
        if spells_hours(text):
            with errors_in(column.place(row)):
                return _written(text)
        parts = (self._given(name) or [self._usual(name, column, row)] for name in _parts(text))
        return tuple(shift for part in parts for shifts in part for shift in shifts)

    def _given(self, name: str) -> list[tuple[Shift, ...]]:
        """By each flag of this name, or failing those by each row."""
        given = [each.shifts or () for each in self._flags if plain_name(each.name) == plain_name(name)]
        for sheet in () if given else self._sheets:
            for row, cell in enumerate(sheet.columns["name"].cells):
                if plain_name(bare(cell)) == plain_name(name):
                    given.append(_in_row(sheet, row))
                    self.read[sheet.sheet] = sheet
        return given

    def _usual(self, name: str, column: Column, row: int) -> tuple[Shift, ...]:
        is_usual = re.fullmatch(_USUAL, key(name))
        if is_usual and self.options.hours:
            self._note(f"the shift {quoted(name)} was read as the plant's hours")
            self.has_assumed = True
            return self.options.hours
        hours = f"Mon-Fri {'00:00-24:00' if '24' in name else '07:00-15:30'}"
        way = flag("hours", pasted(hours)) if is_usual else flag("hours_of", pasted(f"{name}={hours}"))
        raise column.error(
            row,
            f"names a shift whose days and hours are not known; give them as in {way},"
            " or on a sheet with the columns Shift and Hours",
        )


def _parts(text: str) -> list[str]:
    return [name.strip() for name in re.split("[+,;&]", text)]


def _written(text: str) -> tuple[Shift, ...]:
    if days := re.fullmatch(r"24 ?[/x] ?([567])", text.lower()):
        return ROUND_THE_CLOCK[: int(days[1])]
    return own_shifts(text)


def _in_row(sheet: Listing, row: int) -> tuple[Shift, ...]:
    """The days and the two times may have columns of their own."""
    days, hours, begin, end = (
        sheet.cell(each, row, bare) or "" for each in ("days", "hours", "from", "until")
    )
    with errors_in(sheet.place(row)):
        return _written(f"{days} {hours or f'{begin}-{end}'}".strip())
