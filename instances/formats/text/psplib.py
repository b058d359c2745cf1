"""Projects in the three formats of PSPLIB: its own (.sm, and with modes .mm), Patterson's (.rcp) and
ProGen/max's (.sch), which has time lags."""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.task_links import Lag, TaskLinks
from instances.formats.messages import Note
from instances.formats.options import ReadOptions
from instances.formats.text.lines import Line, Stream, Text, Words, each_instance
from instances.formats.values.column import Column
from instances.model.arrays import Integers
from instances.model.limits import check_arc_count, check_demand_count, check_job_count
from instances.model.links import SS
from instances.model.problems import Problem

_MODES_WITH_LAGS = "multi-mode files of ProGen/max are not supported; JSON can hold modes with lags"
_HEADING = rb"(project information|precedence relations|requests/durations|resource ?availabilities) ?:?"


@each_instance()
def psplib(text: Text, options: ReadOptions, note: Note) -> Problem:
    """The sections of a .sm or .mm file. The objective is the makespan: the file's due date plays no part."""
    sections = _sections(text)
    counts, arcs = _precedences(_task_rows(sections, "PRECEDENCE RELATIONS"))
    if (stated := _stated(text, r"jobs\s++\(incl[^:\n]{0,40}")) not in (None, len(counts)):
        raise InputError(f"the header says {stated} tasks, and PRECEDENCE RELATIONS has {len(counts)}")
    if (row := next(_rows(sections, "RESOURCE AVAILABILITIES"), None)) is None:
        raise InputError("the section RESOURCE AVAILABILITIES gives no capacities")
    capacities = _capacities(row)
    budgets = _budgets(text, sections["RESOURCEAVAILABILITIES"], len(capacities))
    check_job_count(sum(counts))
    check_demand_count(sum(counts), len(capacities))
    rows = _mode_rows(_rows(sections, "REQUESTS/DURATIONS"), counts, len(capacities))
    duration, *demands = _requests(rows, len(capacities))
    columns = {"duration": duration}
    if has_modes := bool(budgets) or len(duration) > len(counts):
        columns["mode"] = Column([mode + 1 for count in counts for mode in range(count)], duration.place)
    if "PROJECTINFORMATION" in sections:
        columns["release"] = _release(_rows(sections, "PROJECT INFORMATION"), len(duration))
    resources = _resources(capacities, demands, budgets)
    return build(Draft(columns, options, note), resources, TaskLinks(arcs, []), may_fall_short=has_modes)


def _budgets(text: Text, availabilities: Text, resources: int) -> int:
    """How many of the resources are nonrenewable. They come last. The header and the titles each tell."""
    kinds = b"".join(re.findall(rb"\b([RND])[ \t]*+\d", availabilities.data)).decode()
    if _stated(text, "doubly constrained") or "D" in kinds:
        raise InputError(
            "doubly constrained resources are not supported; list each as renewable and as nonrenewable"
        )
    stated, renewable = _stated(text, "non-?renewable"), _stated(text, r"(?<!non)(?<!non-)renewable")
    budgets = kinds.count("N") if stated is None else stated
    if budgets or "N" in kinds:
        order = "R" * (resources - budgets) + "N" * min(budgets, resources)
        if budgets > resources or renewable not in (None, resources - budgets) or kinds not in ("", order):
            raise InputError(
                f"the {resources} capacities under RESOURCE AVAILABILITIES must be those of the renewable"
                " resources and then of the nonrenewable ones, as many as the header says"
            )
    return budgets


def _mode_rows(rows: Iterator[Line], counts: list[int], resources: int) -> Iterator[Line]:
    """Each begins with its task and its mode. In the file, only a task's first must give the task."""
    for task, count in enumerate(counts, 1):
        for mode in range(1, count + 1):
            if (row := next(rows, None)) is None:
                lacks = f"lacks mode {mode} of task {task}" if mode > 1 else f"has {task - 1}"
                raise InputError(
                    f"PRECEDENCE RELATIONS has {len(counts)} tasks, and REQUESTS/DURATIONS {lacks}"
                )
            if mode > 1 and len(row.words) != 3 + resources:
                row = Line(row.number, [str(task), *row.words])
            _checked(row, task, f"mode {mode} of task {task}, not task" if mode > 1 else f"task {task}, not")
            if row.count_at(1, "the mode") != mode:
                raise row.error(f"expected mode {mode} of task {task}, not mode {row.words[1]}")
            yield row
    for row in rows:
        raise row.error(f"PRECEDENCE RELATIONS has {len(counts)} tasks, and REQUESTS/DURATIONS has more rows")


def _stated(text: Text, label: str) -> int | None:
    match = re.search(rf"(?i){label}\s*+:\s*+(\d{{1,20}})".encode(), text.data[:10_000])
    return int(match[1]) if match else None


def _sections(text: Text) -> dict[str, Text]:
    sections: dict[str, Text] = {}
    for heading, section in islice(text.sections(_HEADING), 1, None):
        if sections.setdefault(str(heading).upper().replace(" ", ""), section) is not section:
            raise InputError(f"line {section.first_line}: the section {heading} comes twice")
    return sections


def _rows(sections: dict[str, Text], heading: str) -> Iterator[Line]:
    section = sections.get(heading.replace(" ", ""))
    if section is None:
        raise InputError(f"the section {heading} is missing")
    return (line for line in section.lines() if line.words[0][0].isdecimal())


def _task_rows(sections: dict[str, Text], heading: str) -> Iterator[Line]:
    for task, row in enumerate(_rows(sections, heading), 1):
        check_job_count(task)
        yield _checked(row, task, f"task {task}, not")


def _precedences(rows: Iterator[Line]) -> tuple[list[int], Integers]:
    """Each task's number of modes, and the arcs."""
    arcs, lines, modes = array("q"), array("q"), list[int]()
    for task, row in enumerate(rows):
        modes.append(row.count_at(1, "the number of modes"))
        if not modes[-1]:
            raise row.error(f"task {task + 1} has no mode")
        if (count := row.count_at(2, "the number of successors")) != len(row.words) - 3:
            raise row.error(f"expected {count} successors, and found {len(row.words) - 3}")
        for position in range(3, len(row.words)):
            arcs.extend((task, min(row.count_at(position, "a successor"), 2**62) - 1))
        check_arc_count(len(arcs) // 2)
        lines.append(row.number)
    pairs = np.reshape(arcs, (-1, 2))
    for task, successor in pairs[(pairs[:, 1] < 0) | (pairs[:, 1] >= len(lines))]:
        raise InputError(f"line {lines[task]}: there is no task {successor + 1}")
    return modes, pairs


def _release(rows: Iterator[Line], count: int) -> Column:
    projects = list(islice(rows, 2))
    if len(projects) != 1:
        raise InputError("PROJECT INFORMATION must have one row: multi-project files are not supported")
    release = projects[0].count_at(2, "the release date")
    return Column([release] * count, lambda _: f"line {projects[0].number}, release date")


@each_instance()
def patterson(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A stream of numbers in which line breaks mean nothing: the numbers of tasks and resources; the
    capacities; then for each task its duration, its demands, the number of its successors, and those, from 1.
    """
    stream = Stream(text)
    tasks, resources = stream.count("the number of tasks"), stream.count("the number of resources")
    check_job_count(tasks)
    check_demand_count(tasks, resources)
    capacities = [stream.count("a capacity") for _ in range(resources)]
    fields, arcs = _request_fields(resources), array("q")
    for task in range(tasks):
        record = f"the end of task {task + 1} of {tasks}"
        for words in fields:
            stream.move_to(words, record)
        for successor in _successors(stream, task, tasks):
            arcs.extend((task, successor))
        check_arc_count(len(arcs) // 2)
    if stream.has_more():
        raise stream.line.error(f"the first line says {tasks} tasks, and more follow")
    duration, *demands = map(Words.column, fields)
    links = TaskLinks(np.reshape(arcs, (-1, 2)), [])
    return build(Draft({"duration": duration}, options, note), _resources(capacities, demands), links)


def _successors(stream: Stream, task: int, tasks: int) -> Iterator[int]:
    count = stream.count(f"the number of successors of task {task + 1}")
    what = f"a successor of task {task + 1}"
    check_arc_count(count)
    for _ in range(count):
        successor = stream.count(what)
        if not 1 <= successor <= tasks:
            raise stream.line.error(f"{what} is {successor}, but the tasks count from 1 to {tasks}")
        yield successor - 1


@each_instance()
def progen(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A line with the numbers of real tasks and of resources. A row for each task, from the dummy 0 to a last
    dummy: its number, its modes, the number of its successors, those, and in brackets the least time from its
    start to the start of each. Then a row for each task with its duration and demands, and the capacities.
    """
    lines = text.body()
    head = _next(lines, "the numbers of tasks and resources")
    tasks = head.count_at(0, "the number of tasks") + 2
    resources = head.count_at(1, "the number of resources")
    if any(head.count_at(at, "a number of resources") for at in range(2, min(len(head.words), 4))):
        raise head.error("nonrenewable and doubly constrained resources are not supported in this format")
    if len(head.words) > 4:
        raise head.error(
            "a fifth number gives a deadline, as in resource investment and levelling problems, whose last"
            " line holds costs and no capacities; those are not supported"
        )
    check_job_count(tasks)
    check_demand_count(tasks, resources)
    lags: list[Lag] = []
    for task, row in enumerate(_progen_rows(lines, tasks, "successors")):
        lags += _lags(row, task, tasks)
        check_arc_count(len(lags))
    duration, *demands = _requests(_progen_rows(lines, tasks, "duration"), resources)
    row = _next(lines, "the capacities") if resources else Line(0, [])
    if len(row.words) != resources:
        raise row.error(f"expected {resources} capacities, and found {len(row.words)}")
    for line in lines:
        raise line.error("more follows after the capacities")
    names = Column(list(map(str, range(tasks))), duration.place)
    draft = Draft({"name": names, "duration": duration}, options, note)
    return build(draft, _resources(_capacities(row), demands), TaskLinks([], lags), may_fall_short=True)


def _next(lines: Iterator[Line], what: str) -> Line:
    if (line := next(lines, None)) is None:
        raise InputError(f"the file ends before {what}")
    return line


def _progen_rows(lines: Iterator[Line], tasks: int, what: str) -> Iterator[Line]:
    for task in range(tasks):
        row = _checked(_next(lines, f"the {what} of task {task}"), task, f"the {what} of task {task}, not of")
        if row.count_at(1, "the mode") != 1:
            raise row.error(_MODES_WITH_LAGS)
        yield row


def _lags(row: Line, task: int, tasks: int) -> Iterator[Lag]:
    count = row.count_at(2, "the number of successors")
    brackets = (
        " ".join(row.words[3 + count :]).replace("[ ", "[").replace(" ]", "]").replace("][", "] [").split()
    )
    if any(word.startswith("[") and not word.endswith("]") for word in brackets[:-1]):
        raise row.error(f"a bracket holds several lags, or is left open; {_MODES_WITH_LAGS}")
    if len(brackets) != count:
        raise row.error(f"expected {count} successors, and then as many lags in brackets")
    for position, word in enumerate(brackets, 3):
        if (successor := row.count_at(position, "a successor")) >= tasks:
            raise row.error(f"there is no task {successor}: they count from 0 to {tasks - 1}")
        if word[0] + word[-1] != "[]" or not word[-2].isdecimal():
            raise row.error(f"expected a lag in brackets, not {quoted(word)}")
        yield Lag(task, successor, SS, word[1:-1], None, f"line {row.number}, lag")


def _checked(row: Line, task: int, expected: str) -> Line:
    """A row begins with the task's number. `expected` are the words before another number in a refusal."""
    if row.count_at(0, "the task's number") != task:
        raise row.error(f"expected {expected} {row.words[0]}")
    return row


def _requests(rows: Iterable[Line], resources: int) -> list[Column]:
    """The durations, then the demands on each resource. They follow each task's number and its mode."""
    fields = _request_fields(resources)
    for row in rows:
        if len(row.words) != 2 + len(fields):
            raise row.error(
                f"expected a duration and {resources} demands, and found {len(row.words) - 2} numbers"
            )
        for words, word in zip(fields, row.words[2:], strict=True):
            words.add(row.number, [word])
    return list(map(Words.column, fields))


def _request_fields(resources: int) -> list[Words]:
    return [Words("duration"), *(Words("demand") for _ in range(resources))]


def _capacities(row: Line) -> list[int]:
    return [row.count_at(position, "a capacity") for position in range(len(row.words))]


def _resources(capacities: list[int], demands: list[Column], budgets: int = 0) -> list[Resource]:
    """The last `budgets` of them are nonrenewable."""
    names = [f"R{k + 1}" for k in range(len(demands) - budgets)] + [f"N{k + 1}" for k in range(budgets)]
    return [
        Resource(name, capacity, demand, is_renewable=name[0] == "R")
        for name, capacity, demand in zip(names, capacities, demands, strict=True)
    ]
