"""Small problems with small numbers, so that ties, zeros and equal jobs are common."""

from hypothesis import strategies as st

from instances.model.kinds import project_problem, shop_problem
from instances.model.tasks import NEVER, Tasks
from tests.oracles import on_resource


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
    return shop_problem(tasks=draw(tasks(len(job))), job=job, machine=machine, no_idle=no_idle)


@st.composite
def projects(draw, size=7):
    count = draw(st.integers(1, size))
    capacity = draw(st.lists(st.integers(1, 5), min_size=1, max_size=3))
    label = draw(st.permutations(range(count)))
    pairs = draw(st.lists(numbers(2, 0, count - 1), max_size=count))
    return project_problem(
        tasks=draw(tasks(count)),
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
