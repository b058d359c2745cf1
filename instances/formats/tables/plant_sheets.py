"""What the sheets of machines, resources, shifts, downtime and overtime add to a table of jobs."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from instances.errors import InputError, quoted
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import Labels, number_machines, read_modes
from instances.formats.building.outside_work import only_outside
from instances.formats.messages import Note, listed, pasted
from instances.formats.options import EVERY_MACHINE, OwnCalendar, ReadOptions, flag, without
from instances.formats.tables.contents import bare, switch_in
from instances.formats.tables.listings import DOWNTIME, MACHINES, RESOURCES, SHIFTS, Listing
from instances.formats.tables.shift_names import ShiftNames
from instances.formats.tables.work_centres import WorkCentres
from instances.formats.values.column import CellError, is_blank
from instances.formats.values.labels import as_number, key, label, plain_name, required_labels
from instances.model.hours import ROUND_THE_CLOCK
from instances.model.records import Reading

_ALL = ("all", "*", "allmachines", "plant", "alle")


class Names(NamedTuple):
    """Those of a problem, by their plain forms."""

    machines: dict[str, str]
    resources: dict[str, str]

    def seen_from(self, listing: Listing) -> dict[str, str]:
        """What the names on a sheet may mean. Its own kind goes first."""
        if listing.shape is RESOURCES:
            return self.machines | self.resources
        everything = dict.fromkeys(_ALL if listing.shape is DOWNTIME else (), EVERY_MACHINE)
        return everything | self.resources | self.machines


class PlantSheets:
    """A sheet may list machines or resources that no job uses, unless one of those could be a slip for a name
    that it lacks. A sheet of resources is left out if the jobs use none of them."""

    def __init__(self, listings: Sequence[Listing], options: ReadOptions, note: Note) -> None:
        listings = [each for each in listings if each.doubt is None]
        self._centres = WorkCentres(listings, options)
        self._shifts = [each for each in listings if each.shape is SHIFTS]
        self._options, self._note = options, note
        self._listings = [self._centres.by_machine(each) for each in listings if each.shape is not SHIFTS]
        self.read: list[str] = []
        """The sheets that have had a part in the problem."""
        self.assumes_hours = False

    def __bool__(self) -> bool:
        return bool(self._listings)

    @property
    def has_calendars(self) -> bool:
        return any(each.columns.keys() & {"hours", "from"} for each in self._listings)

    @property
    def has_centres(self) -> bool:
        return bool(self._centres.sheets)

    @property
    def centre_names(self) -> list[str]:
        """The problem knows only their machines."""
        columns = (each.columns.get("centre", each.columns["name"]) for each in self._centres.sheets)
        return [name for column in columns for name in column.parse(label) if name]

    def resource_names(self) -> list[str]:
        """Those with a capacity."""
        listings = [each for each in self._listings if "capacity" in each.columns]
        return [name for each in listings for name in each.columns["name"].parse(label) if name]

    def machine_labels(self) -> Labels | None:
        """For jobs that name no machine, and may take any of these."""
        listings = [each for each in self._listings if each.shape is MACHINES]
        names = dict.fromkeys(name for each in listings for name in required_labels(each.columns["name"]))
        is_wanted = self._options.machines in (None, len(names))
        return tuple(map(as_number, names)) if names and is_wanted else None

    def added_to_shop(self, draft: Draft, resources: list[Resource]) -> tuple[Draft, list[Resource]]:
        """As `added_to`, with the machines and the operators of work centres."""
        if not (self.has_centres and len(draft)):
            return self.added_to(draft, resources, _machines_in(draft) if self else ())
        for name in (each.name for each in resources if self._centres.machines_of(each.name)):
            raise InputError(f"{quoted(name)} is both a resource and a work centre or machine; rename one")
        draft = self._centres.with_machines(draft)
        machines, crews = _machines_in(draft), list(self._centres.crews(draft))
        options = self._centres.options_by_machine(draft.options, set(map(str, machines)))
        resources = [*resources, *(crew for crew, _ in crews)]
        draft, resources = self._added_to(attrs.evolve(draft, options=options), resources, machines)
        hours = [each for crew, own in crews for each in _hours_with(crew.name, own, draft.options)]
        options = attrs.evolve(draft.options, calendars=(*draft.options.calendars, *hours))
        return attrs.evolve(draft, options=options), resources

    def added_to(
        self, draft: Draft, resources: list[Resource], machines: Sequence[object]
    ) -> tuple[Draft, list[Resource]]:
        """The draft with the calendars and initial families, and the resources with their capacities."""
        if not (self and len(draft)):
            return draft, resources
        for sheet in (each.sheet for each in self._centres.sheets):
            raise InputError(
                f"the sheet {quoted(sheet)} gives work centres, which need a shop, with a column of machines;"
                f" {without(sheet)}"
            )
        return self._added_to(draft, resources, machines)

    def _added_to(
        self, draft: Draft, resources: list[Resource], machines: Sequence[object]
    ) -> tuple[Draft, list[Resource]]:
        names = Names(_by_plain_name(machines), _by_plain_name([each.name for each in resources]))
        calendars, families, titles = list[OwnCalendar](), dict[str, str](), dict[str, str]()
        shifts = ShiftNames(
            self._listings + self._shifts, draft.options, names.machines | names.resources, self._note
        )
        for listing in self._listings:
            if not (rows := self._rows_in_use(listing, names)):
                continue
            calendars += _calendars(listing, rows, names, shifts)
            families |= listing.by_name("family", rows, label)
            resources = _with_capacities(listing, rows, resources)
            titles |= {
                f"{field} on {quoted(listing.sheet)}": title for field, title in listing.titles.items()
            }
            self._note_read(listing)
        self.assumes_hours = shifts.has_assumed
        for listing in shifts.read.values():
            self._note_read(listing)
        options, reading = shifts.options, draft.reading or Reading()
        options = attrs.evolve(
            options,
            calendars=(*options.calendars, *calendars),
            initial_family=options.initial_family or families,
        )
        reading = attrs.evolve(reading, columns={**reading.columns, **titles})
        return attrs.evolve(draft, options=options, reading=reading), resources

    def _rows_in_use(self, listing: Listing, names: Names) -> dict[int, str]:
        """From a row to the machine or resource that it speaks of, as the problem spells it."""
        column, known = listing.columns["name"], names.seen_from(listing)
        is_idle = known.keys().isdisjoint(map(plain_name, column.parse(label)))
        if is_idle and not (listing.shape is DOWNTIME or (listing.shape is MACHINES and names.machines)):
            return {}
        rows = {
            row: name for row, name in enumerate(required_labels(column)) if not self._options.ignores(name)
        }
        self._refuse_slips(
            listing, {row: rows[row] for row in rows if plain_name(rows[row]) not in known}, names
        )
        return {row: known[plain_name(name)] for row, name in rows.items() if plain_name(name) in known}

    def _refuse_slips(self, listing: Listing, spare: dict[int, str], names: Names) -> None:
        """`spare` are the rows whose names the problem lacks."""
        standing = self._standing_names()
        if listing.shape is DOWNTIME:
            meant = [*names.machines.values(), *names.resources.values()]
            slips = [row for row, name in spare.items() if plain_name(name) not in standing]
        else:
            own = names.resources if listing.shape is RESOURCES or not names.machines else names.machines
            settled = standing | set(map(plain_name, self._options.named_capacities))
            settled |= set(map(plain_name, self._options.ignore if self.has_centres else ()))
            meant = [name for plain, name in own.items() if plain not in settled]
            slips = list(spare) if meant else []
        for row in slips:
            raise listing.columns["name"].error(
                row,
                f"is no {listing.shape.noun} of the jobs, which have {listed(meant) or 'none with a name'};"
                f" to pass over its row, give {flag('ignore', pasted(spare[row]))}",
            )

    def _standing_names(self) -> set[str]:
        """The plain names on the sheets of machines and of resources."""
        columns = (each.columns["name"] for each in self._listings if each.shape is not DOWNTIME)
        return {plain_name(name) for column in columns for name in column.parse(label)}

    def _note_read(self, listing: Listing) -> None:
        what = "closed times" if listing.shape is DOWNTIME else f"{listing.shape.noun}s"
        what = "overtime" if listing.is_overtime else what
        self._note(f"the sheet {quoted(listing.sheet)} gives the {what}; {without(listing.sheet)}")
        self.read.append(listing.sheet)


def _machines_in(draft: Draft) -> Labels:
    """Those that the rows of a shop name for work in the plant."""
    modes = read_modes(draft, None)
    cells = enumerate(zip(modes.machine.cells, only_outside(draft)[modes.row], strict=True))
    named = [at for at, (cell, is_away) in cells if label(cell) and not is_away]
    return number_machines(modes.machine.take(named))[1]


def _hours_with(name: str, machines: list[str], options: ReadOptions) -> list[OwnCalendar]:
    """For a resource that is there whenever one of these machines is."""

    def given(calendars: Sequence[OwnCalendar], machine: str) -> list[OwnCalendar]:
        names = (plain_name(machine), EVERY_MACHINE)
        return [each for each in calendars if each.shifts is not None and plain_name(each.name) in names]

    own = [given(options.hours_of, each) or given(options.calendars, each) for each in machines]
    plant = [OwnCalendar(name, "--hours", options.hours or ROUND_THE_CLOCK)] * (any(own) and not all(own))
    names = set(map(plain_name, machines))
    overtime = [each for each in options.own_calendars if each.is_overtime and plain_name(each.name) in names]
    return plant + [each._replace(name=name, noun="resource") for some in (*own, overtime) for each in some]


def _by_plain_name(names: Sequence[object]) -> dict[str, str]:
    return {plain_name(name): str(name) for name in names}


def _calendars(listing: Listing, rows: dict[int, str], names: Names, shifts: ShiftNames) -> list[OwnCalendar]:
    """A machine whose rows only name the plant's hours has none of its own."""
    columns, calendars = listing.columns, []
    replaced = {plain_name(each.name) for each in shifts.options.hours_of}
    for row, name in rows.items():
        place = listing.place(row)
        is_both = plain_name(name) in names.machines.keys() & names.resources.keys()
        noun = listing.shape.noun if is_both and listing.shape is not DOWNTIME else None
        if listing.shape is DOWNTIME:
            times = (_closed_time(listing, row),)
            calendars.append(OwnCalendar(name, place, closed=times, is_overtime=listing.is_overtime))
        elif listing.cell("hours", row, bare) and plain_name(name) not in replaced:
            calendars.append(OwnCalendar(name, place, shifts.in_cell(columns["hours"], row), noun=noun))
    unusual = {each.name for each in calendars if not each.shifts or each.shifts != shifts.options.hours}
    return [each for each in calendars if each.name in unusual]


def _closed_time(listing: Listing, row: int) -> tuple[object, object]:
    begin, until = listing.columns["from"], listing.columns["until"]
    if begin.cells[row] == until.cells[row]:
        verb = "opens" if listing.is_overtime else "closes"
        cause = (
            "is missing"
            if is_blank(until.cells[row])
            else f"{verb} nothing; a whole day ends when the next begins"
        )
        raise until.error(row, cause)
    return begin.cells[row], until.cells[row]


def _with_capacities(listing: Listing, rows: dict[int, str], resources: list[Resource]) -> list[Resource]:
    """A machine of a shop may stand among the resources, with a capacity of 1."""
    by_name = {each.name: each for each in resources}
    capacities = listing.by_name("capacity", rows, _capacity)
    for row, name in rows.items():
        if (capacity := capacities.get(name)) is not None:
            if name in by_name:
                by_name[name] = by_name[name]._replace(capacity=capacity)
            elif capacity != 1:
                cause = f"is no capacity for the machine {quoted(name)}; list several as in Saw1|Saw2"
                raise listing.columns["capacity"].error(row, cause)
        is_spent = listing.cell("renewable", row, _is_renewable) is False
        if name in by_name and (is_spent or listing.cell("nonrenewable", row, _is_yes)):
            by_name[name] = by_name[name]._replace(is_renewable=False)
    return [by_name[each.name] for each in resources]


def _capacity(cell: object) -> int:
    """Microsoft Project writes three as 300%."""
    if not (match := re.fullmatch(r"(\d{1,18})|(\d{1,9})00 ?%", bare(cell))):
        raise CellError("is no capacity, which is a whole number from 0 up")
    return int(match[1] or match[2])


def _is_renewable(cell: object) -> bool:
    if re.fullmatch(r"(non|not)renewable|consum(able|ed)", key(cell)):
        return False
    return key(cell) == "renewable" or _is_yes(cell)


def _is_yes(cell: object) -> bool:
    if (answer := switch_in(cell)) is None:
        raise CellError("is neither yes nor no")
    return answer
