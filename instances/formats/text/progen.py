"""Single-mode projects with time lags, as ProGen/max writes them (.sch).

A line with the numbers of real tasks and of resources. A row for each task, from the dummy 0 to a last dummy:
its number, its modes, the number of its successors, those, and in brackets the least time from its start to
the start of each. Then a row for each task with its duration and demands, and a row of capacities.
"""

from collections.abc import Iterator
from functools import partial
from itertools import dropwhile

from instances.errors import InputError, quoted
from instances.formats.building.draft import Draft
from instances.formats.building.links import Lag
from instances.formats.building.projects import Resource, build_project
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.lines import Line, Text, Words
from instances.formats.text.psplib import add_request
from instances.formats.unsupported import MULTI_MODE
from instances.formats.values.column import Column
from instances.model.limits import check_arc_count, check_demand_count, check_job_count
from instances.model.links import SS
from instances.model.problems import Problem


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    lines = dropwhile(lambda line: line.is_prose, text.lines())
    head = _next(lines, "the numbers of tasks and resources")
    tasks = head.count_at(0, "the number of tasks") + 2
    resources = head.count_at(1, "the number of resources")
    if any(head.count_at(at, "a number of resources") for at in range(2, min(len(head.words), 4))):
        raise head.error("nonrenewable and doubly constrained resources are not supported")
    if len(head.words) > 4:
        raise head.error(
            "a fifth number gives a deadline, as in resource investment and levelling problems, whose last"
            " line holds costs and no capacities; those are not supported"
        )
    check_job_count(tasks)
    check_demand_count(tasks, resources)
    lags: list[Lag] = []
    for task in range(tasks):
        lags += _lags(_task_row(lines, task, "successors"), task, tasks)
        check_arc_count(len(lags))
    duration, *demands = _requests(lines, tasks, resources)
    capacities = _capacities(lines, resources)
    names = Column(list(map(str, range(tasks))), duration.place)
    return build_project(
        Draft({"name": names, "duration": duration}, options, note),
        [Resource(f"R{k + 1}", capacities[k], demand) for k, demand in enumerate(demands)],
        arcs=(),
        lags=lags,
        may_fall_short=True,
    )


def _next(lines: Iterator[Line], what: str) -> Line:
    if (line := next(lines, None)) is None:
        raise InputError(f"the file ends before {what}")
    return line


def _task_row(lines: Iterator[Line], task: int, what: str) -> Line:
    """A row begins with the task's number and its mode, or its number of modes."""
    row = _next(lines, f"the {what} of task {task}")
    if row.count_at(0, "the task's number") != task:
        raise row.error(f"expected the {what} of task {task}, not of {row.words[0]}")
    if row.count_at(1, "the mode") != 1:
        raise row.error(MULTI_MODE)
    return row


def _lags(row: Line, task: int, tasks: int) -> Iterator[Lag]:
    count = row.count_at(2, "the number of successors")
    brackets = (
        " ".join(row.words[3 + count :]).replace("[ ", "[").replace(" ]", "]").replace("][", "] [").split()
    )
    if any(word.startswith("[") and not word.endswith("]") for word in brackets[:-1]):
        raise row.error(f"a bracket holds several lags, or is left open; {MULTI_MODE}")
    if len(brackets) != count:
        raise row.error(f"expected {count} successors, and then as many lags in brackets")
    for position, word in enumerate(brackets, 3):
        if (successor := row.count_at(position, "a successor")) >= tasks:
            raise row.error(f"there is no task {successor}: they count from 0 to {tasks - 1}")
        if word[0] + word[-1] != "[]" or not word[-2].isdecimal():
            raise row.error(f"expected a lag in brackets, not {quoted(word)}")
        yield Lag(task, successor, SS, word[1:-1], None, f"line {row.number}, lag")


def _requests(lines: Iterator[Line], tasks: int, resources: int) -> list[Column]:
    """The durations, then the demands on each resource."""
    fields = [Words("duration"), *(Words("demand") for _ in range(resources))]
    for task in range(tasks):
        add_request(_task_row(lines, task, "duration"), fields)
    return [words.column() for words in fields]


def _capacities(lines: Iterator[Line], resources: int) -> list[int]:
    row = _next(lines, "the capacities") if resources else Line(0, [])
    if len(row.words) != resources:
        raise row.error(f"expected {resources} capacities, and found {len(row.words)}")
    for line in lines:
        raise line.error("more follows after the capacities")
    return [row.count_at(position, "a capacity") for position in range(resources)]
