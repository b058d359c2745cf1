"""The sheets that list a plant's machines, its resources, its shifts, its downtime or its overtime, a row for
each."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from instances.errors import InputError, quoted
from instances.formats.messages import pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.companions import are_remarks
from instances.formats.tables.contents import bare, filled, is_filler, is_value, total_label
from instances.formats.tables.grid import Grid, HeaderRow, Row
from instances.formats.tables.header import known_fields
from instances.formats.tables.obstacles import machine_obstacle
from instances.formats.tables.suspicions import Stray
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column, Parsed, is_blank
from instances.formats.values.labels import key

_MACHINE = r"(machine|workcent(er|re)|workstation|maschine)s?"
_RESOURCE = r"(ress?ource|operator|tool|crew|worker|fixture|skill|trade|role)s?|staff|labou?r|tooling"
_HOURS = r"(weekly|working|work|opening|open|available)?(hours|shifts?)(pattern)?"
_HOURS += "|shift(name|code|model)|calendar|availability|arbeitszeit|schicht(en|modell)?"
_CLOSURES = r"down|maint|closed|closure|outage|absen|unavail|holiday|leave|timeoff|wartung|stillstand"
_OVERTIME = r"overtime|extra(hours|shift)|berstunden|mehrarbeit"
_CENTRE = r"(workcent(er|re)|machinegroup)(name|id|no|number|code)?"
_NUMBER_OF = r"(no|nr|num|number)(of)?"
_COUNTS = ("count", "quantity", "qty", "anzahl")
"""These count machines only on a sheet that is called after those."""
_FROM, _UNTIL = r"(from|start|begin|von)(date|time)?", r"(until|till|to|end|finish|bis)(date|time)?"

SHEET_FIELDS = (
    "its columns are not those of a sheet that bnb reads, such as machine with machines, operators or shift;"
    " machine with from and until; resource with capacity; shift with hours; or predecessor with successor"
)


class Shape(NamedTuple):
    """What a kind of sheet looks like. The patterns are those of titles, without spaces or punctuation."""

    noun: str
    """What its rows name."""
    sheets: str
    """Found in the name of a sheet whose first column is titled just "Name"."""
    titles: Mapping[str, str]
    """By field."""


DOWNTIME = Shape(
    "machine or resource",
    f"{_CLOSURES}|{_OVERTIME}",
    {
        "name": rf"({_MACHINE}|{_RESOURCE}|machine(or)?resource)(name|id|no|code)?",
        "from": f"(closed|down|unavailable)?{_FROM}",
        "until": f"(closed|down|unavailable)?{_UNTIL}",
        "length": r"duration|hours|minutes|days",
        "centre": _CENTRE,
    },
)
"""A sheet of overtime has the same columns, and only its name tells."""
MACHINES = Shape(
    "machine",
    _MACHINE,
    {
        "name": rf"{_MACHINE}(name|id|no|number|code)?",
        "machines": rf"({_NUMBER_OF})?machines|machine(count|qty)|anzahlmaschinen",
        "operators": rf"({_NUMBER_OF})?(operators|workers|people|staff)|operatorcount|headcount|crew(size)?",
        "centre": _CENTRE,
        "hours": _HOURS,
        "family": r"(initial|current|first|start(ing)?)(family|setup|state)|setupfor|family",
    },
)
RESOURCES = Shape(
    "resource",
    _RESOURCE,
    {
        "name": rf"({_RESOURCE})(name|id|code)?",
        "capacity": r"capacity|count|headcount|(max)?units|quantity|qty|amount|available|limit|anzahl",
        "renewable": r"(is)?renewable|(resource)?(type|kind)",
        "nonrenewable": r"(non|not)renewable|consumable|consumed",
        "hours": _HOURS,
    },
)
SHIFTS = Shape(
    "shift",
    "shift|schicht",
    {
        "name": r"(shift|schicht|calendar)(name|id|no|code|pattern)?",
        "hours": r"(weekly|working|work)?(hours|times?)",
        "days": r"(week|working|work)?days?",
        "from": _FROM,
        "until": _UNTIL,
    },
)


class Listing(NamedTuple):
    sheet: str
    shape: Shape
    columns: dict[str, Column]
    """By field."""
    titles: dict[str, str]
    doubt: str | None
    """Why it cannot be read, if so: it has a further column that could change the answer."""

    @property
    def has_centres(self) -> bool:
        return self.shape is MACHINES and not self.columns.keys().isdisjoint(("machines", "centre"))

    @property
    def is_overtime(self) -> bool:
        return self.shape is DOWNTIME and bool(re.search(_OVERTIME, key(self.sheet)))

    def place(self, row: int) -> str:
        return self.columns["name"].place(row).rpartition(", column")[0]

    def cell(self, field: str, row: int, read: Callable[[object], Parsed]) -> Parsed | None:
        """None if it is blank, or if the sheet lacks the column."""
        column = self.columns.get(field)
        return None if column is None or is_blank(column.cells[row]) else column.take([row]).parse(read)[0]

    def by_name(
        self, field: str, rows: dict[int, str], read: Callable[[object], Parsed]
    ) -> dict[str, Parsed]:
        """The cells in these rows, which each have a name. Those of one name must agree."""
        values: dict[str, Parsed] = {}
        for row, name in rows.items():
            if (value := self.cell(field, row, read)) is not None and values.setdefault(name, value) != value:
                raise self.columns[field].error(row, f"differs from an earlier row of {quoted(name)}")
        return values


def spells_hours(text: str) -> bool:
    """Whether it gives hours, and is not the name of a shift."""
    return bool(re.search(r"(?i)\d ?([ap]m)? ?([-–—]|to) ?\d|^24 ?[/x] ?[567]$|^never$", text))


def listing_on(sheet: str, grid: Grid, options: ReadOptions) -> Listing | None:
    """None unless a row of titles has a name, and something that a listing says of it."""
    for number, cells in grid.top():
        titles = [str(cell).strip() for cell in cells]
        for shape in () if any(map(is_value, titles)) else (DOWNTIME, MACHINES, RESOURCES, SHIFTS):
            if fields := _fields(sheet, grid, titles, shape, options):
                grid = grid._replace(header=HeaderRow(number, titles, set(fields)))
                return _listing(sheet, grid, shape, fields, options)
    return None


def _fields(sheet: str, grid: Grid, titles: list[str], shape: Shape, options: ReadOptions) -> dict[str, int]:
    """The position of each field, if these are the titles of such a sheet. "From" and "To" may as well say
    when a machine works, so the sheet or the titles must speak either of closing or of overtime, unless the
    user chose them."""
    stems = grid.stems(titles, options)
    found = {
        field: [at for at, stem in stems.items() if re.fullmatch(pattern, stem)]
        for field, pattern in shape.titles.items()
    }
    if shape is MACHINES and re.match(_MACHINE, key(sheet)):
        found["machines"] += [at for at, stem in stems.items() if stem in _COUNTS]
    if re.search(shape.sheets, key(sheet)) and {*found["name"]} <= {*found.get("machines", ())}:
        found["name"] += [at for at, stem in stems.items() if stem == "name"]
    if "centre" in found:
        found = _with_one_name(found, stems, options, grid.chosen)
    fields = {field: positions[0] for field, positions in found.items() if positions}
    if shape is DOWNTIME:
        is_whole = fields.keys() >= {"name", "from", "until"}
        words = key(sheet) + stems[fields["from"]] if is_whole else ""
        closes, opens = (bool(re.search(each, words)) for each in (_CLOSURES, _OVERTIME))
        return fields if closes != opens or (is_whole and not opens and fields["from"] in grid.chosen) else {}
    return fields if "name" in fields and len(fields) > 1 else {}


def _with_one_name(
    found: dict[str, list[int]], stems: dict[int, str], options: ReadOptions, chosen: frozenset[int]
) -> dict[str, list[int]]:
    """The jobs' title for their machines serves here too. Beside another name, "Machines" counts them, and
    "Work centre" groups them. Operators are those of a centre that has a count."""
    counts, centres, title = found.get("machines", []), found["centre"], options.column.get("machine")
    own = [at for at, stem in stems.items() if title and stem == read_title(title).stem]
    names = found["name"] + [at for at in own if counts or not re.match(_RESOURCE, stems[at])]
    name = sorted(names, key=lambda at: (at in counts, at not in chosen, at in centres))[:1]
    counts = [at for at in counts if at not in name]
    return found | {
        "name": name,
        "machines": counts,
        "operators": found["operators"] if counts else [],
        "centre": [] if counts or {*name} <= {*centres} else centres,
    }


def _is_entry(row: Row, titles: list[str]) -> bool:
    return not (is_filler(row[1], titles) or total_label(filled(row[1])[:1]))


def _listing(
    sheet: str, grid: Grid, shape: Shape, fields: dict[str, int], options: ReadOptions
) -> Listing | None:
    titles, chosen = grid.header.titles, grid.chosen
    rows = [row for row in grid.body() if _is_entry(row, titles)]

    def column(at: int) -> Column:
        cells = [cells[at].strip() if type(cells[at]) is str else cells[at] for _, cells in rows]
        return Column(
            cells, lambda row: f"sheet {quoted(sheet)}, row {rows[row][0]}, column {quoted(titles[at])}"
        )

    counts = filled(column(fields["machines"]).cells) if "machines" in fields else []
    has_centres = "centre" in fields or any(is_value(cell) and bare(cell) != "1" for cell in counts)
    has_centres |= bool(counts and "operators" in fields)
    fields = {
        field: at
        for field, at in fields.items()
        if at in chosen or _bears_out(field, titles[at], column(at), has_centres, options)
    }
    others = {at: list(column(at).cells) for at in range(len(titles)) if at not in fields.values()}
    others = {at: cells for at, cells in others.items() if not options.ignores(titles[at] or f"#{at + 1}")}
    amounts = [titles[at] for at in others if any(map(is_value, others[at]))]
    has_names = "name" in known_fields(
        [titles[at] for at in others if key(titles[at]) != "description"], options
    )
    is_called_so = (has_centres or shape is SHIFTS) and re.match(shape.sheets, key(sheet)) and not has_names
    if ("duration" in known_fields(amounts, options) and not is_called_so) or (
        "length" in fields and has_names
    ):
        return None  # It holds jobs.
    for at in chosen - {*fields.values()}:
        raise InputError(
            f"sheet {quoted(sheet)}: there is no field {quoted(titles[at])} on a sheet like this"
        )
    doubts = (_doubt(sheet, titles[at] or f"#{at + 1}", cells) for at, cells in others.items())
    if (doubt := next(filter(None, doubts), None)) is None and len(fields) < 2:
        return None
    columns = {field: column(at) for field, at in fields.items()}
    return Listing(sheet, shape, columns, {field: titles[at] for field, at in fields.items()}, doubt)


def _bears_out(field: str, title: str, column: Column, has_centres: bool, options: ReadOptions) -> bool:
    """Whether the cells are what the title suggests, and the problem has a use for them. One name of a shift
    for all machines, on a sheet that says no more, is the plant's."""
    texts = [bare(cell).casefold() for cell in filled(column.cells)]
    if field == "hours":
        has_names = re.search("shift|calendar|schicht", key(title)) and (has_centres or len(set(texts)) > 1)
        return bool(has_names) or any(map(spells_hours, texts))
    if field in ("machines", "operators"):
        return has_centres
    if field == "days":
        return not any(map(is_value, texts))
    if field == "renewable" and "renew" not in key(title):
        return any(re.search("renew|consum", text) for text in texts)
    if field == "family" and options.setups and key(title) == "family":
        return not {bare(cell).casefold() for cell in options.setups.before.cells}.isdisjoint(texts)
    return field != "family" or options.setups is not None


def _doubt(sheet: str, title: str, cells: Sequence[Any]) -> str | None:
    """Remarks ask nothing, and nor does a count of 1 for every row."""
    stray, values = Stray.of(title, cells), set(map(bare, filled(cells)))
    cause = stray and machine_obstacle(stray)
    if not cause and (values <= {"1"} or are_remarks([title, *cells])):
        return None
    subject = f"its column {quoted(title)} was not understood" + f" ({cause})" * bool(cause)
    subject += f"; if it holds a field, say which with --column {pasted(f'{sheet}:FIELD={title}')}" * (
        not cause
    )
    return f"{subject}; to read the rest of it, give {flag('ignore', pasted(title))}"
