"""The one move on a lineup: two blocks of jobs change places, on one machine or between two.

With an empty block it is an insertion, and with the ends of two machines they exchange those. A move leaves
runs of jobs that only shift in time. Where costs are convex, a run costs at least its shift times its slope,
which rejects nearly every move in O(1).
"""

from heuristics.job_stage import duration_on, mode_on
from heuristics.local.lineup import JOB_WORK, Lineup, price_of, retime, settle, widened
from instances.compiled.jit import jit
from instances.compiled.job_arrays import INFINITY, NONE
from instances.compiled.shop import setup_time
from instances.compiled.vector import Ints

Move = tuple[int, int, int, int, int, int]
"""Two machines, and the positions at which a block on each begins and stops. The positions never fall."""
Runs = tuple[tuple[int, int], tuple[int, int], tuple[int, int]]
"""Where each begins and stops."""
SHORT_RUN = 12
"""If the bound leaves hope for a move, runs of so many jobs are costed exactly before the longer ones."""


@jit
def change_under(line: Lineup, move: Move, limit: float) -> float:
    """What the move adds to the cost, if that is under the limit. Else at least the limit."""
    one, other, a, b, c, d = move
    if not is_allowed(line, move):
        return limit
    longest = 1 if line.stage.has_slopes else INFINITY
    while True:
        if one == other:
            change = change_on(line, one, a, d, ((c, d), (b, c), (a, b)), longest)
        else:
            change = change_on(line, one, a, b, ((c, d), (0, 0), (0, 0)), longest)
            change += change_on(line, other, c, d, ((a, b), (0, 0), (0, 0)), longest)
        if change >= limit or longest >= len(line.order):
            return change
        longest = SHORT_RUN if longest == 1 else INFINITY


@jit
def is_allowed(line: Lineup, move: Move) -> bool:
    """Whether the jobs may use their new machines."""
    one, other, a, b, c, d = move
    if one == other or line.stage.are_alike:
        return True
    for machine, jobs in ((other, line.order[a:b]), (one, line.order[c:d])):
        for job in jobs:
            if mode_on(line.stage.modes, job, machine) == NONE:
                return False
    return True


@jit
def change_on(line: Lineup, machine: int, low: int, high: int, runs: Runs, longest: int) -> float:
    """If these runs replace the jobs from `low` to before `high`. A run over `longest` is only bounded."""
    stage, order = line.stage, line.order
    if stage.pays_to_wait:
        return timed_change_on(line, machine, low, high, runs)
    previous, change, steps = order[low - 1], 0.0, 0
    time = line.end[previous]
    for begin, stop in (runs[0], runs[1], runs[2], (high, line.first[machine + 1])):
        for position in range(begin, stop):
            job, steps = order[position], steps + 1
            setup = setup_time(stage.setups, machine, previous, job)
            end = max(time + setup, line.ready[job]) + duration_on(stage, job, machine)
            previous, time = job, time if end > stage.cutoff[job] else end
            change += price_of(line, job, end, setup) - line.cost[job]
            shift = time - line.end[job]
            if (shift == 0 or stop - begin > longest) and (stage.are_alike or line.machine[job] == machine):
                previous = order[stop - 1]
                is_pushed = line.busy_until[job] >= line.end[previous]
                change += shift * (line.slope[job] - is_pushed * line.slope[previous])
                time = line.end[previous] + is_pushed * shift
                break
    line.ledger.work += JOB_WORK * (steps + 3)
    return change


@jit
def timed_change_on(line: Lineup, machine: int, low: int, high: int, runs: Runs) -> float:
    """The same where it pays to wait, with the jobs around the change timed anew."""
    stage, order, trial, count = line.stage, line.order, line.trial, 0
    before, after = widened(line, machine, low, high)
    for begin, stop in ((before - 1, low), runs[0], runs[1], runs[2], (high, after)):
        trial[count : count + stop - begin] = order[begin:stop]
        count += stop - begin
    retime(line, machine, trial[:count], after, line.trial_time)
    previous, time, change = trial[0], line.end[trial[0]], 0.0
    for step in range(1, count + line.first[machine + 1] - after):
        job = trial[step] if step < count else order[after + step - count]
        ready = line.trial_time[job] if step < count else line.ready[job]
        setup = setup_time(stage.setups, machine, previous, job)
        previous, time = job, max(time + setup, ready) + duration_on(stage, job, machine)
        change += price_of(line, job, time, setup) - line.cost[job]
        line.ledger.work += JOB_WORK
        if step >= count and time == line.end[job]:
            break
    return change


@jit
def make_move(line: Lineup, move: Move) -> float:
    """Return what it adds to the cost."""
    (one, other, a, b, c, d), order, held = move, line.order, line.trial
    growth = d - c - (b - a)
    held[: b - a], held[b - a : b - a + d - c] = order[a:b], order[c:d]
    order[b + growth : c + growth] = order[b:c]
    order[a : b + growth], order[c + growth : d] = held[b - a : b - a + d - c], held[: b - a]
    for machine in range(one + 1, other + 1):
        line.first[machine] += growth
    line.ledger.work += 4 * JOB_WORK + (c - b) // 4 * (growth != 0)
    if one == other:
        return settle(line, one, a, d)
    return settle(line, one, a, b + growth) + settle(line, other, c + growth, d)


@jit
def undoing(move: Move) -> Move:
    one, other, a, b, c, d = move
    return one, other, a, a + d - c, d - (b - a), d


@jit
def move_of(one: int, other: int, a: int, b: int, c: int, d: int) -> Move:
    """From two blocks in either order."""
    return (one, other, a, b, c, d) if a <= c else (other, one, c, d, a, b)


@jit
def move_in(row: Ints) -> Move:
    return row[0], row[1], row[2], row[3], row[4], row[5]


@jit
def write_move(row: Ints, move: Move) -> None:
    row[0], row[1], row[2], row[3], row[4], row[5] = move
