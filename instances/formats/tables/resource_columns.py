"""The resources that a table's rows need: from columns of amounts, and from cells that name them."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from instances.errors import text_of
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.options import ReadOptions
from instances.formats.tables.contents import filled
from instances.formats.tables.hints import Hints
from instances.formats.tables.table import Table
from instances.formats.values.column import CellError, Column, is_blank
from instances.formats.values.labels import key, label, plain_name
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_demand_count

_DEMAND = r"""["']?([^\W\d][^:=,;|"']*+)["']? ?[:=] ?(\d++)"""
_SHARE = r"(?!\d+ )([^\[\]]+?) ?(?:\[(\d{1,9}) ?%\]|(\[[\d.,]+ [^\W\d].*\]))?"
_COUNTED = (
    r"(?P<name>.{1,200}?) ?(?:(?<= )[x×*]|×|[:=]|\() ?(?P<count>\d{1,6})\)?",
    r"(?P<count>\d{1,6})(?: ?[x×*])? (?P<name>.+)",
)
"""As in "Welder x2", "Welder (2)" and "2 x Welder"."""
_CHOICE = (
    "is a choice between resources; give each a mode of its own, or make them one resource with a capacity."
    " If the task needs them all, part them with commas"
)


class ResourceColumns(NamedTuple):
    """The positions of the columns that hold no field, and speak of a resource that has a capacity."""

    of_amounts: list[int]
    of_names: list[int]
    known: list[str]
    """The resources that have a capacity, from the caller or from a sheet."""
    are_in_fields: bool
    """Whether the columns that hold fields name some of those too."""

    @property
    def positions(self) -> list[int]:
        return self.of_amounts + self.of_names


def resource_columns(table: Table, options: ReadOptions, listed: Collection[str]) -> ResourceColumns:
    """`listed` are the resources on a workbook's other sheets."""
    header, known = table.header, [*listed, *options.named_capacities]
    keys, titles = (
        set(map(key, known)),
        {at: header.titles[at] for at in header.others() if header.titles[at]},
    )
    of_amounts = [at for at, title in titles.items() if at in table.capacities or key(title) in keys]

    def named_in(position: int) -> set[str]:
        return keys & {key(name) for cell in table.filled(position) for name in resources_named(cell, keys)}

    fields = ("resources", "demand", *["machine"] * header.is_project) if keys else ()
    in_fields = {
        name for field in fields if field in header.fields for name in named_in(header.fields[field])
    }
    spoken_for = in_fields | {key(titles[at]) for at in of_amounts}
    naming = [at for at, title in titles.items() if keys and Hints(title).may_name_resources]
    of_names = [at for at in naming if named_in(at) - spoken_for]
    return ResourceColumns([at for at in of_amounts if at not in of_names], of_names, known, bool(in_fields))


def read_resources(
    table: Table, draft: Draft, columns: ResourceColumns, machines: Sequence[Resource] = ()
) -> list[Resource]:
    """Those of the `demand` column, of the columns of amounts, a project's `machines`, and the named ones."""
    header, spellings = table.header, {key(name): name for name in columns.known}

    def resource(position: int, usual_demand: int = 0) -> Resource:
        title, cell = header.titles[position], table.capacities.get(position)
        capacity = None if cell is None else int(read_counts(cell, draft.notation)[0])
        return Resource(title, capacity, table.column(position), usual_demand)

    resources, naming = [], list(map(table.column, columns.of_names))
    if "demand" in draft.columns:
        usual = int(header.is_project or "machine" not in header.fields)
        resources = _by_name(draft.columns["demand"]) or [resource(header.fields["demand"], usual)]
    resources += [*map(resource, columns.of_amounts), *machines]
    if (listing := draft.columns.get("resources")) is not None and (by_name := _by_name(listing)):
        resources, listing = resources + by_name, None
    for column in naming if header.is_project or listing is None else [listing, *naming]:
        column.refuse(
            np.array([bool(re.search(r"\|| or ", text_of(cell))) for cell in column.cells]), _CHOICE
        )
    resources += _named(listing, naming, spellings.keys())
    if len({key(each.name) for each in resources}) < len(resources):
        return resources
    return [each._replace(name=spellings.get(key(each.name), each.name)) for each in resources]


def _by_name(column: Column) -> list[Resource]:
    """From cells such as "R1: 3, R2: 1". None of them, if the cells are of another form."""
    texts = ["" if is_blank(cell) else text_of(cell).strip("{} ") for cell in column.cells]
    if not any(texts) or not all(re.fullmatch(f"(?:{_DEMAND}[,;|]? *)*+", text) for text in texts):
        return []
    pairs = [re.findall(_DEMAND, text) for text in texts]
    demands = [{name.strip(): amount for name, amount in each} for each in pairs]
    for row in (row for row in range(len(column)) if len(demands[row]) < len(pairs[row])):
        raise column.error(row, "names a resource twice")
    names = list(dict.fromkeys(name for each in demands for name in each))
    check_demand_count(len(column), len(names))
    return [
        Resource(name, None, Column([each.get(name) for each in demands], column.place)) for name in names
    ]


def _named(listing: Column | None, others: list[Column], known: Collection[str]) -> list[Resource]:
    """Each name, in any letter case, is a resource. Those in the `listing` have a capacity of 1, unless they
    are given another. One that is taken in shares counts in percent."""
    found, percent = dict[str, Resource](), dict[str, np.ndarray]()
    for column in others if listing is None else [listing, *others]:
        for row, shares in enumerate(column.parse(lambda cell: _shares(cell, known))):
            for plain, (name, share) in {plain_name(each[0]): each for each in shares}.items():
                if plain not in found:
                    check_demand_count(len(column), len(found) + 1)
                    found[plain] = Resource(name, 1 if column is listing else None, column, is_listed=True)
                    percent[plain] = np.zeros(len(column), np.int64)
                percent[plain][row] += share
    resources = []
    for resource, demand in zip(found.values(), percent.values(), strict=True):
        parts = 100 if (demand % 100).any() else 1
        resources.append(
            resource._replace(demand=Column(demand * parts // 100, resource.demand.place), parts=parts)
        )
    return resources


def _shares(cell: object, known: Collection[str]) -> list[tuple[str, int]]:
    """From "Fitter x2, Welder[50%]" to each name and its percentage. "Sand[3 t]" is material, no resource."""
    text = ";".join(map(label, cell)) if isinstance(cell, list | tuple) else label(cell)
    shares = []
    for item in filled([item.strip() for item in re.split(r"[,;|\n](?![^\[]*\])", text)]):
        if counted := _counted(item, known):
            shares.append((counted["name"], 100 * int(counted["count"])))
        elif not (match := re.fullmatch(_SHARE, item)):
            raise CellError("must list resources as in Fitter, Fitter x2, Welder[50%], Crew[200%]")
        elif not match[3]:
            shares.append((match[1], int(match[2] or 100)))
    return shares


def _counted(item: str, known: Collection[str]) -> re.Match[str] | None:
    """ "Robot X2" and "Bay (2)" may be names. So only a small x counts a resource that is not known."""
    text = " ".join(item.split())
    for pattern in _COUNTED if key(item) not in known else ():
        match = re.fullmatch(pattern, text, re.IGNORECASE)
        if match and (key(match["name"]) in known or re.search(r" x ?\d+$|^\d+ ?x |×", text)):
            return match
    return None


def resources_named(cell: object, known: Collection[str]) -> list[str]:
    """None, if the cell is no list of resources. `known` are the keys of those that have a capacity."""
    try:
        return [name for name, _ in _shares(cell, known)]
    except CellError:
        return []
