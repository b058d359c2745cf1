"""`bnb heuristics`."""

from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.flags import INPUT, OUTPUT, SEARCH, Files, InputFlags, OutputFlags, SearchFlags
from bnb.cli.studies import overview, plot


def heuristics(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
) -> int:
    """Compare every heuristic that applies with the optimum, and give its guarantee.

    The search flags are for the solve that finds the optimum.
    """
    from bnb.studies.comparisons.comparison import HeuristicComparison
    from bnb.studies.comparisons.heuristics import heuristics_with

    work = Work(heuristics_with, HeuristicComparison, search.settings())
    return Command(work, overview, plot).run(files, reading, output)
