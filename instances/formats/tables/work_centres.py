"""Work centres: names that each stand for several machines, and the operators that those share."""

import re
from collections.abc import Collection, Iterator, Sequence

import attrs
import numpy as np

from instances.errors import quoted
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.machine_cells import read_modes
from instances.formats.building.outside_work import only_outside
from instances.formats.messages import pasted
from instances.formats.options import OwnCalendar, ReadOptions, flag
from instances.formats.tables.contents import bare
from instances.formats.tables.listings import Listing
from instances.formats.values.column import CellError, Column, is_blank
from instances.formats.values.labels import label, plain_name, required_labels


@attrs.frozen
class Crew:
    """The operators of a centre. Each operation there takes one."""

    name: str
    size: int
    machines: list[str]


class WorkCentres:
    """A sheet gives a centre a number of machines, which are then called SAW1, SAW2 and so on; or it lists
    the machines, each with its centre."""

    def __init__(self, listings: Sequence[Listing], options: ReadOptions) -> None:
        self._options, self._crews = options, list[Crew]()
        self.sheets = [each for each in listings if each.has_centres]
        self.meaning: dict[str, list[str]] = {}
        """From the plain name of a centre or of a machine, to its machines."""
        for sheet in self.sheets:
            (self._count if "machines" in sheet.columns else self._group)(sheet)

    def _count(self, sheet: Listing) -> None:
        names = required_labels(sheet.columns["name"])
        rows = {row: name for row, name in enumerate(names) if not self._options.ignores(name)}
        counts, sizes = sheet.by_name("machines", rows, _whole), sheet.by_name("operators", rows, _crew_size)
        for row, centre in {row: name for row, name in rows.items() if names.index(name) == row}.items():
            count, joint = counts.get(centre, 1), "-" * centre[-1].isdecimal()
            machines = [f"{centre}{joint}{at + 1}" for at in range(count)] if count != 1 else [centre]
            for name in dict.fromkeys((centre, *machines)):
                if plain_name(name) in self.meaning:
                    raise sheet.columns["name"].error(row, f"makes a second machine or centre {quoted(name)}")
                self.meaning[plain_name(name)] = machines if name == centre else [name]
            if centre in sizes:
                self._crews.append(Crew(f"{centre} operators", sizes[centre], machines))

    def _group(self, sheet: Listing) -> None:
        machines = required_labels(sheet.columns["name"])
        for centre, machine in zip(sheet.columns["centre"].parse(label), machines, strict=True):
            for name in (machine, centre):
                if not (is_blank(name) or self._options.ignores(machine)):
                    members = self.meaning.setdefault(plain_name(name), [])
                    members += [machine] * (machine not in members)
        are_centres = [len(self.meaning.get(plain_name(each), ())) > 1 for each in machines]
        sheet.columns["name"].refuse(np.array(are_centres), "is also the name of several machines")

    def machines_of(self, name: str) -> list[str] | None:
        """None if the sheets lack the name. SAW2 may also be written as in "Saw-2" or "Saw 02"."""
        if (plain := plain_name(name)) in self.meaning:
            return self.meaning[plain]
        parts = re.fullmatch(r"(.+)[-_./#]0*(\d{1,4})", plain) or re.fullmatch(r"(.*\D)0*(\d{1,4})", plain)
        if parts and any("machines" in sheet.columns for sheet in self.sheets):
            return self.meaning.get(parts[1], [])[: int(parts[2])][int(parts[2]) - 1 :] or None
        return None

    def by_machine(self, listing: Listing) -> Listing:
        """The listing with a row for each machine of a centre that it names."""
        column = listing.columns["name"]
        rows, names = self._spread(column.parse(label))
        columns = {field: each.take(rows) for field, each in listing.columns.items()}
        return listing._replace(columns=columns | {"name": attrs.evolve(columns["name"], cells=names)})

    def _spread(self, names: Sequence[str], among: Collection[str] = ()) -> tuple[list[int], list[str]]:
        """The machines of these names, after the position of each one's name. Any other name stays."""
        rows, machines = list[int](), list[str]()
        for row, name in enumerate(names):
            machines += [each for each in self.machines_of(name) or () if each in (among or [each])] or [name]
            rows += [row] * (len(machines) - len(rows))
        return rows, machines

    def options_by_machine(self, options: ReadOptions, used: Collection[str]) -> ReadOptions:
        """What a flag or a set-up says of a centre holds for each of its machines that are in use."""

        def spread(calendars: tuple[OwnCalendar, ...]) -> tuple[OwnCalendar, ...]:
            rows, names = self._spread([each.name for each in calendars], used)
            return tuple(calendars[row]._replace(name=name) for row, name in zip(rows, names, strict=True))

        rows, names = self._spread(list(options.initial_family), used)
        given = list(options.initial_family.values())
        families = {name: given[row] for row, name in zip(rows, names, strict=True)}
        if setups := options.setups:
            rows, names = self._spread(setups.machine.parse(label), used)
            before, after, duration, machine = (column.take(rows) for column in setups[:4])
            machine = attrs.evolve(machine, cells=names)
            setups = setups._replace(before=before, after=after, duration=duration, machine=machine)
        hours_of, closed, overtime = map(spread, (options.hours_of, options.closed, options.overtime))
        options = attrs.evolve(options, hours_of=hours_of, closed=closed, overtime=overtime)
        return attrs.evolve(options, initial_family=families, setups=setups)

    def with_machines(self, draft: Draft) -> Draft:
        """The draft with a choice of machines in place of each centre."""
        modes, is_outside = read_modes(draft, None), only_outside(draft)
        choices: list[dict[str, None]] = [{} for _ in range(len(draft))]
        for at, (row, name) in enumerate(zip(modes.row.tolist(), modes.machine.parse(label), strict=True)):
            is_plain = not name or is_outside[row] or self._options.ignores(name)
            if not (machines := [name] if is_plain else self.machines_of(name)):
                raise modes.machine.error(
                    at,
                    f"has no machine on the sheet {quoted(self.sheets[0].sheet)}; to take it as one machine,"
                    f" give {flag('ignore', pasted(name))}",
                )
            choices[row] |= dict.fromkeys(machines)
        cells = [list(each) if len(each) > 1 else next(iter(each)) for each in choices]
        return draft.with_columns(machine=attrs.evolve(draft.columns["machine"], cells=cells))

    def crews(self, draft: Draft) -> Iterator[tuple[Resource, list[str]]]:
        """Those that are fewer than their machines, each with these. The draft names machines by now."""
        column = draft.columns["machine"]
        choices = [set(cell) if isinstance(cell, list) else {cell} for cell in column.cells]
        for crew in self._crews:
            needs = np.array([not each.isdisjoint(crew.machines) for each in choices])
            is_limit = crew.size < len(crew.machines) or crew.name in self._options.named_capacities
            if is_limit and needs.any():
                column.refuse(
                    needs & [not each.issubset(crew.machines) for each in choices],
                    f"needs {crew.name} on only some machines; give each centre a row, with the same step",
                )
                yield Resource(crew.name, crew.size, Column(needs.astype(int), column.place)), crew.machines


def _whole(cell: object) -> int:
    if not re.fullmatch(r"\d{1,4}", bare(cell)):
        raise CellError("is no whole number from 0 to 9,999")
    return int(bare(cell))


def _crew_size(cell: object) -> int:
    if not (size := _whole(cell)):
        raise CellError("operators could run no machine; leave the cell empty if the machines need none")
    return size
