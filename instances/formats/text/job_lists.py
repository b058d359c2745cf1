"""Jobs on one resource, as rows of r p q or of p w d, or as durations alone."""

from array import array
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import attrs

from instances.errors import InputError
from instances.formats.building.builder import build
from instances.formats.building.capacities import with_resource
from instances.formats.building.draft import Draft
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.source import Entry
from instances.formats.text.lines import COULD_BE_MATRIX, Line, Text, Words, each_instance
from instances.formats.values.column import Column
from instances.model.levels import levels_in
from instances.model.limits import MOST_JOBS, check_job_count
from instances.model.problems import Problem
from instances.model.terms import TARDINESS

_LABEL = rb"([a-z][\w.-]*+) ?:"
RPQ = ("release", "duration", "tail")
PWD = ("duration", "weight", "due")


def rpq(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    """An optional count line, then a row "r p q" for each job; or such blocks under `data.N:` labels. Blocks
    under other labels hold answers."""
    sections = text.sections(_LABEL) if b":" in text.data else iter(())
    labelled = False
    for label, block in sections:
        if label and label.lower().startswith("data"):
            labelled = True
            yield Entry(label, partial(_rpq_rows, block, options, note))
    if not labelled:
        yield Entry(None, partial(_rpq_rows, text, options, note, is_guess=options.format is None))


@each_instance()
def pwd(text: Text, options: ReadOptions, note: Note) -> Problem:
    """An optional count line, then a row "p w d" for each job."""
    first, columns = _counted_rows(text, PWD, note)
    if options.format is None:
        note("there is no header, and the objective needs due dates, so the rows were read as p w d")
    if len(first.words) == 2 and not options.sets_resource:
        note(_second_number_ignored(first))
    return build(Draft(columns, for_tardiness(options), note))


def for_tardiness(options: ReadOptions) -> ReadOptions:
    """The objective of a format that gives weights and due dates, unless the caller has another."""
    return attrs.evolve(options, minimize=options.minimize or TARDINESS.name)


def needs_due_dates(options: ReadOptions) -> bool:
    """Whether the caller's objective rules out rows of r p q."""
    levels = levels_in(options.minimize) if options.minimize else ()
    return any(term.needs_due_dates and term.is_weighted for level in levels for term in level.terms)


def _rpq_rows(text: Text, options: ReadOptions, note: Note, is_guess: bool = False) -> Problem:
    first, columns = _counted_rows(text, RPQ, note)
    if is_guess and len(first.words) != 2:
        note(
            "there is no header, so the columns were read as release, duration, tail (r p q); confirm that"
            f" with {flag('format', 'rpq')}, give --format pwd for duration, weight, due date,"
            " or choose by number, as in --column duration=1 --column due=3"
        )
    if len(first.words) == 2 and not options.sets_resource:
        note(
            f"{_second_number_ignored(first)}. The rows were read as r p q"
            + f"; {COULD_BE_MATRIX}" * (first.words[1] == "3" and is_guess)
        )
    return build(Draft(columns, options, note))


def _second_number_ignored(first: Line) -> str:
    return (
        f"line {first.number}: the second number, {first.words[1][:20]!r}, was ignored and one machine"
        f" assumed; for more, give {flag('machines', 'M')}"
    )


def _counted_rows(text: Text, fields: tuple[str, ...], note: Note) -> tuple[Line, dict[str, Column]]:
    """The first line of numbers, which may count the rows, and their columns."""
    lines = text.lines()
    first = _first_numbers(lines, note)
    if len(first.words) > 2:
        return first, _columns(chain([first], lines), fields)
    count = first.count_at(0, "the number of jobs")
    check_job_count(count)
    columns = _columns(lines, fields)
    if count != len(columns["duration"]):
        raise first.error(f"the count line says {count} jobs, and {len(columns['duration'])} follow")
    return first, columns


def _first_numbers(lines: Iterator[Line], note: Note) -> Line:
    for titles, line in enumerate(lines):
        if line.is_prose:
            continue
        if titles:
            note(f"ignored the text above line {line.number}")
        return line
    raise InputError("there are no jobs")


def _columns(lines: Iterator[Line], fields: tuple[str, ...]) -> dict[str, Column]:
    words: list[str] = []
    numbers = array("q")
    for line in lines:
        if len(line.words) != len(fields):
            raise line.error(f"expected 3 numbers ({', '.join(fields)}), and found {len(line.words)}")
        words += line.words
        numbers.append(line.number)
        if len(numbers) > MOST_JOBS:
            check_job_count(len(numbers))

    def place(field: str, row: int) -> str:
        return f"line {numbers[row]}, {field}"

    return {field: Column(words[at::3], partial(place, field)) for at, field in enumerate(fields)}


def is_p_cmax(text: Text) -> bool:
    """The larger of two counts is that of the numbers after them, which make no rows of another format."""
    top = [line.words for line in islice(text.body(), 20)]
    if len(top) > 2 and len(top[0]) == len(top[1]) == 1:
        counts = [*top[0], *top[1]]
    elif len(top) > 1 and len(top[0]) == 2 and (len(top) == 2 or {len(words) for words in top[1:]} == {1}):
        counts = top[0] if "1" not in top[0] and "0" not in top[1] and len(top[1]) != 3 else []
    else:
        return False
    if not counts or not all(count.isdecimal() and len(count) < 9 for count in counts):
        return False
    jobs = max(map(int, counts))
    return len(list(islice(chain.from_iterable(line.words for line in text.body()), jobs + 3))) == jobs + 2


@each_instance()
def p_cmax(text: Text, options: ReadOptions, note: Note) -> Problem:
    """Identical machines with no releases or tails: the numbers of machines and of jobs, in either order,
    then the durations."""
    counts: list[int] = []
    durations = Words("duration")
    for line in text.body():
        taken = min(2 - len(counts), len(line.words))
        counts += [line.count_at(position, "the number of machines or jobs") for position in range(taken)]
        durations.add(line.number, line.words[taken:])
        check_job_count(len(durations))
    if len(counts) < 2 or len(durations) not in counts:
        raise InputError(
            f"expected the numbers of machines and jobs, then the durations; {len(durations)} follow"
        )
    machines = sum(counts) - len(durations)
    if options.format is None:
        note(f"the numbers were read as {machines} machines, {len(durations)} jobs, and their durations")
    return build(Draft({"duration": durations.column()}, with_resource(options, machines), note))
