"""What a caller can choose about reading. Each field is a keyword in Python and a flag of the commands."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from typing import Any, NamedTuple, TypeGuard
from zoneinfo import ZoneInfo

import attrs
from attrs.converters import optional

from instances.errors import InputError, as_name, errors_in, quoted, text_of
from instances.formats.messages import ELAPSED, pasted, typable
from instances.formats.registry import FORMATS
from instances.formats.values.column import CellError, Column, is_many
from instances.formats.values.dates import is_elapsed, read_shifts, time_of_day, unit_seconds
from instances.model.hours import DAY, Hours, Shift
from instances.model.levels import FACTOR, expression_of, levels_in

LAYOUTS = ("route", "choice")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = (".", ",")
EVERY_MACHINE = "*"
NEVER_OPEN = "never"

Capacity = int | tuple[int, ...] | dict[str, int]


class SetupTable(NamedTuple):
    """A row for each set-up."""

    before: Column
    after: Column
    duration: Column
    machine: Column
    """Blank where a row holds on all machines."""
    point_is_usual: bool = True
    may_have_spare_families: bool = False
    """Programs that write JSON list all pairs of their families, whether or not a task has each."""
    is_typed: bool = False
    """Whether it comes from a table, where a job of no duration often stands for a machine's first state."""


class OwnCalendar(NamedTuple):
    """What one flag, row or object says of when a machine or a resource works. Those of one name add up."""

    name: str
    """Identical machines count from 1, and a lone capacity is R1. EVERY_MACHINE is all that is renewable."""
    place: str
    """Where it stands, for messages."""
    shifts: tuple[Shift, ...] | None = None
    """As `own_shifts` reads them. None keeps the plant's hours."""
    closed: tuple[tuple[Any, Any], ...] = ()
    """Cells (from, until) as the user gave them. A blank one is from the start, or for good."""
    noun: str | None = None
    """Either "machine" or "resource", where the input tells which."""
    is_overtime: bool = False
    """Whether `closed` has times in which it works outside its hours instead."""


def flag(option: str, value: str) -> str:
    """How a message tells the user to set an option."""
    return f"--{option.replace('_', '-')} {value} ({option}= in Python)"


def without(*names: object) -> str:
    """How a message tells the user to leave out columns, sheets or keys."""
    flags = flag("ignore", " --ignore ".join(map(pasted, names)))
    return f"to solve without {'them' if names[1:] else 'it'}, give {flags}"


def several(value: object) -> tuple[Any, ...]:
    return () if value is None else tuple(value if is_many(value) else [value])


def _names(value: object) -> tuple[str, ...]:
    return tuple(map(as_name, several(value)))


def _shifts(value: object) -> tuple[Shift, ...]:
    texts = [""] if isinstance(value, list) and not value else several(value)
    return tuple(
        shift
        for text in texts
        for shift in ([text] if isinstance(text, Shift) else read_shifts(as_name(text)))
    )


def own_shifts(value: object) -> tuple[Shift, ...]:
    """The hours of one machine or resource, which may have none."""
    return () if isinstance(value, str) and value.strip().lower() == NEVER_OPEN else _shifts(value)


def closed_pairs(value: object) -> tuple[tuple[Any, Any], ...]:
    """From one closed time or a list of them. Each is a pair, or a text such as "480..600"."""
    items = several(value)
    is_one_pair = len(items) == 2 and not any(is_many(each) or ".." in text_of(each) for each in items)
    return tuple(map(_closed_pair, [items] if is_one_pair else items))


def _closed_pair(value: Any) -> tuple[Any, Any]:
    ends = re.split(r"\.\.+", value) if isinstance(value, str) else several(value)
    if isinstance(value, Mapping):
        ends = (value.get("from"), value.get("until")) if value and value.keys() <= {"from", "until"} else ()
    if len(ends) != 2 or isinstance(value, set | frozenset) or any(map(is_many, ends)):
        raise InputError(f"a closed time is a pair of times, or FROM..UNTIL, not {quoted(value)}")
    return ends[0], ends[1]


def _by_name(value: object, form: str) -> Iterator[tuple[str, Any]]:
    """From mappings, and from texts of this form."""
    for each in listed_flags(value):
        if isinstance(each, Mapping):
            yield from ((as_name(name), given) for name, given in each.items() if given is not None)
        elif isinstance(each, str) and "=" in each:
            name, _, given = each.rpartition("=")
            yield name.strip(), given.strip()
        else:
            raise InputError(f"expected {form}, not {quoted(each)}")


def listed_flags(value: object) -> tuple[Any, ...]:
    """The values of a flag that may be repeated. A mapping is one of them."""
    return (value,) if isinstance(value, Mapping) else several(value)


def _are_read(value: object) -> TypeGuard[tuple[OwnCalendar, ...]]:
    return isinstance(value, tuple) and all(isinstance(each, OwnCalendar) for each in value)


def _hours_of(value: object) -> tuple[OwnCalendar, ...]:
    if _are_read(value):
        return value
    pairs = _by_name(value, "NAME=SHIFTS, as in 'Saw=Mon-Fri 06:00-22:00'")
    return tuple(OwnCalendar(name, "--hours-of", shifts=own_shifts(hours)) for name, hours in pairs)


def _closed(value: object) -> tuple[OwnCalendar, ...]:
    if _are_read(value):
        return value
    pairs = _by_name(value, "NAME=FROM..UNTIL, as in Saw=480..600")
    return tuple(OwnCalendar(name, "--closed", closed=closed_pairs(times)) for name, times in pairs)


def _overtime(value: object) -> tuple[OwnCalendar, ...]:
    return tuple(each._replace(place="--overtime", is_overtime=True) for each in _closed(value))


def _due_time(value: object) -> timedelta:
    with errors_in("the due time"):
        return timedelta(seconds=time_of_day(value))


def _zone_name(value: object) -> str:
    try:
        return ZoneInfo(as_name(value)).key
    except (KeyError, ValueError, OSError):
        raise InputError(f"there is no time zone {quoted(value)}; write it as in Europe/Berlin") from None


def _format(value: object) -> str:
    name = as_name(value).lower()
    return next((each for each in FORMATS if name in FORMATS[each].synonyms), name)


def _switch(value: Any) -> bool:
    if text_of(value) not in ("True", "False", "1", "0", "None"):
        raise InputError(f"expected True or False, not {quoted(value)}")
    return text_of(value) in ("True", "1")


def _count(value: Any, what: str = "a capacity", least: int = 0) -> int:
    whole = re.fullmatch(r"(\d{1,30})(\.0*)?", text_of(value).strip())
    if not whole or int(whole[1]) < least:
        raise InputError(f"{what} must be a whole number from {least} up, not {quoted(value)}")
    return int(whole[1])


def _machines(value: Any) -> int:
    return _count(value, "the number of machines", least=1)


def _capacity(value: Any) -> Capacity:
    if isinstance(value, str) and "=" in value:
        value = assignments(value.split(","))
    elif isinstance(value, str) and "," in value:
        value = value.split(",")
    if isinstance(value, Mapping):
        return {as_name(resource): _count(amount) for resource, amount in value.items()}
    if is_many(value):
        return tuple(map(_count, value))
    return _count(value)


def assignments(value: Mapping[str, str] | Iterable[str] | None) -> dict[str, str]:
    if value is None or isinstance(value, Mapping):
        return {as_name(name): "" if each is None else as_name(each) for name, each in (value or {}).items()}
    pairs = [text_of(pair).partition("=") for pair in (value if is_many(value) else [value])]
    for name, equals, _ in pairs:
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {quoted(name)}")
    return {name.strip(): setting.strip() for name, _, setting in pairs}


def _pairs(value: Any) -> dict[str, str]:
    """From a mapping, or from text such as "1=5,2=2"."""
    return assignments(value.split(",") if isinstance(value, str) else value)


def _scale(value: Any) -> dict[str, str]:
    with errors_in("the priorities"):
        scale = _pairs(value)
        for weight in scale.values():
            if not FACTOR.fullmatch(weight):
                raise InputError(f"a weight is a number from 0 up, such as 2 or 0.5, not {quoted(weight)}")
    return scale


def _initial_families(value: Any) -> dict[str, str]:
    is_one = value is not None and not is_many(value) and "=" not in text_of(value)
    return {EVERY_MACHINE: as_name(value)} if is_one else _pairs(value)


def _expression(value: object) -> str:
    return expression_of(levels_in(value))


def one_spelling(minimize: Any, minimise: Any) -> Any:
    """The value of a keyword that has both spellings."""
    if minimize is not None and minimise is not None:
        raise InputError("give minimize or minimise, not both")
    return minimise if minimize is None else minimize


@attrs.frozen(kw_only=True)
class ReadOptions:
    """None leaves a choice to the file. The text of a flag is accepted as it was typed."""

    format: str | None = attrs.field(default=None, converter=optional(_format))
    instance: str | None = attrs.field(default=None, converter=optional(as_name))
    """Take only the instance of this name."""
    machines: int | None = attrs.field(default=None, converter=optional(_machines))
    capacity: Capacity | None = attrs.field(default=None, converter=optional(_capacity))
    """Named resources take one each, in order ("4,2") or by name ("crew=4,crane=2")."""
    no_idle: bool = attrs.field(default=False, converter=_switch)
    no_wait: bool = attrs.field(default=False, converter=_switch)
    open_shop: bool = attrs.field(default=False, converter=_switch)
    permutation: bool = attrs.field(default=False, converter=_switch)
    """In a flow shop, all machines take the jobs in one order."""
    no_pauses: bool = attrs.field(default=False, converter=_switch)
    """Every task must fit into one open stretch."""
    nonrenewable: tuple[str, ...] = attrs.field(default=None, converter=_names)
    """The resources of which only the total is limited."""
    setups: SetupTable | None = None
    """They replace a file's own. `read_options` makes the table from a path or from Python values."""
    initial_family: dict[str, str] = attrs.field(default=None, converter=_initial_families)
    """What machines are set up for at time 0: one family for all, or as in "Saw=steel,Mill=brass"."""
    minimize: str | None = attrs.field(default=None, converter=optional(_expression))
    """It replaces a file's own objective."""
    priority: dict[str, str] = attrs.field(default=None, converter=_scale)
    """The weight of each priority, as in "1=5,2=2,3=1"."""
    sizing: bool = False
    """The caller seeks the least capacity, so the file needs none: take the largest demand."""
    column: dict[str, str] = attrs.field(default=None, converter=assignments)
    """From a field to the title of its column ("duration=Hours"); an empty title means no column."""
    ignore: tuple[str, ...] = attrs.field(default=None, converter=_names)
    """Columns, sheets, JSON keys and families of set-ups that play no part, though they seem to."""
    layout: str | None = attrs.field(default=None, converter=optional(as_name))
    """What a column of durations for each machine means."""
    sheet: str | None = attrs.field(default=None, converter=optional(as_name))
    encoding: str | None = attrs.field(default=None, converter=optional(as_name))
    decimal_mark: str | None = attrs.field(default=None, converter=optional(as_name))
    date_order: str | None = attrs.field(default=None, converter=optional(as_name))
    duration_unit: str | None = attrs.field(default=None, converter=optional(as_name))
    """The unit of plain numbers that stand beside dates, clock times or other units."""
    origin: str | date | time | timedelta | None = None
    """With dates or clock times: when work may begin."""
    hours: tuple[Shift, ...] = attrs.field(default=None, converter=_shifts)
    """From one text or several, as in "Mon-Fri 08:00-12:00,13:00-17:00"."""
    holiday: tuple[Any, ...] = attrs.field(default=None, converter=several)
    due_time: timedelta | None = attrs.field(default=None, converter=optional(_due_time))
    """The time of a due date or deadline that has none."""
    time_zone: str | None = attrs.field(default=None, converter=optional(_zone_name))
    hours_of: tuple[OwnCalendar, ...] = attrs.field(default=None, converter=_hours_of)
    """As in "Saw=Mon-Fri 06:00-22:00", or a mapping. They replace the plant's hours, and a file's own."""
    closed: tuple[OwnCalendar, ...] = attrs.field(default=None, converter=_closed)
    """As in "Saw=480..600", or a mapping from names to lists of pairs. They add to a file's own."""
    overtime: tuple[OwnCalendar, ...] = attrs.field(default=None, converter=_overtime)
    """In the form of `closed`: when a machine or a resource works outside its hours."""
    calendars: tuple[OwnCalendar, ...] = ()
    """A file's own, which its reader puts here. They have no flag."""

    @property
    def own_calendars(self) -> tuple[OwnCalendar, ...]:
        return self.calendars + self.hours_of + self.closed + self.overtime

    def seconds_in(self, unit: str | None) -> int | None:
        """None if there is no such unit. With working hours, days and weeks are working ones."""
        seconds = unit_seconds(unit or "")
        if is_elapsed(unit or "") and (self.hours or self.holiday):
            raise CellError(ELAPSED)
        if not self.hours or seconds not in (DAY, 7 * DAY):
            return seconds
        return Hours(self.hours).day if seconds == DAY else Hours(self.hours).week

    @property
    def named_capacities(self) -> dict[str, int]:
        return self.capacity if isinstance(self.capacity, dict) else {}

    @property
    def sets_resource(self) -> bool:
        return self.machines is not None or self.capacity is not None or self.sizing

    def ignores(self, title: str) -> bool:
        """Whether `ignore` has the title, in any letter case and spacing, or as a message suggested it."""
        words = (each.casefold().split() for each in self.ignore)
        return bool(self.ignore) and (title.casefold().split() in words or typable(title) in self.ignore)

    def __attrs_post_init__(self) -> None:
        for what, choice, choices in (
            ("format", self.format, FORMATS),
            ("layout", self.layout, LAYOUTS),
            ("decimal mark", self.decimal_mark, DECIMAL_MARKS),
            ("date order", self.date_order, DATE_ORDERS),
        ):
            if choice is not None and choice not in choices:
                raise InputError(f"there is no {what} {quoted(choice)}; choose from {' '.join(choices)}")
        if self.duration_unit is not None and unit_seconds(self.duration_unit) is None:
            raise InputError(f"there is no unit {quoted(self.duration_unit)}; choose from s min h d w")
        if self.machines is not None and isinstance(self.capacity, int):
            raise InputError("give the number of machines or a capacity, not both")
