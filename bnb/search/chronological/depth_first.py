"""Depth first over the task that starts next, at the earliest time that it can.

A node's children are tried by increasing (start, rank). A child is skipped when its schedules could be
turned into those of an earlier child, here or at an ancestor: another task could end before it starts,
it could itself have started sooner, or an equal and more urgent task could take its place. Earlier
children have failed, so a skipped child has truly no completion, and failed nodes are safe to remember.
"""

from bnb.search.census import BOUND, MEMORY, ROOT, SCHEDULE, START, WINDOW, Census, close_node, open_node
from bnb.search.chronological.energy import Energy, is_overloaded
from bnb.search.chronological.memory import Memory, forget, is_dominated, remember
from bnb.search.chronological.path import Path, clear, place, running_after, take_back
from bnb.search.chronological.prices import Prices, allowance
from bounds.rules.twins import nearest_twins
from heuristics.serial import Profile, fits, turn_round
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE, order_of, value_of
from instances.compiled.ledger import Ledger, may_continue, offer, prove
from instances.compiled.network import Network, Resource, ready_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

TWINS_SEEN = 100
"""A task is compared with so many equal tasks before it, which keeps a node O(n)."""


class Chronological(Struct):
    ledger: Ledger
    census: Census
    path: Path
    memory: Memory
    energy: Energy
    prices: Prices
    by_rank: Ints
    """The tasks by latest start, and each after its predecessors."""
    rank: Ints
    twin: Ints
    """The nearest task of lower rank with the same duration and demands and no arcs, or NONE."""
    target: int
    tried: int
    """The current node's last child, or NONE on a first visit."""
    earliest: Ints
    candidates: Ints
    candidate_count: int
    now: int
    """No task can start earlier."""
    cutoff: int
    """The next task starts earlier than this."""
    room: Grid
    """Row 0 holds just before the last start, and row k + 1 once k running tasks have ended."""
    unmirrored: Network
    is_mirrored: bool
    remembers: bool
    profile: Profile
    order: Ints
    start: Ints

    def __init__(
        self, network: Network, redundant: list[Resource], is_mirrored: bool, ledger: Ledger, census: Census
    ) -> None:
        """The bound uses the redundant resources beside the real ones."""
        size = len(network)
        self.unmirrored, self.is_mirrored, self.profile = network, is_mirrored, Profile(network)
        if is_mirrored:
            network = network.mirror()
        self.ledger, self.census = ledger, census
        self.path, self.memory, self.energy = Path(network), Memory(network), Energy(network, redundant)
        self.prices = Prices(size)
        urgency = network.tail if network.capacity.max(initial=1) == 1 else network.tail + network.duration
        self.by_rank = network.in_order_of(-urgency)
        self.rank, self.twin = order_of(self.by_rank), nearest_twins(network, self.by_rank)
        self.earliest, self.candidates, self.order, self.start = ints(4, size)
        self.room = ints(size + 2, len(network.capacity))
        self.target, self.remembers = NONE, True


@jit
def search_chronologically(search: Chronological) -> None:
    ledger = search.ledger
    while may_continue(ledger):
        if search.target != ledger.upper - 1:
            restart(search, ledger.upper - 1)
        elif search.path.depth == len(search.rank):
            close_node(search.census, SCHEDULE)
            keep_schedule(search)
        else:
            expand(search)


@jit
def restart(search: Chronological, target: int) -> None:
    if search.target == NONE:
        forget(search.memory)
    clear(search.path)
    search.target, search.tried = target, NONE
    open_node(search.census, search.ledger, 0, ROOT, NONE, NONE)


@jit
def expand(search: Chronological) -> None:
    """Go to the current node's next child, or else back to its parent."""
    path, is_new = search.path, search.tried == NONE
    search.ledger.work += 40 + len(search.rank) * (2 + 2 * len(search.energy.capacity))
    if not survey(search):
        fail(search, WINDOW)
    elif search.target <= search.prices.target and allowance(search.prices, path, search.now) < 0:
        fail(search, BOUND)
    elif is_new and search.remembers and is_dominated(search.memory, path, search.now):
        fail(search, MEMORY)
    elif is_new and is_overloaded(search.energy, path, search.now, search.target):
        fail(search, BOUND)
    else:
        descend(search, next_child(search))


@jit
def descend(search: Chronological, task: int) -> None:
    path = search.path
    if task == NONE:
        if search.remembers:
            remember(search.memory, path, search.now)
        fail(search, WINDOW)
    else:
        place(path, task, search.earliest[task])
        search.tried = NONE
        open_node(search.census, search.ledger, path.depth, START, task, path.start[task])


@jit
def fail(search: Chronological, cause: int) -> None:
    if search.tried == NONE:
        close_node(search.census, cause)
    if search.path.depth:
        search.tried = take_back(search.path)
    else:
        prove(search.ledger, search.target + 1)


@jit
def last_start(path: Path) -> int:
    return path.start[path.order[path.depth - 1]] if path.depth else 0


@jit
def survey(search: Chronological) -> bool:
    """Find the earliest start of each task that may come next. False if some task would be late."""
    path, network, room = search.path, search.path.network, search.room
    time = last_start(path)
    running = running_after(path, time)
    measure_room(search, running, time)
    now, cutoff, count = INFINITY, INFINITY, 0
    for task in search.by_rank:
        if not path.is_open[task]:
            continue
        latest = search.target - network.tail[task] - network.duration[task]
        cutoff = min(cutoff, latest + 1)
        if path.waiting[task]:
            continue
        earliest = max(time, ready_time(network, task, path.start))
        ended = ends_awaited(network.demand[task], room, len(running))
        if ended:
            earliest = max(earliest, path.end[running[ended - 1]])
        if earliest > latest:
            return False
        search.earliest[task], search.candidates[count], count = earliest, task, count + 1
        now, cutoff = min(now, earliest), min(cutoff, earliest + max(1, network.duration[task]))
    search.now, search.cutoff, search.candidate_count = now, cutoff, count
    search.ledger.work += 6 * count
    return now < cutoff


@jit
def ends_awaited(demand: Ints, room: Grid, running: int) -> int:
    """How many of the running tasks must end before there is room. It is usually few, so this gallops."""
    low, high = 0, 0
    while not fits(demand, room[high + 1]):
        low, high = high + 1, min(running, high + 1 + high // 4)
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if fits(demand, room[middle + 1]) else (middle + 1, high)
    return low


@jit
def measure_room(search: Chronological, running: Ints, time: int) -> None:
    path, demand, room = search.path, search.path.network.demand, search.room
    for resource, capacity in enumerate(path.network.capacity):
        free = capacity
        for ended in range(len(running), 0, -1):
            room[ended + 1, resource] = free
            free -= demand[running[ended - 1], resource]
        room[1, resource], room[0, resource] = free, capacity
        for task in running_after(path, time - 1):
            room[0, resource] -= demand[task, resource] * (path.start[task] < time)


@jit
def next_child(search: Chronological) -> int:
    tried, chosen, cutoff = search.tried, NONE, search.cutoff
    for task in search.candidates[: search.candidate_count]:
        start = search.earliest[task]
        if start >= cutoff:
            continue
        if tried != NONE and (start, search.rank[task]) <= (search.earliest[tried], search.rank[tried]):
            continue
        if not could_start_sooner(search, task) and not yields_to_twin(search, task):
            chosen, cutoff = task, start
    return chosen


@jit
def could_start_sooner(search: Chronological, task: int) -> bool:
    """Whether an ancestor has already tried the task at this start, or at one that it could shift to."""
    path, time = search.path, last_start(search.path)
    if path.depth == 0 or search.earliest[task] > time:
        return False
    if search.rank[task] < search.rank[path.order[path.depth - 1]]:
        return True
    return ready_time(path.network, task, path.start) < time and fits(
        path.network.demand[task], search.room[0]
    )


@jit
def yields_to_twin(search: Chronological, task: int) -> bool:
    twin = search.twin[task]
    for _ in range(TWINS_SEEN):
        if twin == NONE:
            break
        if search.path.is_open[twin] and search.earliest[twin] <= search.earliest[task]:
            return True
        twin = search.twin[twin]
    return False


@jit
def keep_schedule(search: Chronological) -> None:
    path, network = search.path, search.unmirrored
    search.order[:], search.start[:] = path.order, path.start
    if search.is_mirrored:
        turn_round(network, search.order, search.start, search.profile)
    offer(search.ledger, search.start, value_of(search.start, network.duration, network.tail))
