"""Which column of a table holds which field."""

from collections.abc import Sequence
from typing import NamedTuple

from instances.errors import InputError, quoted
from instances.formats.notes import Note, ignored, listed
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.titles import FIELD_OF, TITLES, Title, key, read_title

_RANK = {stem: rank for rank, stem in enumerate(FIELD_OF)}
_SHOP_FIELDS = ("operation", "step")
_MOST_HINTS = 40

Candidates = dict[str, list[int]]
"""From a field to the positions of the columns whose titles stand for it."""


class Header(NamedTuple):
    titles: list[str]
    fields: dict[str, int]
    """From a field to the position of its column."""

    @property
    def is_project(self) -> bool:
        return "predecessors" in self.fields or "successors" in self.fields

    def others(self) -> list[int]:
        """The titled columns that hold no field."""
        taken = set(self.fields.values())
        return [position for position, title in enumerate(self.titles) if title and position not in taken]

    def note_ignored(self, positions: Sequence[int], note: Note, noun: str) -> None:
        if titles := [self.titles[position] for position in positions]:
            note("; ".join([ignored(noun, titles), *filter(None, map(self._hint, titles[:_MOST_HINTS]))]))

    def _hint(self, title: str) -> str | None:
        """How to use a column whose title looks like a missing field's, misspelt."""
        from difflib import get_close_matches

        taken = {*self.fields, *_SHOP_FIELDS}
        stems = [stem for stem, field in FIELD_OF.items() if field not in taken and len(stem) > 2]
        for stem in get_close_matches(read_title(title).stem, stems, n=1, cutoff=0.8):
            field = FIELD_OF[stem]
            return f"if {quoted(title)} is the {field}, give {flag('column', quoted(f'{field}={title}'))}"
        return None


def known_fields(texts: Sequence[str], options: ReadOptions) -> set[str]:
    """The fields that a row would give if it were the header."""
    keys, titles = set(map(key, texts)), list(map(read_title, texts))
    fields = {field for field, wanted in options.column.items() if key(wanted) in keys}
    fields |= {title.field for title in titles if title.field}
    return fields | {"duration"} if any(title.could_be_duration for title in titles) else fields


def read_header(texts: list[str], options: ReadOptions) -> Header:
    """The user's choices first; then the usual titles."""
    fields = {field: _find(field, wanted, texts) for field, wanted in options.column.items() if wanted}
    titles = {at: read_title(text) for at, text in enumerate(texts) if at not in fields.values()}
    for field, positions in _candidates(titles, set(fields)).items():
        if field in options.column or not positions:
            continue
        if len(positions) > 1:
            raise InputError(
                f"the columns {listed([texts[at] for at in positions])} could each be the {field};"
                f" choose with {flag('column', f'{field}=TITLE')}"
            )
        fields[field] = positions[0]
    if "duration" not in fields:
        raise InputError(
            f"no column gives the duration: the titles are {listed([*filter(None, texts)], 12)};"
            f" choose one with {flag('column', 'duration=TITLE')}"
        )
    return Header(texts, fields)


def _find(field: str, wanted: str, texts: list[str]) -> int:
    """The column that the user chose, by its title or by its number from 1."""
    if field not in TITLES:
        raise InputError(f"there is no field {quoted(field)}; the fields are {', '.join(TITLES)}")
    found = (
        [at for at, text in enumerate(texts) if text == wanted]
        or [at for at, text in enumerate(texts) if key(text) == key(wanted)]
        or [at for at in range(len(texts)) if str(at + 1) == wanted]
    )
    if len(found) != 1:
        raise InputError(
            f"{'several columns are' if found else 'no column is'} titled {quoted(wanted)} among"
            f" {listed(texts, 12)}; a column can also be chosen by its number"
        )
    return found[0]


def _candidates(titles: dict[int, Title], chosen: set[str]) -> Candidates:
    found = {field: [at for at, title in titles.items() if title.field == field] for field in TITLES}
    found["duration"] = found["duration"] or [at for at, title in titles.items() if title.could_be_duration]
    present = chosen | {field for field, positions in found.items() if positions}
    names = {at: titles[at].stem for at in sorted(found["name"], key=lambda at: _RANK[titles[at].stem])}
    if present & {"predecessors", "successors"}:
        # Precedences refer to tasks by their numbers, where tasks have both a number and a name.
        numbers = [at for at, stem in names.items() if stem.endswith(("id", "no", "nr", "number", "#"))]
        return found | _one_name([*numbers, *names, *found["operation"]])
    if "machine" in present:
        return found | _shop_names(names, found["operation"])
    return found | _one_name([*names, *found["operation"]])


def _one_name(positions: list[int]) -> Candidates:
    """No answer depends on what a job is called, so rivals for the name are no error."""
    return {"name": positions[:1], "operation": [], "step": []}


def _shop_names(names: dict[int, str], operations: list[int]) -> Candidates:
    """Beside a column for the job, "task" or "name" stands for the operation."""
    jobs = [at for at, stem in names.items() if stem.startswith(("job", "order", "workorder"))]
    job = [*jobs, *names][:1]
    tasks = [
        at for at, stem in names.items() if at not in job and stem.startswith(("name", "task", "activity"))
    ]
    return {"name": job, "operation": operations or tasks[:1]}
