"""The times and numbers of a `Model`, judged one at a time as the builder will judge them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

import attrs

from instances.errors import InputError, errors_in, quoted
from instances.formats.building.working_hours import at_due_time
from instances.formats.options import ReadOptions
from instances.formats.values.column import Column
from instances.formats.values.notation import Notation
from instances.formats.values.numbers import ONE, TOO_LARGE
from instances.formats.values.priorities import read_weights
from instances.formats.values.quantities import Form, Quantities, read_counts, read_quantities
from instances.model.limits import TIME_LIMIT

Time = int | float | Decimal | timedelta | date | time | str

_INSTANTS = {"origin", "release", "due", "deadline", "closed", "hours"}
_ENDLESS = {"due", "deadline", "closed", "max_wait", "max_lag"}
_SIGNED = {"due", "deadline", "closed", "min_lag", "max_lag"}
_MAY_BE_ELAPSED = {"min_wait", "max_wait", "min_lag", "max_lag"}
_PLAIN = frozenset({Form.NUMBER})
_ZERO = frozenset({Form.NUMBER, Form.LENGTH})
_DATED = frozenset({Form.DATE, Form.ZONED_DATE})


class Usage(NamedTuple):
    """That the model has a time of one of these forms in this field. All points in time are one field."""

    field: str
    forms: frozenset[Form]


class GivenValues:
    """Remembers the forms of the times so far, to refuse one that does not go with them."""

    def __init__(self, options: ReadOptions) -> None:
        self._options, self._elapsed = options, attrs.evolve(options, hours=None, holiday=None)
        self._examples: dict[Usage, str] = {}
        self._known: dict[tuple[str, type, object], tuple[Form | None, int]] = {}

    @contextmanager
    def call(self, place: object) -> Iterator[None]:
        """Errors inside get this place, and leave no trace of the call's times."""
        examples = self._examples
        try:
            with errors_in(place):
                yield
        except BaseException:
            self._examples = examples
            raise

    def time(self, field: str, value: object) -> int | None:
        """Its count of atoms, or None if it leaves the time out."""
        form, atoms = self._read(field, value)
        if form is None:
            return None
        if form in _DATED and field not in _INSTANTS:
            raise InputError(f"{field}: {quoted(value)} is a date, where a length of time belongs")
        if form not in _DATED and atoms < 0 and field not in _SIGNED:
            raise InputError(f"{field}: {quoted(value)} is negative")
        if abs(atoms) >= TIME_LIMIT * ONE:
            raise InputError(f"{field}: {quoted(value)} {TOO_LARGE}")
        is_zero = form is Form.NUMBER and not atoms
        self._use(field, _ZERO if is_zero else frozenset({form}), value)
        return atoms

    def times(self, **values: object) -> dict[str, object]:
        """Those that are not left out."""
        return {field: value for field, value in values.items() if self.time(field, value) is not None}

    def need_dates(self, value: object) -> None:
        """Working hours, holidays and time zones do."""
        self._use("hours", _DATED, value)

    def tighter(self, field: str, one: object, other: object) -> object:
        """Of two releases, tails, due dates or deadlines."""
        times = self._quantities(field, [one, other])
        if field in ("due", "deadline"):
            return (one, other)[at_due_time(times, self._options.due_time, None).atoms().argmin()]
        return (one, other)[times.atoms().argmax()]

    def count(self, field: str, value: object) -> int:
        if type(value) is int and 0 <= value < TIME_LIMIT:
            return value
        column = Column([value], lambda _: field)
        return int(read_counts(column, Notation([column], self._options, _unheard))[0])

    def check_weight(self, weight: object) -> None:
        if weight is not None and not (type(weight) is int and 0 <= weight < 10**9):
            column = Column([weight], lambda _: "weight")
            read_weights(column, Notation([column], self._options, _unheard), {})

    def _read(self, field: str, value: object) -> tuple[Form | None, int]:
        if value is None:
            return None, 0
        if type(value) is int:
            return Form.NUMBER, value * ONE
        key = field, type(value), value
        is_kept = type(value) in (str, float, timedelta)
        if is_kept and key in self._known:
            return self._known[key]
        read = self._quantities(field, [value])
        reading = None if read.blank[0] else read.form, int(read.count[0]) * read.step
        if is_kept:
            self._known[key] = reading
        return reading

    def _quantities(self, field: str, values: list[object]) -> Quantities:
        column, options = Column(values, lambda _: field), self._options
        notation = Notation([column], self._elapsed if field in _MAY_BE_ELAPSED else options, _unheard)
        return read_quantities(column, notation, field in _ENDLESS)

    def _use(self, field: str, forms: frozenset[Form], value: object) -> None:
        usage = Usage("release" if field in _INSTANTS else field, forms)
        if usage in self._examples:
            return
        noun = "needs dates" if forms == _DATED else f"is {max(form.value for form in forms)}"
        for other, example in self._examples.items():
            if usage.field == other.field:
                is_mixed, advice = usage.forms.isdisjoint(other.forms), ""
            else:
                is_mixed = _lacks_unit(usage, other) and self._options.duration_unit is None
                advice = "; write lengths with a unit, as in '45 min', or give the model a duration_unit"
            if is_mixed:
                raise InputError(f"{field}: {quoted(value)} {noun}, but {example}{advice}")
        self._examples = self._examples | {usage: f"the model's {field} {quoted(value)} {noun}"}


def _lacks_unit(*usages: Usage) -> bool:
    """Whether a plain number meets a time that is none."""
    return any(each.forms == _PLAIN for each in usages) and any(
        Form.NUMBER not in each.forms for each in usages
    )


def _unheard(remark: str) -> None:
    """The builder makes its own notes."""
