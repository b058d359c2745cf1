"""`bnb bounds`."""

from typing import Annotated

from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags, flag
from bnb.cli.studies import overview, plot
from instances.errors import InputError

BOUND_HELP = "Add a bound of your own: a Python function that takes the problem. May be repeated."


def bounds(
    files: Files,
    /,
    *,
    bound: Annotated[tuple[str, ...], flag("FILE.py:FUNCTION", help=BOUND_HELP)] = (),
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Compare every lower bound that applies with the optimum.

    The search flags are for the solve that finds the optimum.
    """
    from bnb.studies.comparisons.bound_file import BoundFile
    from bnb.studies.comparisons.bounds import bounds_with, check_own_bounds
    from bnb.studies.comparisons.comparison import BoundComparison

    own = {file.function: file for file in map(BoundFile.load, bound)}
    if len(own) < len(bound):
        raise InputError("each --bound needs a function name of its own")
    check_own_bounds(own)
    work = Work(bounds_with, BoundComparison, search.settings(), {"own": own})
    return Command(work, overview, plot).run(files, reading, output)
