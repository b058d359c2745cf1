"""Local search for sums on one stage: anneal exchanges of two blocks of jobs, on one machine or between
two."""

import math

from heuristics.job_stage import duration_on, mode_on
from heuristics.local.lineup import (
    EARLIER,
    JOB_WORK,
    LATER,
    Lineup,
    offer_lineup,
    price_of,
    retime,
    settle,
    settle_all,
    widened,
)
from instances.compiled.chance import Chance, below, bits, fraction
from instances.compiled.jit import jit
from instances.compiled.job_arrays import NONE
from instances.compiled.ledger import may_continue
from instances.compiled.shop import setup_time
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

MOVE_WORK = 50
FEW_JOBS = 1000
UNLIKELY = 12
HOT = 1.0
COLD = 0.002
REACH = 8
SINGLES = 0.5
BLOCK = 4
GROWTH = 1.25
FIRST_ROUNDS = 20.0
SWAPS = 0.5


class BlockSearch(Struct):
    line: Lineup
    chance: Chance
    trial: Ints
    trial_ready: Ints
    record: float
    temperature: float
    cooling: float
    rounds: float
    typical: float

    def __init__(self, line: Lineup, seed: int) -> None:
        self.line, self.chance = line, Chance(seed)
        self.trial, self.trial_ready = ints(2, len(line.end))
        stage, costs = line.stage, line.stage.costs
        size = len(stage.duration)
        rate = int((costs.rate[0] + costs.tardy[0] + costs.early[0]).sum()) / size + int(costs.setup_rate[0])
        duration = 1 + int(stage.duration.sum()) / size
        self.typical = max(1, rate * duration + int(costs.late[0].sum()) / size)
        line.penalty = math.ceil(4 * self.typical / duration)
        self.record, self.rounds = math.inf, FIRST_ROUNDS
        self.temperature, self.cooling = self.typical * COLD * 2, 0.5 ** (1 / self.rounds)


@jit
def search_blocks(search: BlockSearch) -> None:
    line = search.line
    while may_continue(line.ledger):
        for _ in range(min(FEW_JOBS, 4 * len(line.order))):
            try_move(search)
        search.temperature *= search.cooling
        if search.temperature < search.typical * COLD:
            search.rounds *= GROWTH
            heat = (HOT / COLD) ** (0.5 + 0.5 * fraction(search.chance))
            search.temperature, search.cooling = search.typical * COLD * heat, heat ** (-1 / search.rounds)
            line.penalty *= 2 if line.misses else 1
            settle_all(line)
    if len(line.order) > FEW_JOBS and line.ledger.work_limit:
        settle_all(line)
        offer_lineup(line)


@jit
def block_length(search: BlockSearch) -> int:
    if fraction(search.chance) < SINGLES:
        return 1
    return 1 + int(BLOCK * fraction(search.chance) ** 2 * 3)


@jit
def try_move(search: BlockSearch) -> None:
    line, chance = search.line, search.chance
    line.ledger.work += MOVE_WORK
    a = below(chance, len(line.order))
    one = other = line.machine[line.order[a]]
    if a == line.first[one]:
        return
    b = min(a + block_length(search), line.first[one + 1])
    coins = bits(chance)
    length = block_length(search) if fraction(chance) < SWAPS else 0
    reach = int(REACH / fraction(chance))
    if line.stage.machines > 1 and coins & 6:
        other = below(chance, line.stage.machines - 1)
        other += other >= one
        low, high = line.first[other] + 1, line.first[other + 1]
        c = position_at(line, low, high, line.end[line.order[a - 1]])
        offset = below(chance, 1 + (reach >> 3))
        c = max(low, c - 1 - offset) if coins & 1 else min(high, c + offset)
        d = min(high, c + length)
        if not coins & 120:
            b, d = line.first[one + 1], high
        if not (may_take(line, other, a, b) and may_take(line, one, c, d)):
            return
    elif coins & 1:
        room = line.first[one + 1] - b - max(1, length)
        if room < 0:
            return
        c = b + below(chance, 1 + min(room, reach)) + (length == 0)
        d = c + length
    else:
        room = a - line.first[one] - 1 - max(1, length)
        if room < 0:
            return
        d = a - below(chance, 1 + min(room, reach)) - (length == 0)
        c = d - length
    if c < a:
        one, other, a, b, c, d = other, one, c, d, a, b
    change = -math.inf if line.stage.pays_to_wait else change_of(search, one, other, a, b, c, d, False)
    if change > UNLIKELY * search.temperature:
        return
    allowed = -search.temperature * math.log(fraction(chance))
    if change <= allowed and change_of(search, one, other, a, b, c, d, True) <= allowed:
        exchange(search, one, other, a, b, c, d)
        if line.total < search.record and not line.misses and len(line.order) <= FEW_JOBS:
            search.record = line.total
            offer_lineup(line)


@jit
def position_at(line: Lineup, low: int, high: int, time: int) -> int:
    """Among these positions, the first whose job ends after the time."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if line.end[line.order[middle]] <= time else (low, middle)
    return low


@jit
def may_take(line: Lineup, machine: int, low: int, high: int) -> bool:
    if not line.stage.are_alike:
        for job in line.order[low:high]:
            if mode_on(line.stage.modes, job, machine) == NONE:
                return False
    return True


@jit
def change_of(
    search: BlockSearch, one: int, other: int, a: int, b: int, c: int, d: int, is_exact: bool
) -> float:
    if one == other:
        return change_on(search, one, a, d, (c, d, b, c, a, b), is_exact)
    change = change_on(search, one, a, b, (c, d, 0, 0, 0, 0), is_exact)
    return change + change_on(search, other, c, d, (a, b, 0, 0, 0, 0), is_exact)


@jit
def change_on(search: BlockSearch, machine: int, low: int, high: int, runs: tuple, is_exact: bool) -> float:
    line, order = search.line, search.line.order
    stage = line.stage
    if stage.pays_to_wait:
        return timed_change_on(search, machine, low, high, runs)
    previous, change = order[low - 1], 0.0
    time = line.end[previous]
    for begin, stop in (
        (runs[0], runs[1]),
        (runs[2], runs[3]),
        (runs[4], runs[5]),
        (high, line.first[machine + 1]),
    ):
        for position in range(begin, stop):
            job = order[position]
            setup = setup_time(stage.setups, machine, previous, job)
            previous, time = job, max(time + setup, line.ready[job]) + duration_on(stage, job, machine)
            change += price_of(line, job, time, setup) - line.cost[job]
            shift = time - line.end[job]
            if (shift == 0 or not is_exact) and (stage.are_alike or line.machine[job] == machine):
                previous, side = order[stop - 1], EARLIER if shift < 0 else LATER
                is_pushed = line.busy_until[job] >= line.end[previous]
                change += shift * (line.slope[job, side] - is_pushed * line.slope[previous, side])
                time = line.end[previous] + is_pushed * shift
                break
            line.ledger.work += JOB_WORK
    return change


@jit
def timed_change_on(search: BlockSearch, machine: int, low: int, high: int, runs: tuple) -> float:
    line, order, trial, count = search.line, search.line.order, search.trial, 0
    stage = line.stage
    before, after = widened(line, machine, low, high)
    for begin, stop in (
        (before - 1, low),
        (runs[0], runs[1]),
        (runs[2], runs[3]),
        (runs[4], runs[5]),
        (high, after),
    ):
        trial[count : count + stop - begin] = order[begin:stop]
        count += stop - begin
    retime(line, machine, trial[:count], after, search.trial_ready)
    previous, time, change = trial[0], line.end[trial[0]], 0.0
    for jobs, ready, is_rest in (
        (trial[1:count], search.trial_ready, False),
        (order[after : line.first[machine + 1]], line.ready, True),
    ):
        for job in jobs:
            setup = setup_time(stage.setups, machine, previous, job)
            previous, time = job, max(time + setup, ready[job]) + duration_on(stage, job, machine)
            change += price_of(line, job, time, setup) - line.cost[job]
            line.ledger.work += JOB_WORK
            if is_rest and time == line.end[job]:
                break
    return change


@jit
def exchange(search: BlockSearch, one: int, other: int, a: int, b: int, c: int, d: int) -> None:
    line, order, held = search.line, search.line.order, search.trial
    growth = d - c - (b - a)
    held[: b - a], held[b - a : b - a + d - c] = order[a:b], order[c:d]
    order[b + growth : c + growth] = order[b:c]
    order[a : b + growth], order[c + growth : d] = held[b - a : b - a + d - c], held[: b - a]
    for machine in range(one + 1, other + 1):
        line.first[machine] += growth
    if one == other:
        settle(line, one, a, d)
    else:
        settle(line, one, a, b + growth)
        settle(line, other, c + growth, d)
        line.ledger.work += (c - b) // 4 if growth else 0
