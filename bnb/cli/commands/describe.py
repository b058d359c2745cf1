"""`bnb describe`."""

from bnb import api
from bnb.batch.work import Failure, Instance
from bnb.cli.ending import Exit
from bnb.cli.flags import INPUT, Files, InputFlags
from bnb.cli.reading import inputs_of
from bnb.cli.terminal import Terminal


def describe(files: Files, /, *, reading: InputFlags = INPUT) -> int:
    """Show what each file is read as, with its first job in full. Nothing is solved."""
    terminal, status = Terminal(outlive_pipe=False, counts_machines=False), Exit.ANSWERED
    for item in inputs_of(files, reading, terminal, is_silent=True):
        if isinstance(item, Instance):
            terminal.write(api.describe(item.problem) + "\n")
        elif isinstance(item.answer, Failure):
            terminal.error(item.answer.error)
            status = Exit.BAD_INPUT
    return status
