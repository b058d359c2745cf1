"""The flags that a file needs, kept in a text file as they would be typed. `#` begins a comment."""

import os
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from instances.errors import InputError, errors_in, quoted, text_of
from instances.formats.messages import Note
from instances.formats.options import ReadOptions, assignments, flag, listed_flags, several
from instances.formats.source import load, reading, source_name
from instances.formats.text.decoding import to_utf8

_UNFLAGGED = ("sizing", "calendars")
_DEFAULTS = {field.name: field.default for field in attrs.fields(ReadOptions) if field.name not in _UNFLAGGED}
_ADDED = ("ignore", "holiday", "closed", "overtime", "nonrenewable")
_REPEATED = (*_ADDED, "column", "hours", "hours_of")

Keywords = dict[str, Any]
Path = str | os.PathLike[str]


def with_saved(given: Mapping[str, Any], path: Path, note: Note) -> Keywords:
    """A keyword that is given replaces the saved flag, but those in _ADDED add to it. `column` and `hours_of`
    replace only what they name."""
    saved = read_flags(path)
    given = {name: value for name, value in given.items() if _is_set(value)}
    if "origin" in saved.keys() - given.keys():
        origin = f"the origin {quoted(saved['origin'])} is a saved one"
        note(f"{source_name(path)}: {origin}; for another, give {flag('origin', 'TIME')}")
    added = {name: (*saved.get(name, ()), *listed_flags(given.get(name))) for name in _ADDED}
    named = {each.name for each in ReadOptions(hours_of=given.get("hours_of")).hours_of}
    kept = (text for text in saved.get("hours_of", ()) if text.rpartition("=")[0].strip() not in named)
    added["hours_of"] = (*kept, *listed_flags(given.get("hours_of")))
    columns = assignments(saved.get("column")) | assignments(given.get("column"))
    return saved | given | added | {"column": columns}


def read_flags(path: Path) -> Keywords:
    """The keywords that a file of flags saves. A file of set-ups is sought from the folder of the flags."""
    keywords: Keywords = {}
    with reading(source_name(path)):
        for number, line in enumerate(
            to_utf8(load(path), None, lambda _: None).decode(errors="replace").split("\n"), 1
        ):
            with errors_in(f"line {number}"):
                for name, value in _flags_in(line):
                    keywords[name] = (*keywords.get(name, ()), value) if name in _REPEATED else value
        ReadOptions(**{name: value for name, value in keywords.items() if name != "setups"})
    if "setups" in keywords and not isinstance(path, bytes):
        keywords["setups"] = os.path.join(os.path.dirname(path), keywords["setups"])
    return keywords


def flags_text(keywords: Mapping[str, Any], path: Path) -> str:
    """The text of a file at this path, with a line for each flag. The values are as on a command line."""
    lines = ["# How bnb reads a file: give this one with --flags."]
    for name, value in keywords.items():
        if name == "setups" and value and not os.path.isabs(value):
            value = os.path.relpath(value, os.path.dirname(path) or os.curdir)
        values = map("=".join, value.items()) if isinstance(value, Mapping) else several(value or None)
        spelt = f"--{name.replace('_', '-')}"
        texts = (spelt if each is True else f"{spelt} {shlex.quote(text_of(each))}" for each in values)
        lines += (text.replace("\n", " ") for text in texts)
    return "\n".join(lines) + "\n"


def _is_set(value: object) -> bool:
    return value is not None and value is not False and not (isinstance(value, tuple) and not value)


def _flags_in(line: str) -> Iterator[tuple[str, str | bool]]:
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.escape = True, ""  # A path on Windows holds backslashes.
    try:
        for word in words:
            spelt, equals, value = word.partition("=")
            name = spelt.removeprefix("--").replace("-", "_").replace("minimise", "minimize")
            if not spelt.startswith("--") or name not in _DEFAULTS:
                raise InputError(f"{quoted(spelt)} is no flag for reading a file, as --ignore 'Lot size' is")
            if _DEFAULTS[name] is False:
                yield name, value if equals else True
            elif (text := value if equals else words.get_token()) is None or text.startswith("--"):
                raise InputError(f"{spelt} needs a value")
            else:
                yield name, text
    except ValueError as error:
        raise error if isinstance(error, InputError) else InputError("a quote is left open") from None
