"""The steps for sums on one stage of machines: first schedules by priority rules, and the local search."""

import functools
import math
from collections.abc import Callable

import numpy as np

from bnb.solver.method import Method
from bnb.solver.methods.cost_steps import costs_in
from bnb.solver.methods.shared_parts import LOCAL_PATIENCE, one_and_further
from bnb.solver.portfolio import member, shared
from bnb.solver.race import Race
from bnb.solver.timelines import setup_table_of
from heuristics.interval_colouring import machines_for
from heuristics.job_stage import JobStage
from heuristics.local.block_search import BlockSearch, begin_anew, search_blocks
from heuristics.local.lineup import Lineup, line_up, offer_lineup
from heuristics.priority_rules import (
    APPARENT_COST,
    DEADLINES_FIRST,
    DUE_DATE,
    DUE_DATE_LIST,
    MOORE_HODGSON,
    Dispatcher,
    dispatch_by,
)
from instances.compiled.job_arrays import INFINITY, order_of
from instances.compiled.vector import Floats, Ints
from instances.model import features

ONE_STAGE = features.JOB_COSTS | {
    features.SETUP_TIME,
    features.CEILINGS,
    features.DEADLINES,
    features.IDENTICAL_MACHINES,
    features.NAMED_MACHINES,
    features.MACHINE_CHOICE,
    features.SETUPS,
    features.INITIAL_SETUPS,
    features.ROUTES,
}
"""Routes with no precedences have one operation each."""
LOOK_AHEAD = 2
"""The usual look-ahead of the apparent tardiness cost, in mean durations."""
AVERSION = 2
"""What a mean set-up usually takes off its logarithm."""
TUNED_JOBS = 200
"""With so many jobs, better values of these two gain more than the local search would in that time."""
TUNING_STEPS, TUNING_RANGE = (3, 1, 0.5), 16
"""They are sought in steps of these powers of 2, and no further than this power."""


@shared
def job_stage_in(race: Race) -> JobStage:
    lowered = race.lowered
    deadline = np.full(len(lowered), INFINITY) if lowered.deadline is None else lowered.deadline
    is_pooled = not lowered.features & {features.NAMED_MACHINES, features.SETUPS}
    times = lowered.head, lowered.duration, deadline
    machines = lowered.capacity if is_pooled else lowered.modes
    return JobStage(costs_in(race), times, machines, setup_table_of(lowered), lowered.horizon)


@member(ONE_STAGE, "sequences")
def first_sequences(race: Race) -> None:
    """The best schedule of the priority rules that suit the costs."""
    stage, size = job_stage_in(race), len(race.lowered)
    dispatcher, line, costs = Dispatcher(stage), Lineup(stage), stage.costs

    @functools.cache
    def cost_by(rule: int, haste: float, aversion: float) -> float:
        if size >= TUNED_JOBS and line.ledger.work and not race.may_take_step():
            return math.inf
        dispatch_by(dispatcher, rule, haste, aversion)
        cost = line_up(line, dispatcher.order, dispatcher.machine)
        pass_on(race, line, "dispatching")
        return cost

    is_dated = bool((costs.tardy | costs.late | costs.early).any())
    haste = is_dated * size / (LOOK_AHEAD * max(1, int(stage.duration.sum())))
    aversion = AVERSION / float(stage.setups.time.mean()) if stage.setups.time.any() else 0.0
    rules = [APPARENT_COST] if race.lowered.deadline is None else [DEADLINES_FIRST, APPARENT_COST]
    best = min(rules, key=lambda rule: cost_by(rule, haste, aversion))
    for rule, suits in (
        (MOORE_HODGSON, is_dated),
        (DUE_DATE, is_dated),
        (DUE_DATE_LIST, is_dated and stage.release.any()),
        (APPARENT_COST, True),
    ):
        if suits:
            cost_by(rule, 0.0, 0.0)
    if size >= TUNED_JOBS:
        tune(lambda powers: cost_by(best, haste * 2.0 ** powers[0], aversion * 2.0 ** powers[1]))


def pass_on(race: Race, line: Lineup, method: str) -> None:
    if line.ledger.upper < INFINITY:
        race.offer(line.ledger.upper, line.ledger.start, method)


def tune(cost_of: Callable[[Floats], float]) -> None:
    """Compass search over two powers, from 0."""
    powers = np.zeros(2)
    for length in TUNING_STEPS:
        for step in length * np.array([(-1, 0), (1, 0), (0, 1), (0, -1)]):
            while np.abs(powers + step).max() <= TUNING_RANGE and cost_of(powers + step) < cost_of(powers):
                powers += step


def take_up(search: BlockSearch, schedule: Ints) -> None:
    """Go on from this schedule. A job that is put off goes where it is just too late."""
    stage = search.line.stage
    start, mode = schedule[: len(stage.duration)], schedule[len(stage.duration) :]
    if stage.is_pooled and stage.machines > 1:
        machine = machines_for(start, stage.duration)
    else:
        machine = stage.modes.machine[mode] if len(mode) else stage.modes.machine
    order = order_of(np.minimum(start, stage.cutoff - stage.duration + 1))
    line_up(search.line, order[stage.duration[order] > 0], machine)
    begin_anew(search)


def block_search(race: Race, seed: int) -> Method:
    """It begins from the race's schedule, or else from one that may miss deadlines."""
    line = Lineup(job_stage_in(race))
    search, ledger = BlockSearch(line, seed), line.ledger
    if race.incumbent:
        take_up(search, race.start)
    else:
        dispatch_by(dispatcher := Dispatcher(line.stage), DEADLINES_FIRST, 0.0, 0.0)
        line_up(line, dispatcher.order, dispatcher.machine)
        begin_anew(search)
    pass_on(race, line, "local-search")
    known = race.upper

    def advance(search: BlockSearch) -> None:
        """A schedule from elsewhere replaces the lineup, unless that has meanwhile become better still."""
        nonlocal known
        if (told := ledger.upper) < known:
            offer_lineup(line)
            if ledger.upper == told:
                take_up(search, ledger.start)
        search_blocks(search)
        known = min(known, ledger.upper)  # A turn that only loads the code has been told nothing.

    return Method("local-search", advance, search, ledger, patience=LOCAL_PATIENCE, code=(offer_lineup,))


sequences, further_sequences = one_and_further(
    member(ONE_STAGE, "sequences"),
    lambda race, seeds: [block_search(race, seed) for seed in seeds],
)
