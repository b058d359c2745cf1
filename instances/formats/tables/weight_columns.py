"""The column of a table that gives the jobs' weights, where the user has named none."""

from collections.abc import Sequence

from instances.errors import InputError, quoted, text_of
from instances.formats.building.weights import NO_WEIGHTS
from instances.formats.messages import listed, pasted
from instances.formats.options import ReadOptions, flag
from instances.formats.tables.hints import Hints
from instances.formats.tables.table import Table
from instances.formats.values.notation import Notation
from instances.formats.values.priorities import (
    RowWeights,
    holds_words,
    known_scale,
    read_weights,
    scale_wanted,
)


def with_weights(table: Table, others: Sequence[int], options: ReadOptions) -> Table:
    """The table with the weights in one of these columns, or with what keeps them from being read. That
    stops nothing yet: a column titled "Weight" may hold kilograms, and most objectives need no weights."""
    if "weight" in {*table.header.fields, *options.column}:
        return table
    found = [at for at in others if _may_weigh(table, at, options)]
    if options.priority:
        found = [at for at in found if Hints(table.header.titles[at]).gives_priority] or found
    try:
        weights = _read(table, found, options) if found or options.priority else None
    except InputError as error:
        return table._replace(weight_doubt=f"{error}; {NO_WEIGHTS}")
    return table if weights is None else table._replace(weights=(found[0], weights))


def may_be_load(table: Table, position: int, options: ReadOptions) -> bool:
    """Beside a capacity with no demands, "Weight" may be what each job takes of it."""
    lacks_demands = isinstance(options.capacity, int) and "demand" not in {
        *table.header.fields,
        *options.column,
    }
    is_open = lacks_demands and table.noun != "key" and options.minimize is None
    return is_open and Hints(table.header.titles[position]).may_be_mass


def _may_weigh(table: Table, position: int, options: ReadOptions) -> bool:
    """One priority for all jobs says nothing."""
    hints = Hints(table.header.titles[position])
    if hints.gives_priority:
        differs = len(set(map(text_of, table.sample(position)))) > 1
        return bool(table.filled(position)) and (differs or bool(options.priority))
    return hints.gives_weight and bool(table.filled(position)) and not may_be_load(table, position, options)


def _read(table: Table, found: list[int], options: ReadOptions) -> RowWeights:
    header = table.header
    if not found:
        raise InputError(
            f"no {table.noun} seems to hold priorities; name it with {flag('column', 'weight=TITLE')}"
        )
    choices = " or --column ".join(pasted(f"weight={header.called(at)}") for at in found)
    if len(found) > 1:
        raise InputError(
            f"the {table.noun}s {listed([header.titles[at] for at in found])} could each be the weight;"
            f" choose with {flag('column', choices)}"
        )
    column, title = table.column(found[0]), header.titles[found[0]]
    are_words = holds_words(column)
    are_ranks = Hints(title).gives_priority or (are_words and not Hints(title).may_be_mass)
    if are_ranks and not (options.priority or known_scale(column)):
        raise InputError(
            f"the {table.noun} {quoted(title)} does not say which end is urgent, or by how much:"
            f" {scale_wanted(column)}"
            + f"; if its numbers are the weights, give {flag('column', choices)}"
            * (not are_words)
        )
    telling = [column, table.column(header.fields["duration"])]
    return read_weights(
        column, Notation(telling, options, lambda _: None, table.point_is_usual), options.priority
    )
