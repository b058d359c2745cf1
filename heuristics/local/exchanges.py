"""Local search on identical machines: anneal exchanges of jobs until no sequence overshoots the target.

Exchanges between machines balance their loads, as a subset-sum would. Half of all moves begin near an
overshoot, which on large instances means at the two ends of the schedule.
"""

import math

from heuristics.local.annealing import Annealing, cool, take_aim, tolerance
from heuristics.local.sequences import (
    Sequences,
    overshoot_of,
    price,
    replace,
    sequence,
    set_target,
    write_starts,
)
from heuristics.machines import machines_for
from instances.compiled.chance import Chance, below, bits
from instances.compiled.jit import jit
from instances.compiled.jobs import Jobs, first_at_least
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints
import os

MOVES = 100
"""Moves in a round."""


class Exchanges(Struct):
    ledger: Ledger
    sequences: Sequences
    annealing: Annealing
    moved: Ints
    start: Ints

    def __init__(self, jobs: Jobs, start: Ints, seed: int) -> None:
        self.ledger, self.sequences = (
            Ledger(len(jobs)),
            Sequences(jobs, start, machines_for(start, jobs.duration)),
        )
        typical = jobs.duration.sum() / len(jobs)
        E = lambda k, d: float(os.environ.get(k, d))
        self.annealing = Annealing(
            max(E("H0", 0.6), typical * E("H", 0.1)),
            max(E("C0", 0.15), typical * E("C", 0.004)),
            len(jobs) * E("L", 0.5),
            seed,
        )
        self.moved, self.start = ints(2, len(jobs))


@jit
def search_exchanges(search: Exchanges) -> None:
    ledger, sequences, annealing = search.ledger, search.sequences, search.annealing
    while may_continue(ledger):
        if take_aim(annealing, ledger):
            set_target(sequences, annealing.target)
            ledger.work += 5 * len(search.start)
        for _ in range(MOVES):
            if sequences.overshoot == 0:
                break
            try_move(search)
        if cool(annealing) or sequences.overshoot == 0:
            offer(ledger, search.start, write_starts(sequences, search.start))


@jit
def try_move(search: Exchanges) -> None:
    sequences, chance, machines = search.sequences, search.annealing.chance, len(search.sequences.length)
    search.ledger.work += 50
    machine, coins = below(chance, machines), bits(chance)
    if coins & 1:
        for _ in range(4):
            if not overshoot_of(sequences, machine):
                machine = below(chance, machines)
    length = sequences.length[machine]
    if length == 0:
        return
    position = below(chance, length)
    if coins & 2 and overshoot_of(sequences, machine):
        position = near(chance, overshoot_position(sequences, machine, chance), length)
    if machines == 1 or coins & 28 == 0:
        try_reorder(search, machine, position, near(chance, position, length))
    else:
        other = (machine + 1 + below(chance, machines - 1)) % machines
        level = first_at_least(
            sequences.prefix_end[other][: sequences.length[other]], sequences.prefix_end[machine, position]
        )
        if coins & 32:
            level = near(chance, level, sequences.length[other] + 1)
        elif coins & 64 and level:
            level -= 1
        try_exchange(search, machine, position, other, level)


@jit
def near(chance: Chance, position: int, length: int) -> int:
    """A position in a sequence. Every scale of distance is about as likely as any other."""
    reach = 2 + (length >> below(chance, 1 + int(math.log2(length))))
    first, last = max(0, position - reach), min(length, position + reach + 1)
    return first + below(chance, last - first)


@jit
def overshoot_position(sequences: Sequences, machine: int, chance: Chance) -> int:
    """A job that is late, or the one at which the run of jobs that makes it late begins."""
    overshoot, length = overshoot_of(sequences, machine), sequences.length[machine]
    share = min(overshoot, 1 + int(overshoot * (bits(chance) / 2**31)))
    position = first_at_least(sequences.prefix_overshoot[machine][1:length], share)
    if bits(chance) & 1:
        return position
    order, end = sequence(sequences, machine), sequences.prefix_end[machine]
    while position > 0 and end[position] > sequences.jobs.head[order[position]]:
        position -= 1
    return position


@jit
def try_reorder(search: Exchanges, machine: int, one: int, other: int) -> None:
    """Swap two jobs of a machine, or move one to the other's place."""
    sequences, first, last = search.sequences, min(one, other), max(one, other)
    if first == last:
        return
    order, moved = sequence(sequences, machine), search.moved[: last - first + 1]
    if bits(search.annealing.chance) & 1:
        moved[:] = order[first : last + 1]
        moved[0], moved[last - first] = order[last], order[first]
    elif one == first:
        moved[: last - first], moved[last - first] = order[first + 1 : last + 1], order[first]
    else:
        moved[0], moved[1:] = order[last], order[first:last]
    search.ledger.work += 2 * len(moved)
    rise = price(sequences, machine, first, moved, machine, last + 1) - overshoot_of(sequences, machine)
    if is_accepted(search, rise, len(order)):
        replace(sequences, machine, first, last + 1, moved)


@jit
def try_exchange(search: Exchanges, machine: int, cut: int, other: int, other_cut: int) -> None:
    """Exchange a few jobs of two machines, or all that follow the two cuts."""
    sequences, chance = search.sequences, search.annealing.chance
    order, other_order, coins = sequence(sequences, machine), sequence(sequences, other), bits(chance)
    if coins & 7 == 0:
        resume, other_resume, nothing = len(order), len(other_order), order[:0]
        after = price(sequences, machine, cut, nothing, other, other_cut)
        after += price(sequences, other, other_cut, nothing, machine, cut)
    else:
        resume = min(len(order), cut + 1 + (coins & 24 == 0))
        other_resume = min(len(other_order), other_cut + 1 + (coins & 96 == 0) - (coins & 96 == 96))
        after = price(sequences, machine, cut, other_order[other_cut:other_resume], machine, resume)
        after += price(sequences, other, other_cut, order[cut:resume], other, other_resume)
    gained = (other_resume - other_cut) - (resume - cut)
    has_room = max(len(order) + gained, len(other_order) - gained) < len(sequences.job[machine])
    rise = after - overshoot_of(sequences, machine) - overshoot_of(sequences, other)
    if has_room and is_accepted(search, rise, len(order) + len(other_order)):
        moved = search.moved[: resume - cut]
        moved[:] = order[cut:resume]
        replace(sequences, machine, cut, resume, other_order[other_cut:other_resume])
        replace(sequences, other, other_cut, other_resume, moved)


@jit
def is_accepted(search: Exchanges, rise: int, jobs_touched: int) -> bool:
    annealing = search.annealing
    if rise > 0 and (rise > 12 * annealing.temperature or rise > tolerance(annealing)):
        return False
    search.ledger.work += 40 + 3 * jobs_touched
    return True
