"""A move on identical machines: take a stretch of two or three sequences, and split it anew by subset sum.

Moves and swaps of single jobs seldom hit an exact sum of fine durations. The jobs in the middle of a sequence
are mostly far from their heads and tails, so only their total matters, and all their subsets can be tried.
"""

from heuristics.local.sequences import Sequences, overshoot_of, price, replace, sequence
from heuristics.local.subsets import MOST_ITEMS, Subsets, nearest_subset
from instances.compiled.chance import Chance, below
from instances.compiled.jit import jit
from instances.compiled.job_arrays import first_at_least, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints

MOST_MACHINES = 3
SPARE_ITEMS = 5
"""A pile takes so many more jobs than a typical duration has bits, which makes an exact sum likely."""


class Split(Struct):
    """A proposal. Each of its machines keeps the jobs before its cut, takes a part of the pile, and goes on
    with what followed the stretch on its partner, which is often itself."""

    subsets: Subsets
    pile_size: int
    spares_ends: bool
    """Whether there are heads or tails, so that the first and last jobs are best left in place."""
    key: Ints
    """The order of a part: jobs of small head early, and of small tail late."""
    count: int
    machine: Ints
    cut: Ints
    resume: Ints
    partner: Ints
    room: Ints
    pile: Ints
    pile_count: int
    owner: Ints
    sizes: Ints
    part: Grid
    part_size: Ints

    def __init__(self, sequences: Sequences) -> None:
        jobs = sequences.jobs
        self.pile_size = min(MOST_ITEMS, (int(jobs.duration.sum()) // len(jobs)).bit_length() + SPARE_ITEMS)
        self.subsets, self.key = Subsets(self.pile_size), jobs.head - jobs.tail
        self.spares_ends = bool(jobs.head.any() or jobs.tail.any())
        self.machine, self.cut, self.resume, self.partner, self.room, self.part_size = ints(6, MOST_MACHINES)
        self.pile, self.owner, self.sizes = ints(3, MOST_ITEMS)
        self.part = ints(MOST_MACHINES, MOST_ITEMS + sequences.job.shape[1])


@jit
def propose(split: Split, sequences: Sequences, chance: Chance) -> int:
    """Return how much the proposal would raise the total overshoot."""
    choose_stretches(split, sequences, chance)
    rise = 0
    for index in range(split.count):
        share_out(split, sequences, index, chance)
        machine, partner, part = split.machine[index], split.partner[index], part_of(split, index)
        sort_by(part, split.key)
        rise += price(
            sequences, machine, split.cut[index], part, split.machine[partner], split.resume[partner]
        )
        rise -= overshoot_of(sequences, machine)
    return rise


@jit
def part_of(split: Split, index: int) -> Ints:
    return split.part[index][: split.part_size[index]]


@jit
def choose_stretches(split: Split, sequences: Sequences, chance: Chance) -> None:
    """At about the same time on each machine. A third joins where two have too few jobs."""
    machines, spared = len(sequences.length), int(split.spares_ends and below(chance, 8) > 0)
    machine = below(chance, machines)
    for _ in range(machines if below(chance, 2) else 0):
        if overshoot_of(sequences, machine):
            break
        machine = (machine + 1) % machines
    is_short = 2 * (sequences.length[machine] - 2 * spared) < split.pile_size
    split.count = 3 if is_short and machines > 2 and below(chance, 3) else 2
    reach, split.pile_count = split.pile_size // split.count, 0
    time = sequences.prefix_end[machine, below(chance, sequences.length[machine] + 1)]
    for index in range(split.count):
        while index and (machine == split.machine[0] or machine == split.machine[index - 1]):
            machine = below(chance, machines)
        length = sequences.length[machine]
        middle = first_at_least(sequences.prefix_end[machine][:length], time)
        cut = min(length, max(spared, min(middle - reach // 2, length - spared - reach)))
        split.machine[index], split.cut[index] = machine, cut
        split.resume[index] = max(cut, min(cut + reach, length - spared))
        for job in sequence(sequences, machine)[cut : split.resume[index]]:
            split.pile[split.pile_count], split.owner[split.pile_count] = job, index
            split.pile_count += 1
    shift = below(chance, split.count) if is_short and spared else 0
    for index in range(split.count):
        split.partner[index] = (index + shift) % split.count
        split.room[index] = latest_end(split, sequences, split.partner[index]) - earliest_start(
            split, sequences, index
        )


@jit
def earliest_start(split: Split, sequences: Sequences, index: int) -> int:
    machine, cut = split.machine[index], split.cut[index]
    if cut == 0 and sequences.length[machine]:
        return sequences.jobs.head[sequences.job[machine, 0]]
    return sequences.prefix_end[machine, cut]


@jit
def latest_end(split: Split, sequences: Sequences, index: int) -> int:
    machine, resume = split.machine[index], split.resume[index]
    if resume < sequences.length[machine]:
        return sequences.suffix_start[machine, resume]
    last = sequences.job[machine, max(0, resume - 1)]
    return sequences.latest[last] + sequences.jobs.duration[last]


@jit
def share_out(split: Split, sequences: Sequences, index: int, chance: Chance) -> None:
    """Give one machine a part that fills its room, or leaves the later ones no more than theirs."""
    total, own, sizes = 0, 0, split.sizes[: split.pile_count]
    for position in range(len(sizes)):
        sizes[position] = sequences.jobs.duration[split.pile[position]]
        total, own = total + sizes[position], own | int(split.owner[position] == index) << position
    members, room = (1 << len(sizes)) - 1, split.room[index]
    if index < split.count - 1:
        for later in split.room[index + 1 : split.count]:
            total -= later
        members = nearest_subset(split.subsets, sizes, min(room, total), max(room, total), own, chance)
    split.part_size[index] = split.pile_count = 0
    for position in range(len(sizes)):
        if members >> position & 1:
            split.part[index, split.part_size[index]] = split.pile[position]
            split.part_size[index] += 1
        else:
            split.pile[split.pile_count], split.owner[split.pile_count] = (
                split.pile[position],
                split.owner[position],
            )
            split.pile_count += 1


@jit
def carry_out(split: Split, sequences: Sequences) -> None:
    """Unless some sequence would outgrow its row."""
    for index in range(split.count):
        partner, size = split.partner[index], split.part_size[index]
        rest = sequence(sequences, split.machine[partner])[split.resume[partner] :]
        split.part[index][size : size + len(rest)], split.part_size[index] = rest, size + len(rest)
        if split.cut[index] + size + len(rest) >= len(sequences.job[0]):
            return
    for index, machine in enumerate(split.machine[: split.count]):
        replace(sequences, machine, split.cut[index], sequences.length[machine], part_of(split, index))
