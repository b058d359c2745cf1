"""The published sets for weighted tardiness on one machine: OR-Library's, and Cicirello's with set-ups."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.builder import build
from instances.formats.building.draft import Draft
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, SetupTable
from instances.formats.source import Entry
from instances.formats.text.job_lists import PWD, for_tardiness
from instances.formats.text.lines import Text, Words, each_instance
from instances.formats.values.column import Column
from instances.formats.values.quantities import plain_integers
from instances.model.limits import check_job_count
from instances.model.problems import Problem

LONGEST, HEAVIEST = 100, 10
"""OR-Library's durations and weights run from 1 to these (Potts and Van Wassenhove 1985)."""
FEWEST_JOBS = 40
"""Fewer jobs in all could lie in those ranges by chance."""
_SECTIONS = ("process times", "weights", "duedates", "setup times", "end problem specification")
_INITIAL = "-1"


def wt(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    """For each instance n durations, n weights and n due dates, in lines of any width. OR-Library's files do
    not state n. Others may, on a first line of its own."""
    numbers, line_ends = _numbers(text)
    has_more_sizes = line_ends[:2] == [1, 2] and len(line_ends) < len(numbers)
    stated = line_ends[:1] == [1] and len(numbers) % 3 == 1 and not has_more_sizes
    if stated:
        jobs = next(text.body()).count_at(0, "the number of jobs")
        if jobs == 0 or len(numbers) == 1 or (len(numbers) - 1) % (3 * jobs):
            raise InputError(
                f"the first line says {jobs} jobs, of 3 numbers each, and {len(numbers) - 1} follow"
            )
    else:
        jobs = _job_count(numbers, line_ends)
        note(f"each instance was read as {jobs} durations, then as many weights, then as many due dates")

    def instance(first: int) -> Problem:
        columns = {
            field: numbers.take(range(first + at * jobs, first + (at + 1) * jobs))
            for at, field in enumerate(PWD)
        }
        return build(Draft(columns, for_tardiness(options), note))

    return (Entry(None, partial(instance, first)) for first in range(stated, len(numbers), 3 * jobs))


def is_wt(text: Text) -> bool:
    """Whether its numbers fall into OR-Library's ranges in just one way."""
    try:
        numbers, _ = _numbers(text)
    except InputError:
        return False
    return len(numbers) >= 3 * FEWEST_JOBS and len(_in_ranges(numbers)) == 1


def _numbers(text: Text) -> tuple[Column, list[int]]:
    """Them all, and how many there are up to the end of each line."""
    words, widths = Words("the number"), []
    for line in text.body():
        words.add(line.number, line.words)
        widths.append(len(line.words))
        check_job_count(len(words) // 3)
    return words.column(), list(accumulate(widths))


def _job_count(numbers: Column, line_ends: list[int]) -> int:
    """The one that puts all values in OR-Library's ranges, or else the one that begins each list on a
    line."""
    if not len(numbers) or len(numbers) % 3:
        raise InputError(
            f"each job has a duration, a weight and a due date, but there are {len(numbers)} numbers"
        )
    ends = set(line_ends)
    counts = _in_ranges(numbers) if len(numbers) >= 3 * FEWEST_JOBS else []
    counts = counts or [
        jobs for jobs in _job_counts(len(numbers)) if ends.issuperset(range(jobs, len(numbers), jobs))
    ]
    if len(counts) != 1:
        raise InputError(
            f"the {len(numbers):,} numbers do not tell how many jobs an instance has;"
            " write that on a first line of its own"
        )
    return counts[0]


def _job_counts(size: int) -> list[int]:
    """Those that make whole instances of so many numbers."""
    counts = np.arange(1, size // 3 + 1)
    return counts[size % (3 * counts) == 0].tolist()


def _in_ranges(numbers: Column) -> list[int]:
    """The numbers of jobs that put every duration and weight in OR-Library's ranges."""
    if (values := plain_integers(numbers)) is None:
        return []

    def fits(jobs: int) -> bool:
        duration, weight, _ = values.reshape(-1, 3, jobs).transpose(1, 0, 2)
        return bool(
            weight.max() <= HEAVIEST and duration.max() <= LONGEST and min(duration.min(), weight.min()) > 0
        )

    return list(filter(fits, _job_counts(len(values))))


@each_instance()
def wtsds(text: Text, options: ReadOptions, note: Note) -> Problem:
    """Under their headings, the durations, weights and due dates, and then rows "from to duration". Jobs
    count from 0, and a set-up from -1 is that of the first job (Cicirello 2003)."""
    _, *found = text.sections(rb"(%b) ?:?" % "|".join(_SECTIONS).encode())
    if tuple(str(heading).lower() for heading, _ in found) != _SECTIONS:
        raise InputError(f"expected these headings, once each and in order: {', '.join(_SECTIONS).title()}")
    *lists, setups, _ = (section for _, section in found)
    columns = {field: _list(section, field) for field, section in zip(PWD, lists, strict=True)}
    sizes = list(map(len, columns.values()))
    if len(set(sizes)) > 1:
        raise InputError("there are {} durations, {} weights and {} due dates".format(*sizes))
    names = Column(list(map(str, range(sizes[0]))), lambda job: f"job {job}")
    if options.setups:
        note("the file's own set-ups were replaced by those given")
    else:
        initial = options.initial_family or _INITIAL
        options = attrs.evolve(options, setups=_setups(setups, len(names)), initial_family=initial)
    return build(Draft(columns | {"name": names, "family": names}, for_tardiness(options), note))


def _list(section: Text, field: str) -> Column:
    words = Words(field)
    for line in section.lines():
        words.add(line.number, line.words)
        check_job_count(len(words))
    return words.column()


def _setups(section: Text, jobs: int) -> SetupTable:
    fields = [Words(field) for field in ("from", "to", "set-up")]
    for line in section.lines():
        if len(line.words) != len(fields):
            raise line.error(f"expected 3 numbers (from, to, set-up), and found {len(line.words)}")
        for words, word in zip(fields, line.words, strict=True):
            words.add(line.number, [word])
    before, after, duration = (words.column() for words in fields)
    pairs = {pair for pair in zip(before.cells, after.cells, strict=True) if pair[0] != pair[1]}
    if len(pairs) != jobs**2:
        raise InputError(
            f"{jobs} jobs need {jobs**2} set-ups, with those from -1, and there are {len(pairs)}"
        )
    return SetupTable(before, after, duration, Column([None] * len(before), before.place))
