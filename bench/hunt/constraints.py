"""Awkward choices of machine, set-ups, waits and lags, added to a problem that is already drawn."""

import numpy as np

from bench.hunt.drawing import Drawing
from bench.hunt.rebuilding import rebuilt, times_of, with_all_times
from instances.model.arrays import Integers
from instances.model.constructor import with_waits
from instances.model.limits import NEVER, TIME_LIMIT
from instances.model.links import LINK_TYPES, ends_at_finish, starts_at_finish
from instances.model.modes import Modes
from instances.model.problems import Problem
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups


def with_choice(drawing: Drawing, shop: Problem) -> Problem:
    """Each operation is as slow or slower on other machines: on any few, or on those of its own stage."""
    count, least = max(2, shop.machines.count), shop.tasks.duration
    if drawing.happens(0.3):
        may_use = np.arange(count) // 2 == shop.machine[:, None] // 2
    else:
        may_use = np.column_stack([drawing.column(1, 100) for _ in range(count)]) <= drawing.one_of(
            20, 50, 100
        )
    is_own = np.arange(count) == shop.machine[:, None]
    most = drawing.one_of(0, 1, some_span(drawing, shop))
    slower = np.column_stack([drawing.column(0, most) for _ in range(count)]) * ~is_own
    task, machine = np.nonzero(may_use | is_own)
    modes = Modes(task, machine, least[task] + slower[task, machine])
    return rebuilt(shop, modes=modes, count=count, labels=tuple(range(count)))


def with_setups(drawing: Drawing, problem: Problem) -> Problem:
    """Some tables keep the triangle inequality, and some have set-ups within a family. Some machines have
    rows of their own, and some tasks no family."""
    chance, count = drawing.chance, drawing.one_of(1, 2, 3, 3, 5, drawing.size)
    own = np.flatnonzero(chance.random(problem.machines.count) < drawing.one_of(0, 0, 50) / 100)
    shape = 1 + len(own), count, count
    tables = chance.integers(1, some_span(drawing, problem), shape, endpoint=True)
    tables *= chance.random(shape) < drawing.one_of(50, 100, 100) / 100
    if count > 1 and drawing.happens(0.7):
        tables[:, range(count), range(count)] = 0
    for via in range(count) if drawing.happens(0.4) else ():
        tables = np.minimum(tables, tables[:, :, [via]] + tables[:, [via]])
    table, before, after = np.indices(shape).reshape(3, -1)
    rows = np.c_[np.r_[ALL_MACHINES, own][table], before, after, tables.ravel()]
    family = drawing.now_and_then(NO_FAMILY, drawing.column(0, count - 1))
    is_listed = (table == 0) | (chance.random(len(rows)) < 0.7)
    return rebuilt(problem, setups=Setups(family, tuple(f"F{k}" for k in range(count)), rows[is_listed]))


def with_some_waits(drawing: Drawing, shop: Problem) -> Problem:
    """No wait, exact waits, only least ones, or a mixture."""
    least = drawing.column(0, drawing.one_of(0, some_span(drawing, shop)))
    most = drawing.now_and_then(NEVER, least + drawing.column(0, drawing.one_of(0, some_span(drawing, shop))))
    return with_waits(shop, least, None if least.any() and drawing.happens(0.3) else most)


def with_lags(drawing: Drawing, project: Problem) -> Problem:
    """The links hold in a hidden schedule, or now and then just fail to. It knows nothing of the resources.
    A link may join a task to itself."""
    chance, duration = drawing.chance, project.tasks.duration
    start = chance.integers(duration.sum() // drawing.one_of(1, 2, 4) + 1, size=drawing.size)
    count = drawing.one_of(1, 2, drawing.size // 2, drawing.size, 2 * drawing.size)
    first, second = chance.integers(drawing.size, size=(2, count))
    link_type = chance.integers(len(LINK_TYPES), size=count)
    since = start[first] + duration[first] * starts_at_finish(link_type)
    lag = start[second] + duration[second] * ends_at_finish(link_type) - since
    below, above = chance.integers(
        drawing.one_of(0, 2, 4, 8) * some_span(drawing, project) // 2 + 1, size=(2, count)
    )
    below -= chance.random(count) < drawing.one_of(0, 0, 0, 20) / 100
    most = np.where(chance.random(count) < drawing.one_of(0, 30, 100) / 100, lag + above, NEVER)
    lags = np.c_[first, second, link_type, lag - below, most]
    before, after = project.arcs.T
    arcs = project.arcs[start[before] + duration[before] <= start[after]]
    return rebuilt(project, arcs=arcs, lags=lags)


def some_span(drawing: Drawing, problem: Problem) -> int:
    """Well below the longest duration, near it, or well above."""
    return int(problem.tasks.duration.max()) * drawing.one_of(1, 4, 4, 12) // 4 + 1


def at_some_scale(drawing: Drawing, problem: Problem) -> Problem:
    """Now and then all times, or about half of them, are scaled: at times nearly to the limit, and often
    with noise so that no common factor remains."""
    if not drawing.happens(0.2):
        return problem
    longest = max(int(abs(times[times != NEVER]).max(initial=0)) for times in times_of(problem).values())
    extent = (5 * drawing.size + 5) * (longest + 1)
    largest = TIME_LIMIT // (extent * max(1, problem.machines.count, *problem.pools.capacity.tolist()))
    factor = min(largest, drawing.one_of(10**6, 10**9, 10**12, largest))
    noise, share = drawing.one_of(0, 2, factor - 1), drawing.one_of(50, 100, 100) / 100

    def enlarged(times: Integers) -> Integers:
        scaled = factor * times + drawing.chance.integers(noise + 1, size=len(times)) * (times > 0)
        return np.where(drawing.chance.random(len(times)) < share, scaled, times)

    return with_all_times(problem, enlarged)
