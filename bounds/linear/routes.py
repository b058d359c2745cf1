"""The bound over *routes*: sequences of jobs that one machine can run within the target.

At most m routes, taken in fractions, must cover every job. This is the Gilmore–Gomory program of bin
packing, with heads and tails. It is at its best with a few jobs to a machine, where JPPS is weakest.
"""

import numpy as np

from bounds.linear.simplex import Simplex, is_solved, take_column, worthwhile
from instances.compiled.jit import jit
from instances.compiled.job_arrays import Jobs, sort_by
from instances.compiled.structs import Struct
from instances.compiled.vector import Ints, ints

CELLS = 256
"""The table that prunes the search for a route rounds times down to so many cells."""
NODE_LIMIT = 200_000
ENOUGH = 300
"""After so many nodes, a route that improves the solution is taken without looking for a better."""


class Routes(Struct):
    jobs: Jobs
    latest: Ints
    need: Ints
    limit: Ints
    simplex: Simplex
    shift: int
    """A cell is 2^shift long."""
    by_weight: Ints
    promise: Ints
    """The most weight that can start from each cell on, if a job may be run more than once."""
    is_used: Ints
    chosen: Ints
    end: Ints

    def __init__(self, jobs: Jobs, target: int) -> None:
        size = len(jobs)
        self.jobs, self.latest = jobs, target - jobs.tail - jobs.duration
        self.need, self.limit = np.ones(size, np.int64), np.array([jobs.capacity], np.int64)
        self.simplex, self.shift = Simplex(self.need, self.limit), (target // CELLS).bit_length()
        self.by_weight, self.promise = np.arange(size), ints((target >> self.shift) + 2)
        self.is_used, self.chosen, self.end = ints(3, size + 1)


@jit
def solve_routes(program: Routes, work: int) -> bool:
    """Go on for about so much work. True once the program is solved."""
    simplex = program.simplex
    simplex.work = 0
    while simplex.work < work and not is_solved(simplex):
        sort_by(program.by_weight, simplex.weight)
        fill_promise(program)
        take_column(simplex, heaviest_route(program))
    return is_solved(simplex)


@jit
def fill_promise(program: Routes) -> None:
    """Jobs shorter than a cell are counted in full everywhere."""
    jobs, weight, promise, shift = program.jobs, program.simplex.weight, program.promise, program.shift
    short = 0
    for job, duration in enumerate(jobs.duration):
        short += 0 if duration >> shift else weight[job]
    promise[len(promise) - 1] = short
    for cell in range(len(promise) - 2, -1, -1):
        best = promise[cell + 1]
        for job, duration in enumerate(jobs.duration):
            if duration >> shift and jobs.head[job] >> shift <= cell <= program.latest[job] >> shift:
                best = max(best, weight[job] + promise[cell + (duration >> shift)])
        promise[cell] = best
    program.simplex.work += len(promise) * len(weight)


@jit
def heaviest_route(program: Routes) -> int:
    """Depth first, heaviest job first. If it stops early, it gives what the table promises."""
    jobs, simplex, order, chosen = program.jobs, program.simplex, program.by_weight, program.chosen
    program.is_used[:], simplex.column_size = 0, 0
    best, weight, depth, count = worthwhile(simplex, 0), 0, 0, len(order)
    for node in range(NODE_LIMIT):
        simplex.work += 5
        if count and simplex.weight[order[count - 1]]:
            count -= 1
            job = order[count]
            start = max(program.end[depth], jobs.head[job])
            if program.is_used[job] or start > program.latest[job]:
                continue
            end, heavier = start + jobs.duration[job], weight + simplex.weight[job]
            if heavier + program.promise[end >> program.shift] <= best or could_swap(program, depth, count):
                continue
            chosen[depth], program.end[depth + 1], program.is_used[job] = count, end, 1
            weight, depth, count = heavier, depth + 1, len(order)
            if weight > best:
                best, simplex.column_size = weight, depth
                for position in range(depth):
                    simplex.column[position] = order[chosen[position]]
        elif depth == 0:
            return best
        elif simplex.column_size and node > ENOUGH:
            break
        else:
            depth -= 1
            count = chosen[depth]
            weight, program.is_used[order[count]] = weight - simplex.weight[order[count]], 0
    return max(best, program.promise[0])


@jit
def could_swap(program: Routes, depth: int, rank: int) -> bool:
    """Whether this job, being the heavier, could have gone before the last one and ended the two no later."""
    if depth == 0 or rank < program.chosen[depth - 1]:
        return False
    jobs, job, last = program.jobs, program.by_weight[rank], program.by_weight[program.chosen[depth - 1]]
    start = program.end[depth] - jobs.duration[last]
    return jobs.head[job] <= start and start + jobs.duration[job] <= program.latest[last]
