"""Single-mode projects of PSPLIB (.sm). The objective is the makespan: the file's due date plays no part."""

import re
from array import array
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import Draft
from instances.formats.building.projects import Resource, build_project
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.lines import Line, Text, Words
from instances.formats.unsupported import MULTI_MODE
from instances.formats.values.column import Column
from instances.model.arrays import Integers
from instances.model.limits import check_arc_count, check_demand_count, check_job_count
from instances.model.problems import Problem

HEADING = rb"(project information|precedence relations|requests/durations|resource ?availabilities) ?:?"


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    sections = _sections(text)
    if _stated(text, "nonrenewable") or _stated(text, "doubly constrained"):
        raise InputError(f"this is a multi-mode file, with nonrenewable resources: {MULTI_MODE}")
    tasks, arcs = _precedences(_rows(sections, "PRECEDENCE RELATIONS"))
    if (stated := _stated(text, r"jobs \(incl[^:\n]{0,40}")) not in (None, tasks):
        raise InputError(f"the header says {stated} tasks, and PRECEDENCE RELATIONS has {tasks}")
    capacities = _capacities(_rows(sections, "RESOURCE AVAILABILITIES"))
    check_demand_count(tasks, len(capacities))
    duration, *demands = _requests(_rows(sections, "REQUESTS/DURATIONS"), tasks, len(capacities))
    columns = {"duration": duration}
    if "PROJECTINFORMATION" in sections:
        columns["release"] = _release(_rows(sections, "PROJECT INFORMATION"), tasks)
    resources = [Resource(f"R{k + 1}", capacities[k], demand) for k, demand in enumerate(demands)]
    return build_project(Draft(columns, options, note), resources, arcs)


def _stated(text: Text, label: str) -> int | None:
    match = re.search(rf"(?i){label}\s*+:\s*+(\d{{1,20}})".encode(), text.data[:10_000])
    return int(match[1]) if match else None


def _sections(text: Text) -> dict[str, Text]:
    sections: dict[str, Text] = {}
    for heading, section in islice(text.sections(HEADING), 1, None):
        if sections.setdefault(str(heading).upper().replace(" ", ""), section) is not section:
            raise InputError(f"line {section.first_line}: the section {heading} comes twice")
    return sections


def _rows(sections: dict[str, Text], heading: str) -> Iterator[Line]:
    section = sections.get(heading.replace(" ", ""))
    if section is None:
        raise InputError(f"the section {heading} is missing")
    return (line for line in section.lines() if line.words[0][0].isdecimal())


def _check_task(row: Line, task: int) -> None:
    """A row begins with the task's number and its mode, or its number of modes."""
    check_job_count(task + 1)
    if row.count_at(0, "the task's number") != task + 1:
        raise row.error(f"expected task {task + 1}, not {row.words[0]}")
    if row.count_at(1, "the mode") != 1:
        raise row.error(MULTI_MODE)


def _precedences(rows: Iterator[Line]) -> tuple[int, Integers]:
    arcs, lines = array("q"), array("q")
    for task, row in enumerate(rows):
        _check_task(row, task)
        if (count := row.count_at(2, "the number of successors")) != len(row.words) - 3:
            raise row.error(f"expected {count} successors, and found {len(row.words) - 3}")
        for position in range(3, len(row.words)):
            arcs.extend((task, min(row.count_at(position, "a successor"), 2**62) - 1))
        check_arc_count(len(arcs) // 2)
        lines.append(row.number)
    pairs = np.reshape(arcs, (-1, 2))
    for task, successor in pairs[(pairs[:, 1] < 0) | (pairs[:, 1] >= len(lines))]:
        raise InputError(f"line {lines[task]}: there is no task {successor + 1}")
    return len(lines), pairs


def _capacities(rows: Iterator[Line]) -> list[int]:
    row = next(rows, None)
    if row is None:
        raise InputError("the section RESOURCE AVAILABILITIES gives no capacities")
    return [row.count_at(position, "a capacity") for position in range(len(row.words))]


def _requests(rows: Iterator[Line], tasks: int, resources: int) -> list[Column]:
    """The durations, then the demands on each resource."""
    fields = [Words("duration"), *(Words("demand") for _ in range(resources))]
    for task, row in enumerate(rows):
        _check_task(row, task)
        add_request(row, fields)
    if len(fields[0]) != tasks:
        raise InputError(
            f"PRECEDENCE RELATIONS has {tasks} tasks, and REQUESTS/DURATIONS has {len(fields[0])}"
        )
    return [words.column() for words in fields]


def add_request(row: Line, fields: list[Words]) -> None:
    """A task's duration and demands follow its number and its mode."""
    if len(row.words) != 2 + len(fields):
        raise row.error(
            f"expected a duration and {len(fields) - 1} demands, and found {len(row.words) - 2} numbers"
        )
    for words, word in zip(fields, row.words[2:], strict=True):
        words.add(row.number, [word])


def _release(rows: Iterator[Line], tasks: int) -> Column:
    projects = list(islice(rows, 2))
    if len(projects) != 1:
        raise InputError("PROJECT INFORMATION must have one row: multi-project files are not supported")
    release = projects[0].count_at(2, "the release date")
    return Column([release] * tasks, lambda _: f"line {projects[0].number}, release date")
