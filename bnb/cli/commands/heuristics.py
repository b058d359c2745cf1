"""`bnb heuristics`."""

from typing import Annotated

from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags, flag
from bnb.own import loaded

HEURISTIC_HELP = "Add a heuristic of your own: a Python or numba function. May be repeated."


def heuristics(
    files: Files,
    /,
    *,
    heuristic: Annotated[tuple[str, ...], flag("FILE.py:FUNCTION", help=HEURISTIC_HELP)] = (),
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Compare every heuristic that applies with the optimum, and give its guarantee.

    The search flags are for the solve that finds the optimum.
    """
    from bnb.studies.comparisons.comparison import HeuristicComparison, notes_on
    from bnb.studies.comparisons.heuristics import HEURISTICS, heuristics_with
    from bnb.studies.comparisons.own import check_names

    check_names(own := loaded("--heuristic", heuristic), "heuristic", HEURISTICS)
    work = Work(heuristics_with, HeuristicComparison, search.settings(), {"own": own})
    return Command(work, notes=notes_on).run(files, reading, output)
