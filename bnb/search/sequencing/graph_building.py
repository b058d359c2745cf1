"""The two graphs of paths. In the first, jobs meet at a junction for each tick, so any may follow any other.
In the second they are linked directly, and only where a preferred schedule could have them as neighbours.

On a clock whose ticks are longer than 1, a job starts in the tick that holds its start, lasts its duration
rounded down, and costs the least that it can in that tick. Every schedule then still has its paths.
"""

from bnb.search.sequencing.one_stage import Stage, cost_from, points, starts_in, stated_end, swap_is_better
from bnb.search.sequencing.outlook import Outlook
from bnb.search.sequencing.path_graph import (
    FAR,
    SOURCE,
    Graph,
    Narrow,
    arcs_of,
    length_through,
)
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import Ledger, may_continue
from instances.compiled.vector import Grid, Ints

CELL_WORK, PAIR_WORK = 8, 10


@jit
def add_node(graph: Graph, job: int, tick: int, cost: int) -> None:
    graph.job[graph.size], graph.tick[graph.size], graph.cost[graph.size] = job, tick, cost
    graph.size += 1


@jit
def add_arc(graph: Graph, head: int) -> None:
    graph.head[graph.kept] = head
    graph.kept += 1


@jit
def place_nodes(graph: Graph, ledger: Ledger, known: Outlook, junction: Ints) -> bool:
    """Add each tick's junction, and the jobs that may start in it for all that is `known` from a clock that
    is no finer. `junction` gets their nodes, and last the end of all paths."""
    stage, shift, jobs, ticks = graph.stage, graph.shift, len(graph.outside), len(junction) - 1
    while graph.cursor < ticks and may_continue(ledger):
        tick = graph.cursor
        junction[tick] = graph.size
        add_node(graph, jobs, tick, 0)
        for job, after in enumerate(known.after[tick << shift >> known.shift]):
            low, high = starts_in(stage, shift, job, tick)
            if low <= high and after != FAR and stage.duration[job] >> shift:
                cost = cost_from(stage, job, max(low, min(high, stage.waits_until[job])))
                if cost < ledger.upper:
                    add_node(graph, job, tick, points(stage, cost))
        graph.cursor += 1
        ledger.work += CELL_WORK * jobs
    if graph.cursor < ticks:
        return False
    junction[ticks], graph.cursor = graph.size, 0
    add_node(graph, jobs, ticks, 0)
    return True


@jit
def join_at_junctions(graph: Graph, junction: Ints) -> None:
    """Linear in the nodes, with at most three arcs for each."""
    stage, shift, sink = graph.stage, graph.shift, graph.size - 1
    for tick in range(len(junction) - 1):
        node, following = junction[tick], junction[tick + 1]
        graph.first[node] = graph.kept
        for head in range(node + 1, following):
            add_arc(graph, head)
        if stage.may_idle or shift:
            add_arc(graph, following)
        if tick >= stage.earliest_end >> shift:
            add_arc(graph, sink)
        for each in range(node + 1, following):
            graph.first[each] = graph.kept
            add_arc(graph, junction[tick + (stage.duration[graph.job[each]] >> shift)])
    graph.first[sink] = graph.first[sink + 1] = graph.kept


@jit
def copy_nodes(graph: Graph, plain: Graph, node_at: Grid) -> None:
    """`node_at` gets them by tick and job."""
    for node in range(plain.size):
        add_node(graph, plain.job[node], plain.tick[node], plain.cost[node])
        node_at[plain.tick[node], plain.job[node]] = node
        graph.behind[node], graph.ahead[node] = FAR if node != SOURCE else 0, plain.ahead[node]
    graph.price[:] = plain.price


@jit
def link_neighbours(graph: Graph, ledger: Ledger, plain: Graph, node_at: Grid, longest: int) -> bool:
    """Link the nodes copied from a `plain` graph, as far as they lie on paths of at most `longest`. No job
    may be shorter than a tick. Junctions now serve only idle time. It ends early if the arcs find no room."""
    jobs = len(graph.outside)
    while graph.cursor < graph.size and may_continue(ledger):
        node = graph.cursor
        if graph.kept + 2 * jobs + 2 > len(graph.head):
            return True
        graph.first[node] = graph.kept
        if graph.behind[node] + graph.ahead[node] <= longest:
            if node == SOURCE or graph.job[node] < jobs:
                ledger.work += link_to_next(graph, node_at, node, longest)
            if graph.job[node] == jobs:
                link_to_waiting(graph, arcs_of(plain, node))
        graph.cursor += 1
        graph.first[graph.cursor] = graph.kept
        for head in arcs_of(graph, node):
            graph.behind[head] = min(graph.behind[head], length_through(graph, node))
        ledger.work += CELL_WORK
    return graph.cursor == graph.size


@jit
def link_to_waiting(graph: Graph, heads: Narrow) -> None:
    """Keep a junction's arcs to the next junction, and to the jobs that may have waited."""
    for head in heads:
        job = graph.job[head]
        if job == len(graph.outside):
            if head != graph.size - 1:
                add_arc(graph, head)
        elif max(1, graph.tick[head] << graph.shift) <= graph.stage.waits_until[job]:
            add_arc(graph, head)


@jit
def link_to_next(graph: Graph, node_at: Grid, node: int, longest: int) -> int:
    """Add the arcs from a job, or from the source, to what may follow at once. Returns the work."""
    stage, shift, jobs, job = graph.stage, graph.shift, len(graph.outside), graph.job[node]
    low, high, duration, left, work = 0, 0, 0, longest - length_through(graph, node), 3 * jobs
    if node != SOURCE:
        (low, high), duration = starts_in(stage, shift, job, graph.tick[node]), stage.duration[job]
    for other, setup in enumerate(stage.setup[job]):
        lag = duration + setup
        for tick in range(low + lag >> shift, min(len(node_at), (high + lag >> shift) + 1)):
            head = node_at[tick, other]
            if head != NONE and other != job and graph.ahead[head] <= left:
                first, last = max(low, (tick << shift) - lag), min(high, (tick + 1 << shift) - 1 - lag)
                work += PAIR_WORK
                if node == SOURCE or not swap_is_always_better(stage, job, first, last, other):
                    add_arc(graph, head)
    if high + duration >= stage.earliest_end:
        add_arc(graph, graph.size - 1)
    junction = node_at[low + duration + 1 >> shift, jobs]
    if stage.may_idle and node != SOURCE and junction not in (NONE, graph.size - 1):
        add_arc(graph, junction)
    return work


@jit
def swap_is_always_better(stage: Stage, job: int, low: int, high: int, following: int) -> bool:
    """For all starts of a job from `low` to `high`. The gain is linear while no end passes a due date."""
    own, other = stage.duration[job], stage.duration[following]
    if not swap_is_better(stage, job, low, following, low + own):
        return False
    if low == high:
        return True
    for each, delay in ((job, 0), (job, other), (following, 0), (following, own)):
        due = stage.costs.due[stage.task[each]]
        if stated_end(stage, each, low + delay) <= due < stated_end(stage, each, high + delay):
            return False
    return swap_is_better(stage, job, high, following, high + own)
