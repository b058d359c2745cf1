"""A command's files under its flags for reading. Each says what it was read as."""

import os
from collections.abc import Sequence

from bnb.batch.inputs import Inputs
from bnb.cli.flags import InputFlags
from bnb.cli.terminal import Terminal
from bnb.replacing import replacing
from bnb.results.description import reading_lines
from instances.errors import InputError
from instances.formats.flag_files import flags_text, read_flags
from instances.model.problems import Problem


def inputs_of(
    files: Sequence[str], flags: InputFlags, terminal: Terminal, sizing: bool = False, is_silent: bool = False
) -> Inputs:
    """If `is_silent`, the caller says what each was read as."""
    options, unsaved = flags.options(terminal.note), [path for path in [flags.save_flags] if path is not None]
    for path in filter(os.path.exists, unsaved):
        try:
            read_flags(path)
        except InputError:
            raise InputError(f"{path}: holds something other than flags, so it is not replaced") from None

    def has_read(source: str, problems: Sequence[Problem]) -> None:
        others = f"the first of {len(problems):,} instances, " * (len(problems) > 1)
        if not is_silent:
            kind, *columns = reading_lines(problems[0], f"{source}: {others}")
            terminal.note(kind, "read")
            for line in columns:
                terminal.note(f"{source}: {line}", "note" if problems[0].reading.left_out else "read")
        while unsaved:
            with replacing(path := unsaved.pop()) as draft:
                draft.write_text(flags_text(options, path), encoding="utf-8")

    own_files = [path for path in (flags.flags, flags.save_flags) if path is not None]
    return Inputs(files, options | {"sizing": sizing}, terminal.note, has_read, own_files)
