"""From a file to its problems."""

import os
from collections.abc import Container, Iterable
from contextlib import nullcontext
from itertools import islice
from typing import Any

import attrs

from instances.errors import InputError, errors_in, quoted
from instances.formats.detection import find_entries
from instances.formats.messages import Note, listed, noting_in, warn
from instances.formats.options import ReadOptions, flag, one_spelling
from instances.formats.registry import FORMATS
from instances.formats.source import Entry, Source, load, reading, source_name
from instances.model.problems import Problem

MOST_INSTANCES = 100_000


def read(source: Source, *, file_name: str | None = None, note: Note = warn, **options: Any) -> Problem:
    """The one problem in a file. A file that holds several needs `instance`. See `read_all`."""
    return _read(source, file_name, note, read_options(note, **options), only_one=True)[0]


def read_all(
    source: Source, *, file_name: str | None = None, note: Note = warn, **options: Any
) -> list[Problem]:
    """The problems in a file, in order. The format is detected from the content and the suffix.

    `source` is a path, "-" for standard input, or bytes, for which `file_name` then stands in messages.
    `options` are the fields of ReadOptions, and `flags`, a file of saved ones. `note` hears what was ignored
    or assumed; by default that is an InputNote warning. Notes and InputErrors begin with the file's name.
    """
    return _read(source, file_name, note, read_options(note, **options), only_one=False)


def read_options(note: Note = warn, /, flags: Any = None, **keywords: Any) -> ReadOptions:
    """The options with these keywords and those saved in the file `flags`, and with the set-ups read."""
    keywords["minimize"] = one_spelling(keywords.get("minimize"), keywords.pop("minimise", None))
    check_keywords(keywords, attrs.fields_dict(ReadOptions))
    if flags is not None:
        from instances.formats.flag_files import with_saved

        keywords = with_saved(keywords, flags, note)
    if (setups := keywords.pop("setups", None)) is None:
        return ReadOptions(**keywords)
    from instances.formats.setup_sources import with_setups

    return with_setups(ReadOptions(**keywords), setups, note)


def check_keywords(given: Iterable[str], known: Container[str]) -> None:
    for keyword in given:
        if keyword not in known:
            raise TypeError(f"there is no keyword {keyword!r}")


def _read(
    source: Source, file_name: str | None, note: Note, options: ReadOptions, only_one: bool
) -> list[Problem]:
    file_name = file_name or source_name(source)
    with reading(file_name):
        suffix = os.path.splitext(file_name)[1].lower()
        found_format, found = find_entries(load(source), suffix, options, noting_in(file_name, note))
        entries = _named(list(islice(found, MOST_INSTANCES + 1)), file_name)
        chosen = _choose(entries, options.instance, only_one)
        return [
            _build(entry, FORMATS[found_format].layout, among_others=len(entries) > 1) for entry in chosen
        ]


def _named(entries: list[Entry], file_name: str) -> list[Entry]:
    """An instance with no name of its own takes the file's, and a number if it is one of several."""
    if not entries:
        raise InputError("the file holds no problem")
    if len(entries) > MOST_INSTANCES:
        raise InputError(f"too many instances: the limit is {MOST_INSTANCES:,} in a file")
    stem = os.path.splitext(os.path.basename(file_name))[0]
    return [
        entry._replace(name=entry.name or (f"{stem}-{number}" if len(entries) > 1 else stem))
        for number, entry in enumerate(entries, 1)
    ]


def _choose(entries: list[Entry], instance: str | None, only_one: bool) -> list[Entry]:
    names = [entry.name for entry in entries]
    chosen = [entry for entry in entries if instance is None or entry.name == instance]
    if not chosen:
        raise InputError(f"there is no instance {quoted(instance)}; the file holds {listed(names)}")
    if only_one and len(chosen) > 1:
        raise InputError(
            f"the file holds {len(names)} instances ({listed(names)}); choose with {flag('instance', 'NAME')}"
        )
    return chosen


def _build(entry: Entry, layout: str, among_others: bool) -> Problem:
    with errors_in(f"instance {quoted(entry.name)}") if among_others else nullcontext():
        problem = entry.build()
    return attrs.evolve(problem, name=str(entry.name), reading=attrs.evolve(problem.reading, layout=layout))
