"""`bnb machines`."""

from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags
from bnb.results.notes import notes_on
from bnb.results.result import Result
from bnb.solves import fewest_machines_with


def machines(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Find the fewest machines, or the least capacity, that meet all deadlines.

    Due dates count as deadlines.
    """
    work = Work(fewest_machines_with, Result, search.settings())
    return Command(work, notes=notes_on, counts_machines=True).run(files, reading, output)
