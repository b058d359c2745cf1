"""Large problems that have a schedule, since their deadlines and lags are drawn round a planted one.

Their tasks come in an order that says nothing of it.
"""

import numpy as np

from instances.model.constructor import make_problem
from instances.model.limits import NEVER
from instances.model.links import FS, SS
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, Setups
from instances.model.tasks import Tasks

FAMILIES = 6


def windows(random, start, end, features, slack):
    """Releases and deadlines that leave from half to all of `slack`, or if scattered up to five times it.
    Growing deadlines are also a tenth later."""
    most = 5 * slack if "scattered" in features else slack
    before, after = random.integers(slack // 2, most + 1, (2, *start.shape))
    after += end // 10 * ("growing" in features)
    release = np.maximum(0, start - before) * ("releases" in features)
    return release, end + after if "deadlines" in features else np.full_like(end, NEVER)


def drawn_setups(random, features):
    is_needed = ~np.eye(FAMILIES, dtype=bool) & ("setups" in features)
    return random.integers(1, 25, is_needed.shape) * is_needed


def as_setups(family, table):
    rows = [(ALL_MACHINES, *pair, time) for pair, time in np.ndenumerate(table)]
    return Setups(family, tuple("abcdef"), rows)


def machines(seed, jobs, count, features, slack):
    """Each job in turn goes to the machine that is free first."""
    random = np.random.default_rng(seed)
    duration, family = random.integers(1, 60, jobs), random.integers(FAMILIES, size=jobs)
    table, free, last, end = drawn_setups(random, features), [0] * count, {}, np.zeros(jobs, int)
    for job in random.permutation(jobs):
        machine = np.argmin(free)
        free[machine] += table[last.get(machine, family[job]), family[job]] + duration[job]
        end[job], last[machine] = free[machine], family[job]
    release, deadline = windows(random, end - duration, end, features, slack)
    tasks = Tasks(duration, release, deadline=deadline)
    return make_problem(tasks, machines=count, setups=as_setups(family, table))


def shop(seed, jobs, count, features, slack):
    """All machines take the jobs in one order. The features are flow, open, choice, setups, waits, no-wait,
    no-idle (in a flow), releases and deadlines."""
    random = np.random.default_rng(seed)
    route = random.permuted(np.tile(np.arange(count), (jobs, 1)), axis=1)
    route = route[[0] * jobs] if "flow" in features else route
    duration, family = random.integers(1, 60, (jobs, count)), random.integers(FAMILIES, size=jobs)
    table, order = drawn_setups(random, features), random.permutation(jobs)
    most_wait = 0 if "no-wait" in features else 20 if "waits" in features else NEVER
    start, free = np.zeros_like(duration), np.zeros(count, int)
    for previous, job in zip([order[0], *order], order, strict=False):
        offset = duration[job].cumsum() - duration[job]
        delay = np.maximum.accumulate(free[route[job]] + table[family[previous], family[job]] - offset)
        start[job] = offset + np.maximum(delay, delay[-1] - most_wait)
        free[route[job]] = start[job] + duration[job]
    if "no-idle" in features:
        start[order] = duration[order].cumsum(axis=0) - duration[order]
        start[:, 1:] += ((start + duration)[:, :-1] - start[:, 1:]).max(axis=0).cumsum()
    release, deadline = windows(random, start[:, :1], (start + duration)[:, -1:], features, slack)
    job, step = np.divmod(random.permutation(jobs * count), count)
    machine, duration = route[job, step], duration[job, step]
    if "choice" in features:
        slower = duration + random.integers(20, size=len(job))
        both = np.c_[machine, (machine + 1) % count], np.c_[duration, slower]
        machine = Modes(np.arange(len(job)).repeat(2), *(each.ravel() for each in both))
    is_bound = (step == count - 1) | ("open" in features)
    return make_problem(
        Tasks(duration, release[job, 0], deadline=np.where(is_bound, deadline[job, 0], NEVER)),
        job=job,
        step=step,
        machine=machine,
        no_idle="no-idle" in features,
        is_open="open" in features,
        setups=as_setups(family[job], table),
        max_wait=np.full_like(job, most_wait),
    )


def project(seed, size, capacity, features, slack):
    """Each task starts as soon as there is room, and is linked to some that started shortly before it. The
    features are lags, releases and deadlines."""
    random = np.random.default_rng(seed)
    duration, demand = random.integers(1, 12, size), random.integers(0, 8, (size, 3))
    start, room = np.zeros(size, int), np.full((duration.sum() + 1, 3), capacity)
    order, time, lags = random.permutation(size), 0, []
    for position, task in enumerate(order):
        while (room[time : time + duration[task]] < demand[task]).any():
            time += 1
        start[task] = time
        room[time : time + duration[task]] -= demand[task]
        for before in random.choice(order[max(0, position - 12) : position], 2 * bool(position)):
            gap = time - start[before]
            if "lags" in features:
                most = gap + random.integers(slack // 2, slack + 1) if random.random() < 0.3 else NEVER
                lags.append((before, task, SS, random.integers(gap + 1), most))
            elif gap >= duration[before]:
                lags.append((before, task, FS, 0, NEVER))
    release, deadline = windows(random, start, start + duration, features, slack)
    tasks = Tasks(duration, release, deadline=deadline)
    return make_problem(tasks, capacity=[capacity] * 3, demand=demand.T, lags=lags)
