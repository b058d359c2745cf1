"""Durations that come in parts: quantity × time a piece + set-up."""

from datetime import timedelta
from fractions import Fraction

import attrs

from instances.formats.building.draft import Draft
from instances.formats.building.times import in_seconds
from instances.formats.messages import pasted
from instances.formats.options import flag
from instances.formats.values.column import CellError, Column
from instances.formats.values.dates import unit_seconds
from instances.formats.values.numbers import ONE, TOO_LARGE, to_float_digits
from instances.formats.values.quantities import Form, Quantities, read_quantities

_FORMULA = {"quantity": "{} × ", "duration": "{}", "setup": " + {}"}


def with_whole_durations(draft: Draft) -> Draft:
    """If there is a `quantity`, the `duration` is that of one piece. An empty `setup` takes no time."""
    fields = [field for field in _FORMULA if field in draft.columns]
    if fields == ["duration"] or not len(draft):
        return draft
    parts = {field: _amounts(draft, field) for field in fields}
    quantity, times = parts.pop("quantity", None), [each for each in parts.values() if each.count.any()]
    units = {unit_seconds(each.column.unit or "") for each in times} - {None}
    is_plain = len(units) < 2 and all(each.form is Form.NUMBER for each in times)
    values = {field: _exact(each if is_plain else in_seconds(each, draft)) for field, each in parts.items()}
    pieces = _exact(quantity) if quantity else [Fraction(1)] * len(draft)
    setups = values.get("setup", [Fraction()] * len(draft))
    totals = [
        count * piece + setup for count, piece, setup in zip(pieces, values["duration"], setups, strict=True)
    ]
    column = attrs.evolve(draft.columns["duration"], cells=totals)
    if is_plain:
        column = attrs.evolve(
            column, unit=next((each.column.unit for each in times if each.column.unit), column.unit)
        )
    else:
        column = Column(column.parse(_length), column.place)
    if draft.reading and not draft.options.column.keys() >= {*fields} - {"duration"}:
        titles = draft.reading.columns
        formula = "".join(_FORMULA[field].format(pasted(titles[field])) for field in fields)
        way_out = " --ignore ".join(pasted(titles[field]) for field in fields if field != "duration")
        draft.note(
            f"each duration is {formula}; if {pasted(titles['duration'])} is the whole of it,"
            f" give {flag('ignore', way_out)}"
        )
    return draft.with_columns(duration=column)


def _amounts(draft: Draft, field: str) -> Quantities:
    amounts = read_quantities(draft.columns[field], draft.notation)
    if field != "setup":
        amounts.refuse_blanks()
    if amounts.is_dated or (field == "quantity" and amounts.form is not Form.NUMBER):
        raise amounts.column.error(amounts.first_given, f"is {amounts.form.value}, and no {field}")
    amounts.refuse_negatives()
    return amounts


def _exact(amounts: Quantities) -> list[Fraction]:
    return [Fraction(atoms, ONE) for atoms in amounts.atoms()]


def _length(seconds: Fraction) -> timedelta:
    if (seconds * 10**6).denominator > 1:
        seconds = to_float_digits(seconds)
    if (seconds * 10**6).denominator > 1:
        raise CellError("seconds, the whole duration, is no whole number of microseconds; round the times")
    if seconds > timedelta.max.total_seconds() / 2:
        raise CellError(TOO_LARGE)
    return timedelta(microseconds=int(seconds * 10**6))
