"""Projects in Patterson's format, a stream of numbers in which line breaks mean nothing.

The numbers of tasks and resources; the capacities; then for each task its duration, its demands, the number
of its successors, and those successors, counted from 1.
"""

from array import array
from collections.abc import Iterator
from functools import partial

import numpy as np

from instances.formats.building.draft import Draft
from instances.formats.building.projects import Resource, build_project
from instances.formats.notes import Note
from instances.formats.options import ReadOptions
from instances.formats.source import Entry
from instances.formats.text.lines import Stream, Text, Words
from instances.model.limits import check_arc_count, check_demand_count, check_job_count
from instances.model.problems import Problem


def entries(text: Text, options: ReadOptions, note: Note) -> Iterator[Entry]:
    yield Entry(None, partial(_build, text, options, note))


def _build(text: Text, options: ReadOptions, note: Note) -> Problem:
    stream = Stream(text)
    tasks, resources = stream.count("the number of tasks"), stream.count("the number of resources")
    check_job_count(tasks)
    check_demand_count(tasks, resources)
    capacities = [stream.count("a capacity") for _ in range(resources)]
    duration, demands, arcs = Words("duration"), [Words("demand") for _ in capacities], array("q")
    for task in range(tasks):
        record = f"the end of task {task + 1} of {tasks}"
        for words in (duration, *demands):
            stream.move_to(words, record)
        for successor in _successors(stream, task, tasks):
            arcs.extend((task, successor))
        check_arc_count(len(arcs) // 2)
    if stream.has_more():
        raise stream.line.error(f"the first line says {tasks} tasks, and more follow")
    return build_project(
        Draft({"duration": duration.column()}, options, note),
        [Resource(f"R{k + 1}", capacities[k], demand.column()) for k, demand in enumerate(demands)],
        np.reshape(arcs, (-1, 2)),
    )


def _successors(stream: Stream, task: int, tasks: int) -> Iterator[int]:
    count = stream.count(f"the number of successors of task {task + 1}")
    what = f"a successor of task {task + 1}"
    check_arc_count(count)
    for _ in range(count):
        successor = stream.count(what)
        if not 1 <= successor <= tasks:
            raise stream.line.error(f"{what} is {successor}, but the tasks count from 1 to {tasks}")
        yield successor - 1
