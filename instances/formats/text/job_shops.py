"""Shops in the layouts of the OR-Library, of Taillard and of Brandimarte. All begin "jobs machines"."""

import re
from array import array
from collections.abc import Iterator
from itertools import dropwhile, permutations

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.builder import build
from instances.formats.building.draft import Draft
from instances.formats.building.operations import note_flow_shop
from instances.formats.messages import UNREAD_LAYOUT, Note
from instances.formats.options import ReadOptions, SetupTable, flag
from instances.formats.source import Entry
from instances.formats.text.lines import COULD_BE_MATRIX, Line, Stream, Text, Words, each_instance
from instances.formats.values.column import Column
from instances.formats.values.quantities import read_counts
from instances.model.limits import check_job_count, check_setup_count
from instances.model.problems import Problem

INSTANCE_HEADING = rb"(?:# ?)?instance[ \t]++([\w.-]++)"
TAILLARD_HEADING = rb"(?:nb|number) of jobs()[^\n]*+"
"""It gives no name."""
_OPEN_SHOP_HEADINGS = rb"(?ims)^[ \t]*+processing times ?:.*?^[ \t]*+machines ?:"


def taillard(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    """A row of durations for each job, then a row of machines for each; perhaps many shops."""
    if options.format is None and re.search(_OPEN_SHOP_HEADINGS, text.head().data):
        note(
            "these are Taillard's headings for an open shop;"
            f" if each job passes its machines in order, give {flag('format', 'taillard')}"
        )
        options = attrs.evolve(options, open_shop=True)
    return each_instance(TAILLARD_HEADING)(build_taillard)(text, options, note)


def is_flexible(head: Line, rows: list[Line]) -> bool:
    """Brandimarte's layout: the number of operations, and for each its number of machines and their pairs."""
    classic = len(head.words) == 2 and all(str(len(row.words) / 2) == f"{head.words[1]}.0" for row in rows)
    return bool(rows) and not classic and all(_is_flexible_job(row.words) for row in rows)


def _is_flexible_job(words: list[str]) -> bool:
    if not all(word.isdecimal() and len(word) < 20 for word in words):
        return False
    operations, position = 0, 1
    while position < len(words) and int(words[position]) > 0:
        operations, position = operations + 1, position + 1 + 2 * int(words[position])
    return position == len(words) and 0 < operations == int(words[0])


def sizes_and_rows(text: Text) -> tuple[Line, int, int, list[Line]]:
    """The line of sizes, the numbers of jobs and machines, which may also have a line each, and the rest."""
    lines = dropwhile(lambda line: not all(word[0].isdecimal() for word in line.words[:2]), text.lines())
    head = next(lines, None)
    if head is None:
        raise InputError("the line that gives the numbers of jobs and machines is missing")
    if len(head.words) == 1 and (second := next(lines, None)) and len(second.words) == 1:
        head.words.extend(second.words)
    jobs, machines = head.count_at(0, "the number of jobs"), head.count_at(1, "the number of machines")
    check_job_count(jobs)
    rows, words = [], 0
    for line in lines:
        if not line.is_prose:
            rows.append(line)
            words += len(line.words)
            check_job_count(words // 2)  # An operation takes two numbers at most.
        elif sum(map(str.isdecimal, line.words)) >= max(jobs, 2):
            raise line.error(
                f"a label with a number for each job makes this {UNREAD_LAYOUT}; # passes it over"
            )
    return head, jobs, machines, rows


@each_instance(INSTANCE_HEADING)
def or_library(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A row of "machine duration" pairs for each job; perhaps many shops, each under "instance NAME"."""
    head, _, machines, rows = sizes_and_rows(text)
    if is_flexible(head, rows):
        raise InputError(f"these rows are those of a flexible shop; give {flag('format', 'flexible')}")
    shop = _from_pairs(head, rows, options, note)
    if options.format is None and {len(row.words) for row in rows} == {machines}:
        note(f"the rows were read as pairs of a machine and a duration; {COULD_BE_MATRIX}")
    return shop


def _from_pairs(head: Line, rows: list[Line], options: ReadOptions, note: Note) -> Problem:
    jobs, machines = int(head.words[0]), int(head.words[1])
    if len(rows) > jobs and sum(len(row.words) for row in rows) == 2 * jobs * machines:
        rows = unwrapped(rows, 2 * machines)
    if len(rows) != jobs:
        cause = f"the first line says {jobs} jobs, and {len(rows)} rows follow"
        raise head.error(cause + f"; more data after the jobs makes it {UNREAD_LAYOUT}" * (len(rows) > jobs))
    machine, duration, lengths = Words("machine"), Words("duration"), []
    for row in rows:
        pairs = row.words[:-2] if row.words[-2:] == ["-1", "-1"] else row.words
        if len(pairs) % 2 or not pairs:
            raise row.error(f"expected pairs of a machine and a duration, and found {len(pairs)} numbers")
        machine.add(row.number, pairs[::2])
        duration.add(row.number, pairs[1::2])
        lengths.append(len(pairs) // 2)
    if len(lengths) > 2 and set(lengths[:-1]) == {machines} and lengths[-1] < machines:
        note(f"line {rows[-1].number}: only the last job has fewer operations; is the file cut short?")
    return build_routes(head, lengths, machine.column(), duration.column(), options, note)


def unwrapped(rows: list[Line], width: int) -> list[Line]:
    """Joins lines up to the width of a job."""
    joined: list[Line] = []
    for row in rows:
        if joined and len(joined[-1].words) < width:
            joined[-1].words.extend(row.words)
        else:
            joined.append(row)
    return joined


def has_flow_shop_headings(text: Text) -> bool:
    """Taillard's other shops have a second heading, over their machines."""
    words = re.sub(rb"(?im)^[ \t]*+" + TAILLARD_HEADING, b"", text.data).lower()
    return b"processing times" in words and b"machines" not in words


def build_taillard(text: Text, options: ReadOptions, note: Note) -> Problem:
    head, jobs, machines, rows = sizes_and_rows(text)
    check_job_count(jobs * machines)
    if len(rows) == machines and has_flow_shop_headings(text):
        raise InputError(
            f"these are Taillard's headings for a flow shop; for one order of the jobs on all machines, as he"
            " has it, give --permutation, or to let jobs"
            f" overtake each other, {flag('format', 'flow-shop')}"
        )
    rows = unwrapped(rows, machines)
    if len(rows) != 2 * jobs:
        raise head.error(
            f"expected {jobs} rows of durations and {jobs} of machines, and {len(rows)} rows follow"
        )
    machine, duration = Words("machine"), Words("duration")
    for position, row in enumerate(rows):
        if len(row.words) != machines:
            raise row.error(f"expected {machines} numbers, and found {len(row.words)}")
        (duration if position < jobs else machine).add(row.number, row.words)
    return build_routes(head, [machines] * jobs, machine.column(), duration.column(), options, note)


def build_routes(
    head: Line, lengths: list[int], machine: Column, duration: Column, options: ReadOptions, note: Note
) -> Problem:
    """`lengths` counts each job's operations."""
    job = Column(np.repeat(np.arange(len(lengths)) + 1, lengths), duration.place)
    return _numbered_shop(head, Draft({"name": job, "machine": machine, "duration": duration}, options, note))


def _numbered_shop(head: Line, draft: Draft) -> Problem:
    """Machines count from 0 if any is 0, else from 1, and the head says how many there are."""
    if len(draft) == 0:
        raise InputError("there are no jobs")
    machine = draft.columns["machine"]
    numbers, machines = read_counts(machine, draft.notation), int(head.words[1])
    first = min(int(numbers.min()), 1)
    machine.refuse(
        numbers >= first + min(machines, 2**62),
        f"is not one of the {machines} machines, counted from {first}",
    )
    note_flow_shop(shop := build(draft.with_columns(machine=Column(numbers, machine.place))), draft.note)
    return shop


@each_instance()
def flexible(text: Text, options: ReadOptions, note: Note) -> Problem:
    """Brandimarte's layout. The first line may also give the mean number of modes, which plays no part. Then
    for each job the number of its operations, and for each of those the number of its machines and their
    pairs "machine duration". Set-ups may follow: for each machine a square matrix over all operations."""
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
    return _numbered_shop(head, _with_setups(draft, stream, machines) if stream.has_more() else draft)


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
