"""The instances behind a command's files and folders."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from bnb.batch.outputs import BACKUP_SUFFIX, JOURNAL_SUFFIX, PICTURES
from bnb.batch.work import Failure, Finding, Instance
from instances.errors import InputError
from instances.formats import Note, read_all
from instances.formats.reading import read_options
from instances.formats.source import source_name
from instances.model.problems import Problem

NOT_DATA_PREFIXES = (".", "~$", "__pycache__")
NOT_DATA_SUFFIXES = (
    JOURNAL_SUFFIX,
    BACKUP_SUFFIX,
    *PICTURES,
    ".html",
    ".flags",
    ".proof",
    ".md",
    ".py",
    ".ipynb",
    "~",
)


class Inputs:
    """Reads one file at a time, so that a batch never holds more problems than it needs."""

    def __init__(
        self,
        arguments: Sequence[str],
        options: Mapping[str, Any],
        note: Note,
        has_read: Callable[[str, Sequence[Problem]], None] = lambda *_: None,
        flag_files: Sequence[str] = (),
    ) -> None:
        """`has_read` hears of each file's problems, and tells what was left out of the first."""
        self.shared_paths = [*filter(None, [options.get("setups")]), *flag_files]
        """The files of set-ups and of flags. They are no instances of a folder that they lie in."""
        self.paths = [
            path
            for argument in arguments
            for path in _without(self.shared_paths, files_in(argument)) or [argument]
        ]
        self.expected = len(self.paths)
        """The number of instances, counting each file that is still unread as one."""
        self._options = {**options, "setups": read_options(note, **options).setups}
        self._note, self._has_read = note, has_read

    def __iter__(self) -> Iterator[Instance | Finding]:
        """Each instance in order. A file that cannot be read gives a failure, and the rest go on."""
        for path in self.paths:
            source = source_name(path)
            try:
                if os.path.isdir(path):
                    raise InputError(f"{source}: the folder has no data files, or cannot be read")
                problems = self._read(path)
            except InputError as error:
                stem = os.path.splitext(os.path.basename(os.path.normpath(source)))[0]
                yield Finding(source, Failure(stem, str(error)))
            else:
                self.expected += len(problems) - 1
                yield from (Instance(source, problem) for problem in problems)

    def _read(self, path: str) -> list[Problem]:
        notes: list[str] = []
        try:
            problems = read_all(path, note=notes.append, **self._options)
            self._has_read(source_name(path), problems)
            notes = [note for note in notes if not any(each in note for each in problems[0].reading.left_out)]
        finally:
            for note in notes:
                self._note(note)
        return problems


def _without(others: Sequence[str], paths: list[str]) -> list[str]:
    unwanted = set(map(os.path.realpath, others))
    return [path for path in paths if os.path.realpath(path) not in unwanted] if others else paths


def files_in(folder: str) -> list[str]:
    """The data files in a folder and its sub-folders, by name; none for anything but a readable folder."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name) if folder != "-" else []
    except OSError:
        return []
    files = []
    for entry in entries:
        if entry.name.startswith(NOT_DATA_PREFIXES) or entry.name.lower().endswith(NOT_DATA_SUFFIXES):
            continue
        if entry.is_dir(follow_symlinks=False):
            files += files_in(entry.path) if os.access(entry.path, os.R_OK) else [entry.path]
        elif entry.is_file():
            files.append(entry.path)
    return files
