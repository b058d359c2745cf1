"""Links in a shop, between jobs or operations.

A cell calls a job by its name. It calls an operation by its id, by a name that no other has, as in "Gate/2"
or "Gate/Weld", or by a mapping with `job` and `step` or `operation`, or with its `position` from 1.
"""

from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import Any

import numpy as np

from instances.errors import InputError, quoted
from instances.formats.building.draft import LINK_FIELDS, SHOP_LINK_FIELDS, Draft
from instances.formats.building.operations import Operations
from instances.formats.building.task_links import Index, Lag, LinkTable, References, TaskLinks, indexed_links
from instances.formats.values.column import CellError, is_blank, is_many
from instances.formats.values.labels import label, positions
from instances.formats.values.quantities import read_counts
from instances.model.limits import NEVER, check_arc_count
from instances.model.links import FF, FS, SF, arc_array, cycle_text, find_cycle

_FORM = 'must be a name, or as in {"job": "Gate", "step": 2} or {"job": "Gate", "operation": "Weld"}'


class ShopIndex(Index):
    """Finds a *part* of a shop. The first parts are its operations, and its jobs follow."""

    def __init__(self, draft: Draft, operations: Operations) -> None:
        jobs = self.jobs = operations.jobs
        self.job_names = jobs.names or positions(int(jobs.job.max()) + 1)
        self.routes: list[list[int]] = [[] for _ in self.job_names]
        for task in np.lexsort((jobs.step, jobs.job)).tolist():
            self.routes[jobs.job[task]].append(task)
        steps = (
            read_counts(draft.columns["step"], draft.notation) if "step" in draft.columns else jobs.step + 1
        )
        self._steps = list(map(str, steps.tolist()))
        self._names = draft.columns["operation"].parse(label) if "operation" in draft.columns else self._steps
        self._jobs = Index(self.job_names)
        ids = draft.columns["id"].parse(label) if "id" in draft.columns else []
        pairs = list(dict.fromkeys(self._keys(ids, "operation" in draft.columns)))
        self._parts, self._keys_given = [part for _, part in pairs], {key for key, _ in pairs}
        super().__init__([key for key, _ in pairs])

    def _keys(self, ids: list[str], has_names: bool) -> Iterator[tuple[str, int]]:
        """An id goes before any other key that is spelt like it."""
        others = [(name, self.part_of_job(job)) for job, name in enumerate(self.job_names)]
        for task, job in enumerate(self.jobs.job.tolist()):
            others += [(self._names[task], task)] * has_names
            others += [(f"{self.job_names[job]}/{each[task]}", task) for each in (self._steps, self._names)]
        taken = set(ids)
        yield from ((key, task) for task, key in enumerate(ids))
        yield from (pair for pair in others if pair[0] not in taken)

    def part_of_job(self, job: int) -> int:
        return self.routes[job][0] if len(self.routes[job]) == 1 else len(self.jobs.job) + job

    def operations_of(self, part: int) -> list[int]:
        return [part] if part < len(self.jobs.job) else self.routes[part - len(self.jobs.job)]

    def mention(self, task: int) -> str:
        job = self.jobs.job[task]
        step = f"/{self._names[task] or self._steps[task]}" * (len(self.routes[job]) > 1)
        return quoted(self.job_names[job] + step)

    def task(self, key: str) -> int:
        if key and key not in self:
            cause = "several have that name; write it as in JOB/STEP"
            cause = cause if key in self._keys_given else "no job or operation has that name"
            raise CellError(f"refers to {quoted(key)}, and {cause}")
        return self._parts[super().task(key)]

    def named_by(self, cell: object) -> int:
        if not is_many(cell):
            return self.task(label(cell))
        if not isinstance(cell, Mapping):
            raise CellError(_FORM)
        if cell.keys() == {"position"}:
            if type(position := cell["position"]) is not int or not 1 <= position <= len(self._steps):
                raise CellError(f"refers to no operation: they count from 1 to {len(self._steps)}")
            return position - 1
        if cell.keys() not in ({"job"}, {"job", "step"}, {"job", "operation"}):
            raise CellError(_FORM)
        if (name := label(cell["job"])) not in self._jobs:
            raise CellError(f"refers to {quoted(name)}, and no job has that name")
        if len(cell) == 1:
            return self.part_of_job(self._jobs.task(name))
        noun, keys = ("step", self._steps) if "step" in cell else ("operation", self._names)
        found = [task for task in self.routes[self._jobs.task(name)] if keys[task] == label(cell[noun])]
        if len(found) != 1:
            raise CellError(f"refers to no one {noun} of the job {quoted(name)}")
        return found[0]


def read_shop_links(draft: Draft, operations: Operations, table: LinkTable | None) -> TaskLinks:
    """Between operations. A job starts with its first and finishes with its last."""
    index = ShopIndex(draft, operations)
    given, links = indexed_links(draft, index, table), TaskLinks([], [])
    plain = (Lag(first, second, FS, None, None, "") for first, second in given.arcs)
    for lag in (*_of_whole_jobs(draft, index), *plain, *given.lags):
        for first, second in _ends(lag, index):
            if lag.type == FS and lag.least is None and lag.most is None:
                links.arcs.append((first, second))
            else:
                links.lags.append(lag._replace(first=first, second=second))
        check_arc_count(len(links.arcs) + len(links.lags))
    return links


def refuse_cycles(parts: dict[str, Any], draft: Draft, operations: Operations) -> None:
    """Of the precedences among these keywords of `make_problem`, which could not name the jobs."""
    plain = parts["lags"][(parts["lags"][:, 2:] == (FS, 0, NEVER)).all(axis=1), :2]
    arcs = arc_array(np.concatenate((arc_array(parts["arcs"]), plain, operations.jobs.arcs())))
    if cycle := find_cycle(len(draft), arcs):
        index = ShopIndex(draft, operations)
        cause = f"the links and the routes form a cycle: {cycle_text(list(map(index.mention, cycle)))}"
        raise InputError(": ".join([*islice(_cells_within({*cycle}, draft, index), 1), cause]))


def _cells_within(tasks: set[int], draft: Draft, index: ShopIndex) -> Iterator[str]:
    """The places of the cells that link these operations, or their jobs, to one another."""
    jobs = {index.jobs.job[task] for task in tasks}
    for field in filter(draft.columns.__contains__, SHOP_LINK_FIELDS):
        column = draft.columns[field]
        for task, references in enumerate(column.parse(References(index, draft).in_cell)):
            is_within = task in tasks if field in LINK_FIELDS else index.jobs.job[task] in jobs
            if is_within and any(tasks.intersection(index.operations_of(each.task)) for each in references):
                yield column.place(task)


def _of_whole_jobs(draft: Draft, index: ShopIndex) -> Iterator[Lag]:
    for field in filter(draft.columns.__contains__, ("parent", "children")):
        column = draft.columns[field]
        for task, references in enumerate(column.parse(References(index, draft).in_cell)):
            job = index.part_of_job(index.jobs.job[task])
            for other, link_type, lag in references:
                pair = (job, other) if field == "parent" else (other, job)
                yield Lag(*pair, link_type, lag, None, column.place(task))


def _ends(lag: Lag, index: ShopIndex) -> Iterator[tuple[int, int]]:
    """In an open shop any operation may be a job's first or last. So only a least lag from a job's finish,
    or to its start, can be stated: it holds for each of them."""
    first, second = index.operations_of(lag.first), index.operations_of(lag.second)
    from_finish, to_finish = lag.type in (FS, FF), lag.type in (FF, SF)
    if not index.jobs.is_open:
        return iter([(first[-1 if from_finish else 0], second[-1 if to_finish else 0])])
    has_most = len(first) + len(second) > 2 and not is_blank(lag.most)
    if has_most or (len(first) > 1 and not from_finish) or (len(second) > 1 and to_finish):
        raise InputError(
            f"{lag.place}: in an open shop, a link from the start of a job, to its finish, or with a greatest"
            " lag is not supported; link one of its operations"
        )
    check_arc_count(len(first) * len(second))
    return product(first, second)
