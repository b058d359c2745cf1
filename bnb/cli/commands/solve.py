"""`bnb solve`."""

from bnb.cli.command import Command
from bnb.cli.flags import (
    INPUT,
    OUTPUT,
    PLAN,
    SEARCH,
    Files,
    InputFlags,
    NodeBound,
    OutputFlags,
    PlanFlags,
    SearchFlags,
)
from bnb.results.notes import notes_on
from bnb.solves import planning


def solve(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    bound: NodeBound = None,
    plan: PlanFlags = PLAN,
    output: OutputFlags = OUTPUT,
) -> int:
    """Find an optimal schedule and prove it."""
    work = planning(search.settings(bound), plan.request(reading.options()["date_order"]))
    old_plans = [] if plan.start is None else [plan.start]
    return Command(work, notes=notes_on, also_reads=old_plans).run(files, reading, output)
