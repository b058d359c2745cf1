"""Local search on identical machines: anneal exchanges of jobs until no sequence overshoots the target.

With many jobs to a machine, the work is at the two ends of the schedule, and exchanges in the middle only
balance the loads, as a subset-sum would. A better end is hard to reach while it must keep that balance.
So some cycles *squeeze* the target until every machine overshoots, which leaves idle time as the only
cost, and a cold cycle then restores the balance.

Where times are fine, a search that stays warm enough to improve the ends never hits an exact sum. So a second
one only *balances*: it begins with the ends that waste least, stays nearly frozen, and mostly makes splits.
"""

import math

from heuristics.interval_colouring import machines_for
from heuristics.local.annealing import Annealing, cool, heat_to, take_aim, tolerance
from heuristics.local.sequences import (
    Sequences,
    overshoot_of,
    price,
    replace,
    sequence,
    set_target,
    write_starts,
)
from heuristics.local.splits import Split, carry_out, propose
from heuristics.two_ends import from_both_ends
from instances.compiled.chance import Chance, below, fraction
from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs, first_at_least, longest_job
from instances.compiled.ledger import Ledger, may_continue, offer
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

MOVES = 100
"""Moves in a round."""
MOVES_TO_A_SPLIT = 4
MANY = 6
"""Jobs to a machine, from which the two ends are worked on apart from the middle."""
SWAPS = ((1, 1), (1, 1), (1, 1), (1, 0), (0, 1), (1, 0), (0, 1), (2, 1), (1, 2), (2, 2))
TRADES = ((1, 1), (1, 1), (1, 1), (1, 1), (1, 0), (1, 0), (1, 2), (1, 2), (2, 1), (2, 2))
"""How many jobs change places, within a machine and between two. Each entry is equally likely."""


class Exchanges(Struct):
    ledger: Ledger
    sequences: Sequences
    annealing: Annealing
    target: int
    squeeze: int
    is_squeezed: bool
    balances: bool
    split: Split
    moved: Ints
    start: Ints

    def __init__(self, jobs: Jobs, start: Ints, seed: int, guide: Jobs | None = None) -> None:
        """To balance, give a `guide`: heads and tails that keep each job to one end. `start` is by those."""
        self.ledger, typical = Ledger(len(jobs)), int(jobs.duration.sum()) / len(jobs)
        has_many, self.balances = jobs.capacity > 1 and len(jobs) >= MANY * jobs.capacity, guide is not None
        if has_many or guide is not None:
            self.sequences = Sequences(jobs, *from_both_ends(guide or jobs, start))
        else:
            self.sequences = Sequences(jobs, start, machines_for(start, jobs.duration))
        if self.balances:
            self.annealing = Annealing(max(1, typical / 500), 0.3, len(jobs) / 4, seed)
        else:
            self.annealing = Annealing(max(0.3, typical / 12), max(0.1, typical / 400), 2 * len(jobs), seed)
            self.squeeze = math.ceil(typical) * has_many
        self.split, (self.moved, self.start) = Split(self.sequences), ints(2, len(jobs))


@jit
def search_exchanges(search: Exchanges) -> None:
    ledger, sequences, annealing = search.ledger, search.sequences, search.annealing
    least_target = longest_job(sequences.jobs)
    while may_continue(ledger):
        take_aim(annealing, ledger)
        target = max(least_target, annealing.target - search.squeeze * search.is_squeezed)
        if target != search.target:
            search.target = target
            set_target(sequences, target)
            ledger.work += 5 * len(search.start)
        for move in range(MOVES):
            if not sequences.overshoot:
                break
            if search.balances and move % MOVES_TO_A_SPLIT == 0:
                try_split(search)
            else:
                try_move(search)
        has_cooled = cool(annealing)
        if has_cooled or sequences.overshoot == 0:
            offer(ledger, search.start, write_starts(sequences, search.start))
        if has_cooled:
            if search.is_squeezed:
                heat_to(annealing, 1.5)
            search.is_squeezed = (
                search.squeeze > 0 and not search.is_squeezed and below(annealing.chance, 2) == 0
            )


@jit
def try_split(search: Exchanges) -> None:
    split, sequences = search.split, search.sequences
    rise = propose(split, sequences, search.annealing.chance)
    search.ledger.work, split.subsets.work = search.ledger.work + split.subsets.work + 300, 0
    if is_accepted(search, rise, split.count * sequences.length[split.machine[0]]):
        carry_out(split, sequences)


@jit
def try_move(search: Exchanges) -> None:
    sequences, chance, machines = search.sequences, search.annealing.chance, len(search.sequences.length)
    search.ledger.work += 60
    if search.squeeze and below(chance, 2 if search.is_squeezed else 16) == 0:
        try_new_end(search)
        return
    machine = pick_machine(sequences, chance)
    length = sequences.length[machine]
    if length == 0:
        return
    position = below(chance, length)
    if overshoot_of(sequences, machine) and below(chance, 2):
        position = near(chance, overshoot_position(sequences, machine, chance), length)
    if machines == 1 or below(chance, 8) == 0:
        try_reorder(search, machine, position, near(chance, position, length))
    else:
        other = (machine + 1 + below(chance, machines - 1)) % machines
        time = sequences.prefix_end[machine, position]
        try_exchange(search, machine, position, other, position_around(sequences, other, time, chance))


@jit
def pick_machine(sequences: Sequences, chance: Chance) -> int:
    """Half of the time, it looks for one that overshoots."""
    machine = below(chance, len(sequences.length))
    for _ in range(4 * below(chance, 2)):
        if not overshoot_of(sequences, machine):
            machine = below(chance, len(sequences.length))
    return machine


@jit
def position_around(sequences: Sequences, machine: int, time: int, chance: Chance) -> int:
    length = sequences.length[machine]
    position = first_at_least(sequences.prefix_end[machine][:length], time)
    return near(chance, position, length + 1) if below(chance, 2) else max(0, position - below(chance, 2))


@jit
def try_new_end(search: Exchanges) -> None:
    """Bring a job of small head to the start of a machine, or one of small tail to the end."""
    sequences, chance, machines = search.sequences, search.annealing.chance, len(search.sequences.length)
    is_tail, inwards, other = below(chance, 2), below(chance, 4) // 3, below(chance, machines)
    job = (sequences.jobs.by_tail if is_tail else sequences.jobs.by_head)[below(chance, 3 * machines)]
    machine, position = sequences.machine[job], 0
    while sequences.job[machine, position] != job:
        position += 1
    search.ledger.work += position // 2
    place = sequences.length[other] - 1 - inwards if is_tail else inwards
    if 0 <= place < sequences.length[other]:
        if other == machine:
            try_reorder(search, machine, position, place)
        else:
            try_exchange(search, machine, position, other, place)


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
    share = min(overshoot, 1 + int(overshoot * fraction(chance)))
    position = first_at_least(sequences.prefix_overshoot[machine][1:length], share)
    if below(chance, 2):
        return position
    order, end = sequence(sequences, machine), sequences.prefix_end[machine]
    while position > 0 and end[position] > sequences.jobs.head[order[position]]:
        position -= 1
    return position


@jit
def try_reorder(search: Exchanges, machine: int, one: int, other: int) -> None:
    """Between two positions of a machine, swap the first few jobs with the last few. Either may be none."""
    sequences, first, last = search.sequences, min(one, other), max(one, other)
    front, back = SWAPS[below(search.annealing.chance, len(SWAPS))]
    order, size = sequence(sequences, machine), last + 1 - first
    if size < max(2, front + back):
        return
    old, moved = order[first : last + 1], search.moved[:size]
    moved[:back], moved[size - front :] = old[size - back :], old[:front]
    moved[back : size - front] = old[front : size - back]
    search.ledger.work += 2 * len(moved)
    rise = price(sequences, machine, first, moved, machine, last + 1) - overshoot_of(sequences, machine)
    if is_accepted(search, rise, len(order)):
        replace(sequences, machine, first, last + 1, moved)


@jit
def try_exchange(search: Exchanges, machine: int, cut: int, other: int, other_cut: int) -> None:
    """Exchange a few jobs of two machines, or all that follow the two cuts."""
    sequences, chance = search.sequences, search.annealing.chance
    order, other_order = sequence(sequences, machine), sequence(sequences, other)
    if below(chance, 8) == 0:
        resume, other_resume, nothing = len(order), len(other_order), order[:0]
        after = price(sequences, machine, cut, nothing, other, other_cut)
        after += price(sequences, other, other_cut, nothing, machine, cut)
    else:
        given, taken = TRADES[below(chance, len(TRADES))]
        resume, other_resume = min(len(order), cut + given), min(len(other_order), other_cut + taken)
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
