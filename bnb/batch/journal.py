"""The answers of a batch as they come, kept on disk so that an interrupted batch can go on.

A journal has a JSON object on each line: `version`, `instance`, `key` and `answer`. The key is a digest of
the problem and of the work, so that an answer never stands in for a changed file or for other flags.
"""

import hashlib
import json
import typing
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs
import cattrs
import numpy as np

from bnb.batch.work import Answer, Work
from instances.formats import FORMAT_VERSION
from instances.model.arrays import integers
from instances.model.problems import Problem


class Journal:
    """Lines are only ever added, so a run that dies at any moment loses none that it had written."""

    _problem: Problem
    """The problem whose answer is being recalled."""

    def __init__(self, path: Path, work: Work, resume: bool) -> None:
        self.path = path
        self._answer_type = work.answer_type
        self._converter = new_converter()
        self._converter.register_structure_hook(Problem, lambda *_: self._problem)
        self._work = (work.function.__module__, work.function.__name__, work.settings, work.options)
        self._earlier = read_records(path) if resume else {}
        self.recalled = 0

    def recall(self, problem: Problem) -> Answer | None:
        """The answer that an earlier run recorded for this problem, if there is a readable one."""
        if not self._earlier or (record := self._earlier.get(self._key(problem))) is None:
            return None
        self._problem = problem
        try:
            answer = self._converter.structure(record, self._answer_type)
        except cattrs.BaseValidationError:
            return None
        self.recalled += 1
        return answer

    def record(self, problem: Problem, answer: Answer) -> None:
        record = {
            "version": FORMAT_VERSION,
            "instance": problem.name,
            "key": self._key(problem),
            "answer": self._converter.unstructure(answer),
        }
        try:
            with self.path.open("a", encoding="ascii") as file:
                file.write("\n" * ends_midline(self.path) + json.dumps(record) + "\n")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)

    def _key(self, problem: Problem) -> str:
        text = json.dumps([self._work, problem], default=identity, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


def identity(value: Any) -> Any:
    """What JSON can hold of a value, enough to tell it from any other."""
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    return attrs.asdict(value, recurse=False) if attrs.has(type(value)) else repr(value)


def ends_midline(path: Path) -> bool:
    """Whether a run died while it wrote the last line."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read(1) not in (b"", b"\n")


def read_records(path: Path) -> dict[str, Any]:
    """The recorded answers by key. Torn lines, and those of other versions, are passed over."""
    if not path.exists():
        return {}
    records = {}
    with path.open("rb") as file:
        for line in file:
            try:
                record = json.loads(line)
                if record["version"] == FORMAT_VERSION:
                    records[record["key"]] = record["answer"]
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
    converter.register_unstructure_hook(Decimal, str)
    converter.register_structure_hook(Decimal, lambda digits, _: Decimal(digits))
    return converter


def is_array(annotation: Any) -> bool:
    return np.ndarray in (annotation, typing.get_origin(annotation))
