"""The preemptive bound over *patterns*: sets of tasks that can run at the same time.

The heads and latest ends cut time into intervals. Each interval is shared out among patterns of the tasks
whose windows cover it, and each task must get its duration. Mingozzi et al. (1998); Brucker and Knust (2000).
"""

import numpy as np

from bounds.exclusive import COMPATIBLE
from bounds.linear.simplex import Simplex, is_solved, take_column, worthwhile
from instances.compiled.jit import jit
from instances.compiled.job_arrays import sort_by
from instances.compiled.network import Network
from instances.compiled.structs import Struct
from instances.compiled.vector import Grid, Ints, ints
from instances.model.arrays import distinct

CELLS = 64
"""The knapsack tables that prune the search for a pattern round each capacity down to so many cells."""
NODE_LIMIT = 20_000


class Patterns(Struct):
    network: Network
    relation: Grid
    target: int
    time: Ints
    """Interval k runs from time[k] to time[k + 1]."""
    need: Ints
    limit: Ints
    simplex: Simplex
    cell: Ints
    """For each resource, how much of it makes one cell."""
    cells: Grid
    by_weight: Ints
    candidates: Ints
    """The tasks of some weight that may run in the interval in hand, lightest first."""
    table: Grid
    """For the first k candidates and resource r, row k × R + r: the most weight that each room can take."""
    chosen: Ints
    room: Ints

    def __init__(self, network: Network, relation: Grid, target: int) -> None:
        size, resources = network.demand.shape
        self.network, self.relation, self.target = network, relation, target
        self.time = distinct(np.concatenate((network.head, target - network.tail)))
        self.need, self.limit = network.duration, np.diff(self.time)
        self.simplex = Simplex(self.need, self.limit)
        self.cell = network.capacity // CELLS + 1
        self.cells, self.by_weight = network.demand // self.cell, np.flatnonzero(network.duration)
        self.candidates, self.chosen = ints(2, size)
        self.table, self.room = ints((size + 1) * resources, CELLS), ints(resources)

    def for_target(self, target: int) -> "Patterns":
        """The same weights in the windows of another target: nearly as good as solving, and far quicker."""
        program = Patterns(self.network, self.relation, target)
        program.simplex.weight[:] = self.simplex.weight
        weigh_patterns(program)
        return program


@jit
def solve_patterns(program: Patterns, work: int) -> bool:
    """Go on for about so much work. True once the program is solved."""
    simplex = program.simplex
    simplex.work = 0
    while simplex.work < work and not is_solved(simplex):
        if simplex.priced == 0:
            sort_by(program.by_weight, simplex.weight)
        take_column(simplex, heaviest_pattern(program, gather(program, simplex.next_group)))
    return is_solved(simplex)


@jit
def weigh_patterns(program: Patterns) -> None:
    """Find each interval's heaviest pattern under the weights as they stand, which may be any."""
    sort_by(program.by_weight, program.simplex.weight)
    for interval in range(len(program.limit)):
        program.simplex.heaviest[interval] = heaviest_pattern(program, gather(program, interval))


@jit
def gather(program: Patterns, interval: int) -> int:
    """List the candidates for an interval, fill their tables, and return their number."""
    network, weight, resources, count = program.network, program.simplex.weight, len(program.room), 0
    for task in program.by_weight:
        is_covered = network.head[task] <= program.time[interval] < program.target - network.tail[task]
        if is_covered and weight[task]:
            program.candidates[count] = task
            for resource in range(resources):
                cells = program.cells[task, resource]
                top = network.capacity[resource] // program.cell[resource]
                without = program.table[count * resources + resource]
                within = program.table[(count + 1) * resources + resource]
                for room in range(top + 1):
                    taken = without[room - cells] + weight[task] if room >= cells else 0
                    within[room] = max(without[room], taken)
                program.simplex.work += 8 + top
            count += 1
    program.simplex.work += 50 + 4 * len(weight)
    return count


@jit
def promise(program: Patterns, count: int) -> int:
    """At most so much weight of the first `count` candidates fits in the room."""
    resources, most = len(program.room), 2**62
    for resource, room in enumerate(program.room):
        cells = room if program.cell[resource] == 1 else room // program.cell[resource]
        most = min(most, program.table[count * resources + resource, cells])
    return most


@jit
def heaviest_pattern(program: Patterns, count: int) -> int:
    """Depth first, heaviest task first. If that takes too long, it settles for what the tables promise."""
    simplex, chosen = program.simplex, program.chosen
    program.room[:] = program.network.capacity
    ceiling, simplex.column_size = promise(program, count), 0
    best = weight = depth = 0
    for _ in range(NODE_LIMIT):
        simplex.work += 6 + 3 * len(program.room)
        if count and weight + promise(program, count) > best:
            count -= 1
            if can_join(program, program.candidates[count], depth):
                chosen[depth], depth = count, depth + 1
                weight += take(program, program.candidates[count], 1)
                if weight > best:
                    best, simplex.column_size = weight, depth
                    for position in range(depth):
                        simplex.column[position] = program.candidates[chosen[position]]
        elif depth:
            depth -= 1
            count = chosen[depth]
            weight += take(program, program.candidates[count], -1)
        else:
            return best
    if best <= worthwhile(simplex, simplex.next_group):
        simplex.column_size = 0
    return ceiling


@jit
def can_join(program: Patterns, task: int, depth: int) -> bool:
    for resource, room in enumerate(program.room):
        if program.network.demand[task, resource] > room:
            return False
    is_compatible = True
    for position in program.chosen[:depth]:
        is_compatible &= program.relation[task, program.candidates[position]] == COMPATIBLE
    return is_compatible


@jit
def take(program: Patterns, task: int, sign: int) -> int:
    for resource, demand in enumerate(program.network.demand[task]):
        program.room[resource] -= sign * demand
    return sign * program.simplex.weight[task]
