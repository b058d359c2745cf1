"""The sheets that list a plant's machines, its resources or its downtime, a row for each."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from instances.errors import quoted
from instances.formats.messages import pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.companions import are_remarks
from instances.formats.tables.contents import bare, filled, is_filler, is_value, total_label
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.header import known_fields
from instances.formats.tables.obstacles import machine_obstacle
from instances.formats.tables.suspicions import Stray
from instances.formats.tables.titles import read_title
from instances.formats.values.column import Column
from instances.formats.values.labels import key

_MACHINE = r"(machine|workcent(er|re)|workstation|maschine)s?"
_RESOURCE = r"(ress?ource|operator|tool|crew|worker|fixture|skill|trade|role)s?|staff|labou?r|tooling"
_HOURS = r"(weekly|working|work|opening|open|available)?(hours|shifts?)(pattern)?"
_HOURS += "|calendar|availability|arbeitszeit"
_CLOSURES = r"down|maint|closed|closure|outage|absen|unavail|holiday|leave|timeoff|wartung|stillstand"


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
    _CLOSURES,
    {
        "name": rf"({_MACHINE}|{_RESOURCE}|machine(or)?resource)(name|id|no|code)?",
        "from": r"(closed|down|unavailable)?(from|start|begin|von)(date|time)?",
        "until": r"(closed|down|unavailable)?(until|till|to|end|finish|bis)(date|time)?",
        "length": r"duration|hours|minutes|days",
    },
)
MACHINES = Shape(
    "machine",
    _MACHINE,
    {
        "name": rf"{_MACHINE}(name|id|no|number|code)?",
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


class Listing(NamedTuple):
    sheet: str
    shape: Shape
    columns: dict[str, Column]
    """By field."""
    titles: dict[str, str]
    doubt: str | None
    """Why it cannot be read, if so: it has a further column that could change the answer."""


def listing_on(sheet: str, grid: Grid, options: ReadOptions) -> Listing | None:
    """None unless a row of titles has a name, and something that a listing says of it."""
    for number, cells in grid.top():
        titles = [str(cell).strip() for cell in cells]
        for shape in () if any(map(is_value, titles)) else (DOWNTIME, MACHINES, RESOURCES):
            if fields := _fields(sheet, titles, shape, options):
                rows = [row for row in grid.rows() if row[0] > number and _is_entry(row, titles)]
                return _listing(sheet, shape, titles, fields, rows, options)
    return None


def _fields(sheet: str, titles: list[str], shape: Shape, options: ReadOptions) -> dict[str, int]:
    """The position of each field, if these are the titles of such a sheet. "From" and "To" may as well say
    when a machine works, so the sheet or the titles must speak of closing."""
    stems = {at: read_title(title).stem for at, title in enumerate(titles) if not options.ignores(title)}
    found = {
        field: [at for at, stem in stems.items() if re.fullmatch(pattern, stem)]
        for field, pattern in shape.titles.items()
    }
    if re.search(shape.sheets, key(sheet)):
        found["name"] += [at for at, stem in stems.items() if stem == "name"]
    fields = {field: positions[0] for field, positions in found.items() if positions}
    if shape is DOWNTIME:
        is_whole = fields.keys() >= {"name", "from", "until"}
        return fields if is_whole and re.search(_CLOSURES, key(sheet) + stems[fields["from"]]) else {}
    return fields if "name" in fields and len(fields) > 1 else {}


def _is_entry(row: Row, titles: list[str]) -> bool:
    return not (is_filler(row[1], titles) or total_label(filled(row[1])[:1]))


def _listing(
    sheet: str, shape: Shape, titles: list[str], fields: dict[str, int], rows: list[Row], options: ReadOptions
) -> Listing | None:
    def column(at: int) -> Column:
        cells = [cells[at].strip() if type(cells[at]) is str else cells[at] for _, cells in rows]
        return Column(
            cells, lambda row: f"sheet {quoted(sheet)}, row {rows[row][0]}, column {quoted(titles[at])}"
        )

    fields = {field: at for field, at in fields.items() if _bears_out(field, titles[at], column(at), options)}
    others = {at: list(column(at).cells) for at in range(len(titles)) if at not in fields.values()}
    others = {at: cells for at, cells in others.items() if not options.ignores(titles[at] or f"#{at + 1}")}
    amounts = [titles[at] for at in others if any(map(is_value, others[at]))]
    has_names = "name" in known_fields(
        [titles[at] for at in others if key(titles[at]) != "description"], options
    )
    if "duration" in known_fields(amounts, options) or ("length" in fields and has_names):
        return None  # It holds jobs.
    doubts = (_doubt(titles[at] or f"#{at + 1}", cells) for at, cells in others.items())
    if (doubt := next(filter(None, doubts), None)) is None and len(fields) < 2:
        return None
    columns = {field: column(at) for field, at in fields.items()}
    return Listing(sheet, shape, columns, {field: titles[at] for field, at in fields.items()}, doubt)


def _bears_out(field: str, title: str, column: Column, options: ReadOptions) -> bool:
    """Whether the cells are what the title suggests, and the problem has a use for them."""
    texts = [bare(cell).casefold() for cell in filled(column.cells)]
    if field == "hours":
        return any(re.search(r"\d ?([ap]m)? ?([-–—]|to) ?\d|^24/7$|^never$", text) for text in texts)
    if field == "renewable" and "renew" not in key(title):
        return any(re.search("renew|consum", text) for text in texts)
    if field == "family" and options.setups and key(title) == "family":
        return not {bare(cell).casefold() for cell in options.setups.before.cells}.isdisjoint(texts)
    return field != "family" or options.setups is not None


def _doubt(title: str, cells: Sequence[Any]) -> str | None:
    """Remarks ask nothing, and nor does a count of 1 for every row."""
    stray, values = Stray.of(title, cells), set(map(bare, filled(cells)))
    cause = stray and machine_obstacle(stray)
    if not cause and (values <= {"1"} or are_remarks([title, *cells])):
        return None
    subject = f"its column {quoted(title)} was not understood" + f" ({cause})" * bool(cause)
    return f"{subject}; to read the rest of it, give {flag('ignore', pasted(title))}"
