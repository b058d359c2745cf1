"""What a table leaves unsaid that could change the answer. Reading stops, and names each way to settle it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from instances.errors import InputError, quoted, text_of
from instances.formats.building.outline import Outline
from instances.formats.messages import Note, ignored, listed, pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.contents import Kind, bare, kind_of
from instances.formats.tables.hints import TIME_FIELDS, Hints
from instances.formats.tables.obstacles import obstacle
from instances.formats.tables.resource_columns import resources_named
from instances.formats.tables.suspicions import (
    AMOUNTS,
    JOB_FIELDS,
    ORDERS,
    SHARED,
    Stray,
    amounts_or_flags,
    names_others,
    rises,
    ties,
)
from instances.formats.tables.table import SAMPLE_SIZE, Table, indented_outline
from instances.formats.tables.titles import JOB_STEMS, read_title
from instances.formats.tables.weight_columns import may_be_load, with_weights
from instances.formats.values.column import Column, is_blank, is_many
from instances.formats.values.labels import is_untitled, key, label
from instances.formats.values.notation import Notation
from instances.formats.values.quantities import read_quantities

MOST_SHOWN = 4
_MACHINE_NAME = r"(?i)(m|mc|wc|machine)[ _-]?\d+"


def settled(table: Table, options: ReadOptions, note: Note, used: Sequence[int] = ()) -> Table:
    """Refuse the table if a column that holds no field could change the answer. Else name them in a note."""
    header = table.header
    others = [at for at in header.others() if at not in used and (header.titles[at] or table.filled(at))]
    table = with_weights(table, others, options)
    others = [at for at in others if not table.weights or at != table.weights[0]]
    doubts = Doubts(table, others, options)
    causes, of_columns = list(doubts.of_rows()), dict(doubts.of_columns())
    causes += list(of_columns.values())[:MOST_SHOWN]
    if len(of_columns) > 1:
        causes.append(_without(f"these {len(of_columns)} {table.noun}s", *of_columns))
    if causes:
        for at in header.fields.values():
            table.column(at)  # A cell that shows an error is the graver fault.
        raise InputError(f"{'; '.join(causes)} (column= and ignore= in Python)")
    if not others:
        return table
    progress = [at for at in others if _tells_progress(table, at)]
    unused, kept = ([header.shown(at) for at in others if (at in progress) == each] for each in (False, True))
    remarks = [ignored(table.noun, unused)] if unused else []
    remarks += [f"the progress under {listed(kept)} counts only in a replan"] if kept else []
    for remark in remarks:
        note(remark)
    _note_quantities(table, others, options, note)
    _note_operators(table, others if header.is_shop else (), note)
    return table._replace(left_out=(*table.left_out, *remarks))


def _without(subject: str, *titles: str) -> str:
    """The end of the error names the keywords of Python, once for all its flags."""
    return f"to solve without {subject}, give {' '.join(f'--ignore {pasted(title)}' for title in titles)}"


def _tells_progress(table: Table, at: int) -> bool:
    stray = Stray.of(table.header.titles[at], table.sample(at))
    return stray is not None and stray.tells_progress


def _note_operators(table: Table, others: Sequence[int], note: Note) -> None:
    for at in (at for at in others if Hints(table.header.titles[at]).is_operator):
        stray = Stray.of(called := table.header.called(at), table.sample(at))
        if stray and stray.kind in (Kind.TEXT, Kind.NUMBER) and not stray.hints.is_harmless:
            note(f"{quoted(called)} limits nothing; if it should, give {_capacity_flag(stray, called)}")


def _capacity_flag(stray: Stray, called: str) -> str:
    """The way to read a column as demands: those on a resource of its title, or on the ones that it names."""
    if stray.kind is Kind.NUMBER:
        return f"--capacity {pasted(f'{called}=C')} for demands on a capacity of C"
    names = dict.fromkeys(name for cell in stray.cells for name in resources_named(cell, ()))
    return f"--capacity {pasted(','.join(f'{name}=C' for name in islice(names, MOST_SHOWN)))} for C of each"


def _note_quantities(table: Table, others: Sequence[int], options: ReadOptions, note: Note) -> None:
    titles, fields = table.header.titles, table.header.fields
    for at in () if "quantity" in {*fields, *options.column} else others:
        if Hints(titles[at]).is_quantity and set(map(text_of, table.filled(at))) - {"1", "1.0"}:
            note(
                f"{quoted(titles[fields['duration']])} was read as the time for the whole quantity; if it is"
                f" for one piece, give {flag('column', pasted(f'quantity={table.header.called(at)}'))}"
            )


class Doubts:
    def __init__(self, table: Table, others: Sequence[int], options: ReadOptions) -> None:
        self._table, self._header, self._others, self._options = table, table.header, others, options
        self._fields = fields = table.header.fields
        self._settled = {*fields, *options.column}
        self._repeated_job = self._find_repeated_job()
        duration = read_title(table.header.titles[fields["duration"]])
        self._has_parts = "quantity" in fields or duration.is_for_one_piece
        self._has_steps = "machine" in fields or self._repeated_job is not None
        hints = (Hints(table.header.titles[at]) for at in others)
        self._shows_plan = {"start", "finish"} <= {each.plan_side for each in hints}
        """A planning tool exports the starts and finishes that it has worked out. They ask for nothing."""

    def of_rows(self) -> Iterator[str]:
        table = self._table
        if self._repeated_job is not None:
            titles = listed([self._header.called(at) for at in self._others])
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

    def of_columns(self) -> Iterator[tuple[str, str]]:
        """What `--ignore` calls each column that is in doubt, and the doubt."""
        for at in self._others:
            title, called = self._header.titles[at], self._header.called(at)
            stray = None if self._is_passed_over(at) else Stray.of(title or called, self._table.sample(at))
            if stray and (doubt := self._of_column(stray, called, is_first=at == 0)):
                subject = f"column {at + 1}, which has no title," if not title else quoted(title)
                yield called, f"the {self._table.noun} " * bool(title) + f"{subject} {doubt}"

    def _find_repeated_job(self) -> str | None:
        """Products and descriptions may well repeat. So may a name beside an id, or in a list of jobs."""
        header = self._header
        if (
            header.is_project
            or "machine" in self._settled
            or "name" not in self._fields
            or "mode" in self._fields
        ):
            return None
        stem = read_title(header.titles[self._fields["name"]]).stem
        others = {read_title(header.titles[at]).field for at in header.others()}
        is_job = stem.startswith(JOB_STEMS) or bool(others & {"operation", "step"})
        is_key = self._table.noun != "key" and "name" not in others and not Hints(stem).is_description
        names = self._table.column(self._fields["name"]).parse(label) if is_job or is_key else []
        counts = Counter(names) if len(set(names)) < len(names) else {}
        return next((name for name in counts if counts[name] > 1 and not is_blank(name)), None)

    def _has_summaries(self) -> bool:
        if "name" not in self._fields or not self._table.has_seen_all(self._fields["name"]):
            return False
        outline = indented_outline(self._table, self._options.column)
        return bool(outline and outline.has_summaries(self._table.draft(self._options, lambda _: None), []))

    def _is_passed_over(self, position: int) -> bool:
        """Whether the user has chosen another column, or none, for the field that its title names. A doubt
        about weights waits for an objective that counts them."""
        title = self._header.titles[position]
        if Hints(title).gives_weight:
            return not may_be_load(self._table, position, self._options)
        read = read_title(title)
        return (read.field or "duration" * read.could_be_duration) in self._options.column

    def _of_column(self, stray: Stray, called: str, is_first: bool) -> str | None:
        """The doubt about a column, if any. Its title may tell what it is; failing that, its cells decide."""
        is_planned = self._shows_plan and stray.hints.plan_side
        if stray.tells_progress or (is_planned and self._header.is_project):
            return None
        fields = []
        if not stray.hints.is_record(stray.kind is Kind.DATE):
            if cause := obstacle(stray, self._header, self._options, self._has_steps):
                return f"would be ignored, but {cause}: {_without('it', called)}"
            fields = [*self._link_fields(stray), *self._time_fields(stray), *self._resource_fields(stray)]
        away = ["outside_days"] * (self._header.is_shop and "days" in key(stray.title))
        if flags := self._flags(fields, called):
            flags += self._flags(away, called)
            if stray.kind is Kind.NUMBER and "machine" in fields and stray.hints.is_demand:
                flags.append(_capacity_flag(stray, called))
            return f"holds {stray.kind.value} that could change the answer: give {_one_of(flags, called)}"
        is_declined = any(self._options.column.get(field) == "" for field in fields)
        is_index = stray.counts_rows and (is_first or bool(read_title(stray.title).field))
        if is_declined or is_planned or is_index or (stray.kind is Kind.DATE and self._is_past(stray)):
            return None
        if not (what := ties(stray, self._table) or amounts_or_flags(stray) or self._lesser_doubt(stray)):
            return None
        flags = self._flags([*self._possible_fields(stray), *away], called)
        if what == ORDERS:
            flags = [f"--column {pasted(f'name={called}')}"]
        elif what == SHARED:
            flags = [f"{each} for one of each" for each in self._flags(["resources"], called)]
            flags.append(_capacity_flag(stray, called))
        elif self._may_be_demands(stray, what):
            flags.append(_capacity_flag(stray, called))
        return f"holds {what}, and could change the answer: give {_one_of(flags, called)}"

    def _may_be_demands(self, stray: Stray, what: str) -> bool:
        header, hints = self._header, stray.hints
        if stray.kind is not Kind.NUMBER:
            return hints.may_name_resources and what == AMOUNTS
        return header.is_project or hints.is_demand or (header.is_shop and not hints.is_timely)

    def _flags(self, fields: Sequence[str], called: str) -> list[str]:
        return [f"--column {pasted(f'{field}={called}')}" for field in fields if field not in self._settled]

    def _lesser_doubt(self, stray: Stray) -> str | None:
        """Only remarks, which are in sentences or stand beside few rows, need no title. And where durations
        come in parts, even a number that all rows share may be one."""
        are_sentences = any(len(text_of(cell).split()) > 2 for cell in stray.cells)
        is_remark = are_sentences or 2 * len(stray.cells) <= len(stray.sample)
        if is_untitled(stray.title) and not is_remark and len(set(map(text_of, stray.sample))) > 1:
            return "labels that differ between rows"
        if self._has_parts and stray.is_amount and stray.kind is not Kind.DATE:
            return "numbers beside a time for one piece"
        return None

    def _possible_fields(self, stray: Stray) -> list[str]:
        """The fields that cells of this kind could fill, where the title tells nothing."""
        is_shop, titled = self._header.is_shop, read_title(stray.title).plant_field
        if titled == "mode":
            return ["mode"]
        links = ["parent", "predecessors"] if is_shop else ["successors" if titled else "predecessors"]
        links *= names_others(stray, self._table, JOB_FIELDS)
        if stray.kind is not Kind.NUMBER or (links and len(stray.cells) < len(stray.sample)):
            return links
        are_counts = all(bare(cell).isdecimal() for cell in stray.sample)
        others = ["step" if is_shop else "demand"] * (is_shop or isinstance(self._options.capacity, int))
        counts = [*others * (self._options.layout != "route"), "quantity"] * are_counts
        return [*self._time_fields(stray, is_timely=True), *counts, *["setup"] * self._has_parts]

    def _link_fields(self, stray: Stray) -> list[str]:
        """Precedences, and an outline."""
        texts = [bare(cell) for cell in stray.cells[:SAMPLE_SIZE] if not is_many(cell)]
        if self._header.is_project:
            are_levels = read_title(stray.title).stem == "level" and max(rises(texts), default=0) == 1
            return ["level"] * (are_levels and "wbs" not in self._fields)
        named = stray.hints.named_fields
        outline = Outline.of_codes(texts, is_certain=False) if "wbs" in named else None
        return sorted(named & {"predecessors", "successors"}) + ["wbs"] * bool(outline and outline.summaries)

    def _time_fields(self, stray: Stray, is_timely: bool = False) -> list[str]:
        """With a due date or a deadline there, one more column is taken for the other only if it says so."""
        is_date, hints = stray.kind is Kind.DATE, stray.hints
        if stray.kind is Kind.TEXT or (stray.kind is Kind.NUMBER and not (is_timely or hints.is_timely)):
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
        if has_objective or not self._settled.isdisjoint(("due", "deadline")):
            could_be["due"] = could_be["deadline"] = False
        return [field for field in TIME_FIELDS if could_be[field]]

    def _is_past(self, stray: Stray) -> bool:
        """Whether all its dates lie before the origin, so that as releases they would hold nothing back."""
        if self._options.origin is None or not stray.is_whole:
            return False
        column = Column([self._options.origin, *stray.cells], str)
        try:
            dates = read_quantities(column, Notation([column], self._options, lambda _: None))
        except InputError:
            return False
        return dates.count.argmax() == 0

    def _resource_fields(self, stray: Stray) -> list[str]:
        """Where the caller or another column has given the resources, only demands can be missing."""
        options, names = self._options, set(map(text_of, stray.cells))
        if stray.kind is Kind.NUMBER and isinstance(options.capacity, int) and stray.hints.is_demand:
            return ["demand"] * (names != {"1"})
        has_columns = not self._fields.keys().isdisjoint(("machine", "resources", "demand"))
        if options.sets_resource or self._table.capacities or has_columns:
            return []
        if stray.kind not in (Kind.TEXT, Kind.NUMBER) or not _seems_resource(stray, names):
            return []
        if self._header.is_project:
            return ["resources"] * (stray.kind is Kind.TEXT)
        may_list_names = stray.kind is Kind.TEXT and self._repeated_job is None
        return ["machine", *["resources"] * may_list_names] * (len(names) > 1)


def _one_of(flags: Sequence[str], called: str) -> str:
    """These ways to read a column, or the way to leave it out."""
    return f"{', '.join(flags)} or " * bool(flags) + f"--ignore {pasted(called)}"


def _seems_resource(stray: Stray, names: set[str]) -> bool:
    """By its title, by names such as M1, or by names that repeat and are numbered alike, as in "Oven 2"."""
    if stray.hints.is_resource or all(re.fullmatch(_MACHINE_NAME, name) for name in names):
        return True
    stems = {match and match[1] for match in (re.fullmatch(r"(\D+)\d\d?", name) for name in names)}
    are_alike = len(stems) == 1 and None not in stems
    return are_alike and len(names) < len(stray.cells) and not stray.hints.is_harmless
