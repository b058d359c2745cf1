"""What priced paths say of the rest of a schedule, as tables for the chronological search."""

from bnb.search.sequencing.one_stage import Stage, starts_in
from bnb.search.sequencing.path_graph import FAR, Graph, outside_costs
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

ONE_TICK = 62
"""The shift of a clock on which all time is one tick."""


class Outlook(Struct):
    """Once filled, it never changes, so threads may share it."""

    stage: Stage
    upper: int
    """It holds only for schedules that cost less. A search in mid-turn may still have a higher bound."""
    shift: int
    price: Ints
    after: Grid
    """By tick and job: the shortest path after that node, or FAR if no better schedule has it."""
    rest: Ints
    """The shortest path that is left to a machine which is free in this tick."""
    latest: Ints
    """The last start of each job, or NONE."""

    def __init__(self, stage: Stage, upper: int = INFINITY, shift: int = ONE_TICK) -> None:
        """On a clock of one tick it needs no graph: each job is priced at its least cost."""
        self.stage, self.upper, self.shift, self.latest = stage, upper, shift, stage.latest.copy()
        self.price, self.after = outside_costs(stage, shift), ints(ticks_of(stage, shift), len(stage))
        self.rest = ints(len(self.after))


def ticks_of(stage: Stage, shift: int) -> int:
    """All jobs end within so many."""
    return (stage.span >> shift) + 1


@jit
def fill_outlook(outlook: Outlook, graph: Graph) -> None:
    """After `label_backward`, and for a mirrored stage `label_forward`. Linear in the nodes and the table."""
    stage, shift, rest, jobs = outlook.stage, graph.shift, outlook.rest, len(outlook.price)
    for job in range(jobs):
        outlook.price[job] = min(graph.price[job], graph.outside[job])
        if stage.duration[job] >> shift:
            outlook.latest[job] = NONE
    for tick in range(len(rest)):
        outlook.after[tick][:] = FAR
        rest[tick] = 0 if tick >= stage.earliest_end >> shift else FAR
    for node in range(graph.size):
        job = graph.job[node]
        own = graph.cost[node] - graph.price[job]
        after = graph.behind[node] if stage.is_mirrored else graph.ahead[node] - own
        if job < jobs and after < FAR // 2:
            low, high = starts_in(graph.stage, shift, job, graph.tick[node])
            if stage.is_mirrored:
                low, high = stage.span - stage.duration[job] - high, stage.span - stage.duration[job] - low
            outlook.latest[job] = max(outlook.latest[job], high)
            for tick in range(low >> shift, (high >> shift) + 1):
                outlook.after[tick, job] = min(outlook.after[tick, job], after)
                rest[tick] = min(rest[tick], own + after)
    if stage.may_idle or shift:
        for tick in range(len(rest) - 2, -1, -1):
            rest[tick] = min(rest[tick], rest[tick + 1])
    for job in range(jobs):
        if stage.duration[job] >> shift == 0:
            for tick in range(len(rest)):
                outlook.after[tick, job] = rest[tick]
