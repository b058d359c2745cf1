"""Identical machines with no releases or tails: the numbers of machines and of jobs, then the durations."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, dropwhile, islice

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.resources import build_resource_problem, with_resource
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.lines import Line, Text, Words
from instances.model.limits import check_job_count
from instances.model.problems import Problem


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def is_p_cmax(text: Text) -> bool:
    """The larger of two counts is that of the numbers after them, which make no rows of another format."""
    top = [line.words for line in islice(_lines(text), 20)]
    if len(top) > 2 and len(top[0]) == len(top[1]) == 1:
        counts = [*top[0], *top[1]]
    elif len(top) > 1 and len(top[0]) == 2 and (len(top) == 2 or {len(words) for words in top[1:]} == {1}):
        counts = top[0] if "1" not in top[0] and "0" not in top[1] and len(top[1]) != 3 else []
    else:
        return False
    if not counts or not all(count.isdecimal() and len(count) < 9 for count in counts):
        return False
    jobs = max(map(int, counts))
    return len(list(islice(chain.from_iterable(line.words for line in _lines(text)), jobs + 3))) == jobs + 2


def _lines(text: Text) -> Iterator[Line]:
    return dropwhile(lambda line: line.is_prose, text.lines())


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    """The two counts may come in either order."""
    counts: list[int] = []
    durations = Words("duration")
    for line in _lines(text):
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
    return build_resource_problem(
        Draft({"duration": durations.column()}, with_resource(options, machines), note)
    )
