"""A problem as its reader found it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.values.column import Column
from instances.formats.values.labels import label, own_names, positions
from instances.formats.values.notation import Notation
from instances.formats.values.priorities import RowWeights
from instances.model.records import Reading, Records

TIME_FIELDS = ("release", "duration", "tail", "due", "deadline")
LINK_FIELDS = ("predecessors", "successors", "predecessor_details", "successor_details")
SHOP_LINK_FIELDS = (*LINK_FIELDS, "parent", "children")
WAIT_FIELDS = ("min_wait", "max_wait", "wait_after")
JOB_FIELDS = ("release", "tail", "due", "deadline", "family", "pauses", *WAIT_FIELDS)
"""What a job may give for its operations."""


@attrs.frozen(eq=False, slots=False)
class Draft:
    """Columns of equal length, by field. Only `duration` is always there. Beside the times, they may be:

    | Field | A cell holds |
    | --- | --- |
    | `name`, `id` | What the task is called. In a shop, `name` is the job, and `id` calls the operation |
    | `machine`, `operation`, `step` | In a shop: the machines that may run it, its name, and its place |
    | `mode` | The number or name of one way to do the task, which then has a row for each |
    | `pauses` | Yes or no; blank is yes |
    | `outside_days` | In a shop: the elapsed time for which the job is away after this operation |
    | LINK_FIELDS | Tasks. In a shop they are jobs or operations, and are linked to the row's operation |
    | `parent` | In a shop: the jobs or operations that wait for the end of the row's job |
    | `children` | In a shop: the jobs or operations for which the start of the row's job waits |

    Calendars of machines and resources come in `options.calendars`.
    """

    columns: dict[str, Column]
    options: ReadOptions
    note: Note
    point_is_usual: bool = True
    """Whether 1.234 is a decimal in this kind of file, unless other cells object."""
    others: dict[str, Column] = attrs.Factory(dict)
    """Times with rows of their own: the `duration` of each mode, lags, elapsed waits and closed times."""
    records: Records | None = None
    reading: Reading | None = None
    weights: RowWeights | None = None
    """Those of a column that was found by its title. One that was asked for is among the `columns`."""

    def __len__(self) -> int:
        return len(self.columns["duration"])

    @cached_property
    def notation(self) -> Notation:
        others = filter(self.columns.__contains__, ("demand", "quantity", "setup"))
        amounts = [*self.times().values(), *map(self.columns.__getitem__, others)]
        return Notation(amounts, self.options, self.note, self.point_is_usual)

    @cached_property
    def round_the_clock(self) -> "Draft":
        """For reading elapsed times, whose days have 24 hours."""
        if not (self.options.hours or self.options.holiday):
            return self
        return attrs.evolve(self, options=attrs.evolve(self.options, hours=None, holiday=None))

    def times(self) -> dict[str, Column]:
        fields = (*TIME_FIELDS, *WAIT_FIELDS)
        return {field: self.columns[field] for field in fields if field in self.columns} | self.others

    def provenance(self) -> dict[str, Any]:
        """The fields of `Problem` that tell of the table behind it."""
        return {"records": self.records, "reading": self.reading or Reading()}

    def with_columns(self, **columns: Column) -> "Draft":
        return attrs.evolve(self, columns=self.columns | columns)

    def with_others(self, **times: Column) -> "Draft":
        return attrs.evolve(self, others=self.others | times)

    def with_task_rows(self, rows: Sequence[int]) -> "Draft":
        """With just these rows of the table on record, one for each task."""
        return attrs.evolve(self, records=self.records and self.records.take(rows))

    def names(self) -> tuple[str, ...] | None:
        """The names of the rows, where the user gave any."""
        if "name" not in self.columns:
            return None
        return own_names(self.columns["name"].parse(label), positions(len(self)))
