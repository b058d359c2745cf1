"""Small problems with small numbers, so that ties, zeros and equal jobs are common."""

import itertools

import attrs
import numpy as np
from hypothesis import strategies as st

from instances.model.constructor import make_problem, with_waits
from instances.model.limits import NEVER
from instances.model.links import FS, LINK_TYPES
from instances.model.modes import Modes
from instances.model.setups import ALL_MACHINES, NO_FAMILY, Setups
from instances.model.tasks import Tasks
from tests.oracles import on_resource
from tests.oracles.plain import is_plain

CHANCE = st.randoms(use_true_random=True)


def rows(size, shortest, *more):
    row = st.tuples(st.integers(0, 8), st.integers(shortest, 7), st.integers(0, 8), *more)
    return st.lists(row, min_size=1, max_size=size)


def one_machine(size=6, shortest=0):
    return rows(size, shortest).map(on_resource)


def parallel(size=7, shortest=0):
    return st.builds(on_resource, rows(size, shortest), st.integers(2, 4))


@st.composite
def cumulative(draw, size=6, shortest=0, largest_capacity=6):
    capacity = draw(st.integers(1, largest_capacity))
    return on_resource(draw(rows(size, shortest, st.integers(shortest, capacity))), capacity)


def one_resource(size=6, shortest=0):
    """With `shortest=1`, every job takes some of the resource."""
    return one_machine(size, shortest) | parallel(size, shortest) | cumulative(size, shortest)


def numbers(size, least, most):
    return st.lists(st.integers(least, most), min_size=size, max_size=size)


@st.composite
def tasks(draw, size):
    edges = st.just([0] * size) | numbers(size, 0, 5)
    return Tasks(draw(numbers(size, 0, 6)), draw(edges), draw(edges))


@st.composite
def shops(draw, size=8, no_idle=False):
    routes = draw(st.lists(st.lists(st.integers(0, 2), min_size=1, max_size=3), min_size=1, max_size=4))
    job, machine = zip(
        *[(job, machine) for job, route in enumerate(routes) for machine in route][:size], strict=True
    )
    return make_problem(draw(tasks(len(job))), job=job, machine=machine, no_idle=no_idle)


@st.composite
def projects(draw, size=7):
    count = draw(st.integers(1, size))
    capacity = draw(st.lists(st.integers(1, 5), min_size=1, max_size=3))
    label = draw(st.permutations(range(count)))
    pairs = draw(st.lists(numbers(2, 0, count - 1), max_size=count))
    return make_problem(
        draw(tasks(count)),
        capacity=capacity,
        demand=[draw(numbers(count, 0, most)) for most in capacity],
        arcs=[(label[min(pair)], label[max(pair)]) for pair in pairs if pair[0] != pair[1]],
    )


@st.composite
def deadlines_for(draw, tasks):
    """The same tasks, of which some get a deadline that they could meet alone."""
    slack = draw(st.lists(st.none() | st.integers(0, 12), min_size=len(tasks), max_size=len(tasks)))
    ends = (tasks.release + tasks.duration).tolist()
    deadline = [NEVER if spare is None else end + spare for end, spare in zip(ends, slack, strict=True)]
    return Tasks(tasks.duration, tasks.release, tasks.tail, deadline=deadline)


@st.composite
def dated(draw, problems):
    """The same problems, of which some get deadlines, and some due dates in place of their tails."""
    problem = draw(problems)
    tasks, size = problem.tasks, len(problem.tasks)
    deadline = draw(st.none() | deadlines_for(tasks).map(lambda each: each.deadline))
    due = draw(st.none() | st.lists(st.just(NEVER) | st.integers(-3, 20), min_size=size, max_size=size))
    tail = tasks.tail if due is None else None
    return attrs.evolve(problem, tasks=Tasks(tasks.duration, tasks.release, tail, deadline, due))


@st.composite
def setups(draw, size, machines):
    """Any table for up to four families: no triangle inequality, and set-ups within a family too. Some
    machines have rows of their own, and some tasks no family."""
    random = draw(CHANCE)
    count = random.choice([1, 2, 3, 3, 4, 4])
    times = random.choice([(1, 2, 3), (0, 1, 2, 4), (0, 0, 1, 15), (0, 9, 12), (2,)])
    families = [*range(count), *range(count), *[NO_FAMILY] * draw(st.booleans())]
    owners = [ALL_MACHINES, *draw(st.sets(st.integers(0, machines - 1)))]
    rows = [
        (owner, before, after, random.choice(times))
        for owner in owners
        for before in range(count)
        for after in range(count)
        if random.random() < (0.9 if owner == ALL_MACHINES else 0.5)
    ]
    return Setups(random.choices(families, k=size), tuple("abcd"[:count]), rows)


@st.composite
def busy_tasks(draw, most):
    """Drawn with no leaning to the simplest: nearly `most` tasks, of which few have no duration."""
    random = draw(CHANCE)
    size = max(1, most - random.choice([0, 0, 0, 0, 1, 1, 2, 3]))
    durations = random.choice([range(1, 7), range(1, 7), range(7), (0, 1, 2), (2, 3)])
    release, tail = (random.choices(range(random.choice([1, 3, 9])), k=size) for _ in range(2))
    return Tasks(random.choices(durations, k=size), release, tail)


@st.composite
def machines_with_setups(draw, size, counts):
    jobs, count = draw(busy_tasks(size)), draw(counts)
    return make_problem(jobs, machines=count, setups=draw(setups(len(jobs), count)))


@st.composite
def options(draw, duration, machines, has_choice):
    """Each task has its duration on one machine. With a choice, it is as slow or slower on some others."""
    random, rows = draw(CHANCE), []
    slower = draw(st.sampled_from([(0,), (0, 1, 2), (0, 1, 3, 6)]))
    for task, least in enumerate(duration.tolist()):
        fastest, *others = random.sample(range(machines), random.randint(1, machines) if has_choice else 1)
        rows += [(task, fastest, least), *((task, other, least + random.choice(slower)) for other in others)]
    return Modes(*zip(*rows, strict=True))


@st.composite
def stages(draw, duration):
    """Each task goes to one of a few sets of identical machines. In some shops, one task may also stray."""
    random = draw(CHANCE)
    sets = random.choice([[(0, 1)], [(0, 1), (2,)], [(0, 2), (1, 3)], [(0, 1, 2), (3,)]])
    rows = {
        (task, each): least for task, least in enumerate(duration.tolist()) for each in random.choice(sets)
    }
    if random.random() < 0.2:
        rows[0, random.randrange(4)] = int(duration[0]) + random.randrange(2)
        rows[0, 4] = int(duration[0])
    return Modes(*zip(*((*key, length) for key, length in sorted(rows.items())), strict=True))


@st.composite
def waits(draw, size):
    """No wait at all, or a mixture of least and greatest waits. A few contradict each other."""
    leasts = st.lists(st.sampled_from([0, 0, 1, 2, 5]), min_size=size, max_size=size)
    least = np.array(draw(st.just([0] * size) | leasts))
    spares = draw(
        st.sampled_from([(0,), (NEVER,), (0, 1, 3, NEVER), (0, 0, 1, 1, 2, 2, 4, NEVER, NEVER, -1)])
    )
    spare = np.array(draw(st.lists(st.sampled_from(spares), min_size=size, max_size=size)))
    return least, np.clip(least + spare, 0, NEVER)


@st.composite
def shops_with(draw, size, *features):
    """The features are choice, stages, setups, waits, open, no-idle, and single for one operation a job."""
    random, own_tasks = draw(CHANCE), draw(busy_tasks(size))
    size, machines = len(own_tasks), random.choice([2, 2, 3] + [1] * ("choice" not in features))
    job = range(size) if "single" in features else random.choices(range(random.randint(2, 4)), k=size)
    duration = own_tasks.duration
    chosen = draw(
        stages(duration) if "stages" in features else options(duration, machines, "choice" in features)
    )
    machines = 5 if "stages" in features else machines
    shop = make_problem(
        own_tasks,
        job=np.unique(job, return_inverse=True)[1],
        machine=chosen,
        machine_labels=tuple(range(machines)),
        setups=draw(setups(size, machines)) if "setups" in features else None,
        is_open="open" in features,
        no_idle="no-idle" in features,
    )
    return with_waits(shop, *draw(waits(size))) if "waits" in features else shop


@st.composite
def projects_with_lags(draw, size):
    """Links of all types, also from a task to itself. Most hold in a hidden schedule, often with nothing to
    spare, which makes cycles of length 0. The resources may still allow no schedule."""
    random, own_tasks = draw(CHANCE), draw(busy_tasks(size))
    duration, capacity = (
        own_tasks.duration.tolist(),
        random.choices(range(1, 6), k=random.choice([0, 1, 1, 1, 2, 2, 2])),
    )
    demand = np.array([random.choices(range(most + 1), k=len(duration)) for most in capacity], int)
    demand = demand.reshape(len(capacity), len(duration))
    start, lags = [random.randint(0, 12) for _ in duration], []
    for _ in range(random.randint(1, len(duration) + 1)):
        first, second = random.choices(range(len(duration)), k=2)
        since, until = LINK_TYPES[link_type := random.randrange(len(LINK_TYPES))]
        lag = (
            start[second]
            + duration[second] * (until == "F")
            - start[first]
            - duration[first] * (since == "F")
        )
        least = lag - random.choice([0, 0, 0, 1, 1, 2, 4, 8, 20, -1])
        most = random.choice([lag, lag + 1, lag + 5, NEVER, NEVER])
        if (link_type, least, most) != (FS, 0, NEVER):
            lags.append((first, second, link_type, least, most))
    pairs = itertools.permutations(range(len(duration)), 2)
    arcs = [(i, j) for i, j in pairs if start[i] + duration[i] < start[j] and random.random() < 0.2]
    return make_problem(own_tasks, capacity=capacity, demand=demand, arcs=arcs, lags=lags)


SHOP_FEATURES = (
    "choice",
    "choice single",
    "choice single setups",
    "choice setups",
    "choice waits",
    "choice setups waits",
    "stages",
    "stages waits",
    "stages setups",
    "open stages",
    "setups",
    "setups waits",
    "waits",
    "waits no-idle",
    "open",
    "open no-idle",
    "open choice",
    "open setups",
    "open choice setups",
)


def combinations(size=6):
    """By name, a strategy for each combination of a choice of machines, set-ups, waits, lags and open shops.
    Their problems have up to `size` tasks, and some have due dates or deadlines."""
    problems = {
        "one-machine-setups": machines_with_setups(size, st.just(1)),
        "parallel-setups": machines_with_setups(size, st.sampled_from([2, 2, 3])),
        "project-lags": projects_with_lags(size),
    } | {"-".join(("shop", *each.split())): shops_with(size, *each.split()) for each in SHOP_FEATURES}
    return {
        name: dated(each.filter(lambda problem: not is_plain(problem))) for name, each in problems.items()
    }


def constrained(size=6):
    """A problem of any of the `combinations`."""
    return st.one_of(*combinations(size).values())
