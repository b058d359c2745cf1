"""Iterated local search for sums on one stage. A *round* kicks the lineup, descends, and is kept or undone.

A descent looks only at *active* jobs, those beside a change (Bentley's don't-look bits), and makes the best
move of each. So a round's work hardly depends on the number of jobs. A round is kept if it ends near enough
to the record (Dueck's record-to-record travel), as measured by what rounds usually lose.
"""

import math

from heuristics.local.block_moves import Move, is_allowed, make_move, move_in, move_of, undoing, write_move
from heuristics.local.block_scans import FEW_JOBS, LEAST_GAIN, Scan, find_move
from heuristics.local.lineup import Lineup, offer_lineup, position_at, refresh
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.jit import jit
from instances.compiled.ledger import may_continue
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

REFRESH_WORK = 1000
"""The lineup is refreshed after so much work for each job, of which that takes a twentieth."""
MOST_UNDONE = 1000
"""A round of more moves is kept."""
TOLERANCE = 0.15
"""A round may end, on average, this part of the usual loss above the record."""
SLIGHT = 0.5
"""True costs are whole numbers, so a smaller change is neither a loss nor a record."""
LOSS_STEP = 1.1
"""Each loss moves the usual loss by this factor, which so stays near their median."""
STALE_ROUNDS = 0.1
"""After so many rounds for each pair of jobs with no record, the search begins anew from a shaken lineup."""
KICK_MOVES = KICK_BLOCK = 3
"""The most moves in a kick, and the most jobs in their blocks."""
KICK_REACH, FAR_KICKS = 12, 0.125
"""They lie within so many places, divided by a random fraction of at least this."""
KICK_WORK = 100


class BlockSearch(Struct):
    line: Lineup
    chance: Chance
    scan: Scan
    active: Ints
    active_count: int
    is_active: Ints
    undo: Grid
    """For each move of this round, that which undoes it."""
    moves: int
    change: float
    """What they have added to the cost."""
    is_undoing: bool
    excess: float
    """By how much the cost lay above the record before this round."""
    usual_loss: float
    stale_rounds: int
    """Since the last record."""
    next_refresh: int

    def __init__(self, line: Lineup, seed: int) -> None:
        self.line, self.chance, self.undo = line, Chance(seed), ints(MOST_UNDONE, 6)
        self.scan, (self.active, self.is_active) = Scan(line, self.chance), ints(2, len(line.ready))


@jit
def begin_anew(search: BlockSearch) -> None:
    """Descend from the lineup as it is, and make the result the record."""
    for position in range(len(search.line.order)):
        activate(search, position)
    search.change, search.is_undoing = -math.inf, False


@jit
def search_blocks(search: BlockSearch) -> None:
    line, ledger = search.line, search.line.ledger
    while may_continue(ledger):
        if search.change <= 0 and ledger.work >= search.next_refresh:
            refresh(line)
            search.next_refresh = ledger.work + REFRESH_WORK * len(line.order)
        elif search.active_count:
            if find_move(search.scan, take_active(search)):
                carry_out(search, move_in(search.scan.best))
        elif search.is_undoing and search.moves:
            search.moves -= 1
            search.change += make_move(line, move_in(search.undo[search.moves]))
        elif not search.is_undoing and is_rejected(search):
            search.is_undoing = True
        else:
            next_round(search)


@jit
def is_rejected(search: BlockSearch) -> bool:
    loss, usual = search.change, search.usual_loss or search.change
    if loss < SLIGHT or search.moves > MOST_UNDONE:
        return False
    search.usual_loss = usual * LOSS_STEP if loss > usual else usual / LOSS_STEP
    return search.excess + loss > -TOLERANCE * usual * math.log(fraction(search.chance))


@jit
def next_round(search: BlockSearch) -> None:
    size, excess = len(search.line.order), search.excess + search.change
    if search.change < -LEAST_GAIN and size <= FEW_JOBS:
        offer_lineup(search.line)
    search.stale_rounds = 0 if excess <= -SLIGHT else search.stale_rounds + 1
    search.excess, search.change, search.moves, search.is_undoing = max(0.0, excess), 0.0, 0, False
    is_stale = size <= FEW_JOBS and search.stale_rounds > STALE_ROUNDS * size * size
    for _ in range(size // 2 if is_stale else 1):
        kick(search)
    if is_stale:
        begin_anew(search)


@jit
def kick(search: BlockSearch) -> None:
    """Make a few random moves at about one time."""
    line, chance = search.line, search.chance
    job, reach = (
        line.order[below(chance, len(line.order))],
        int(KICK_REACH / max(FAR_KICKS, fraction(chance))),
    )
    time, one = line.end[job], line.machine[job]
    line.ledger.work += KICK_WORK
    for _ in range(1 + below(chance, KICK_MOVES)):
        other = below(chance, line.stage.machines) if below(chance, 3) else one
        a, b = random_block(search, one, time, reach)
        c, d = random_block(search, other, time, reach if one == other else reach // 4)
        move, one = move_of(one, other, a, b, c, d), other
        if (b <= c if a <= c else d <= a) and is_allowed(line, move):
            carry_out(search, move)


@jit
def random_block(search: BlockSearch, machine: int, time: int, reach: int) -> tuple[int, int]:
    line = search.line
    middle, stop = position_at(line, machine, time), line.first[machine + 1]
    low, high = max(line.first[machine] + 1, middle - reach), min(stop, middle + reach)
    begin = low + below(search.chance, high + 1 - low)
    return begin, min(stop, begin + below(search.chance, 1 + KICK_BLOCK))


@jit
def carry_out(search: BlockSearch, move: Move) -> None:
    search.change += make_move(search.line, move)
    if search.moves < MOST_UNDONE:
        write_move(search.undo[search.moves], undoing(move))
    search.moves += 1
    for cut in undoing(move)[2:]:
        activate(search, cut - 1)
        activate(search, min(cut, len(search.line.order) - 1))


@jit
def activate(search: BlockSearch, position: int) -> None:
    job = search.line.order[position]
    if job < len(search.active) and not search.is_active[job]:
        search.active[search.active_count], search.is_active[job] = job, 1
        search.active_count += 1


@jit
def take_active(search: BlockSearch) -> int:
    slot, search.active_count = below(search.chance, search.active_count), search.active_count - 1
    job, search.active[slot] = search.active[slot], search.active[search.active_count]
    search.is_active[job] = 0
    return job
