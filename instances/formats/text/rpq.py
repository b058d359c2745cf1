"""RPQ text: an optional count line, then a row "r p q" for each job; or blocks under `data.N:` labels."""

from array import array
from collections.abc import Iterator
from functools import partial
from itertools import chain

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.resources import build_resource_problem
from instances.formats.notes import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.source import Entry
from instances.formats.text.lines import COULD_BE_MATRIX, Line, Text
from instances.formats.values.column import Column
from instances.model.limits import MOST_JOBS, check_job_count
from instances.model.problems import Problem

_LABEL = rb"([a-z][\w.-]*+) ?:"
_FIELDS = ("release", "duration", "tail")


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    """Blocks under other labels hold answers."""
    sections = text.sections(_LABEL) if b":" in text.data else iter(())
    labelled = False
    for label, block in sections:
        if label and label.lower().startswith("data"):
            labelled = True
            yield Entry(label, partial(_build, block, options, note))
    if not labelled:
        yield Entry(None, partial(_build, text, options, note, is_guess=options.format is None))


def _build(text: Text, options: ReadOptions, note: Note, is_guess: bool = False) -> Problem:
    lines = text.lines()
    first = _first_numbers(lines, note)
    if len(first.words) > 2:
        columns = _columns(chain([first], lines))
    else:
        count = first.count_at(0, "the number of jobs")
        check_job_count(count)
        columns = _columns(lines)
        if count != len(columns["duration"]):
            raise first.error(f"the count line says {count} jobs, and {len(columns['duration'])} follow")
    if is_guess and len(first.words) != 2:
        note(
            "there is no header, so the columns were read as release, duration, tail (r p q); confirm that"
            f" with {flag('format', 'rpq')}, or choose by number, as in --column duration=1 --column due=3"
        )
    if len(first.words) == 2 and not options.sets_resource:
        note(
            f"line {first.number}: the second number, {first.words[1][:20]!r}, was ignored and one machine"
            f" assumed; for more, give {flag('machines', 'M')}. The rows were read as r p q"
            + f"; {COULD_BE_MATRIX}"
            * (first.words[1] == "3" and is_guess)
        )
    return build_resource_problem(Draft(columns, options, note))


def _first_numbers(lines: Iterator[Line], note: Note) -> Line:
    for titles, line in enumerate(lines):
        if line.is_prose:
            continue
        if titles:
            note(f"ignored the text above line {line.number}")
        return line
    raise InputError("there are no jobs")


def _columns(lines: Iterator[Line]) -> dict[str, Column]:
    words: list[str] = []
    numbers = array("q")
    for line in lines:
        if len(line.words) != len(_FIELDS):
            raise line.error(f"expected 3 numbers (release, duration, tail), and found {len(line.words)}")
        words += line.words
        numbers.append(line.number)
        if len(numbers) > MOST_JOBS:
            check_job_count(len(numbers))

    def place(field: str, row: int) -> str:
        return f"line {numbers[row]}, {field}"

    return {field: Column(words[at::3], partial(place, field)) for at, field in enumerate(_FIELDS)}
