"""The portfolio for sums of job costs on one machine, or on identical machines."""

import numpy as np

from bnb.search.sequencing.one_stage import LARGEST_SUM, Stage
from bnb.solver.method import Method
from bnb.solver.methods.beam_passes import Passes
from bnb.solver.methods.cost_steps import bound_by_heads, costs_in, counting, learning
from bnb.solver.methods.priced_paths import Pricing
from bnb.solver.methods.sequence_steps import first_sequences, further_sequences, sequences
from bnb.solver.portfolio import join, member, once, shared, wait
from bnb.solver.portfolios import shares
from bnb.solver.race import Race
from bnb.solver.timelines import setup_table_of
from instances.compiled.job_arrays import INFINITY
from instances.model import features

SUPPORTED = features.JOB_COSTS | {
    features.DEADLINES,
    features.IDENTICAL_MACHINES,
    features.NAMED_MACHINES,
    features.ROUTES,
    features.SETUPS,
    features.INITIAL_SETUPS,
}
MOST_JOBS = 250
"""Beyond so many, a proof is unlikely, and the general methods give better bounds."""
MOST_WAITS = 1_000_000
"""Under earliness the search tries each time until which a job may wait, and cannot pause among them."""
SETTLING_WORK, FAR_GAP = 2_000_000_000, 0.03
"""If after so much work the gap is still this part of the cost, a proof seems out of reach."""
MIRROR_SHARE = 0.75
"""The mirror's part of the chronological search. It is more often the first to finish."""


def is_for_sequencing(race: Race) -> bool:
    """Several machines are identical here if they were lowered to a pool. The second sum must not
    overflow."""
    lowered, size = race.lowered, len(race.lowered)
    if not lowered.features <= SUPPORTED or lowered.problem.machines.count > 1 or size > MOST_JOBS:
        return False
    fits = lowered.deadline is None or (lowered.head + lowered.duration <= lowered.deadline).all()
    is_wanted = race.settings.uses_method("paths") or race.settings.uses_method("chronological")
    return bool(is_wanted and fits and lowered.duration.any() and size * lowered.horizon < LARGEST_SUM)


def new_stage(race: Race) -> Stage:
    lowered = race.lowered
    deadline = np.full(len(lowered), INFINITY) if lowered.deadline is None else lowered.deadline
    times = lowered.head, lowered.duration, deadline
    return Stage(costs_in(race), times, lowered.capacity, setup_table_of(lowered), race.upper)


@shared
def passes_in(race: Race) -> list[Passes]:
    """Forward, and if it can be, in the mirror: with due dates, most costs arise at the end."""
    stages = [new_stage(race)]
    if stages[0].has_mirror():
        stages.append(new_stage(race))
        stages[1].mirror()
    return [Passes(stage) for stage in stages]


@member(SUPPORTED, "paths")
def paths(race: Race) -> list[Method]:
    race.is_far = lambda: race.work > SETTLING_WORK and race.lower < (1 - FAR_GAP) * race.upper
    return [Pricing(passes_in(race)).method()]


def has_few_starts(race: Race) -> bool:
    stage = passes_in(race)[0].stage
    return int((stage.waits_until - stage.release).sum()) <= MOST_WAITS


@member(SUPPORTED, "chronological", when=has_few_starts)
def chronological(race: Race) -> list[Method]:
    forward, *mirrored = passes_in(race)
    if not mirrored:
        return [forward.method(1)]
    return [forward.method(1 - MIRROR_SHARE), mirrored[0].method(MIRROR_SHARE)]


SEQUENCING = (
    once(first_sequences),
    join(sequences, shares.SUPPORT, work=shares.GLANCE, far=shares.MAIN),
    join(paths, shares.MAIN),
    join(chronological, shares.STRONG),
    wait(shares.LONG_TRY),
    once(bound_by_heads),
    join(counting, shares.MAIN),
    join(learning, shares.RESERVE, far=shares.SUPPORT),
    join(further_sequences, shares.LAST_RESORT),
)
