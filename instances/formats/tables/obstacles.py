"""Columns that plainly matter, and that no field can take."""

import re

from instances.errors import text_of
from instances.formats.messages import pasted
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import Kind, bare, switch_in
from instances.formats.tables.header import Header
from instances.formats.tables.hints import WAITS
from instances.formats.tables.suspicions import Stray
from instances.formats.tables.titles import RESOURCE_NAMES, pattern_of
from instances.formats.values.column import is_many
from instances.formats.values.labels import key

_NO_BATCHES = "machines that work on batches of jobs are not supported"
_LISTED_FIELDS = ("predecessors", "successors", "resources", "machine")
_STOCK = r"(initial|opening|min|max)?(stock|inventory)(level|change|used|qty)?|onhand|consumes|produces"
_BATCHES = (
    r"(max|maximum)batch(size)?|batch(capacity|limit|ing|machine|able)|(oven|furnace|kiln)(capacity|load)"
)
_OPTIONAL = r"(is)?optional(op|operation|step|task)?|(can|may)skip|skippable"
_BLOCKING = r"(is)?blocking|blocksmachine|nobuffer"
_BUFFERS = r"(input|output)?buffer(size|capacity|places|slots)"


def obstacle(stray: Stray, header: Header, options: ReadOptions, has_steps: bool) -> str | None:
    """Why the column matters though no field can take it, if that is so.

    `has_steps` says that a job may have several rows.
    """
    hints, fields, title = stray.hints, header.fields, key(stray.title)
    texts, series = {text_of(cell).strip().lower() for cell in stray.cells}, _series(stray.title)
    siblings = {field for field, at in fields.items() if series and _series(header.titles[at]) == series}
    is_list, are_counts = is_many(stray.cells[0]), stray.kind is Kind.NUMBER and texts != {"1"}
    has_amounts = stray.kind in (Kind.NUMBER, Kind.LENGTH) or is_list or stray.cells[0] is True
    has_outline = fields.keys() & {"level", "wbs"} or "level" in options.column
    causes = {
        "a column of durations for each machine needs --layout in place of --column": (
            "duration" in siblings and "#" in pattern_of(stray.title)
        ),
        **{f"the {field} must stand in one column": field in siblings for field in _LISTED_FIELDS},
        f"--column {pasted(f'setup={stray.title}')} adds it to the durations, and set-ups that depend on the"
        " order go in a table given with --setups": has_amounts and hints.is_setup,
        "the type and the lag of a link go with the predecessor, as in 3SS+2d": (
            header.is_project and ((has_amounts and hints.is_wait) or stray.holds_link_types)
        ),
        WAITS: has_amounts and hints.is_wait and (has_steps or is_list),
        "an alternative machine goes in the machine's cell, or in a row with the same job and step": (
            hints.is_choice and (hints.is_resource or hints.is_timely)
        ),
        "each operation's machine must stand beside its duration": hints.is_route and bool(options.layout),
        "a release limits the start, and a deadline the end": hints.is_shifted,
        "the number of machines or the capacity goes in a flag": (
            title in ("m", "machines", "capacity")
            and are_counts
            and len(texts) == 1
            and not options.sets_resource
        ),
        "a share of a resource is written as in Crew[200%]": (
            title == "units" and are_counts and "resources" in fields
        ),
        "each resource needs a column of demands": (
            title in RESOURCE_NAMES and len(texts) > 1 and "demand" in fields and stray.kind is Kind.TEXT
        ),
        "working hours go in --hours, and those of one machine or resource in --hours-of or on their sheet": (
            hints.is_calendar and stray.kind is Kind.TEXT and len(texts) > 1
        ),
        f"it may say how much each job counts, which needs --column {pasted(f'weight={stray.title}')}": (
            hints.is_weight and stray.kind is Kind.NUMBER and len(texts) > 1
        ),
        "the modes of a task need a row each, under one id or name": (
            title in ("mode", "modes") and header.is_project and len(texts) > 1
        ),
        "summary rows need an outline level or a WBS": (
            header.is_project
            and not has_outline
            and (title in ("parent", "parentid") or (title == "summary" and "yes" in texts))
        ),
    }
    return _unsupported(stray, has_steps) or next(
        (cause for cause, applies in causes.items() if applies), None
    )


def machine_obstacle(stray: Stray) -> str | None:
    """Why a column on a sheet of machines or resources matters though it cannot be read, if that is known."""
    values = set(map(bare, stray.cells))
    if "batch" in key(stray.title) and stray.kind is Kind.NUMBER and values != {"1"}:
        return _NO_BATCHES
    if stray.hints.is_calendar and len(values) > 1:
        return "hours are written as in Mon-Fri 06:00-14:00"
    return _unsupported(stray, has_steps=True)


def _unsupported(stray: Stray, has_steps: bool) -> str | None:
    """What the column asks for that no problem can hold, if anything. One amount of stock for all rows, or a
    batch that is just a lot's name or size, asks nothing."""
    title, answers = key(stray.title), set(map(switch_in, stray.sample))
    are_numbers = stray.kind is Kind.NUMBER and set(map(bare, stray.cells)) != {"1"}
    differs = len(set(map(bare, stray.sample))) > 1
    says_yes, says_no = True in answers and not are_numbers, False in answers and not are_numbers
    causes = {
        "stock is not supported: a resource is renewable, or has one total": (
            re.fullmatch(_STOCK, title) and are_numbers and differs
        ),
        _NO_BATCHES: re.fullmatch(_BATCHES, title)
        and (are_numbers or (says_yes and stray.kind is Kind.TEXT)),
        "optional operations are not supported: every row is scheduled": (
            (re.fullmatch(_OPTIONAL, title) and says_yes) or (title == "mandatory" and says_no)
        ),
        "blocking and limited buffers are not supported: a job leaves its machine when it ends": (
            (re.fullmatch(_BLOCKING, title) and says_yes and has_steps)
            or (re.fullmatch(_BUFFERS, title) and stray.kind is Kind.NUMBER)
        ),
    }
    return next((cause for cause, applies in causes.items() if applies), None)


def _series(title: str) -> str:
    """A title without its number, as "Predecessor 2" is "predecessor"; empty for a bare number."""
    return pattern_of(title).replace("#", "").strip()
