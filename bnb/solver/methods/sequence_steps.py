"""The steps for sums on one stage of machines: first schedules by priority rules, and the local search."""

from collections.abc import Iterator

import numpy as np

from bnb.solver.method import Method
from bnb.solver.methods.shared_parts import LOCAL_PATIENCE, one_and_further
from bnb.solver.portfolio import member, shared
from bnb.solver.race import Race
from bnb.solver.timelines import setup_table_of
from heuristics.interval_colouring import machines_for
from heuristics.job_stage import JobStage
from heuristics.local.block_search import BlockSearch, search_blocks
from heuristics.local.lineup import Lineup, line_up
from heuristics.priority_rules import (
    APPARENT_COST,
    DEADLINE,
    DUE_DATE,
    MOORE_HODGSON,
    Dispatcher,
    dispatch_by,
)
from instances.compiled.job_arrays import INFINITY, order_of
from instances.compiled.vector import Ints
from instances.model import features

ONE_STAGE = features.JOB_COSTS | {
    features.SETUP_TIME,
    features.DEADLINES,
    features.IDENTICAL_MACHINES,
    features.NAMED_MACHINES,
    features.MACHINE_CHOICE,
    features.SETUPS,
    features.INITIAL_SETUPS,
    features.ROUTES,
}
"""Routes with no precedences have one operation each."""


@shared
def job_stage_in(race: Race) -> JobStage:
    lowered = race.lowered
    deadline = np.full(len(lowered), INFINITY) if lowered.deadline is None else lowered.deadline
    is_pooled = not lowered.features & {features.NAMED_MACHINES, features.SETUPS}
    machines = lowered.capacity if is_pooled else lowered.modes
    return JobStage(
        lowered.costs, (lowered.head, lowered.duration, deadline), machines, setup_table_of(lowered)
    )


@shared
def dispatcher_in(race: Race) -> Dispatcher:
    return Dispatcher(job_stage_in(race))


def rules_for(race: Race) -> Iterator[tuple[int, float, float, bool]]:
    stage = job_stage_in(race)
    duration = max(1, int(stage.duration.sum())) / len(stage.duration)
    aversion = 2 / stage.setups.time.mean() if stage.setups.time.any() else 0.0
    yield APPARENT_COST, 0.5 / duration, aversion, False
    yield APPARENT_COST, 0.0, aversion, False
    yield DUE_DATE, 0.0, 0.0, False
    yield DUE_DATE, 0.0, 0.0, True
    yield MOORE_HODGSON, 0.0, 0.0, False
    yield DEADLINE, 0.0, 0.0, False


@member(ONE_STAGE, "sequences")
def first_sequences(race: Race) -> None:
    dispatcher, line = dispatcher_in(race), Lineup(job_stage_in(race))
    for rule in rules_for(race):
        dispatch_by(dispatcher, *rule)
        line_up(line, dispatcher.order, dispatcher.machine)
    if line.ledger.upper < INFINITY:
        race.offer(line.ledger.upper, line.ledger.start, "dispatching")


def take_up(line: Lineup, schedule: Ints) -> None:
    stage, size = line.stage, len(line.ready)
    start, mode = schedule[:size], schedule[size:]
    if stage.is_pooled and stage.machines > 1:
        machine = machines_for(start, stage.duration)
    else:
        machine = stage.modes.machine[mode] if len(mode) else stage.modes.machine
    order = order_of(start)
    line_up(line, order[stage.duration[order] > 0], machine)


def block_search(race: Race, seed: int) -> Method:
    line, known = Lineup(job_stage_in(race)), INFINITY
    search, ledger = BlockSearch(line, seed), line.ledger
    if not race.incumbent:
        dispatcher = dispatcher_in(race)
        dispatch_by(dispatcher, DEADLINE, 0.0, 0.0, False)
        line_up(line, dispatcher.order, dispatcher.machine)

    def advance(search: BlockSearch) -> None:
        nonlocal known
        if race.incumbent and ledger.upper < known:
            take_up(line, ledger.start)
        search_blocks(search)
        known = ledger.upper

    return Method("local-search", advance, search, ledger, patience=LOCAL_PATIENCE)


sequences, further_sequences = one_and_further(
    member(ONE_STAGE, "sequences"),
    lambda race, seeds: [block_search(race, seed) for seed in seeds],
)
