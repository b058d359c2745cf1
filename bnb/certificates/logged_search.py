"""The learning search, with a log of all that it learns, from which the parts that its proof needs are kept.

A *block* of the log is a nogood with the steps that refute it, or some facts of the root. The analysis of a
conflict leaves out what holds at the root, so all facts are kept, and with them the nogoods that they use.
"""

import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bnb.certificates.steps import (
    BUFFER,
    CLOSE,
    NEWLINE,
    SPACE,
    Steps,
    put,
    put_atom,
    put_number,
    put_step,
    spelt,
)
from bnb.search.learning.analysis import analyse, open_reason
from bnb.search.learning.conflict_driven import Learning, deduce, go_on, learn, recover
from bnb.search.learning.trail import (
    BY_NOGOOD,
    DECIDED,
    KIND,
    SOURCE,
    VALUE,
    VARIABLE,
    add,
    entry_of,
    is_half_full,
    opposite,
    settle_root,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, reserve

BLOCKS, USES = 2**23, 2**27
"""At either, the search gives up."""
NOGOOD = spelt("nogood ")


class Log(Struct):
    search: Learning
    steps: Steps
    written: int
    """The bytes that have left the text of `steps` for the file."""
    blocks: int
    first_byte: Ints
    first_use: Ints
    is_needed: Ints
    """This and the two before go by block."""
    used: Ints
    """The nogoods that each block uses."""

    def __init__(self, search: Learning, steps: Steps) -> None:
        self.search, self.steps, self.used = search, steps, reserve(USES)
        self.first_byte, self.first_use, self.is_needed = reserve(3, BLOCKS)


class LoggedSearch:
    def __init__(self, search: Learning, steps: Steps, folder: Path) -> None:
        """The log is a file in the folder, which has no name, and goes when this object does."""
        self.log, self.file = Log(search, steps), tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    def advance(self) -> None:
        log, steps = self.log, self.log.steps
        search_and_log(log)
        self.file.write(steps.text[: steps.size].data)
        log.written, steps.size = log.written + steps.size, 0

    def needed(self) -> Iterator[bytes]:
        """The text of the proof, once the target is refuted."""
        log = self.log
        mark_needed(log)
        edges = np.flatnonzero(np.diff(log.is_needed[: log.blocks], prepend=0, append=0))
        for first, end in log.first_byte[edges].reshape(-1, 2).tolist():
            self.file.seek(first)
            yield from (self.file.read(min(BUFFER, end - at)) for at in range(first, end, BUFFER))


@jit
def search_and_log(log: Log) -> None:
    """As `search_and_learn`, but nothing is learnt, and no entry of the root is dropped, until it is
    logged."""
    search, engine, trail = log.search, log.search.engine, log.search.engine.trail
    while may_continue(search.ledger):
        if search.analysis.pending.size or not deduce(search):
            log_conflict(log)
        elif not engine.is_paused:
            if trail.level or log_root(log, has_failed=False):
                go_on(search)
        elif trail.level == 0 and is_half_full(trail) and log_root(log, has_failed=False):
            settle_root(trail)
        search.ledger.work += trail.work + 50
        trail.work = 0


@jit
def log_conflict(log: Log) -> None:
    search, nogoods, trail = log.search, log.search.engine.nogoods, log.search.engine.trail
    if trail.conflict == NONE:
        recover(search)
    elif trail.level == 0:
        if log_root(log, has_failed=True):
            learn(search)
    elif analyse(search.analysis, search.engine, search.decisions.branching):
        nogoods.step[nogoods.used] = log.blocks
        if log_block(log):
            learn(search)


@jit
def log_root(log: Log, has_failed: bool) -> bool:
    """What leads to the root's conflict, or else to each of its bounds."""
    engine, analysis, trail = log.search.engine, log.search.analysis, log.search.engine.trail
    reason, needed = analysis.reason, analysis.needed
    reason.size = analysis.nogood.size = analysis.opened.size = 0
    if has_failed:
        opposed = trail.bound[trail.conflict ^ 1]
        add(reason, trail.conflict ^ 1, opposed)
        add(reason, trail.conflict, opposite(trail, trail.conflict, opposed))
    for position in range(trail.size - 1, -1, -1):
        for index in range(reason.size):
            cause = entry_of(trail, reason.variable[index], reason.value[index])
            if cause != NONE:
                needed[cause] = max(needed[cause], reason.value[index])
        entry, reason.size = trail.entries[position], 0
        is_wanted = trail.latest[entry[VARIABLE]] == position and not has_failed
        value, needed[position] = entry[VALUE] if is_wanted else needed[position], 0
        if value and entry[KIND] != DECIDED:  # The target and the deadlines decide.
            open_reason(analysis, engine, position, value)
    reason.size = 0
    return not analysis.opened.size or log_block(log)


@jit
def log_block(log: Log) -> bool:
    """The analysis in hand, which with an empty nogood gives facts. False if the log is full."""
    steps, analysis, block = log.steps, log.search.analysis, log.blocks
    nogood, opened, shown, uses = analysis.nogood, analysis.opened, analysis.needed, log.first_use[block]
    trail, size = steps.engine.trail, steps.size
    if nogood.size:
        put_number(steps, NOGOOD, block)
        for index in range(nogood.size):
            put(steps, SPACE)
            put_atom(steps, nogood.variable[index], nogood.value[index])
        put(steps, NEWLINE)
    for index in range(opened.size - 1, -1, -1):
        position, value = opened.variable[index], opened.value[index]
        if value > shown[position]:
            shown[position] = value
            put_step(steps, position, value)
            if trail.entries[position, KIND] == BY_NOGOOD and uses < USES:
                log.used[uses], uses = steps.engine.nogoods.step[trail.entries[position, SOURCE]], uses + 1
    for position in opened.variable[: opened.size]:
        shown[position] = 0
    put(steps, CLOSE if nogood.size else 0)
    trail.work += 3 * (steps.size - size)
    log.is_needed[block], log.blocks = nogood.size == 0, block + 1
    log.first_byte[log.blocks], log.first_use[log.blocks] = log.written + steps.size, uses
    is_full = log.blocks == BLOCKS - 1 or uses == USES or steps.size == BUFFER - 1
    log.search.ledger.is_spent |= is_full
    return not is_full


@jit
def mark_needed(log: Log) -> None:
    for block in range(log.blocks - 1, -1, -1):
        if log.is_needed[block]:
            for nogood in log.used[log.first_use[block] : log.first_use[block + 1]]:
                log.is_needed[nogood] = 1
