"""Two plans side by side. They are taken at their word, so their problems may differ in any way."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import attrs

from bnb.results.changes import orders_text
from bnb.results.layout import Printed, Report, facts, line, table
from bnb.results.schedule import LONGEST_TABLE
from bnb.results.text import Fields, counted, day_text, json_text, plain
from instances.errors import InputError
from instances.formats.saved import LATENESS_IN_HOURS, Saved
from instances.formats.values.labels import label, positions
from instances.formats.values.numbers import ONE
from instances.formats.values.quantities import Form, read_quantities
from instances.model.calendars import SECOND, date_of
from instances.model.clock import ClockTime

HOUR = 3600


class Listed(NamedTuple):
    """What a saved plan says."""

    form: Form
    places: dict[tuple[str, str, int], tuple[Any, str]]
    """By job, step and repetition: the start and the machine."""
    end: dict[str, Any]
    lateness: dict[str, Any]
    """This and `end` go by job."""

    @staticmethod
    def of(saved: Saved) -> "Listed":
        with saved.named_in_errors():
            if "end" not in saved.columns:
                raise InputError("a plan to compare must give each entry's end")
            for field in ("start", "end"):
                (times := read_quantities(saved.columns[field], saved.notation)).refuse_blanks()
            start, end, lateness, hours = (
                values_in(saved, field) for field in ("start", "end", "lateness", LATENESS_IN_HOURS)
            )
            job, step, machine = (
                saved.columns[field].parse(label) if field in saved.columns else [""] * len(start)
                for field in ("job", "step" if saved.has("step") else "operation", "machine")
            )
        job = job if saved.has("job") else positions(len(start))
        if saved.has(LATENESS_IN_HOURS):
            lateness = [each and tidy(round(Decimal(each) * HOUR, 6)) for each in hours]
        seen, places = Counter[tuple[str, str]](), {}
        for name, place in zip(zip(job, step, strict=True), zip(start, machine, strict=True), strict=True):
            seen[name] += 1
            places[*name, seen[name]] = place
        return Listed(times.form, places, greatest(job, end), greatest(job, lateness))

    def figures(self) -> Fields:
        late = [each for each in self.lateness.values() if each > 0]
        return Fields(
            late_jobs=len(late) if self.lateness else None,
            max_lateness=max(self.lateness.values(), default=None),
            total_lateness=sum(late) if self.lateness else None,
            end=max(self.end.values()),
        )


def values_in(saved: Saved, field: str) -> list[Any]:
    """None where there is none."""
    if not saved.has(field):
        return [None] * len(saved.columns["start"])
    values = read_quantities(saved.columns[field], saved.notation)
    if field.startswith("lateness") and values.form is not Form.NUMBER:
        raise values.column.error(values.first_given, "is no plain number")

    def value(atoms: int) -> Any:
        if values.form is Form.NUMBER:
            return tidy(Decimal(atoms) / ONE)
        if values.form is Form.LENGTH:
            return ClockTime(microseconds=atoms * SECOND // ONE)
        return date_of(atoms * SECOND // ONE, values.zoned[0].tzinfo if values.zoned else None)

    return [None if blank else value(each) for each, blank in zip(values.atoms(), values.blank, strict=True)]


def tidy(number: Decimal) -> int | Decimal:
    return int(number) if number == int(number) else number.normalize()


def greatest(jobs: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for job, value in zip(jobs, values, strict=True):
        if value is not None:
            found[job] = max(value, found.get(job, value))
    return found


@attrs.frozen(repr=False)
class Difference(Printed):
    """How a new plan differs from an old one. Beside dates, a lateness is in seconds. It prints a report."""

    old: Mapping[str, Any]
    """Its `late_jobs`, `max_lateness`, `total_lateness` and `end`."""
    new: Mapping[str, Any]
    moved: tuple[str, ...]
    """The names of the jobs that have another start or machine."""
    added: tuple[str, ...]
    removed: tuple[str, ...]
    jobs: tuple[Mapping[str, Any], ...]
    """Each job of both plans whose end or lateness differs, with its `job`, `old_end`, `end`, `old_lateness`
    and `lateness`. Those that gain or lose most in being late come first."""

    @property
    def instance(self) -> str:
        return "two plans"

    def headline(self) -> str:
        return f"{counted(len(self.moved), 'order')} moved"

    def to_json(self) -> str:
        """The line that `--json` prints."""
        return json_text(attrs.asdict(self, recurse=False))

    def _length(self, length: Any) -> str:
        """A plan doesn't say how long its working day is."""
        if length is None or isinstance(self.new["end"], int | Decimal):
            return plain(length)
        return f"{length / HOUR:,.2f} h"

    def _report(self) -> Report:
        def both(field: str, text: Any) -> str | None:
            old, new = self.old[field], self.new[field]
            return None if old is None or new is None else f"{text(old)} → {text(new)}"

        yield facts(
            {
                "late orders": both("late_jobs", str),
                "maximum lateness": both("max_lateness", self._length),
                "total lateness": both("total_lateness", self._length),
                "work ends": both("end", day_text),
                "moved": orders_text(self.moved) or "nothing",
                "new": orders_text(self.added),
                "removed": orders_text(self.removed),
            }
        )
        rows = [
            {
                field.replace("_", " "): self._length(value) if "lateness" in field else value
                for field, value in job.items()
                if value is not None
            }
            for job in self.jobs[:LONGEST_TABLE]
        ]
        if rows:
            yield from ("", table(rows))
        if len(self.jobs) > len(rows):
            yield line(
                f"{len(self.jobs) - len(rows):,} more rows are left out; --json gives them all.", "dim"
            )


def difference(old: Listed, new: Listed) -> Difference:
    if old.form is not new.form:
        raise InputError(
            f"the plans cannot be compared: each time is {old.form.value} in one, and {new.form.value} in the"
            " other; save both in the same format"
        )
    jobs = (
        Fields(job=job, old_end=old.end[job], end=end)
        | {"old_lateness": old.lateness.get(job), "lateness": new.lateness.get(job)}
        for job, end in new.end.items()
        if job in old.end and (old.end[job], old.lateness.get(job)) != (end, new.lateness.get(job))
    )

    def change(job: Mapping[str, Any]) -> Any:
        return abs(max(0, job["lateness"] or 0) - max(0, job["old_lateness"] or 0))

    moved = (task[0] for task, place in new.places.items() if old.places.get(task, place) != place)
    return Difference(
        old=old.figures(),
        new=new.figures(),
        moved=tuple(dict.fromkeys(moved)),
        added=tuple(job for job in new.end if job not in old.end),
        removed=tuple(job for job in old.end if job not in new.end),
        jobs=tuple(sorted(map(Fields, jobs), key=change, reverse=True)),
    )
