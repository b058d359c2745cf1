"""Shops as a matrix of durations under the numbers of jobs and machines. No such file tells its own kind."""

from itertools import accumulate
from typing import Any

import attrs
import numpy as np

from instances.formats.building.builder import build
from instances.formats.building.draft import Draft
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, flag
from instances.formats.text.job_shops import (
    TAILLARD_HEADING,
    build_routes,
    build_taillard,
    has_flow_shop_headings,
    sizes_and_rows,
    unwrapped,
)
from instances.formats.text.lines import Line, Text, Words, each_instance
from instances.formats.values.column import Column
from instances.model.limits import check_job_count, check_mode_count
from instances.model.problems import Problem


@each_instance(TAILLARD_HEADING)
def open_shop(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A row for each job, with its durations on the machines from 1; or Taillard's layout."""
    head, jobs, machines, rows = sizes_and_rows(text)
    rows, options = unwrapped(rows, machines), attrs.evolve(options, open_shop=True)
    are_routes = all(len(set(row.words)) == machines and "1" in row.words for row in rows[jobs:])
    if len(rows) == 2 * jobs and (are_routes or b"machines" in text.data.lower()):
        return build_taillard(text, options, note)
    return _on_every_machine(head, _durations(head, rows, jobs, machines), options, note)


@each_instance(TAILLARD_HEADING)
def flow_shop(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A row for each machine, as Taillard has it, or for each job."""
    head, jobs, machines, rows = sizes_and_rows(text)
    if options.layout == "route" or {len(row.words) for row in rows} != {jobs}:
        return _on_every_machine(head, _durations(head, rows, jobs, machines), options, note)
    if jobs == machines and not has_flow_shop_headings(text):
        note(f"each row was read as a machine; if it is a job, give {flag('layout', 'route')}")
    by_machine = _durations(head, rows, machines, jobs, "machines")
    by_job = by_machine.take(np.arange(len(by_machine)).reshape(machines, jobs).T.ravel().tolist())
    return _on_every_machine(head, by_job, options, note)


@each_instance(TAILLARD_HEADING)
def hybrid_flow_shop(text: Text, options: ReadOptions, note: Note) -> Problem:
    """The second number counts stages. A row gives their identical machines, and then each job has one."""
    head, jobs, stages, rows = sizes_and_rows(text)
    if not rows or len(rows[0].words) != stages:
        raise head.error(f"expected a row with the number of machines of each of the {stages} stages")
    counts = [rows[0].count_at(stage, "the number of machines") for stage in range(stages)]
    check_mode_count(jobs * sum(counts))
    duration = _durations(head, rows[1:], jobs, stages)
    machines = [
        range(last - count + 1, last + 1) for count, last in zip(counts, accumulate(counts), strict=True)
    ]
    columns = {"name": np.repeat(np.arange(jobs) + 1, stages), "machine": machines * jobs}
    return _shop(columns, duration, options, note)


@each_instance(TAILLARD_HEADING)
def unrelated(text: Text, options: ReadOptions, note: Note) -> Problem:
    """A row for each job, which takes one of the machines."""
    head, jobs, machines, rows = sizes_and_rows(text)
    duration = _durations(head, rows, jobs, machines)
    job, machine = np.divmod(np.arange(len(duration)), machines)
    return _shop({"name": job + 1, "machine": machine + 1, "order": 0 * job}, duration, options, note)


def _durations(head: Line, rows: list[Line], count: int, width: int, things: str = "jobs") -> Column:
    """The durations in `count` rows, one after another."""
    check_job_count(count * width)
    rows, duration = unwrapped(rows, width), Words("duration")
    for row in rows:
        if len(row.words) != width:
            raise row.error(f"expected {width} durations, and found {len(row.words)}")
        duration.add(row.number, row.words)
    if len(rows) != count or not count:
        raise head.error(f"the first line says {count} {things}, and {len(rows)} rows follow")
    return duration.column()


def _on_every_machine(head: Line, duration: Column, options: ReadOptions, note: Note) -> Problem:
    jobs, machines = map(int, head.words[:2])
    machine = Column(np.tile(np.arange(machines) + 1, jobs), duration.place)
    return build_routes(head, [machines] * jobs, machine, duration, options, note)


def _shop(cells: dict[str, Any], duration: Column, options: ReadOptions, note: Note) -> Problem:
    columns = {field: Column(cells[field], duration.place) for field in cells}
    return build(Draft(columns | {"duration": duration}, options, note))
