"""Which column of a table holds which field."""

from collections.abc import Sequence

import attrs

from instances.errors import InputError, quoted
from instances.formats.notes import Note, listed
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.titles import FIELD_OF, TITLES, could_be_duration, key, read_title

_RANK = {title: rank for rank, title in enumerate(FIELD_OF)}
_SHOP_FIELDS = ("operation", "step")


@attrs.frozen
class Header:
    titles: list[str]
    fields: dict[str, int]
    """From a field to the position of its column."""

    @property
    def is_project(self) -> bool:
        return "predecessors" in self.fields or "successors" in self.fields

    def unit(self, position: int) -> str | None:
        return read_title(self.titles[position])[1]

    def others(self) -> list[int]:
        """The titled columns that hold no field."""
        taken = set(self.fields.values())
        return [position for position, title in enumerate(self.titles) if title and position not in taken]

    def note_ignored(self, positions: Sequence[int], note: Note, noun: str = "column") -> None:
        """Names the columns, and for a title that looks misspelt, says how to use it."""
        if not positions:
            return
        from difflib import get_close_matches

        titles = [self.titles[position] for position in positions]
        remark = f"ignored the {noun}{'s' * (len(titles) > 1)} {listed(titles, most=40)}"
        unused = [title for title, field in FIELD_OF.items() if field not in self.fields and len(title) > 2]
        for title in titles[:40]:
            for match in get_close_matches(read_title(title)[0], unused, n=1, cutoff=0.8):
                if (field := FIELD_OF[match]) not in _SHOP_FIELDS and title.isprintable():
                    remark += (
                        f"; if {quoted(title)} is the {field}, give --column {quoted(f'{field}={title}')}"
                    )
        note(remark)


def known_fields(titles: Sequence[str], options: ReadOptions) -> set[str]:
    """The fields that a row would give if it were the header."""
    chosen = {key(title): field for field, title in options.column.items() if title}
    stems = [read_title(title)[0] for title in titles]
    fields = {chosen.get(key(title)) or FIELD_OF.get(stem) for title, stem in zip(titles, stems, strict=True)}
    if any(map(could_be_duration, stems)):
        fields.add("duration")
    return {field for field in fields if field}


def read_header(titles: list[str], options: ReadOptions) -> Header:
    """The user's choices first; then the usual titles."""
    fields = _chosen(titles, options)
    stems = {at: read_title(title)[0] for at, title in enumerate(titles) if at not in fields.values()}
    candidates: dict[str, list[int]] = {}
    for position, stem in stems.items():
        if stem in FIELD_OF and FIELD_OF[stem] not in options.column:
            candidates.setdefault(FIELD_OF[stem], []).append(position)
    if "duration" not in fields.keys() | candidates.keys():
        candidates["duration"] = [position for position, stem in stems.items() if could_be_duration(stem)]
    _share_names(candidates, stems, fields.keys() | candidates.keys())
    for field, positions in candidates.items():
        if len(positions) > 1:
            raise InputError(
                f"the columns {listed([titles[at] for at in positions])} could each be the {field};"
                f" choose with {flag('column', f'{field}=TITLE')}"
            )
        fields |= {field: position for position in positions}
    if "duration" not in fields:
        raise no_duration(titles)
    return Header(titles, fields)


def no_duration(titles: Sequence[str]) -> InputError:
    return InputError(
        f"no column gives the duration: the titles are {listed([title for title in titles if title], 12)};"
        f" choose one with {flag('column', 'duration=TITLE')}"
    )


def _chosen(titles: list[str], options: ReadOptions) -> dict[str, int]:
    """A column is chosen by its title, or by its number from 1."""
    fields = {}
    for field, wanted in options.column.items():
        if field not in TITLES:
            raise InputError(f"there is no field {quoted(field)}; the fields are {', '.join(TITLES)}")
        if not wanted:
            continue
        found = [at for at, title in enumerate(titles) if title == wanted]
        found = found or [at for at, title in enumerate(titles) if key(title) == key(wanted)]
        found = found or [at for at in range(len(titles)) if str(at + 1) == str(wanted)]
        if len(found) != 1:
            cause = "several columns are" if found else "no column is"
            raise InputError(
                f"{cause} titled {quoted(wanted)} among {listed(titles, 12)}; give a title or a number"
            )
        fields[field] = found[0]
    return fields


def _share_names(candidates: dict[str, list[int]], stems: dict[int, str], present: set[str]) -> None:
    """Leaves one column for the name. No answer depends on a job's name, so rivals are no error."""
    names = sorted(candidates.pop("name", []), key=lambda position: _RANK[stems[position]])
    if present & {"predecessors", "successors"}:
        names.sort(key=lambda position: not stems[position].endswith(("id", "no", "nr", "number", "#")))
    elif "machine" in present:
        names.sort(key=lambda position: not stems[position].startswith(("job", "order", "workorder")))
        tasks = [at for at in names[1:] if stems[at] == "name" or stems[at].startswith(("task", "activity"))]
        candidates.setdefault("operation", tasks[:1])
        return candidates.update(name=names[:1])
    operations = candidates.pop("operation", [])
    candidates.pop("step", None)
    candidates["name"] = (names or operations * ("name" not in present))[:1]
