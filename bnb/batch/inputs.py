"""The instances behind a command's files and folders."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bnb.batch.backups import BACKUP_SUFFIX
from bnb.batch.outputs import JOURNAL_SUFFIX
from bnb.batch.work import Failure, Finding, Instance
from instances.errors import InputError
from instances.formats import Note, read_all
from instances.formats.reading import read_options
from instances.formats.source import source_name

NOT_DATA_PREFIXES = (".", "~$", "__pycache__")
NOT_DATA_SUFFIXES = (JOURNAL_SUFFIX, BACKUP_SUFFIX, ".md", ".py", ".png", ".svg", ".pdf", ".html", "~")


class Inputs:
    """Reads one file at a time, so that a batch never holds more problems than it needs."""

    def __init__(self, arguments: Sequence[str], options: Mapping[str, Any], note: Note) -> None:
        setups = options.get("setups")
        self.shared_paths = [] if setups is None else [setups]
        """The file of set-ups, if any. It is read once, and is no instance of a folder that it lies in."""
        self.paths = [
            path
            for argument in arguments
            for path in _without(self.shared_paths, files_in(argument)) or [argument]
        ]
        self.expected = len(self.paths)
        """The number of instances, counting each file that is still unread as one."""
        self._options = {**options, "setups": read_options(note, **options).setups}
        self._note = note

    def __iter__(self) -> Iterator[Instance | Finding]:
        """Each instance in order. A file that cannot be read gives a failure, and the rest go on."""
        for path in self.paths:
            source = source_name(path)
            try:
                if os.path.isdir(path):
                    raise InputError(f"{source}: the folder has no data files, or cannot be read")
                problems = read_all(path, note=self._note, **self._options)
            except InputError as error:
                stem = os.path.splitext(os.path.basename(os.path.normpath(source)))[0]
                yield Finding(source, Failure(stem, str(error)))
            else:
                self.expected += len(problems) - 1
                yield from (Instance(source, problem) for problem in problems)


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
