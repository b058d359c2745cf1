"""What a table leaves unsaid that could change the answer. Reading stops, and names each way to settle it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from instances.errors import InputError, quoted, text_of
from instances.formats.building.outline import Outline
from instances.formats.notes import Note, ignored, listed
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import Kind, kind_of
from instances.formats.tables.hints import TIME_FIELDS, Hints
from instances.formats.tables.obstacles import Stray, obstacle
from instances.formats.tables.outlines import indented_outline
from instances.formats.tables.table import Table
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column, is_blank, is_many
from instances.formats.values.labels import label
from instances.formats.values.notation import Notation
from instances.formats.values.quantities import read_quantities

MOST_SHOWN = 4
_JOB_STEMS = ("job", "order", "workorder", "auftrag")
_MACHINE_NAME = r"(?i)(m|mc|wc|machine)[ _-]?\d+"


def settle_others(table: Table, options: ReadOptions, note: Note, used: Sequence[int] = ()) -> None:
    """Refuse the table if a column that holds no field could change the answer. Else name them in a note."""
    others = [at for at in table.header.others() if at not in used]
    if doubts := list(Doubts(table, others, options)):
        more = [f"and {len(doubts) - MOST_SHOWN} more"] * (len(doubts) > MOST_SHOWN)
        raise InputError(f"{'; '.join([*doubts[:MOST_SHOWN], *more])} (column= and ignore= in Python)")
    if others:
        note(ignored(table.noun, [table.header.titles[at] for at in others]))


class Doubts:
    def __init__(self, table: Table, others: Sequence[int], options: ReadOptions) -> None:
        self._table, self._header, self._others, self._options = table, table.header, others, options
        self._fields = fields = table.header.fields
        self._settled = {*fields, *options.column}
        self._repeated_job = self._find_repeated_job()
        self._has_steps = "machine" in fields or self._repeated_job is not None
        hints = (Hints(table.header.titles[at]) for at in others)
        self._shows_plan = table.header.is_project and {"start", "finish"} <= {
            each.plan_side for each in hints
        }
        """A project tool exports the starts and finishes that it has worked out. They ask for nothing."""

    def __iter__(self) -> Iterator[str]:
        table = self._table
        if self._repeated_job is not None:
            titles = listed([self._header.titles[at] for at in self._others])
            choice = "--column machine=TITLE" + f" from {titles}" * bool(titles)
            yield (
                f"the job {quoted(self._repeated_job)} comes more than once, as in a job shop, but no"
                f" {table.noun} gives the machine: give {choice},"
                " or --column machine= if each row is a job of its own"
            )
        if not self._header.is_project and self._has_summaries():
            yield (
                "indented names suggest summary rows, which only a project has: add a column of predecessors,"
                " or give --column level= if every row is a job"
            )
        for at in self._others:
            title, cells = self._header.titles[at], table.filled(at)
            if (kind := kind_of(cells)) and not self._is_passed_over(title):
                yield from self._of_column(Stray(title, Hints(title), cells, table.has_seen_all(at), kind))

    def _find_repeated_job(self) -> str | None:
        """Products and descriptions may well repeat. So may a name beside an id, or in a list of jobs."""
        header = self._header
        if header.is_project or "machine" in self._settled or "name" not in self._fields:
            return None
        stem = read_title(header.titles[self._fields["name"]]).stem
        others = {read_title(header.titles[at]).field for at in header.others()}
        is_job = stem.startswith(_JOB_STEMS) or bool(others & {"operation", "step"})
        is_key = self._table.noun != "key" and "name" not in others and not Hints(stem).is_description
        names = self._table.column(self._fields["name"]).parse(label) if is_job or is_key else []
        if len(set(names)) == len(names):
            return None
        return next(
            (name for name, count in Counter(names).items() if count > 1 and not is_blank(name)), None
        )

    def _has_summaries(self) -> bool:
        if "name" not in self._fields or not self._table.has_seen_all(self._fields["name"]):
            return False
        outline = indented_outline(self._table, self._options.column)
        return outline is not None and outline.has_summaries(
            self._table.draft(self._options, lambda _: None), []
        )

    def _is_passed_over(self, title: str) -> bool:
        """Whether the user has chosen another column, or none, for the field that this title names."""
        read = read_title(title)
        return (read.field or "duration" * read.could_be_duration) in self._options.column

    def _of_column(self, stray: Stray) -> Iterator[str]:
        subject, ignore = f"the {self._table.noun} {quoted(stray.title)}", f"--ignore {quoted(stray.title)}"
        if stray.hints.is_record(stray.kind is Kind.DATE) or (self._shows_plan and stray.hints.plan_side):
            return
        if cause := obstacle(stray, self._header, self._options, self._has_steps):
            yield f"{subject} would be ignored, but {cause}: to solve without it, give {ignore}"
            return
        fields = [*self._link_fields(stray), *self._time_fields(stray), *self._resource_fields(stray)]
        if flags := [
            f"--column {quoted(f'{field}={stray.title}')}" for field in fields if field not in self._settled
        ]:
            ways = f"{', '.join(flags)} or {ignore}"
            yield f"{subject} holds {stray.kind.value} that could change the answer: give {ways}"

    def _link_fields(self, stray: Stray) -> list[str]:
        """Precedences, and an outline."""
        texts, stem = [label(cell) for cell in stray.cells if not is_many(cell)], read_title(stray.title).stem
        if self._header.is_project:
            rises = (
                [int(b) - int(a) for a, b in pairwise(texts)]
                if stem == "level" and "".join(texts).isdecimal()
                else []
            )
            return ["level"] * (max(rises, default=0) == 1 and "wbs" not in self._fields)
        outline = Outline.of_codes(texts, is_certain=False) if "wbs" in stray.hints.named_fields else None
        return sorted(
            stray.hints.named_fields
            & {"predecessors", "successors", "wbs" * bool(outline and outline.summaries)}
        )

    def _time_fields(self, stray: Stray) -> list[str]:
        """With a due date or a deadline there, one more column is taken for the other only if it says so."""
        is_date, hints = stray.kind is Kind.DATE, stray.hints
        if stray.kind is Kind.TEXT or (stray.kind is Kind.NUMBER and not hints.is_timely):
            return []
        instants = (at for field, at in self._fields.items() if field in ("release", "due", "deadline"))
        kinds = {kind_of(self._table.filled(at)) for at in instants} - {None}
        is_instant = not kinds or is_date == (Kind.DATE in kinds)
        has_objective = not self._fields.keys().isdisjoint(("tail", "due"))
        could_be = {
            "release": is_instant and hints.plan_side != "finish" and not (is_date and self._is_past(stray)),
            "tail": not (has_objective or is_date or self._has_steps or hints.plan_side),
            "due": is_instant and hints.plan_side != "start" and not has_objective,
            "deadline": is_instant and hints.plan_side != "start",
        }
        if named := [field for field in TIME_FIELDS if field in hints.named_fields]:
            return [field for field in named if could_be[field] or (field != "release" and not has_objective)]
        has_limit = has_objective or not self._settled.isdisjoint(("due", "deadline"))
        return [
            field
            for field in TIME_FIELDS
            if could_be[field] and not (has_limit and field in ("due", "deadline"))
        ]

    def _is_past(self, stray: Stray) -> bool:
        """Whether all its dates lie before the origin, so that as releases they would hold nothing back."""
        if self._options.origin is None or not stray.is_whole:
            return False
        column = Column([self._options.origin, *stray.cells], str)
        try:
            return (
                read_quantities(column, Notation([column], self._options, lambda _: None)).count.argmax() == 0
            )
        except InputError:
            return False

    def _resource_fields(self, stray: Stray) -> list[str]:
        """Where the caller or another column has given the resources, only demands can be missing."""
        options, names = self._options, set(map(text_of, stray.cells))
        if stray.kind is Kind.NUMBER and isinstance(options.capacity, int) and stray.hints.is_demand:
            return ["demand"] * (names != {"1"})
        is_resource = stray.hints.is_resource or all(re.fullmatch(_MACHINE_NAME, name) for name in names)
        is_given = (
            options.sets_resource
            or self._table.capacities
            or self._fields.keys() & {"machine", "resources", "demand"}
        )
        if not is_resource or is_given or stray.kind not in (Kind.TEXT, Kind.NUMBER):
            return []
        if self._header.is_project:
            return ["resources"] * (stray.kind is Kind.TEXT)
        may_list_names = stray.kind is Kind.TEXT and self._repeated_job is None
        return ["machine", *["resources"] * may_list_names] * (len(names) > 1)
