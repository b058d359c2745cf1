"""The answers of a batch as they come, kept on disk so that an interrupted batch can go on.

A journal has a JSON object on each line: `version`, `instance`, `key` and `answer`. The key is a digest of
the problem and of the work, so that an answer never stands in for a changed file or for other flags.

A solve that is still going on has lines with `so_far` in place of `answer`: its bound, and its best schedule.
Those hold whatever the flags, so their key is a digest of the problem alone. So is that of the short lines
with `seconds`, the time that it has taken.
"""

import hashlib
import json
import pickle
import typing
import weakref
from collections.abc import Mapping, Set
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import attrs
import cattrs
import numpy as np

from bnb.batch.old_journals import keyed_fields, keyed_value, old_value
from bnb.batch.work import Answer, Solving, Work
from bnb.replacing import replacing
from bnb.solver.board import Board, Bound, Incumbent
from bnb.solver.outcome import Progress
from instances.formats import FORMAT_VERSION
from instances.model.arrays import Integers, integers
from instances.model.problems import Placement, Problem

Value = TypeVar("Value")

SAVE_SECONDS = 1.0
"""The least time between two lines on one solve, and before the first."""
OUTDATED_BYTES = 2**24
"""After so much has been written on solves that are going on, the lines that later ones outdate are cut."""
SPELT_IN_FULL = {type(None), bool, int, float, str, Decimal, date, datetime, time, timedelta}
"""The types whose `repr` leaves nothing out."""


@attrs.frozen
class SoFar:
    lower: int
    start: Integers | None
    machine: Integers | None
    mode: Integers | None = None


class Journal:
    """Lines are added, or the file is replaced whole, so a run that dies at any moment loses none."""

    _problem: Problem
    """The problem whose answer is being recalled."""

    def __init__(self, path: Path, work: Work | Solving, resume: bool) -> None:
        self.path, self._work, self._work_digest = path, work, digest(work)
        self._digests: dict[int, str] = {}
        """Of the living problems, by address: problems that count as equal may differ."""
        self._converter = new_converter()
        self._converter.register_structure_hook(Problem, lambda *_: self._problem)
        self._earlier = read_records(path) if resume else {}
        self._unfinished_bytes = self.recalled = self.continued = 0

    def recall(self, problem: Problem) -> Answer | None:
        """The answer that an earlier run recorded for this problem, if there is a readable one."""
        answer = self._recall(problem, "answer", self._work.answer_type)
        self.recalled += answer is not None
        return answer

    def record(self, problem: Problem, answer: Answer) -> None:
        self._write(problem, "answer", answer)

    def board_for(self, problem: Problem) -> Board:
        """A board with what an earlier run had found. Its own findings are recorded as they come."""
        board = Board()
        if (so_far := self._recall(problem, "so_far", SoFar)) and restore(board, problem, so_far):
            self.continued += 1
            board.seconds = max(0.0, self._recall(problem, "seconds", float) or 0.0)
        saved_at, saved = board.seconds, (board.bound.value, board.upper)

        def save(progress: Progress) -> None:
            nonlocal saved_at, saved
            board.seconds = progress.seconds
            if abs(board.seconds - saved_at) < SAVE_SECONDS:
                return
            if saved == (board.bound.value, board.upper):
                self.record_seconds(problem, board.seconds)
            else:
                self.record_board(problem, board)
            saved_at, saved = board.seconds, (board.bound.value, board.upper)

        board.listener = save
        return board

    def record_board(self, problem: Problem, board: Board) -> None:
        schedule = board.incumbent.schedule if board.incumbent else (None, None)
        self._unfinished_bytes += self._write(problem, "so_far", SoFar(board.bound.value, *schedule))
        self.record_seconds(problem, board.seconds)

    def record_seconds(self, problem: Problem, seconds: float) -> None:
        self._unfinished_bytes += self._write(problem, "seconds", seconds)
        if self._unfinished_bytes > OUTDATED_BYTES:
            self._unfinished_bytes = 0
            with replacing(self.path) as draft:
                draft.write_text(
                    "".join(json.dumps(each) + "\n" for each in read_records(self.path).values())
                )

    def _key(self, problem: Problem, field: str) -> str:
        if id(problem) not in self._digests:
            self._digests[id(problem)] = digest(problem)
            weakref.finalize(problem, self._digests.pop, id(problem))
        return digest([self._work_digest if field == "answer" else field, self._digests[id(problem)]])

    def _recall(self, problem: Problem, field: str, kind: type[Value]) -> Value | None:
        if not self._earlier:
            return None
        self._problem, record = problem, self._earlier.get(self._key(problem, field))
        try:
            value = record[field] if record else old_value(self._earlier, self._work, problem, field)
            return None if value is None else self._converter.structure(value, kind)
        except (cattrs.BaseValidationError, KeyError, TypeError, ValueError):
            return None

    def _write(self, problem: Problem, field: str, value: object) -> int:
        head = {"version": FORMAT_VERSION, "instance": problem.name, "key": self._key(problem, field)}
        line = json.dumps(head | {field: self._converter.unstructure(value)})
        try:
            with self.path.open("a", encoding="ascii") as file:
                return file.write("\n" * ends_midline(self.path) + line + "\n")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)


def digest(value: Any) -> str:
    return hashlib.sha256(ascii(identity(value)).encode()).hexdigest()


def identity(value: Any) -> Any:
    """Plain values that tell this one from any other. Every field counts, even one that `==` passes over."""
    if type(value) in SPELT_IN_FULL:
        return value
    if isinstance(value, list | tuple):
        return value if SPELT_IN_FULL.issuperset(map(type, value)) else list(map(identity, value))
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).digest()
    if attrs.has(type(value)):
        return {field.name: identity(keyed_value(value, field.name)) for field in keyed_fields(value)}
    if isinstance(value, Mapping | Set):
        members = value.items() if isinstance(value, Mapping) else value
        return sorted(map(identity, members), key=ascii)
    return hashlib.sha256(pickle.dumps(value, protocol=5)).digest()


def restore(board: Board, problem: Problem, so_far: SoFar) -> bool:
    """False, with nothing restored, if the line is damaged: its schedule is invalid, or under its bound."""
    from instances.checker import check

    if so_far.start is not None:
        schedule = Placement(so_far.start, so_far.machine, so_far.mode)
        if any(each is not None and each.shape != (len(problem.tasks),) for each in schedule):
            return False
        verdict = check(problem, *schedule)
        if verdict.faults or verdict.value < so_far.lower:
            return False
        board.offer(Incumbent(verdict.value, schedule, "journal"))
    board.prove(Bound(so_far.lower, "journal"))
    return True


def ends_midline(path: Path) -> bool:
    """Whether a run died while it wrote the last line."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read(1) not in (b"", b"\n")


def read_records(path: Path) -> dict[str, Any]:
    """The last record of each key. Torn lines, and those of other versions, are passed over."""
    if not path.exists():
        return {}
    records = {}
    with path.open("rb") as file:
        for line in file:
            try:
                record = json.loads(line)
                if record["version"] == FORMAT_VERSION:
                    records[record["key"]] = record
            except (ValueError, KeyError, TypeError):
                continue
    return records


def new_converter() -> cattrs.Converter:
    """Turns answers into JSON's types and back. The problem is left out: the input still has it."""
    converter = cattrs.Converter()
    converter.register_unstructure_hook(Problem, lambda _: None)
    converter.register_unstructure_hook_func(is_array, np.ndarray.tolist)
    converter.register_structure_hook_func(is_array, lambda values, _: integers(values))
    converter.register_unstructure_hook(np.generic, np.generic.item)
    converter.register_unstructure_hook(int, int)
    for exact in (Decimal, Fraction):
        converter.register_unstructure_hook(exact, str)
        converter.register_structure_hook(exact, lambda digits, kind: kind(digits))
    return converter


def is_array(annotation: Any) -> bool:
    return np.ndarray in (annotation, typing.get_origin(annotation))
