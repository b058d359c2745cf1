"""A model with machines as a `Shop`, which its heuristics and its learning search share."""

import numpy as np

from bnb.solver.loop.model import Model
from bnb.solver.loop.plan import shared
from bnb.solver.loop.race import Race
from bnb.solver.timing import Timing, timing_of
from instances.compiled.jobs import INFINITY, NONE
from instances.compiled.shop import Changeovers, Shop
from instances.compiled.vector import ints
from instances.model.arrays import distinct
from instances.model.setups import ALL_MACHINES


@shared
def timing_in(race: Race) -> Timing:
    return timing_of(race.model, race.run.must_stop)


@shared
def shop_in(race: Race) -> Shop:
    return shop_of(race.model, timing_in(race))


def shop_of(model: Model, timing: Timing) -> Shop:
    problem, wait = model.problem, ints(len(model))
    if problem.routing:
        wait[problem.links.lags[:, 1]] = problem.links.lags[:, 3] // model.scale
    deadline = np.full(len(model), INFINITY) if model.deadline is None else model.deadline
    open_job = problem.job if problem.kind == "open-shop" else np.full(len(model), NONE)
    return Shop(timing.network, model.choices, changeovers_of(model), (deadline, wait), open_job)


def changeovers_of(model: Model) -> Changeovers:
    """One table for all machines, and one more for each that has set-ups of its own."""
    setups, count = model.problem.machines.setups, model.problem.machines.count
    if setups is None:
        return Changeovers.none(len(model), count)
    (machine, before, after, duration), size = setups.rows.T, len(setups.names) + 1
    is_common, table = machine == ALL_MACHINES, ints(count)
    own = distinct(machine[~is_common])
    table[own] = 1 + np.arange(len(own))
    times = ints(1 + len(own), size, size)
    times[:, before[is_common] + 1, after[is_common] + 1] = duration[is_common] // model.scale
    times[table[machine[~is_common]], before[~is_common] + 1, after[~is_common] + 1] = (
        duration[~is_common] // model.scale
    )
    return Changeovers(setups.family + 1, table * size, times.reshape(-1, size))
