"""Flexible shops in Brandimarte's layout (.fjs).

A line "jobs machines", perhaps with the mean number of choices, which plays no part. Then for each job the
number of its operations, and for each of those the number of its machines and their pairs "machine duration".
Set-ups may follow: for each machine a square matrix over all operations, from its rows to its columns.
"""

from array import array
from itertools import permutations

import attrs
import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.notes import Note
from instances.formats.options import ReadOptions, SetupTable
from instances.formats.text.job_shops import build_numbered_shop
from instances.formats.text.lines import Stream, Text, Words, each_instance
from instances.formats.values.column import Column
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_job_count, check_setup_count
from instances.model.problems import Problem


@each_instance()
def read(text: Text, options: ReadOptions, note: Note) -> Problem:
    stream = Stream(text)
    jobs, head = stream.count("the number of jobs"), stream.line
    machines = head.count_at(1, "the number of machines")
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
    columns = {"machine": machine.column(), "duration": duration.column()}
    for field, numbers in zip(("name", "step"), np.reshape(places, (-1, 2)).T, strict=True):
        columns[field] = Column(numbers, columns["duration"].place)
    draft = Draft(columns, options, note)
    return build_numbered_shop(head, _with_setups(draft, stream, machines) if stream.has_more() else draft)


def _with_setups(draft: Draft, stream: Stream, machines: int) -> Draft:
    """Each operation is a family of its own. Set-ups on a machine that cannot run both play no part."""
    job, step, place = draft.columns["name"].cells, draft.columns["step"].cells, draft.columns["name"].place
    families = list(map("{}.{}".format, job, step))
    number = {name: at for at, name in enumerate(dict.fromkeys(families))}
    first_line, size, matrices = stream.line, len(number), Words("set-up")
    check_setup_count(size, machines)
    while stream.has_more() and len(matrices) <= machines * size**2:
        matrices.add(stream.line.number, stream.line.words)
        stream.skip_line()
    if len(matrices) != machines * size**2 or not len(draft):
        raise first_line.error(
            f"the first line says {max(job, default=0)} jobs, and more follow, which are no"
            f" {machines} matrices of set-ups between {size} operations"
        )
    machine = read_counts(draft.columns["machine"], draft.notation).tolist()
    lowest, users = min(*machine, 1), dict[int, list[str]]()
    for label, family in zip(machine, families, strict=True):
        users.setdefault(label, []).append(family)
    rows = [(*pair, on) for on in users if on < lowest + machines for pair in permutations(users[on], 2)]
    if draft.options.setups or not rows:
        draft.note("the file's own set-ups play no part")
        return draft
    draft.note("the matrices after the jobs were read as set-ups, from each row's operation to each column's")
    times = matrices.column().take(
        [((on - lowest) * size + number[a]) * size + number[b] for a, b, on in rows]
    )
    before, after, on = (Column(cells, times.place) for cells in zip(*rows, strict=True))
    options = attrs.evolve(
        draft.options, setups=SetupTable(before, after, times, on, may_have_spare_families=True)
    )
    return attrs.evolve(draft, options=options).with_columns(family=Column(families, place))


def _positive(stream: Stream, what: str) -> int:
    if (count := stream.count(what)) == 0:
        raise stream.line.error(f"{what} is 0")
    return count
