"""Flexible shops in Brandimarte's layout (.fjs).

A line "jobs machines", perhaps with the mean number of choices, which plays no part. Then for each job the
number of its operations, and for each of those the number of its machines and their pairs "machine duration".
"""

from array import array
from collections.abc import Iterator
from functools import partial

import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.lines import Stream, Text, Words
from instances.formats.text.shops import build_numbered_shop
from instances.formats.values.column import Column
from instances.model.limits import check_job_count
from instances.model.problems import Problem


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    stream = Stream(text)
    jobs, head = stream.count("the number of jobs"), stream.line
    head.count_at(1, "the number of machines")
    if len(head.words) > 3:
        raise head.error(f"expected the numbers of jobs and machines, and found {len(head.words)} numbers")
    stream.skip_line()
    machine, duration, places = Words("machine"), Words("duration"), array("q")
    for job in range(1, jobs + 1):
        for step in range(1, _positive(stream, f"the number of operations of job {job} of {jobs}") + 1):
            operation = f"operation {step} of job {job}"
            for _ in range(_positive(stream, f"the number of machines of {operation}")):
                stream.move_to(machine, f"the end of {operation}")
                stream.move_to(duration, f"the end of {operation}")
                places.extend((job, step))
                check_job_count(len(machine))
        if not stream.is_at_end_of_line:
            raise stream.line.error(f"job {job} ends before its line does; one of its counts is wrong")
    if stream.has_more():
        raise stream.line.error(f"the first line says {jobs} jobs, and more follow")
    columns = {"machine": machine.column(), "duration": duration.column()}
    for field, numbers in zip(("name", "step"), np.reshape(places, (-1, 2)).T, strict=True):
        columns[field] = Column(numbers, columns["duration"].place)
    return build_numbered_shop(head, Draft(columns, options, note))


def _positive(stream: Stream, what: str) -> int:
    if (count := stream.count(what)) == 0:
        raise stream.line.error(f"{what} is 0")
    return count
