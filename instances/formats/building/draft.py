"""A problem as its reader found it."""

from functools import cached_property

import attrs

from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.values.column import Column
from instances.formats.values.labels import label, own_names, positions
from instances.formats.values.notation import Notation

TIME_FIELDS = ("release", "duration", "tail", "due", "deadline")


@attrs.frozen(eq=False, slots=False)
class Draft:
    """Columns of equal length, by field. Only `duration` is always there."""

    columns: dict[str, Column]
    options: ReadOptions
    note: Note
    point_is_usual: bool = True
    """See Notation."""

    def __len__(self) -> int:
        return len(self.columns["duration"])

    @cached_property
    def notation(self) -> Notation:
        amounts = [self.columns[field] for field in (*TIME_FIELDS, "demand") if field in self.columns]
        return Notation(amounts, self.options, self.note, self.point_is_usual)

    def names(self) -> tuple[str, ...] | None:
        """The names of the rows, where the user gave any."""
        if "name" not in self.columns:
            return None
        return own_names(self.columns["name"].parse(label), positions(len(self)))
