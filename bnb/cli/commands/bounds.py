"""`bnb bounds`."""

from typing import Annotated

from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags, flag
from bnb.own import loaded

BOUND_HELP = "Add a bound of your own: a Python or numba function. May be repeated."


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
    from bnb.studies.comparisons.bounds import BOUND_NAMES, bounds_with
    from bnb.studies.comparisons.comparison import BoundComparison, notes_on
    from bnb.studies.comparisons.own import check_names

    check_names(own := loaded("--bound", bound), "bound", BOUND_NAMES)
    work = Work(bounds_with, BoundComparison, search.settings(), {"own": own})
    return Command(work, notes=notes_on).run(files, reading, output)
