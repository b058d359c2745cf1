"""The best move of one job in a lineup: along its machine, to others, and with set-ups as part of a block."""

from heuristics.local.block_moves import Move, change_under, move_of, write_move
from heuristics.local.lineup import Lineup, position_at
from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.shop import setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

LEAST_GAIN = 1e-6
"""Smaller gains are errors of rounding."""
MOST_WORK = 100_000
"""For each of a job's three scans. Only on very long sequences does it cut one short."""
FEW_JOBS = 1000
"""With more, one pass over all jobs takes longer than a round of the search."""
NEAR, VERY_NEAR = 16, 4
"""A job tries all places within so many, and about as many in each further doubling of the distance. The
second serves where moves are dear: without slopes, or with many jobs."""
OTHER_MACHINES = 3
"""A job tries so many, at random."""
CUT_REACH = 40
"""With set-ups, the blocks that change places lie within so many places of the job."""
ADDED_SETUP = 0.6
"""Blocks that add more than this part of a mean set-up hardly ever gain. One job may add twice as much."""
PLACE_WORK = 30
CUT_WORK = 8


class Scan(Struct):
    line: Lineup
    chance: Chance
    near: int
    most_setup: float
    work_limit: int
    best: Ints
    """The best move so far."""
    gain: float

    def __init__(self, line: Lineup, chance: Chance) -> None:
        self.line, self.chance, self.best, stage = line, chance, ints(6), line.stage
        self.near = NEAR if stage.has_slopes and len(line.order) <= FEW_JOBS else VERY_NEAR
        self.most_setup = ADDED_SETUP * stage.setups.time.mean() if stage.setups.exist else 0.0


@jit
def find_move(scan: Scan, job: int) -> bool:
    """Whether a move of this job gains. The best is then in `scan.best`."""
    line, machine, scan.gain = scan.line, scan.line.machine[job], LEAST_GAIN
    position = position_at(line, machine, line.end[job])
    while line.order[position] != job:
        position, line.ledger.work = position + 1, line.ledger.work + 1
    line.ledger.work += 3 * PLACE_WORK
    scan_along(scan, machine, position)
    scan_across(scan, machine, position)
    if line.stage.setups.exist:
        scan_cuts(scan, machine, position)
    return scan.gain > LEAST_GAIN


@jit
def scan_along(scan: Scan, machine: int, position: int) -> None:
    """Insert the job elsewhere on its machine, or swap it with another there."""
    line, distance, most = scan.line, 1, 2 * scan.most_setup
    low, high, scan.work_limit = (
        line.first[machine] + 1,
        line.first[machine + 1],
        line.ledger.work + MOST_WORK,
    )
    while distance < max(high - position, position + 1 - low):
        for a, c in ((position, position + distance), (position - distance, position)):
            if a < low or c >= high:
                continue
            b, d = a + 1 if a == position else c, c + 1
            if (
                relink(line, machine, a, b) + relink(line, machine, b, d) + relink(line, machine, d, a)
                <= most
            ):
                consider(scan, (machine, machine, a, b, b, d))
            added = relink(line, machine, a, c) + relink(line, machine, d, a + 1)
            if distance > 1 and added + relink(line, machine, c, a) + relink(line, machine, a + 1, d) <= most:
                consider(scan, (machine, machine, a, a + 1, c, d))
        line.ledger.work += PLACE_WORK
        distance += 1 + (below(scan.chance, 1 + distance // scan.near) if distance >= scan.near else 0)


@jit
def scan_across(scan: Scan, one: int, a: int) -> None:
    """Exchange the job, alone or with the next, for up to two that run at about that time on another machine.
    Or exchange all the jobs from there on."""
    line, others, scan.work_limit = scan.line, scan.line.stage.machines - 1, scan.line.ledger.work + MOST_WORK
    offset = below(scan.chance, others)
    for turn in range(min(others, OTHER_MACHINES)):
        other = (one + 1 + (offset + turn) % others) % (others + 1)
        middle, stop = position_at(line, other, line.end[line.order[a - 1]]), line.first[other + 1]
        for c in range(middle, min(stop, middle + 1) + 1):
            for b in range(a + 1, min(line.first[one + 1], a + 2) + 1):
                for d in range(c, min(stop, c + 2) + 1):
                    consider(scan, move_of(one, other, a, b, c, d))
            consider(scan, move_of(one, other, a, line.first[one + 1], c, stop))


@jit
def scan_cuts(scan: Scan, machine: int, x: int) -> None:
    """Cut the sequence before the job and in two more places, and let the two blocks change places. As with
    Lin and Kernighan, the first new set-up must be no longer than that which it replaces."""
    line, scan.work_limit = scan.line, scan.line.ledger.work + MOST_WORK
    low, high = max(line.first[machine] + 1, x - CUT_REACH), min(line.first[machine + 1], x + CUT_REACH)
    line.ledger.work += CUT_WORK * (high - low)
    for y in range(low, high + 1):
        added = relink(line, machine, x, y)
        if y == x or added > 0:
            continue
        for begin, stop in ((y + 1, high + 1), (low, x)) if y > x else ((y + 1, x), (0, 0)):
            line.ledger.work += CUT_WORK * (stop - begin)
            for z in range(begin, stop):
                if added + relink(line, machine, y, z) + relink(line, machine, z, x) <= scan.most_setup:
                    first, last = min(x, y, z), max(x, y, z)
                    middle = x + y + z - first - last
                    consider(scan, (machine, machine, first, middle, middle, last))


@jit
def relink(line: Lineup, machine: int, old: int, new: int) -> int:
    """The set-up time that is added if the job at position `new` follows the one before position `old`."""
    setups, order, stop = line.stage.setups, line.order, line.first[machine + 1]
    added = setup_time(setups, machine, order[old - 1], order[new]) if new < stop else 0
    return added - (setup_time(setups, machine, order[old - 1], order[old]) if old < stop else 0)


@jit
def consider(scan: Scan, move: Move) -> None:
    if scan.line.ledger.work < scan.work_limit:
        gain = -change_under(scan.line, move, -scan.gain)
        if gain > scan.gain:
            scan.gain = gain
            write_move(scan.best, move)
