"""Tabu search for job shops, on the blocks of a critical path.

A move takes an operation to an end of its block, or an end into the block (the N7 neighbourhood of Zhang,
Li, Guan and Rao), priced by the estimate of Balas and Vazacopoulos. It may not soon undo a recent swap.
When it stalls, it begins again between two of the best schedules so far.
"""

from heuristics.local.orders import Orders, adopt, can_move, end_of, move, ready
from heuristics.local.pool import Pool, admit, blend
from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.shop import Shop
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

REACH = 100
"""No move passes more operations than this."""
PATIENCE = 2000
"""Iterations without a gain that end the first run. Later runs get more."""


class Choice(Struct):
    """The best of the moves seen, with ties broken at random."""

    side: int
    operation: int
    past: int
    estimate: int
    ties: int

    def __init__(self) -> None:
        self.operation = NONE


class Tabu(Struct):
    ledger: Ledger
    orders: Orders
    chance: Chance
    choice: Choice
    path: Ints
    passed: Ints
    passed_head: Ints
    until: Ints
    """By a hash of two operations: the iteration until which the first may not go before the second."""
    iteration: int
    least_tenure: int
    tenure: int
    shakes: int
    """How many more moves are random."""
    pool: Pool
    run_best: Ints
    run_value: int
    gained_at: int
    patience: int
    known: int
    """The best value that this search knows of."""

    def __init__(self, shop: Shop, start: Ints, seed: int) -> None:
        size = len(start)
        self.ledger, self.orders, self.pool = Ledger(size), Orders(shop, start), Pool(shop.duration)
        self.chance, self.choice = Chance(seed), Choice()
        self.path, (self.passed, self.passed_head) = ints(size), ints(2, REACH + 1)
        self.until = ints(1 << min(16, (32 * size).bit_length()))
        self.least_tenure = 2 + size // shop.machines**2
        self.run_best, self.known, self.patience = start.copy(), INFINITY, PATIENCE


@jit
def search_tabu(search: Tabu) -> None:
    ledger, orders = search.ledger, search.orders
    if ledger.upper < search.known:  # Another method has found a better schedule.
        search.run_best[:], search.known = ledger.start, ledger.upper
        begin_run(search, 0)
    while may_continue(ledger):
        if orders.value < search.run_value and not search.shakes:
            search.run_best[:], search.run_value, search.gained_at = (
                orders.head[0],
                orders.value,
                search.iteration,
            )
            offer(ledger, orders.head[0], orders.value)
            search.known = ledger.upper
        if search.iteration > search.gained_at + search.patience + search.shakes:
            admit(search.pool, search.run_best, search.run_value)
            blend(search.pool, search.chance, search.run_best)
            search.patience += PATIENCE // 100
            begin_run(search, min(500, len(search.path)) if search.pool.size < len(search.pool.value) else 3)
        iterate(search)
        ledger.work += 300 + 8 * len(search.path)


@jit
def begin_run(search: Tabu, shakes: int) -> None:
    """From the orders of `run_best`."""
    adopt(search.orders, search.run_best)
    search.iteration += 2 * search.tenure
    search.tenure = search.least_tenure + below(search.chance, 4)
    search.shakes, search.run_value, search.gained_at = shakes, INFINITY, search.iteration


@jit
def iterate(search: Tabu) -> None:
    choice, path = search.choice, critical_path(search)
    choice.operation, choice.estimate = NONE, INFINITY
    first = 0
    for last in range(len(path)):
        if last + 1 == len(path) or search.orders.on_machine[1, path[last]] != path[last + 1]:
            weigh_block(search, path[first : last + 1])
            first = last + 1
    search.iteration, search.shakes = search.iteration + 1, max(0, search.shakes - 1)
    if choice.operation != NONE:
        until = search.iteration + search.tenure + below(search.chance, search.tenure + 1)
        for other in passed_by(search, choice.side, choice.operation, choice.past):
            search.until[slot(search, choice.side, choice.operation, other)] = until
        move(search.orders, choice.side, choice.operation, choice.past)


@jit
def critical_path(search: Tabu) -> Ints:
    """One of the longest paths, at random, from first operation to last."""
    orders, shop, operation, seen = search.orders, search.orders.shop, NONE, 0
    for other in range(len(search.path)):
        if end_of(orders, 0, other) + shop.head[1, other] == orders.value:
            seen += 1
            operation = other if below(search.chance, seen) == 0 else operation
    first = len(search.path)
    while operation != NONE:
        first -= 1
        search.path[first], head = operation, orders.head[0, operation]
        in_job, on_machine = shop.in_job[0, operation], orders.on_machine[0, operation]
        operation = in_job if end_of(orders, 0, in_job) == head else NONE
        if (
            end_of(orders, 0, on_machine) == head
            and on_machine != NONE
            and (operation == NONE or below(search.chance, 2))
        ):
            operation = on_machine
    return search.path[first:]


@jit
def weigh_block(search: Tabu, block: Ints) -> None:
    """Only a new first or last operation can shorten the path, and not at an end of the schedule."""
    last, head = len(block) - 1, search.orders.head
    may_begin_sooner, may_end_sooner = head[0, block[0]] > 0, head[1, block[last]] > 0
    for inner in range(last):
        if last - inner <= REACH and (may_end_sooner or inner == 0):
            weigh(search, 0, block[inner], block[last])
            if inner < last - 1:
                weigh(search, 1, block[last], block[inner])
        if 0 < inner <= REACH and may_begin_sooner:
            weigh(search, 0, block[0], block[inner])
            if inner > 1:
                weigh(search, 1, block[inner], block[0])


@jit
def weigh(search: Tabu, side: int, operation: int, past: int) -> None:
    """A tabu move counts as worse than any other, unless it promises a new best."""
    if not can_move(search.orders, side, operation, past):
        return
    choice, passed = search.choice, passed_by(search, side, operation, past)
    search.ledger.work += 15 + 6 * len(passed)
    value = estimate(search, side, operation, passed)
    if search.shakes:
        value = INFINITY - 1
    elif search.run_value <= value <= choice.estimate:
        for other in passed:
            if search.until[slot(search, side, other, operation)] > search.iteration:
                value = INFINITY - 1
    if value <= choice.estimate:
        choice.ties = choice.ties + 1 if value == choice.estimate else 1
        if choice.ties == 1 or below(search.chance, choice.ties) == 0:
            choice.side, choice.operation, choice.past, choice.estimate = side, operation, past, value


@jit
def passed_by(search: Tabu, side: int, operation: int, past: int) -> Ints:
    count = 0
    while operation != past:
        operation = search.passed[count] = search.orders.on_machine[1 - side, operation]
        count += 1
    return search.passed[:count]


@jit
def slot(search: Tabu, side: int, first: int, second: int) -> int:
    if side:
        first, second = second, first
    return ((first * 40503 + second) * 2654435761 >> 15) & (len(search.until) - 1)


@jit
def estimate(search: Tabu, side: int, operation: int, passed: Ints) -> int:
    """The longest path through the moved operations, if all other heads and tails stayed as they are."""
    orders, duration, back = search.orders, search.orders.shop.duration, 1 - side
    time = end_of(orders, side, orders.on_machine[side, operation])
    for position, other in enumerate(passed):
        search.passed_head[position] = max(time, ready(orders, side, other))
        time = search.passed_head[position] + duration[other]
    behind = end_of(orders, back, orders.on_machine[back, passed[len(passed) - 1]])
    tail = max(behind, ready(orders, back, operation)) + duration[operation]
    value = max(time, ready(orders, side, operation)) + tail
    for position in range(len(passed) - 1, -1, -1):
        tail = max(tail, ready(orders, back, passed[position])) + duration[passed[position]]
        value = max(value, search.passed_head[position] + tail)
    return value
