"""Carlier (1987), on parallel machines or a cumulative resource: split a job's window of starts.

"Start by s" is kept as a tail, which means that for one target only. So the search starts again from the
root whenever the target falls.
"""

from bnb.search.carlier.tree import (
    CLOSED,
    ROUNDS,
    UNCHANGED,
    Tree,
    apply_rule,
    branch,
    close,
    restart,
    side_of,
    visit,
)
from bnb.search.census import ADJUSTMENT, BOUND, HEAD, SELECTION, TAIL, WINDOW, describe_node
from bounds.jpps import STEP_ALLOWANCE, Jpps, jpps_value, sweep_length, work_of
from bounds.rules.jpps_adjustment import JppsAdjustment, adjust_by_jpps
from bounds.rules.selection import Selection, select_on_resource
from heuristics.jackson import JSchedule, j_heuristic
from instances.compiled.jit import jit
from instances.compiled.jobs import INFINITY, NONE, Jobs, value_of
from instances.compiled.ledger import may_continue, offer, prove
from instances.compiled.structs import Struct

QUADRATIC_LIMIT = 1500
"""With more jobs than this, one pass of the adjustment would outlast a step, and it is off."""
SELECTION_LIMIT = 4_000_000
"""The selection may run one JPPS for each job. It is off where they could take more steps than this."""


class CumulativeSearch(Struct):
    tree: Tree
    schedule: JSchedule
    jpps: Jpps
    adjustment: JppsAdjustment
    selections: Selection
    mirror_selections: Selection
    target: int
    adjusts: bool
    selects: bool

    def __init__(self, tree: Tree, adjusts: bool, selects: bool) -> None:
        size = len(tree.jobs)
        self.tree, self.schedule, self.jpps = tree, JSchedule(tree.jobs), Jpps(size, STEP_ALLOWANCE)
        self.adjustment = JppsAdjustment(size)
        self.selections, self.mirror_selections = Selection(tree.jobs), Selection(tree.mirror)
        self.adjusts = adjusts and size <= QUADRATIC_LIMIT
        self.selects = selects and size**2 * (4 + sweep_length(tree.jobs)) <= SELECTION_LIMIT


@jit
def search_cumulative(search: CumulativeSearch) -> None:
    tree, ledger = search.tree, search.tree.ledger
    while may_continue(ledger):
        if search.target != ledger.upper - 1:
            search.target = ledger.upper - 1
            restart(tree)
        expand(search)
    if ledger.is_spent and tree.given_up == INFINITY:
        prove(ledger, search.target + 1)


@jit
def expand(search: CumulativeSearch) -> None:
    """Generate, bound, deduce, and then look at the node again or branch."""
    tree, schedule = search.tree, search.schedule
    jobs, target = tree.jobs, visit(tree)
    tree.ledger.work += 100 * len(jobs.head)
    j_heuristic(jobs, schedule)
    offer(tree.ledger, schedule.start, value_of(schedule.start, jobs.duration, tree.original.tail))
    if tree.ledger.upper <= target:
        return
    tree.bound = max(tree.bound, jpps_value(jobs, search.jpps))
    tree.ledger.work += work_of(search.jpps)
    first = urgent_run(jobs, schedule)
    describe_node(tree.census, tree.bound, schedule.order[first : schedule.overflow + 1])
    if tree.bound > target:
        close(tree, BOUND)
    elif tree.rounds > ROUNDS or deduce(search) == UNCHANGED:
        job = last_to_fail(tree, target)
        split(search, job_to_split(jobs, schedule, first, target) if job == NONE else job)


@jit
def deduce(search: CumulativeSearch) -> int:
    tree, effect = search.tree, UNCHANGED
    for rule in (ADJUSTMENT, SELECTION):
        if not (search.adjusts if rule == ADJUSTMENT else search.selects):
            continue
        for side in (HEAD, TAIL):
            jobs = side_of(tree, side)
            tree.ledger.work += len(jobs.head) * (
                8 * len(jobs.head) if rule == ADJUSTMENT else work_of(search.jpps) // 4
            )
            if rule == ADJUSTMENT:
                adjust_by_jpps(jobs, search.target, tree.raised, search.adjustment)
            else:
                selections = search.selections if side == HEAD else search.mirror_selections
                select_on_resource(jobs, search.target, tree.raised, selections)
            effect = max(effect, apply_rule(tree, side, rule))
            if effect == CLOSED:
                return CLOSED
    return effect


@jit
def urgent_run(jobs: Jobs, schedule: JSchedule) -> int:
    """The first position of the run that ends with the overflow job and has no less urgent job."""
    first, urgency = schedule.overflow, jobs.tail[schedule.order[schedule.overflow]]
    while first > 0 and jobs.tail[schedule.order[first - 1]] >= urgency:
        first -= 1
    return first


@jit
def slack(jobs: Jobs, job: int, target: int) -> int:
    return target - jobs.head[job] - jobs.duration[job] - jobs.tail[job]


@jit
def last_to_fail(tree: Tree, target: int) -> int:
    """Of the jobs that can move, the one whose split has most recently failed. Going back to it at once
    keeps the search from proving the same failure under every choice for jobs that play no part in it."""
    chosen, latest = NONE, 0
    for job, node in enumerate(tree.failed_at):
        if node > latest and slack(tree.jobs, job, target):
            chosen, latest = job, node
    return chosen


@jit
def job_to_split(jobs: Jobs, schedule: JSchedule, first: int, target: int) -> int:
    """The emerging job: the last less urgent one that still runs when the urgent run could begin, and could
    wait for that. Failing that the overflow job, or the last before it, or any other that can move."""
    order, overflow = schedule.order, schedule.order[schedule.overflow]
    begin = schedule.start[order[first]]
    for job in order[first : schedule.overflow + 1]:
        begin = min(begin, jobs.head[job])
    for position in range(first - 1, -1, -1):
        job = order[position]
        is_in_the_way = (
            schedule.start[job] + jobs.duration[job] > begin and jobs.tail[job] < jobs.tail[overflow]
        )
        if is_in_the_way and jobs.head[job] + slack(jobs, job, target) > max(begin, schedule.start[job]):
            return job
    for distance in range(len(order)):
        job = order[(schedule.overflow - distance) % len(order)]
        if slack(jobs, job, target):
            return job
    return NONE


@jit
def split(search: CumulativeSearch, job: int) -> None:
    """Cut the window in the middle, or later if that is needed to cut off the J-schedule."""
    tree, jobs = search.tree, search.tree.jobs
    if job == NONE:  # Every start is fixed, and the J-heuristic would have kept to them if they fitted.
        close(tree, WINDOW)
        return
    latest = jobs.head[job] + slack(jobs, job, search.target)
    cut = (jobs.head[job] + latest) // 2
    if search.schedule.start[job] < latest:
        cut = max(cut, search.schedule.start[job])
    first = HEAD if search.schedule.start[job] <= cut else TAIL
    branch(tree, job, cut + 1, search.target - cut - jobs.duration[job], first)
