"""The least and greatest waits between the operations of a job."""

import attrs
import numpy as np

from instances.errors import InputError
from instances.formats.building.draft import WAIT_FIELDS, Draft
from instances.formats.options import flag
from instances.formats.values.column import Column
from instances.formats.values.quantities import Quantities, read_quantities
from instances.model.arrays import Integers, first_true
from instances.model.jobs import Jobs


def with_waits_before(draft: Draft, job: Integers, step: Integers) -> Draft:
    """The draft of a shop's operations, with `min_wait` and `max_wait` as the model takes them."""
    columns = dict(draft.columns)
    if not draft.options.open_shop:  # There the model refuses every wait.
        for field in filter(columns.__contains__, ("min_wait", "max_wait")):
            hint = f"; for a wait after each operation, give {flag('column', 'wait_after=TITLE')}"
            cause = "is a wait before a job's first operation, which follows none; leave it empty"
            _refuse(_waits(draft, field), step == 0, cause + hint * (field == "min_wait"))
    if "wait_after" in columns:
        if "min_wait" in columns:
            raise InputError("give the least waits before the operations or after them, not both")
        columns["min_wait"] = _moved_to_next(_waits(draft, "wait_after"), Jobs(job=job, step=step).arcs())
        del columns["wait_after"]
    if draft.options.no_wait:
        columns["max_wait"] = Column(np.zeros_like(job), lambda _: "no-wait")
    return attrs.evolve(draft, columns=columns)


def refuse_waits(draft: Draft) -> None:
    """For a problem that is no shop."""
    for field in filter(draft.columns.__contains__, WAIT_FIELDS):
        cause = (
            "is a wait between the operations of a job, and this is no shop (a project has links with lags);"
            f" to solve without waits, give {flag('ignore', 'TITLE')}"
        )
        _refuse(_waits(draft, field), True, cause)


def _waits(draft: Draft, field: str) -> Quantities:
    return read_quantities(draft.columns[field], draft.notation, may_be_endless=field == "max_wait")


def _refuse(waits: Quantities, is_meaningless: np.ndarray | bool, cause: str) -> None:
    if (row := first_true(is_meaningless & (waits.count != 0))) is not None:
        raise waits.column.error(row, cause)


def _moved_to_next(waits: Quantities, arcs: Integers) -> Column:
    """A job's first operation takes the empty cell of some job's last."""
    is_last = ~np.isin(np.arange(len(waits.column)), arcs[:, 0])
    _refuse(waits, is_last, "is a wait after a job's last operation; leave it empty, or make it a tail")
    source = np.full(len(is_last), is_last.argmax())
    source[arcs[:, 1]] = arcs[:, 0]
    return waits.column.take(source.tolist())
